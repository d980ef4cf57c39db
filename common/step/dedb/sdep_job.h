/*
 * What dbfumsc0 and dbfumdl0 do alike: read the requests, hold the areas to the end of the step,
 * change them all in one commit, and report on each range.
 */
#ifndef STEP_DEDB_SDEP_JOB_H
#define STEP_DEDB_SDEP_JOB_H

#include "database/update/update.h"
#include "fastpath/range.h"
#include "step/dedb/areas.h"
#include "step/dedb/request.h"

/* A request whose area is open and whose range has been resolved. */
struct sdep_task {
    const struct area_request *request;
    struct database *area;
    struct sdep_range range;
    struct header before; /* the area's header, as the request found it */
};

/* A zeroed job may be closed. */
struct sdep_job {
    struct step *step;
    struct dedb dedb;
    const struct dbd_segment *sequential; /* the SDEP type */
    struct area_requests requests;
    struct database **areas; /* in the DBD's order; NULL until one is asked for */
    struct update *update;   /* NULL if the job only reads */
    struct sdep_task *tasks;
    size_t task_count;
};

/* Reads the DEDB's definition and SYSIN. The utility's `check` gets the job as its context. */
bool sdep_job_read(struct step *step, const struct dedb_utility *utility, struct sdep_job *job,
                   struct error *err);
/*
 * Checks a request's area and bounds. It is the utility's `check`, or is called by that. The
 * request's options must start with a struct bounds.
 */
request_handler sdep_job_check;

/* Comes before the first task, in a job that changes its areas. */
bool sdep_job_begin_update(struct sdep_job *job, enum update_kind kind, struct error *err);

/* Opens the request's area, finds its range, and adds it to the tasks. */
struct sdep_task *sdep_job_add(struct sdep_job *job, const struct area_request *request,
                               enum range_use use, struct error *err);

/* Calls `add` for each request, to make its task. Fails if ERRORACTION SCANRUN leaves no task. */
bool sdep_job_plan(struct sdep_job *job, request_handler *add, struct error *err);

void sdep_job_close(struct sdep_job *job);

#endif
