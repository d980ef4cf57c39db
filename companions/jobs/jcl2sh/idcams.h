/* Translates the IDCAMS commands that have a meaning on Linux, or that can safely do nothing. */
#ifndef JCL2SH_IDCAMS_H
#define JCL2SH_IDCAMS_H

#include "parser.h"

/* Fills the step's actions. On failure `place` is the line at fault. */
bool idcams_read(struct parser *parser, const struct deck *deck, struct job_step *step,
                 struct place *place);

#endif
