/* --new-dbd: the new sources, and what they may change. */
#ifndef IMSREORG_RESTRUCTURE_H
#define IMSREORG_RESTRUCTURE_H

#include "job.h"

/* Compiles them, gives the job its `library`, and refuses what one step cannot do. */
bool restructure_read(struct job *job, struct error *err);

/* Whether a new DBD gives some logical child other pointers or another parent. */
bool restructure_changes_relationships(const struct job *job);

/* Turns the segments of one DBD into those of another. */
struct translation {
    const struct dbd *to;
    const struct dbd_segment
        *types[MAX_SEGMENT_TYPES + 1]; /* by the old codes; NULL for one that cannot go on */
    uint8_t room[MAX_SEGMENT_LENGTH];
};

void translation_plan(struct translation *translation, const struct dbd *from,
                      const struct dbd *to);
/* Refuses to lose a byte that is not blank or zero. */
bool translate(struct translation *translation, struct segment *segment, struct error *err);

/* Replaces a hint that was written for a reload. */
void restructure_explain(const struct job *job, struct error *err);

void restructure_close(struct job *job);

#endif
