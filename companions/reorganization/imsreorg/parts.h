/* The reorganization of partitions and of areas, none of which touches another. */
#ifndef IMSREORG_PARTS_H
#define IMSREORG_PARTS_H

#include "job.h"

bool parts_reorganize(struct job *job, struct error *err);

#endif
