/*
 * An EXEC PARM, as it was coded in JCL. It is either DFSRRC00's list of positional fields, which
 * starts with a region type such as ULU or DLI, or a list of keywords.
 */
#ifndef STEP_PARM_H
#define STEP_PARM_H

#include "step/step.h"

/* What a PARM for DFSRRC00 says, in upper case. A field that is not coded is empty. */
struct region_parm {
    const char *region;
    const char *program;
    const char *checkpoint;  /* CKPTID */
    const char *transaction; /* a BMP's IN */
    const char *restart;     /* REST, of the DEDB utilities */
};

/* The PSB that stands for the DEDB utilities, which the TYPE command tells apart. */
#define DEDB_UTILITY_PSB "DBF#FPU0"

bool parm_read_region(struct arena *arena, const char *parm, struct region_parm *read,
                      struct error *err);

/* Takes from the PARM the step's NAME, its choice of DBRC, and the program's own keywords. */
bool parm_apply(struct step *step, const char *parm, struct error *err);

#endif
