/* DFSURGL0's SYSIN. */
#ifndef DFSURGL0_STATEMENTS_H
#define DFSURGL0_STATEMENTS_H

#include "step/step.h"

struct request {
    char partition[NAME_SIZE]; /* ILDSINGLE, or empty */
    bool is_detailed;          /* STAT=DET */
};

bool read_statements(struct step *step, struct request *request, struct error *err);

#endif
