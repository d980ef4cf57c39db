/* INDD: the direct dependents that are to be kept out of the base CIs, area by area. */
#ifndef DBFUHDR0_SHUNTING_H
#define DBFUHDR0_SHUNTING_H

#include "schema/dbd.h"
#include "step/step.h"

enum { RC_SHUNTING = 2 };

struct shunted_types {
    bool by_code[MAX_SEGMENT_TYPES + 1];
};

/* Gives a list in the step's arena, in the order of the DBD's areas. Bad cards go by ERRACTN. */
struct shunted_types *shunting_read(struct step *step, const struct dbd *dbd, struct error *err);

#endif
