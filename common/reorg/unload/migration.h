/*
 * Converts segments for a move to a HALDB (MIGRATE), or back from one (FALLBACK).
 *
 * A HALDB has no direct logical pointers and no virtual pairing. So a migration gives:
 *
 *  - each segment an ILK (store/hd/indirect.h);
 *  - each logical child a pointer set with the ILK of its logical parent;
 *  - each logical parent the counts of its logical children;
 *  - each virtual logical child real occurrences, made from those of its pair.
 *
 * An ILK is made from the segment's old address. So the separate unloads of related databases agree
 * on their ILKs, provided that none of the databases changes until all have been unloaded.
 */
#ifndef REORG_UNLOAD_MIGRATION_H
#define REORG_UNLOAD_MIGRATION_H

#include "database/database.h"
#include "store/hd/cursor.h"

struct migration;

/* Opens the logically related databases. Fails if the logical pointers are not resolved. */
struct migration *migration_open(const struct database *database, struct library *library,
                                 struct error *err);

/*
 * The types of the converted segments, in `by_code`. They are the DBD's, numbered anew so that each
 * virtual child has a code too.
 */
const struct dbd *migration_dbd(const struct migration *migration);

/*
 * Takes the database's segments in hierarchic order; whole database records may be left out. Gives
 * the handler any virtual children that come before this segment, and then the segment, converted.
 */
bool migration_add(struct migration *migration, const struct segment *segment,
                   segment_handler *handler, void *context, struct error *err);

/* Gives the handler the virtual children that come after the last segment. */
bool migration_finish(struct migration *migration, segment_handler *handler, void *context,
                      struct error *err);

/* Takes NULL. */
void migration_close(struct migration *migration);

/*
 * A HALDB's segment as a database without partitions takes it: without its ILK, its pointer set,
 * its counters and its addresses. Prefix resolution has to match logical children by key.
 */
static inline struct segment migration_fall_back(const struct segment *segment)
{
    return (struct segment){.type = segment->type,
                            .data = segment->data,
                            .length = segment->length,
                            .delete_byte = segment->delete_byte};
}

#endif
