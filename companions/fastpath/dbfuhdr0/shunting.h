/*
 * INDD names, area by area, the direct dependent types that are to be kept out of the base CIs and
 * placed in overflow. IBM calls that shunting.
 */
#ifndef DBFUHDR0_SHUNTING_H
#define DBFUHDR0_SHUNTING_H

#include "schema/dbd.h"
#include "step/step.h"

enum { RC_SHUNTING = 2 };

struct shunted_types {
    bool by_code[MAX_SEGMENT_TYPES + 1];
};

/*
 * Returns an array in the step's arena, in the order of the DBD's areas. ERRACTN decides whether a
 * faulty card is ignored, makes all of INDD ignored, or fails the call.
 */
struct shunted_types *shunting_read(struct step *step, const struct dbd *dbd, struct error *err);

#endif
