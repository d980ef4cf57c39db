/* dfsucum0 under DBRC: where each data set's changes start, and the CA records of the result. */
#ifndef DFSUCUM0_REGISTRY_H
#define DFSUCUM0_REGISTRY_H

#include "recovery/accumulator.h"
#include "request.h"

/*
 * Makes the stream of a registered data set start at its latest valid image copy. If there is no
 * such copy, the stream is not wanted.
 */
bool purge_to_copy(const struct recon *recon, const struct selection *selection,
                   struct change_stream *stream, struct error *err);

struct registration {
    const struct request *request;
    const struct accumulator *accumulator;
    uint64_t last_event; /* RECON's last event when the step started */
    const char *path;    /* NULL if the accumulation is not in a file */
    struct identity file;
};

/*
 * Commits the publication, with a CA record for each group that the accumulation has changes for.
 * Fails if the accumulation skips a log, or if a member was recovered while the step ran.
 */
bool register_accumulation(struct recon *recon, struct registration *registration,
                           struct publication *publication, struct error *err);

#endif
