/*
 * DFSURWF1 and its checkpoints.
 *
 * With CHKPT, the file is written as NAME.partial, which outlives a failure. A checkpoint is a
 * record in the file itself, which says where the scan stood. A restart keeps the file up to that
 * record, and goes on from there, provided that the plan, the DBS cards and the database are
 * unchanged.
 */
#ifndef DFSURGS0_RESTART_H
#define DFSURGS0_RESTART_H

#include "io/publish.h"
#include "request.h"
#include "step/step.h"
#include "store/header.h"

/* Where a scan stands, just before a root. */
struct position {
    uint32_t number; /* of the checkpoint; 0 before the first */
    uint16_t database;
    struct identity load;
    uint64_t update_stamp;
    uint64_t next_anchor;
    uint64_t next_root;
    uint64_t records; /* written so far */
    uint32_t cards;   /* a checksum of the plan's identity and of the DBS cards */
};

struct work_file {
    struct publication publication;
    const struct file *file;
    struct frame_writer writer;
    struct position position;
};

/* Creates DFSURWF1; under RSTRT, with all that DFSURSRT holds up to that checkpoint. */
bool work_file_open(struct step *step, const struct request *request, struct work_file *work,
                    struct error *err);

/* Records the position, and makes the file durable up to it. */
bool work_file_checkpoint(struct step *step, struct work_file *work, struct error *err);

void work_file_close(struct work_file *work);

#endif
