/* A job with its procedures expanded. job_read is the whole parser, and opens no file itself. */
#ifndef JCL2SH_JOB_H
#define JCL2SH_JOB_H

#include "parameters.h"
#include "statements.h"

enum relation { IS_EQUAL, IS_UNEQUAL, IS_GREATER, IS_LESS, IS_AT_LEAST, IS_AT_MOST };

enum term_kind { TERM_CODE, TERM_ABEND, TERM_RUN, TERM_OPEN, TERM_CLOSE, TERM_AND, TERM_OR };

/* One word of a condition. AND and OR rank alike, and are taken from left to right. */
struct term {
    enum term_kind kind;
    bool is_negated;
    const char *step;       /* a label, or NULL for the job so far */
    enum relation relation; /* of the return code to the number */
    uint32_t number;
};

enum after_abend { ABEND_BYPASSES, ABEND_EVEN, ABEND_ONLY };

/* An IF's expression, or the tests of a COND, any of which bypasses. */
struct condition {
    struct term *terms;
    size_t count;
    enum after_abend after_abend;
};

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

/* Its names are checked: none is empty, starts with a dot, or holds a slash or a quote. */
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
    const struct card *data;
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

/* What an IDCAMS command comes to. */
struct action {
    enum action_kind kind;
    struct data_name data_name;
    const char *command; /* of ACTION_NOTHING */
    bool is_maximum;     /* MAXCC, not LASTCC */
    enum relation relation;
    uint32_t number;
};

enum work { WORK_NONE, WORK_IDCAMS, WORK_UTILITY, WORK_APPLICATION };

struct job_step {
    const char *name;   /* as coded */
    const char *label;  /* STEP or STEP.PROCSTEP, made unique */
    const char *caller; /* the label of the job's step that called its procedure, or NULL */
    const char *caller_name;
    struct parameters parameters;
    bool has_callers_cond;
    bool stands_for_procedure; /* one that is not at hand, so any PROCSTEP names it */
    struct allocation *allocations;
    size_t allocation_count;

    enum work work;
    const char *program;  /* ours */
    const char *database; /* its NAME operand, or NULL */
    const char *parm;     /* or NULL */
    struct action *actions;
    size_t action_count;
};

enum item_kind { ITEM_COMMENT, ITEM_STEP, ITEM_IF, ITEM_ELSE, ITEM_END_IF };

struct item {
    enum item_kind kind;
    struct place place;
    const char *text;     /* of a comment or an IF */
    struct job_step step; /* of an IF, only `caller` */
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
    struct item *items;
    size_t count;
};

enum { MOST_STEPS = 255, DEEPEST_NESTING = 15 };

/* What lies outside the deck. A zeroed site has nothing. */
struct site {
    struct parameters symbols;
    void *context;
    /* Both append to the deck, and set `found`. */
    bool (*read_procedure)(void *context, const char *name, struct deck *deck, bool *found,
                           struct error *err);
    bool (*read_data_set)(void *context, const struct data_name *name, struct deck *deck,
                          bool *found, struct error *err);
};

/* Fails if the deck is not one job. A step that has no translation only gets a `problem`. */
bool job_read(const struct deck *deck, const struct site *site, struct arena *arena,
              struct job *job, struct error *err);

/* The rest is for the parser's own files. */

struct parser {
    struct job *job;
    const struct site *site;
    struct arena *arena;
    struct error *err;
};

/* Makes a refusal the item's problem, unless it has one. Any other error yields false. */
bool item_keep_problem(struct parser *parser, struct item *item, struct place place);

/*
 * The latest step before `from` that STEP or STEP.PROCSTEP names, or NULL. Inside a procedure, its
 * own steps come first. `label` is what stands for the name: a whole procedure has one too.
 */
const struct item *job_find_step(const struct job *job, const struct item *from, const char *name,
                                 bool prefers_job, const char **label);

/* The position of a DD's first statement, or the count. */
size_t step_find_dd(const struct job_step *step, const char *dd);

#endif
