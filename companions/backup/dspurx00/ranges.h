/*
 * The key ranges of a HALDB's partitions.
 *
 * A key belongs to the enabled partition with the lowest high key that is not below it. In a
 * partition's record, `members` is the high key and `size` is the id. The high keys of one master
 * are hexadecimal strings of one length, so they compare as text. PINIT is short for the flag
 * PARTITION INIT NEEDED.
 */
#ifndef DSPURX00_RANGES_H
#define DSPURX00_RANGES_H

#include "command.h"

/*
 * Reads KEYSTRNG into the record, with its code page. A high key is padded with X'FF' to the length
 * of the root's key; a string for a selection exit is not.
 */
bool range_read_key(const struct session *session, struct command *command, const struct dbd *dbd,
                    struct recon_record *partition, struct error *err);

/*
 * For a partition that changes from `before` to `after`, sets PINIT on the other partitions that
 * gain or lose keys. `before` is NULL for a new partition, and `after` for a deleted one.
 */
bool range_move(struct session *session, const struct recon_record *before,
                const struct recon_record *after, struct error *err);

/*
 * For a change to the definitions that a selection exit sees. We cannot tell which keys now belong
 * elsewhere, so this only checks that no partition is in use and tells the user.
 */
bool range_note_reselection(struct session *session, const char *master, struct error *err);

/* Sets PINIT in memory, and tells the user if it was off. The caller stores the record. */
void partition_require_init(const struct session *session, struct recon_record *partition,
                            const char *cause);
/* Tells the user if a partition that is "deleted" or "disabled", its `fate`, still holds data. */
bool partition_warn_of_data(const struct session *session, const char *name, const char *fate,
                            struct error *err);

/* Fails while a job updates the partition. */
bool partition_check_idle(const struct session *session, const char *name, struct error *err);

struct partition_list {
    struct recon_record *records;
    size_t count;
};

/* Compares two partition records by high key and then by id, for qsort. */
int partitions_compare(const void *left, const void *right);

enum partition_order { BY_HIGH_KEY, BY_ID };

bool partitions_gather(const struct catalog *catalog, const char *master,
                       enum partition_order order, struct arena *arena, struct partition_list *list,
                       struct error *err);

#endif
