/* One step on the site that the sandbox holds, under every kind of fault. */
#ifndef TESTS_SUPPORT_SCENARIO_H
#define TESTS_SUPPORT_SCENARIO_H

#include "support/sandbox.h"

/* All are shell text. */
struct scenario {
    const char *command;     /* one program */
    const char *observation; /* in the words of tests/support/observe.sh */
    const char *halfway; /* leads to a state between the old and the new that is allowed; or NULL */
    bool is_once_only;   /* it cannot be run again after it has succeeded */
};

/* Failed calls and signals, then power cuts: a seeded few, or all under `make test-faults`. */
void scenario_try(const struct scenario *scenario);
/* What is wrong after some power cut if the program's nth sync does nothing, or NULL. */
const char *scenario_without_sync(const struct scenario *scenario, int sync);

#endif
