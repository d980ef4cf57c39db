/* Gives steps their DD statements, and a procedure's steps what the caller overrides. */
#ifndef JCL2SH_OVERRIDES_H
#define JCL2SH_OVERRIDES_H

#include "parser.h"

/* Where the DD statements that follow an EXEC go. */
struct dd_target {
    bool is_open;             /* there is a step that can take DDs */
    bool is_call;             /* the EXEC called a procedure */
    bool takes_any_step_name; /* sites rename the one step of IBM's procedures */
    size_t first;             /* the first item that the EXEC made */
    size_t item;              /* the step that the last DD went to */
    const char *dd;           /* the last DD's name, or NULL */
    size_t position;          /* the last DD's index in its concatenation */
};

/* The target for an EXEC whose steps are the job's items from `first` on. */
struct dd_target target_steps(const struct job *job, size_t first);

/* Adds or overrides a DD. `name` is that of the statement, and may be empty or PROCSTEP.DD. */
bool override_dd(struct parser *parser, struct dd_target *target, const char *name,
                 struct allocation allocation);
bool step_insert_dd(struct parser *parser, struct job_step *step, size_t at,
                    struct allocation allocation);

/* Whether a keyword, with or without .PROCSTEP, is a parameter of EXEC rather than a symbol. */
bool is_exec_keyword(const char *keyword);
/* Applies the calling EXEC's parameters, such as PARM and COND.STEP, to a procedure's steps. */
bool override_exec(struct parser *parser, const struct dd_target *target,
                   const struct parameters *call);

#endif
