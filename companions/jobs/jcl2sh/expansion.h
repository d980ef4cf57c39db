/* From statements to the job's items: symbols, procedures, INCLUDE, and the nesting of IFs. */
#ifndef JCL2SH_EXPANSION_H
#define JCL2SH_EXPANSION_H

#include "parser.h"

bool expand_job(struct parser *parser, const struct deck *deck);

#endif
