/* What RECON has to say about an accumulation, and what it learns of it. */
#ifndef DFSUCUM0_REGISTRY_H
#define DFSUCUM0_REGISTRY_H

#include "recovery/accumulator.h"
#include "request.h"

/* Has the stream of a registered data set start at its latest valid copy, or drops it for lack of
 * one. */
bool purge_to_copy(const struct recon *recon, const struct selection *selection,
                   struct change_stream *stream, struct error *err);

struct registration {
    const struct request *request;
    const struct accumulator *accumulator;
    uint64_t last_event; /* of RECON when the step started */
    const char *path;    /* NULL if the accumulation is not in a file */
    struct identity file;
};

/* Refuses an accumulation that skips a log; else commits the publication, with the CA records. */
bool register_accumulation(struct recon *recon, struct registration *registration,
                           struct publication *publication, struct error *err);

#endif
