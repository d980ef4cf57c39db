/* A PSB's PCBs and their sensitive segments, in the listing and the statistics. */
#ifndef PSBGEN_OUTLINE_H
#define PSBGEN_OUTLINE_H

#include "schema/psb.h"
#include "step/step.h"

void print_outline(struct step *step, const struct psb *psb);

#endif
