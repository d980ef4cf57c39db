/* The analysis that SYSIN asks for. */
#ifndef DFSMAID0_STATEMENTS_H
#define DFSMAID0_STATEMENTS_H

#include "step/step.h"
#include "text/operands.h"

enum analysis { ANALYSIS_NONE, ANALYSIS_KEYS, ANALYSIS_SIZE, ANALYSIS_COUNT };

struct request {
    char name[NAME_SIZE];
    enum analysis analysis;
    struct value *keys; /* KR, as coded: the database gives their code page and length */
    size_t key_count;
    uint64_t most_bytes; /* MAX */
    uint32_t count;      /* NBR */
    bool has_sample;
};

bool read_request(struct step *step, struct request *request, struct error *err);

#endif
