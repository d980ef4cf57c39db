/* One run of a program: its command line, its report and its return code. */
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
    const char **parm_words; /* those of the program's own that the PARM holds */
    size_t parm_word_count;

    /* What the library is given. `env` points to the others. */
    struct dd_table dds;
    struct sink sink;
    struct dbrc dbrc;
    struct environment env;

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

/* The value of a keyword in the PARM, "" for a bare word, or NULL. */
const char *step_parm(const struct step *step, const char *keyword);

/* Issues a message. It never changes the return code by itself. */
void step_say(struct step *step, enum message_id id, const char *format, ...) PRINTF_LIKE(3, 4);
void step_report(struct step *step, const struct error *message);
/* The same for a warning that must reach standard error even under --quiet. */
void step_alert(struct step *step, const struct error *message);

/* An output in one or two copies, with how grave the loss of each is. */
struct copies step_copies(struct step *step, enum severity first, enum severity second);

/* Readies a zeroed step, which must not move from here on. */
void step_begin(struct step *step, const struct program *program);
void step_release(struct step *step);

void step_raise(struct step *step, int return_code);

#endif
