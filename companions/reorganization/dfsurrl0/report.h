/* What a reload has stored, counted from the blocks as they pass. */
#ifndef DFSURRL0_REPORT_H
#define DFSURRL0_REPORT_H

#include "schema/dbd.h"
#include "step/step.h"
#include "store/image.h"

/* One database of the input. */
struct reloaded {
    struct reloaded *next;
    const struct dbd *dbd;
    char dds[2][NAME_SIZE];
    struct image image;                     /* of its latest data set */
    uint64_t counts[MAX_SEGMENT_TYPES + 1]; /* by code */
};

/* Has the form of an image_observer, for a struct reloaded. */
void count_segments(void *reloaded, const uint8_t *blocks, size_t count);

/* Fails if the counts differ from those of the unload. */
bool check_counts(const struct reloaded *reloaded, const char *label, struct error *err);

void report_reloaded(struct step *step, const struct reloaded *reloaded, bool wants_statistics);

#endif
