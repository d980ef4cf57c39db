/* TOAREA: where the free space of a data set group lies. */
#ifndef DFSPRSUR_FREE_SPACE_H
#define DFSPRSUR_FREE_SPACE_H

#include "range_limits.h"

bool free_space_report(struct step *step, struct database *database,
                       const struct range_limits *limits, uint32_t sample, struct error *err);

#endif
