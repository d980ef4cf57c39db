/* The first half of a redistribution: reads the records that may have to move into its sort. */
#ifndef IMSREORG_GATHERING_H
#define IMSREORG_GATHERING_H

#include "redistribution.h"

/* The partitions that are read stay locked until the job's commit. */
bool gathering_fill(struct redistribution *work, struct error *err);

/* Opens a partition that is to be replaced, and adds it to the coverage. */
struct database *gathering_open(struct redistribution *work, size_t part, struct error *err);

#endif
