/* What dfsupnt0 is asked to do: the names in SYSIN, and INITALL in DFSOVRDS. */
#ifndef DFSUPNT0_STATEMENTS_H
#define DFSUPNT0_STATEMENTS_H

#include "step/step.h"
#include "text/cards.h"

struct name_card {
    char name[NAME_SIZE];
    struct place place;
};

/* The list is in the step's arena. */
struct name_cards {
    struct name_card *list;
    size_t count;
};

/* Echoes SYSIN, which is required unless the step has a NAME. */
bool read_names(struct step *step, struct name_cards *names, struct error *err);
/* Sets `takes_all` if DFSOVRDS has INITALL. Fails with MSG_OVERRIDE_INVALID for anything else. */
bool read_override(struct step *step, bool *takes_all, struct error *err);

#endif
