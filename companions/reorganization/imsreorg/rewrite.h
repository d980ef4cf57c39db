/* The two ways in which an open database gets new files: a load, or a copy to be changed. */
#ifndef IMSREORG_REWRITE_H
#define IMSREORG_REWRITE_H

#include "job.h"

/* The old database has been handed over to the publication. A DEDB's is its first area. */
struct loader *rewrite_open_loader(struct job *job, const struct database *old, uint64_t memory,
                                   struct error *err);
bool rewrite_segments(struct job *job, struct database *old, struct loader *loader,
                      struct error *err);
/* After loader_finish. `area` is 0 unless it is a DEDB. */
struct database *rewrite_open_loaded(struct job *job, const struct loader *loader, size_t area,
                                     struct error *err);

struct file *rewrite_create(struct job *job, const struct dd_value *value, struct error *err);
/* Copies each block, verified, and opens the copy. Of an area, it makes the first that is
 * available. */
struct database *rewrite_copy(struct job *job, struct database *old, struct error *err);

#endif
