/*
 * Turns the segments of one DBD into those of another, without loss.
 *
 * Types are matched by name, and fields are not moved. A segment of fixed length is padded with
 * zeros or cut to its new length. Whether that loses anything depends on the data, so the refusals
 * here come during the load; reorg/rewrite/compatibility.h has those that the DBDs alone decide.
 */
#ifndef REORG_REWRITE_TRANSLATION_H
#define REORG_REWRITE_TRANSLATION_H

#include "base/capacities.h"
#include "schema/segment.h"

struct translation {
    const struct dbd *to;
    /* By the old codes. NULL for a type that the new DBD does not store in the same place. */
    const struct dbd_segment *types[MAX_SEGMENT_TYPES + 1];
    uint8_t room[MAX_SEGMENT_LENGTH];
};

void translation_plan(struct translation *translation, const struct dbd *from,
                      const struct dbd *to);

/*
 * Changes the segment in place; its data may then lie in `room`, until the next call. Fails if its
 * type has no place in the new DBD, or if bytes other than blanks and zeros would be cut off.
 */
bool translation_apply(struct translation *translation, struct segment *segment, struct error *err);

#endif
