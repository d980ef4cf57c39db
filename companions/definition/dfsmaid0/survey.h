/* Measures each database record, and the segments that physical pairing would add to it. */
#ifndef DFSMAID0_SURVEY_H
#define DFSMAID0_SURVEY_H

#include "database/parts.h"
#include "proposal.h"

/* Sets the proposal's code page, begins it, and adds everything to it. */
bool measure_roots(const struct part_list *parts, struct proposal *proposal, struct error *err);

#endif
