/* How many home blocks the records of a randomized database need. */
#ifndef DFSPRSUR_CROWDING_H
#define DFSPRSUR_CROWDING_H

#include "reorg/survey.h"

/* It stays zeroed for an indexed database. */
struct crowding {
    uint64_t room;       /* of a home block, as a load fills it */
    uint64_t home_limit; /* the bytes that one record can have there */
    uint64_t area_limit; /* and in the root addressable area */
    uint64_t record_bytes;
    uint64_t demand; /* the bytes that all records would put in that area */
    double weighted; /* the sum of each record's demand times its part in one block */
    uint64_t segments;
    uint64_t excess; /* segments that no number of blocks would bring home */
};

void crowding_start(struct crowding *crowding, const struct store *store);
void crowding_add(struct crowding *crowding, const struct berth *berth);
void crowding_end_record(struct crowding *crowding);

/* The overflow that is due to long records, in the unit of the figures. */
uint32_t crowding_floor(const struct crowding *crowding);
/* An estimate of the blocks with which few of them run over. */
uint64_t crowding_blocks_wanted(const struct crowding *crowding);

#endif
