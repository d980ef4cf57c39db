/*
 * Estimates how many blocks the root addressable area of a randomized database needs.
 *
 * A record's *home block* is the one with its root's anchor point. Segments lie outside it for two
 * reasons. A record may be longer than a block, or than RMNAME's byte limit, and no number of
 * blocks helps that: its share of the overflow is the *floor*. Or the randomizer may send more
 * records to a block than fit there, which more blocks do help.
 */
#ifndef DFSPRSUR_CROWDING_H
#define DFSPRSUR_CROWDING_H

#include "reorg/survey.h"

/* It stays zeroed for an indexed database. */
struct crowding {
    uint64_t room;         /* of a home block, as a load fills it */
    uint64_t home_limit;   /* the bytes that one record can have there */
    uint64_t area_limit;   /* the bytes that it can have in the root addressable area */
    uint64_t record_bytes; /* of the current record, so far */
    uint64_t demand;       /* the bytes that all records would put in that area */
    double weighted; /* the sum of each record's demand times as much of that as fits a block */
    uint64_t segments;
    uint64_t excess; /* segments that no number of blocks would bring home */
};

void crowding_start(struct crowding *crowding, const struct store *store);
void crowding_add(struct crowding *crowding, const struct segment_location *location);
void crowding_end_record(struct crowding *crowding);

/* The overflow that is due to long records, in the unit of the figures. */
uint32_t crowding_floor(const struct crowding *crowding);
/* An estimate of the number of home blocks at which few of them would overflow. */
uint64_t crowding_blocks_wanted(const struct crowding *crowding);

#endif
