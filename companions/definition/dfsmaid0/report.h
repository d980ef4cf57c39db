/* The proposed partitions, in the listing and in the --json file. */
#ifndef DFSMAID0_REPORT_H
#define DFSMAID0_REPORT_H

#include "proposal.h"

void report_proposal(const struct proposal *proposal);

#endif
