/* HALDB masters and their partitions; recon/partitions.h describes the records. */
#ifndef DSPURX00_HALDB_H
#define DSPURX00_HALDB_H

#include "base/codepage.h"
#include "recon/partitions.h"
#include "show.h"

enum { LAST_PARTITION_ID = 32767 };

/* Of the record of a database. */
static inline bool is_master(const struct recon_record *database)
{
    return (database->flags & FLAG_PARTITIONED) != 0;
}

static inline bool is_partition(const struct recon_record *database)
{
    return (database->flags & FLAG_PARTITION) != 0;
}

/* Of the record of a partition. */
static inline bool is_disabled(const struct recon_record *partition)
{
    return (partition->flags & FLAG_DISABLED) != 0;
}

/* masters.c: what INIT.DB, CHANGE.DB and DELETE.DB do beyond what they do for any database. */
const struct dbd *master_find_dbd(struct session *session, const char *name, struct error *err);
bool master_describe(struct session *session, struct command *command, struct recon_record *master,
                     struct error *err);
bool master_has_exit(const struct catalog *catalog, const char *master);
bool haldb_change(struct session *session, struct command *command, struct recon_record *database,
                  struct error *err);
bool haldb_erase(struct session *session, const struct recon_record *database, struct error *err);

/* partitions.c */
bool partition_remove(struct session *session, const struct recon_record *partition,
                      struct error *err);
/* Refuses what only the PART commands may do to a database's data sets. */
bool partition_check_not_owner(const struct catalog *catalog, const char *database,
                               struct error *err);

/* ranges.c. Pads a high key to the root's key, and notes the code page that it was read in. */
bool range_read_key(const struct session *session, struct command *command, const struct dbd *dbd,
                    struct recon_record *partition, struct error *err);

/* Sets PINIT on the others whose keys change with a partition. NULL stands for its absence. */
bool range_move(struct session *session, const struct recon_record *before,
                const struct recon_record *after, struct error *err);

/* For a change to what an exit sees. Only its owner can tell which partitions that affects. */
bool range_note_reselection(struct session *session, const char *master, struct error *err);

/* Sets PINIT, with a note if it was off. The caller puts the record. */
void partition_mark(const struct session *session, struct recon_record *partition,
                    const char *cause);
/* For one that leaves its HALDB. */
bool partition_warn_of_data(const struct session *session, const char *name, const char *fate,
                            struct error *err);

/* Fails while a job updates the partition. */
bool partition_check_idle(const struct session *session, const char *name, struct error *err);

struct partition_list {
    struct recon_record *records;
    size_t count;
};

/* Two records, in the order of selection. */
int partitions_compare(const void *left, const void *right);

enum partition_order { BY_HIGH_KEY, BY_ID };

bool partitions_gather(const struct catalog *catalog, const char *master,
                       enum partition_order order, struct arena *arena, struct partition_list *list,
                       struct error *err);

/* haldb_show.c: the fields that only a master or a partition has. */
void haldb_show(struct sheet *sheet, const struct recon_record *database);

/* export.c: adds the commands that define a master and its partitions to the DD EXPORT. */
bool haldb_export(struct session *session, struct command *command,
                  const struct recon_record *master, struct error *err);

/* For a partition whose records leave the HALDB, come back, or serve under another key range. */
bool partition_note_setback(struct session *session, const struct recon_record *partition,
                            struct error *err);

#endif
