/* Forward recovery: a data set's blocks, with the net change of each laid over them. */
#ifndef RECOVERY_FORWARD_H
#define RECOVERY_FORWARD_H

#include "database/environment.h"
#include "recovery/accumulator.h"
#include "store/image.h"
#include "store/pager.h"

/* Where the blocks come from: an image, or else a data set that was restored by other means. */
struct recovery_base {
    const struct header *header;
    const char *label;
    struct image_reader *image;
    struct pager *pager;
};

/* Writes the result to the file, verifying each block, and gives its header. */
bool recover_forward(struct environment *env, const struct recovery_base *base,
                     struct accumulator *accumulator, const struct file *file,
                     struct header *result, struct error *err);

#endif
