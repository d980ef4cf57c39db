/* The PSB compiler's state, and its handler for each statement. Private to schema/. */
#ifndef SCHEMA_PSB_STATEMENTS_H
#define SCHEMA_PSB_STATEMENTS_H

#include "schema/macro.h"
#include "schema/psb.h"

struct psb_compiler {
    struct arena *arena;
    struct psb *psb;
    struct psb_pcb *pcb;         /* the latest PCB, or NULL if it was faulty */
    struct psb_segment *segment; /* that PCB's latest SENSEG, or NULL if it was faulty */
    bool has_errors;
};

typedef bool psb_handler(struct psb_compiler *compiler, const struct statement *statement,
                         struct error *err);

psb_handler compile_pcb, compile_senseg, compile_senfld, compile_psbgen;

#endif
