/* --new-dbd: changes that would load and pass the check, and yet do harm. */
#ifndef IMSREORG_HAZARDS_H
#define IMSREORG_HAZARDS_H

#include "job.h"

/* Refuses them before any work. All new sources are in the job's library by then. */
bool hazards_check(struct job *job, const struct new_source *source, struct error *err);

#endif
