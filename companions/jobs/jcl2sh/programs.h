/* Which of our programs does the work of an EXEC PGM. */
#ifndef JCL2SH_PROGRAMS_H
#define JCL2SH_PROGRAMS_H

#include "parser.h"

bool program_choose(struct parser *parser, struct job_step *step);

/* Reads the commands of IDCAMS, once the DDs are known. On failure `place` is the line at fault. */
bool program_read_input(struct parser *parser, struct job_step *step, struct place *place);

#endif
