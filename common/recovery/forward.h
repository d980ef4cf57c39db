/*
 * Forward recovery. This folder takes image copies, and applies logs in both directions.
 *
 * A log is physical: for each transaction, it has the old and the new bytes of what changed in each
 * block (dataset/log.h). So nothing here knows of segments or pointers, and all organizations are
 * recovered alike.
 *
 *   image_copy.h   copies a data set, and registers the copy in RECON
 *   accumulator.h  reduces logs and accumulations to the net change of each block
 *   forward.h      lays those changes over a copy, in one sequential pass
 *   backout.h      puts the old bytes back in place, to undo commits
 *
 * Two checks keep a wrong input from giving a plausible result. A transaction names the state that
 * each data set had before it, so a log that is missing, repeated or out of order breaks the chain
 * of states. And a block's checksum is among its logged bytes, so changes that are laid over the
 * wrong block give one that fails its check.
 */
#ifndef RECOVERY_FORWARD_H
#define RECOVERY_FORWARD_H

#include "database/environment.h"
#include "recovery/accumulator.h"
#include "store/image.h"
#include "store/pager.h"

/*
 * Where the blocks come from: an image copy, or else a data set that was restored by other means.
 * One of `image` and `pager` is set.
 */
struct recovery_base {
    const struct header *header;
    const char *label;
    struct image_reader *image;
    struct pager *pager;
};

/*
 * Writes the recovered data set to the file, and gives its header. The accumulator has read its
 * inputs, and wants only this data set.
 */
bool recover_forward(struct environment *env, const struct recovery_base *base,
                     struct accumulator *accumulator, const struct file *file,
                     struct header *result, struct error *err);

#endif
