/* INIT.PART, CHANGE.PART and DELETE.PART. */
#ifndef DSPURX00_PARTITIONS_H
#define DSPURX00_PARTITIONS_H

#include "command.h"

enum { LAST_PARTITION_ID = 32767 };

extern const struct command_spec PARTITION_COMMANDS[];

/* Compiles a master's DBD, and checks that it is a HALDB's and that its root has a key. */
const struct dbd *master_find_dbd(struct session *session, const char *name, struct error *err);

/* Deletes a partition's records from RECON, with those of its data sets and their history. */
bool partition_remove(struct session *session, const struct recon_record *partition,
                      struct error *err);

/*
 * Records in RECON that the HALDB may no longer match its indexes and related databases (a setback,
 * in recon/setbacks.h). This is for a partition whose data leaves the HALDB, comes back, or is used
 * under another key range. It does nothing if the partition has never been loaded.
 */
bool partition_note_setback(struct session *session, const struct recon_record *partition,
                            struct error *err);

#endif
