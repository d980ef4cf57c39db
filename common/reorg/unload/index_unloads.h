/*
 * MIGRATX: makes an unload of each secondary index of a database, for a reload as a PSINDEX.
 *
 * The indexes themselves are not read. Their entries are made afresh from the source segments, so
 * they point by ILK, and lack any user data. Each index has a sort of its own, and its unload is in
 * key order. The sorts share half of the environment's memory.
 */
#ifndef REORG_UNLOAD_INDEX_UNLOADS_H
#define REORG_UNLOAD_INDEX_UNLOADS_H

#include "database/environment.h"
#include "schema/library.h"
#include "store/hd/store.h"

struct index_unloads;

/*
 * `dbd` is that of the whole indexed database, and `codepage` its code page. Creates the outputs,
 * which are the DDs DFSWRK01, DFSWRK02 and so on, in the DBD's order of indexes.
 */
struct index_unloads *index_unloads_open(struct environment *env, struct library *library,
                                         const struct dbd *dbd, const struct codepage *codepage,
                                         struct error *err);

/* Takes every segment in hierarchic order, as it is stored, with the store of its part. */
bool index_unloads_add(struct index_unloads *unloads, const struct store *store,
                       const struct segment *segment, struct error *err);

/* Writes and publishes the unloads one by one, with a message for each. */
bool index_unloads_finish(struct index_unloads *unloads, struct error *err);

/* Takes NULL. */
void index_unloads_close(struct index_unloads *unloads);

#endif
