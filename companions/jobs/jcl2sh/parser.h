/*
 * The context that the front end's modules share, and their two kinds of failure.
 *
 * A function that meets something it cannot translate fails by refuse() (parameters.h), without
 * knowing how much that spoils. A caller further up decides. item_record_problem confines the
 * refusal to one step or IF, and translation goes on. fail_job makes it an error of the whole job,
 * for which no script is written.
 */
#ifndef JCL2SH_PARSER_H
#define JCL2SH_PARSER_H

#include "job.h"

/* What a job can refer to outside its own deck. Either function may be NULL. */
struct job_environment {
    struct parameters symbols; /* from --set */
    void *context;
    /* Each appends the cards to the deck, and sets `found`, if the source exists. */
    bool (*read_procedure)(void *context, const char *name, struct deck *deck, bool *found,
                           struct error *err);
    bool (*read_data_set)(void *context, const struct data_name *name, struct deck *deck,
                          bool *found, struct error *err);
};

struct parser {
    struct job *job;
    const struct job_environment *environment;
    struct arena *arena;
    struct error *err;
};

/*
 * If parser->err is a refusal, records it as the item's problem, unless the item has one already,
 * and returns true. For any other error, such as lack of memory, it returns false.
 */
bool item_record_problem(struct parser *parser, struct job_item *item, struct place place);

/* If parser->err is a refusal, makes it an error of the whole job. Always returns false. */
bool fail_job(struct parser *parser, struct place place);

#endif
