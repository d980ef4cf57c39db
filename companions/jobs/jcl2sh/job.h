/*
 * A job with its procedures expanded: a flat list of items, which are steps, comments, and properly
 * nested IF, ELSE and ENDIF statements. The front end builds it in an arena, and the back end only
 * reads it. In struct allocation and struct job_step, the members before the blank line are what
 * was coded, and those after it are its interpretation.
 */
#ifndef JCL2SH_JOB_H
#define JCL2SH_JOB_H

#include "parameters.h"
#include "statements.h"

enum relation { IS_EQUAL, IS_UNEQUAL, IS_GREATER, IS_LESS, IS_AT_LEAST, IS_AT_MOST };

enum term_kind { TERM_CODE, TERM_ABEND, TERM_RUN, TERM_OPEN, TERM_CLOSE, TERM_AND, TERM_OR };

/*
 * A token of a condition in infix order. As in JCL and the shell, AND and OR have equal precedence
 * and are evaluated from left to right.
 */
struct term {
    enum term_kind kind;
    bool is_negated;
    const char *step;       /* a label, or NULL for the job so far */
    enum relation relation; /* of the return code to the number */
    uint32_t number;
};

/* Whether a step runs after an earlier one has abended: the default, COND=EVEN and COND=ONLY. */
enum after_abend { ABEND_BYPASSES, ABEND_EVEN, ABEND_ONLY };

/* An IF's expression; or the tests of a COND, which bypasses the step if any of them is true. */
struct condition {
    struct term *terms;
    size_t count;
    enum after_abend after_abend;
};

/* Where a DD's data is. The order matters: those from MEDIUM_TEMPORARY on are data sets. */
enum medium {
    MEDIUM_DUMMY,
    MEDIUM_IN_STREAM,
    MEDIUM_SYSOUT,
    MEDIUM_INTERNAL_READER,
    MEDIUM_TEMPORARY,
    MEDIUM_PERMANENT,
};

enum status { STATUS_OLD, STATUS_NEW, STATUS_MOD };
enum disposition { DISPOSITION_KEEP, DISPOSITION_PASS, DISPOSITION_DELETE };

/*
 * A data set's name. The names are safe to use in a path: none is empty, starts with a dot, or
 * holds a slash or a quote.
 */
struct data_name {
    enum medium medium;
    const char *name;
    const char *member; /* or NULL */
    bool is_generation;
    int generation;
};

/* One DD statement. Those of a concatenation follow each other, under the same name. */
struct allocation {
    const char *dd;
    struct place place;
    struct parameters parameters;
    const struct card *data; /* in-stream data */
    size_t data_count;

    struct data_name data_name;
    enum status status;
    enum disposition normal;
    enum disposition abnormal;
    bool is_partitioned; /* if it is new, it is a directory */
    bool is_omitted;     /* the program is not told of it */
};

enum action_kind {
    ACTION_DELETE,
    ACTION_LIST,
    ACTION_NOTHING,
    ACTION_SET,
    ACTION_IF,
    ACTION_ELSE,
    ACTION_END_IF,
};

/* One translated IDCAMS command. An IF becomes a sequence from ACTION_IF to ACTION_END_IF. */
struct idcams_action {
    enum action_kind kind;
    struct data_name data_name;
    const char *command; /* of ACTION_NOTHING */
    bool is_maxcc;       /* MAXCC, not LASTCC */
    enum relation relation;
    uint32_t number;
};

/* The order matters: the kinds from STEP_UTILITY on run one of our programs. */
enum step_kind { STEP_IEFBR14, STEP_IDCAMS, STEP_UTILITY, STEP_APPLICATION };

struct job_step {
    const char *name;        /* as coded */
    const char *label;       /* STEP or STEP.PROCSTEP, made unique */
    const char *caller;      /* the label of the job's step that called its procedure, or NULL */
    const char *caller_name; /* that step's name as coded */
    struct parameters parameters;
    bool has_callers_cond; /* its COND comes from the EXEC that called its procedure */
    /* It replaces a call that could not be expanded, so it answers to any STEP.PROCSTEP. */
    bool is_missing_procedure;
    struct allocation *allocations;
    size_t allocation_count;

    enum step_kind kind;
    const char *program;  /* the name of our executable */
    const char *database; /* its NAME operand, or NULL */
    const char *parm;     /* or NULL */
    struct idcams_action *actions;
    size_t action_count;
};

enum item_kind { ITEM_COMMENT, ITEM_STEP, ITEM_IF, ITEM_ELSE, ITEM_END_IF };

struct job_item {
    enum item_kind kind;
    struct place place;
    const char *text;     /* of a comment or an IF */
    struct job_step step; /* of an IF, only the names, for job_find_step */
    struct condition condition;
    const struct error *problem; /* why it has no translation, or NULL */
    bool precedes_restart;
};

struct job {
    const char *name; /* empty without a JOB statement */
    struct place place;
    struct parameters parameters;
    struct condition condition;
    struct job_step libraries; /* holds JOBLIB */
    struct job_item *items;
    size_t count;
};

enum { MOST_STEPS = 255, DEEPEST_NESTING = 15 };

/*
 * Whether `name`, as a statement of the job itself would write it, means this step: STEP,
 * STEP.PROCSTEP, or the STEP that called its procedure. `label` is set as by job_find_step.
 */
bool step_has_name(const struct job_step *step, const char *name, const char **label);

/*
 * Finds the latest step before `from` that `name` means, or returns NULL. Within a procedure, the
 * procedure's own steps are tried first, unless `prefers_job` is set. `label` is set to the label
 * that the script must test, which is the caller's if `name` means a whole procedure.
 */
const struct job_item *job_find_step(const struct job *job, const struct job_item *from,
                                     const char *name, bool prefers_job, const char **label);

/* The index of a DD's first statement, or allocation_count if the step has no such DD. */
size_t step_find_dd(const struct job_step *step, const char *dd);

#endif
