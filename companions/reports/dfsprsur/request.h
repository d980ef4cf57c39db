/* What the command line, the PARM and the statements ask for. */
#ifndef DFSPRSUR_REQUEST_H
#define DFSPRSUR_REQUEST_H

#include "base/capacities.h"
#include "step/step.h"
#include "text/operands.h"

enum analysis { ANALYSIS_WHOLE, ANALYSIS_KEYRANGE, ANALYSIS_FROMAREA, ANALYSIS_TOAREA };

/* One KEYRANGE, FROMAREA or TOAREA. */
struct range_statement {
    struct place place;
    char dd[NAME_SIZE];
    const struct value *low;  /* NULL for ALL */
    const struct value *high; /* NULL for ALL or EOD */
    uint32_t partition_size;
};

struct request {
    char name[NAME_SIZE];
    char psb[NAME_SIZE]; /* empty unless the PARM names one */
    enum analysis analysis;
    struct range_statement ranges[MAX_DATA_SET_GROUPS];
    size_t range_count;
    uint32_t sample;
    unsigned given; /* a bit for each keyword */
};

bool request_read(struct step *step, struct request *request, struct error *err);

/* The statement's keyword, or DATABASE. */
const char *analysis_name(enum analysis analysis);

#endif
