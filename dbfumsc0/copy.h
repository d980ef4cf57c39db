/* Copies a range of SDEPs to SCANCOPY, through the request's exit if it has one. */
#ifndef DBFUMSC0_COPY_H
#define DBFUMSC0_COPY_H

#include "io/records.h"
#include "step/dedb/sdep_job.h"

struct copy_counts {
    uint64_t records;
    uint64_t bytes; /* without the RDWs */
};

bool copy_range(struct step *step, const struct sdep_task *task, struct record_writer *writer,
                struct copy_counts *counts, struct error *err);

#endif
