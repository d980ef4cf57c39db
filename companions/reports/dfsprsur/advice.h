/* The recommendation, in the same words for the listing and the page. */
#ifndef DFSPRSUR_ADVICE_H
#define DFSPRSUR_ADVICE_H

#include "findings.h"

/* From the most pressing to the least. */
enum remedy { REMEDY_MORE_BLOCKS, REMEDY_REORGANIZE, REMEDY_LARGER_BLOCKS, REMEDY_NONE };

struct advice_item {
    enum remedy remedy;
    char text[768];
    char command[128]; /* may be empty */
    uint64_t blocks;   /* for RMNAME; else 0 */
};

/* There is at least one item, and the most pressing comes first. */
struct advice {
    struct advice_item items[REMEDY_NONE];
    size_t count;
};

void advice_choose(const struct findings *findings, struct advice *advice);
void advice_report(struct step *step, const struct advice *advice);

#endif
