/* DFSURDB0's SYSIN. */
#ifndef DFSURDB0_REQUEST_H
#define DFSURDB0_REQUEST_H

#include "step/step.h"

struct request {
    char database[NAME_SIZE];
    char dd[NAME_SIZE];
    char copy_dd[NAME_SIZE];
    uint64_t until; /* END_OF_TIME for a full recovery */
    bool uses_no_copy;
};

bool read_request(struct step *step, struct request *request, struct error *err);

#endif
