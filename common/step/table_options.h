/* The options that the programs for tables share. */
#ifndef STEP_TABLE_OPTIONS_H
#define STEP_TABLE_OPTIONS_H
#include "step/step.h"
#include "table/tables.h"

#define TABLE_OPTIONS                                                                         \
    {"copybook", "SEGMENT=path",                                                              \
     "a COBOL copybook as the layout of a segment, in place of the DBD's fields"},            \
        {"machine", "zos|zos-ieee|x86", "who wrote COMP-1, COMP-2 and COMP-5 (default zos)"}, \
    {                                                                                         \
        "raw-text", NULL, "in CSV, no guard before text that looks like a formula"            \
    }

bool table_options_read(struct step *step, struct table_options *options, struct error *err);

#endif
