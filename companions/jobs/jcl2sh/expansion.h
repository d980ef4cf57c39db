/* From statements to the job's items: symbols, procedures, INCLUDE, and the nesting of IFs. */
#ifndef JCL2SH_EXPANSION_H
#define JCL2SH_EXPANSION_H

#include "job.h"

bool expand_job(struct parser *parser, const struct deck *deck);

/* Makes a refusal that belongs to no step an error of the whole job, and yields false. */
bool fail_job(struct parser *parser, struct place place);

#endif
