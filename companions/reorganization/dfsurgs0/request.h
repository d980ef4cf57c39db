/* DFSURGS0's SYSIN. */
#ifndef DFSURGS0_REQUEST_H
#define DFSURGS0_REQUEST_H

#include "dataset/control.h"
#include "step/step.h"

struct request {
    struct control control;
    /* For each database, the types that DBS cards name, between blanks; NULL without such cards. */
    struct buffer *segments;
    uint32_t interval; /* CHKPT, or 0 */
    uint32_t restart;  /* RSTRT, or 0 */
};

/* Reads DFSURCDS too. */
bool read_request(struct step *step, struct request *request, struct error *err);

bool request_scans(const struct request *request, size_t database);
void request_free(struct request *request);

#endif
