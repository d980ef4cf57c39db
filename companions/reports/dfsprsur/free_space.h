/* TOAREA: where the free space of a data set group lies. */
#ifndef DFSPRSUR_FREE_SPACE_H
#define DFSPRSUR_FREE_SPACE_H

#include "scope.h"

bool free_space_report(struct step *step, struct database *database, const struct scope *scope,
                       uint32_t sample, struct error *err);

#endif
