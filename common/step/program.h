/* What a program declares about itself. Its main() hands this to step_main. */
#ifndef STEP_PROGRAM_H
#define STEP_PROGRAM_H

#include "base/error.h"

#include <stddef.h>

struct step;

enum { RC_OK = 0, RC_WARNING = 4, RC_ERROR = 8, RC_SEVERE = 16 };

enum dd_use { DD_INPUT, DD_OUTPUT };

/* A list of these ends with a NULL name. A lower-case n in a name stands for any digit. */
struct dd_spec {
    const char *name;
    enum dd_use use;
    const char *help;
};

/* A list of these ends with a NULL name. */
struct option_spec {
    const char *name;  /* without the dashes */
    const char *value; /* as --help shows it; NULL for a flag. "FILE" is an output. */
    const char *help;
};

enum operand_form { OPERANDS_NONE, OPERANDS_NAME, OPERANDS_OPTIONAL_NAME, OPERANDS_FILES };

struct program {
    const char *name;
    const char *summary;
    const char *title;    /* of the listing, or NULL */
    const char *function; /* IBM's two-letter id, if the program ends with DFS339I */
    enum operand_form operands;
    const struct dd_spec *dds;
    const char *standard_output; /* a DD that defaults to standard output, or NULL */
    const struct option_spec *options;
    const char *parm_keywords; /* blank-separated, for a PARM that is not DFSRRC00's; or NULL */
    const char *statements;    /* for --help, or NULL */
    const char *return_codes;
    const char *example;
    int failure_code;         /* when `run` fails without having raised 8 or more */
    int listing_failure_code; /* if IBM has one for a failure of SYSPRINT; else 0 */
    bool adds_return_codes;   /* 4 and 8 make 12 */
    bool hosts_application;   /* the PARM names another program, which has standard output */
    /* The program checks for itself which registered backups its outputs may replace. */
    bool rewrites_backups;
    /* The DD of a scan's output, whose old file the program protects by itself; or NULL. */
    const char *scan_output;
    /* Does the work. If it fails, step_main reports the error. */
    bool (*run)(struct step *step, struct error *err);
};

/* Runs the program as a job step, and returns its exit status. */
int step_main(const struct program *program, int argc, char **argv);

#endif
