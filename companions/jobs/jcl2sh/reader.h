/* The entry point of the front end: from cards to an interpreted job. */
#ifndef JCL2SH_READER_H
#define JCL2SH_READER_H

#include "parser.h"

/*
 * Fails if the deck is not one well-formed job. A step or an IF that has no translation does not
 * fail the call, but gets a `problem`.
 */
bool job_read(const struct deck *deck, const struct job_environment *environment,
              struct arena *arena, struct job *job, struct error *err);

#endif
