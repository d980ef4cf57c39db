/*
 * A job step is one run of a program: its command line, its listing and its return code. This layer
 * is the only part of common that prints, reads options by name or knows return codes.
 *
 * A program declares itself in a struct program (program.h), and its main() calls step_main
 * (run.c), which does the following:
 *
 *  1. It builds the environment that the library will be given (setup.c, guard.c).
 *  2. It reads the options, the PARM and the DDs (arguments.c, parm.c, dds.c). A fault here is
 *     return code 16, and --help or --version ends the step (help.c).
 *  3. It resolves relative generations, and opens the --json file and SYSPRINT.
 *  4. It calls the program's `run`, which reads its statements (statements.h), gives `env` to the
 *     library, and reports what was done.
 *  5. It reports the error of a `run` that failed, the files that were kept, and unused DDs.
 *  6. It publishes SYSPRINT and the --json file, each by itself, whether or not the work succeeded.
 *
 * Messages and the return code are separate. Issuing a message never changes the code; step_raise
 * does, and can only raise it.
 *
 * The subfolders hold what programs share:
 *
 *  output/   the two forms of output: the listing, and JSON text
 *  reports/  reports that several programs print, with the options that belong to them
 *  dedb/     the commands and requests of the DEDB utilities
 */
#ifndef STEP_STEP_H
#define STEP_STEP_H

#include "base/bytes.h"
#include "base/memory.h"
#include "database/environment.h"
#include "dataset/copies.h"
#include "dd/work_files.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/program.h"

struct option_value {
    const struct option_spec *spec;
    const char *text; /* empty for a flag */
};

struct step {
    const struct program *program;
    struct arena arena; /* for whatever lives as long as the step */

    char name[NAME_SIZE]; /* the NAME operand */
    const char **files;   /* the FILE operands */
    size_t file_count;
    struct option_value *options;
    size_t option_count;
    const char **parm_words; /* the PARM's fields that are among the program's parm_keywords */
    size_t parm_word_count;

    /* What the library is given. `env` points to the others. */
    struct dd_table dds;
    struct sink sink;
    struct dbrc dbrc;
    struct environment env;

    struct listing listing;
    struct json messages;   /* the elements of "messages" in the --json file */
    struct json statistics; /* the members of "statistics" in the --json file */
    int return_code;
};

/* The option's value, "" for a flag, or NULL if it was not given. */
const char *step_option(const struct step *step, const char *name);
/* Leaves `number` alone if the option was not given. */
bool step_option_number(const struct step *step, const char *name, uint64_t least, uint64_t *number,
                        struct error *err);

/* The value of a keyword in the PARM, "" for a bare word, or NULL. */
const char *step_parm(const struct step *step, const char *keyword);

/* These issue a message, which step_say formats first. Neither changes the return code. */
void step_say(struct step *step, enum message_id id, const char *format, ...) PRINTF_LIKE(3, 4);
void step_report(struct step *step, const struct error *message);
/* As step_report, for a warning that must reach standard error even under --quiet. */
void step_alert(struct step *step, const struct error *message);

/* Begins to describe an output in one or two copies, with how grave the loss of each copy is. */
struct copies step_copies(struct step *step, enum severity first, enum severity second);

/* Raises the return code to at least this one, or combines them if the program adds its codes. */
void step_raise(struct step *step, int return_code);

#endif
