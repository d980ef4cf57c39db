/*
 * The partitions of a HALDB. Besides its RECON_PARTITION record, each is registered as a database
 * under its own name, with its data sets, so that copies and recovery need not know of HALDB.
 */
#ifndef RECON_PARTITIONS_H
#define RECON_PARTITIONS_H

#include "include/ims_exits.h"
#include "recon/recon.h"
#include "schema/dbd.h"
#include "schema/library.h"

enum { MAX_PARTITIONS = 1001, MAX_SELECTION_STRING = 256 };

typedef int partition_exit_function(const struct ims_partition_request *request, uint32_t *number);

struct partition {
    char name[NAME_SIZE];
    uint16_t id;
    uint64_t flags;                         /* FLAG_INIT_NEEDED and FLAG_DISABLED */
    uint8_t high_key[MAX_SELECTION_STRING]; /* or the string for an exit */
    uint16_t string_length;
};

/* The list has the enabled partitions in order of high key, and then the disabled ones. */
struct partitions {
    const struct dbd *master;
    struct partition *list;
    size_t count; /* of the enabled ones */
    size_t disabled_count;
    const char *master_name;
    char exit_name[NAME_SIZE];     /* empty if high keys decide */
    uint32_t selection;            /* as in struct key_range */
    partition_exit_function *exit; /* these two come from partition_exit_open */
    const struct ims_partition *offered;
};

static inline bool partitions_have_exit(const struct partitions *partitions)
{
    return partitions->exit_name[0] != '\0';
}

/* The selection exit that a master is registered with, or an empty name. */
void partitions_find_exit(const struct catalog *catalog, const char *master, char name[NAME_SIZE]);

struct partition_letters {
    char text[MAX_DATA_SET_GROUPS + 3];
};

/* The last letter of each DD name: the groups from A, X for a primary index, and L for the ILDS. */
struct partition_letters partition_letters(const struct dbd *master);

struct partition_dd {
    char text[NAME_SIZE];
};

/* The DD name of the data set with one of those letters. */
struct partition_dd partition_dd(const char *partition, char letter);
/* The DSN of the data set with one of those letters, from the partition's record. */
const char *partition_dsn(struct arena *arena, const struct recon_record *partition, char letter,
                          struct error *err);

bool partition_needs_init(const struct catalog *catalog, const char *name);
/* Whether a partition has PINIT, and has never been loaded. */
bool partition_is_new(const struct dbrc *dbrc, const char *name);

/* Fails if DBRC is off, or if the HALDB has no partition that is enabled. */
bool partitions_read(struct dbrc *dbrc, const struct dbd *master, struct partitions *partitions,
                     struct error *err);

/* Like partitions_read, but not into the job's arena. `dbd` may also be that of a partition. */
bool partitions_read_into(struct dbrc *dbrc, const struct dbd *dbd, struct arena *arena,
                          struct partitions *partitions, struct error *err);

/*
 * The index of the enabled partition that takes a root key, or `count` if none does. If the HALDB
 * has an exit, partition_exit_open must have loaded it.
 */
size_t partitions_select(const struct partitions *partitions, const uint8_t *key);

/* The index of a former partition's heir (see recon/former.h). */
size_t partitions_find_heir(const struct partitions *partitions, const struct recon_record *former);
/* Like partitions_select, but a key that no partition takes fails with MSG_KEY_OUTSIDE. */
bool partitions_place(const struct partitions *partitions, const uint8_t *key,
                      const struct codepage *codepage, size_t *index, struct error *err);

/* Whether a range, which may have been read at another time, is the one that the list gives. */
bool partitions_give_range(const struct partitions *partitions, size_t index,
                           const struct key_range *range);

/*
 * The index of a partition, which is `count` or more if it is disabled, and SIZE_MAX if it is
 * unknown.
 */
size_t partitions_index(const struct partitions *partitions, const char *name);

/*
 * Builds the DBD of one partition in the job's arena: a copy of its master's, with the partition's
 * name, key range, data sets and randomizer. Sets `dbd` to NULL if RECON has no partition of that
 * name.
 */
bool partition_find(struct dbrc *dbrc, struct library *library, const char *name,
                    const struct dbd **dbd, struct error *err);

/* Builds such a DBD from a record, which may be that of a former partition. */
const struct dbd *partition_describe(const struct recon *recon, const struct dbd *master,
                                     const struct recon_record *record, struct error *err);

/* Within a change to RECON: sets PINIT on all partitions of a HALDB. */
bool partitions_mark_stale(struct recon *recon, const char *master, struct error *err);

/*
 * Within a change: raises a partition's reorganization number, after an older state of its files
 * has come back. An ILK is that number and a serial, and the serial has been set back, so ILKs
 * would otherwise be given out twice. Does nothing for a name that is not a partition's.
 */
bool partition_advance_reorganization(struct recon *recon, const char *name, struct error *err);

/*
 * Fails if a KEYSTRNG was given as text, and its bytes mean other characters in the data's code
 * page.
 */
bool partitions_check_codepage(const struct recon *recon, const char *master, const char *codepage,
                               struct error *err);

/*
 * Within a change: clears PINIT, and stores the new reorganization number. Fails if the partition
 * has been redefined or loaded since its DBD was built.
 */
bool partition_mark_loaded(struct recon *recon, const struct dbd *partition,
                           uint16_t reorganization, struct error *err);

#endif
