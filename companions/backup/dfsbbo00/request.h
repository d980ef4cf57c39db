/* DFSBBO00's SYSIN. */
#ifndef DFSBBO00_REQUEST_H
#define DFSBBO00_REQUEST_H

#include "dataset/log.h"
#include "step/step.h"

/* IBM's return codes. */
enum {
    RC_BAD_STATEMENT = 72,
    RC_WRONG_LOG_TYPE = 80,
    RC_CONFLICT = 96,
};

struct request {
    char checkpoint[CHECKPOINT_ID_SIZE + 1]; /* empty without CHKPT */
    bool bypasses_recon;                     /* BYPASS LOGVER */
    int failure_code;                        /* the return code, if read_request fails */
};

bool read_request(struct step *step, struct request *request, struct error *err);

#endif
