/* One run of a program: its command line, its report and its return code. */
#ifndef STEP_STEP_H
#define STEP_STEP_H

#include "base/bytes.h"
#include "base/codepage.h"
#include "base/memory.h"
#include "sort/sort.h"
#include "step/json.h"
#include "step/listing.h"
#include "step/program.h"

enum dbrc_choice { DBRC_IF_FOUND, DBRC_ON, DBRC_OFF };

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
    uint64_t memory;
    uint64_t wait_seconds;
    enum dbrc_choice dbrc;
    const char **parm_words; /* those of the program's own that the PARM holds */
    size_t parm_word_count;
    struct dd *dds;
    struct claim *claims;
    struct new_generation *new_generations;
    struct recon *recon; /* once it has been looked for */
    struct deferral *deferrals;
    struct losses *losses;  /* see step/keep.h */
    unsigned settings_read; /* private to step/statements.c */
    bool judges_scans; /* while dbfumsc0 creates SCANCOPY, which may deliver the old segments again
                        */

    struct listing listing;
    struct json messages;
    struct json statistics; /* the members of "statistics" in the --json file */
    int return_code;
};

/* The option's value, "" for a flag, or NULL if it was not given. */
const char *step_option(const struct step *step, const char *name);
/* Leaves `number` alone if the option was not given. */
bool step_option_number(const struct step *step, const char *name, uint64_t least, uint64_t *number,
                        struct error *err);

/* The code page for a new database: --codepage, IMS_CODEPAGE, the DBD's ENCODING (or NULL),
 * IBM1047. */
bool step_codepage(const struct step *step, const char *encoding, struct codepage *codepage,
                   struct error *err);
/* The same for a database that has one already, which only --codepage changes. `present` may be
 * NULL or empty. */
bool step_keep_codepage(const struct step *step, const char *present, const char *encoding,
                        struct codepage *codepage, struct error *err);

/* Until when, on clock_elapsed, a lock that is first tried now may be waited for. */
uint64_t step_lock_deadline(const struct step *step);
/* Gives a plan the SORTWKnn directories, else TMPDIR. */
bool step_find_work_directories(struct step *step, struct sort_plan *plan, struct error *err);
/* A sort within `memory` that spills to those. */
struct sort *step_open_sort(struct step *step, uint64_t memory, struct error *err);

/* A file without a name, in the first of the same directories. */
bool step_open_scratch(struct step *step, struct file *file, struct error *err);

/* The value of a keyword in the PARM, "" for a bare word, or NULL. */
const char *step_parm(const struct step *step, const char *keyword);

/* Issues a message. It never changes the return code by itself. */
void step_say(struct step *step, enum message_id id, const char *format, ...) PRINTF_LIKE(3, 4);
void step_report(struct step *step, const struct error *message);
/* The same for a warning that must reach standard error even under --quiet. */
void step_alert(struct step *step, const struct error *message);

/* Has something that lives as long as the step released at its end. */
bool step_defer(struct step *step, void (*release)(void *context), void *context,
                struct error *err);
void step_release(struct step *step);

void step_raise(struct step *step, int return_code);

#endif
