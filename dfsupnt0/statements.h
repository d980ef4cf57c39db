/* What dfsupnt0 is asked to do: the names in SYSIN, and INITALL in DFSOVRDS. */
#ifndef DFSUPNT0_STATEMENTS_H
#define DFSUPNT0_STATEMENTS_H

#include "step/step.h"
#include "text/cards.h"

struct named {
    char name[NAME_SIZE];
    struct place place;
};

/* In the step's arena. */
struct names {
    struct named *list;
    size_t count;
};

/* Echoes SYSIN, which is required unless the step has a NAME. */
bool read_names(struct step *step, struct names *names, struct error *err);
/* Fails with MSG_OVERRIDE_INVALID if the DD holds anything but INITALL. */
bool read_override(struct step *step, bool *takes_all, struct error *err);

#endif
