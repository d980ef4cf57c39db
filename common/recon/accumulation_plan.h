/* What RECON says that the next accumulation of a CA group needs. */
#ifndef RECON_ACCUMULATION_PLAN_H
#define RECON_ACCUMULATION_PLAN_H

#include "recon/recovery_plan.h"

struct planned_log {
    struct recon_record log;
    uint64_t first; /* the lowest and highest of its ALLOC events that the group needs */
    uint64_t last;
};

struct accumulation_plan {
    bool has_old;
    struct recon_record old;  /* the accumulation to add the logs to */
    struct planned_log *logs; /* in the order to read them, in the job's arena */
    size_t log_count;
};

/* Stops short of a log that is still being written, or that had not ended by `until`. */
bool accumulation_plan(const struct recon *recon, const struct recon_record *group, uint64_t until,
                       struct accumulation_plan *plan, struct error *err);

#endif
