/* Fits a segment to its type in a DBD that is not the one that it was stored with. */
#ifndef SCHEMA_REFIT_H
#define SCHEMA_REFIT_H

#include "base/capacities.h"
#include "schema/segment.h"

enum refit {
    REFIT_NONE,
    REFIT_PADDED,
    REFIT_CUT,
    REFIT_CUT_WITH_CONTENT /* the lost bytes were not all blanks and zeros */
};

/*
 * A fixed-length segment is cut to its type's length, or copied to `room` and padded with zeros. A
 * variable one is only checked. Fails with MSG_SEGMENT_LENGTH.
 */
bool segment_refit(struct segment *segment, uint8_t room[MAX_SEGMENT_LENGTH], enum refit *refit,
                   struct error *err);

#endif
