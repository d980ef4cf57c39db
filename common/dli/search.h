/* The search for a path of segments that satisfies a call's SSAs. */
#ifndef DLI_SEARCH_H
#define DLI_SEARCH_H

#include "dli/navigate.h"

enum search_kind {
    SEARCH_FROM_START, /* GU, and the parent of an ISRT */
    SEARCH_ONWARD,     /* GN */
    SEARCH_IN_PARENT,  /* GNP */
};

enum search_outcome { SEARCH_FOUND, SEARCH_NOT_FOUND, SEARCH_AT_END };

/* Searches down to a level. Moves the position, the level positions and the feedback. */
bool search_path(struct pcb *pcb, enum search_kind kind, const struct ssa *ssa, size_t depth,
                 enum search_outcome *outcome, struct error *err);

/* Makes the position's occurrence on a level the lowest level position, and shows it. */
void search_satisfy(struct pcb *pcb, size_t level, const uint8_t *key);

/* `address` matters only to conditions on other indexes. */
bool search_qualifies(struct pcb *pcb, const struct level_search *level,
                      const struct occurrence_bytes *parts, uint64_t address, bool *qualifies,
                      struct error *err);

#endif
