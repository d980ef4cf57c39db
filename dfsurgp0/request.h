/* DFSURGP0's SYSIN, and the snaps that it asks for. A snap shows one update as text, in SNAPDD. */
#ifndef DFSURGP0_REQUEST_H
#define DFSURGP0_REQUEST_H

#include "step/step.h"

enum { MOST_SNAPS = 25 };

struct request {
    bool takes_checkpoints;     /* CHKPT=YES */
    uint32_t restart;           /* the checkpoint that RSTRT names, or 0 */
    bool snaps_failures;        /* SNAP=STATUS */
    uint32_t snaps[MOST_SNAPS]; /* SNAP=n: the numbers of updates, from 1 */
    size_t snap_count;
    struct buffer snapped; /* the text for SNAPDD so far */
};

bool read_request(struct step *step, struct request *request, struct error *err);

/* Notes an update for SNAPDD, if that was asked for. `failure` is NULL if it was applied. */
void snap_update(struct request *request, uint64_t number, const uint8_t *record, size_t length,
                 const struct error *failure);

/* Writes SNAPDD if there is a SNAP statement, and frees the snaps. */
bool write_snaps(struct step *step, struct request *request, struct error *err);

#endif
