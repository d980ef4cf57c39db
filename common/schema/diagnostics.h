/* The errors and warnings that a compiler has found in one source. */
#ifndef SCHEMA_DIAGNOSTICS_H
#define SCHEMA_DIAGNOSTICS_H

#include "text/cards.h"

enum { MOST_DIAGNOSTICS = 40 };

/* A zeroed list is empty. Messages past MOST_DIAGNOSTICS are counted but not kept. */
struct diagnostics {
    struct error list[MOST_DIAGNOSTICS];
    size_t count;
    size_t errors;
    size_t warnings;
};

void diagnostics_add(struct diagnostics *diagnostics, const struct error *message);
/* Does nothing if `diagnostics` is NULL. */
void diagnose(struct diagnostics *diagnostics, struct place place, enum message_id id,
              const char *format, ...) PRINTF_LIKE(4, 5);
/* Fails with the first error, if there is one. */
bool diagnostics_check(const struct diagnostics *diagnostics, struct error *err);

#endif
