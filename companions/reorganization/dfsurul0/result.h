/* What an operation makes: reorganized data sets in work files, and their statistics. */
#ifndef DFSURUL0_RESULT_H
#define DFSURUL0_RESULT_H

#include "database/load/loader.h"
#include "dataset/tally.h"
#include "request.h"

/* The count, extremes and sum of some numbers. */
struct spread {
    uint64_t count;
    uint64_t most;
    uint64_t least;
    uint64_t total;
};

/* A zeroed one may be closed. */
struct operation_result {
    const struct dbd *dbd;
    size_t count; /* of data sets */
    const struct file *files[2];
    struct header headers[2];
    struct tally tally;
    struct spread chains;     /* the numbers of dependents, of roots that have some */
    struct spread lone_roots; /* the lengths of roots that have none */

    struct loader *loader; /* holds a HISAM database's files */
    struct file scratch;   /* holds an index */
};

/* An R statement. */
bool reorganize(struct step *step, struct library *library, const struct operation *operation,
                struct operation_result *result, struct error *err);

/* An X statement. With `only_extracted`, the result is what an E statement extracts. */
bool build_index(struct step *step, struct library *library, const struct request *request,
                 const struct operation *operation, bool only_extracted,
                 struct operation_result *result, struct error *err);

/* Fills in the rest of a result whose header and `scratch` are those of an index. */
void result_describe_index(struct operation_result *result, const struct dbd *dbd);

void report_result(struct step *step, const struct operation *operation,
                   const struct operation_result *result);

#endif
