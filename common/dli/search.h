/*
 * The search for a path of segments that satisfies a call's SSAs.
 *
 * Private to dli/.
 */
#ifndef DLI_SEARCH_H
#define DLI_SEARCH_H

#include "dli/navigate.h"

enum search_kind {
    SEARCH_FROM_START, /* GU, and the parent of an ISRT */
    SEARCH_ONWARD,     /* GN */
    SEARCH_IN_PARENT,  /* GNP */
};

/*
 * SEARCH_AT_END is for a GN that has run off the end of the database, and gets GB in place of GE.
 */
enum search_outcome { SEARCH_FOUND, SEARCH_NOT_FOUND, SEARCH_AT_END };

/*
 * Searches for a path that satisfies the SSAs down to `depth`. Found or not, it changes the
 * position, the level positions and all of the feedback but the status.
 */
bool search_path(struct pcb *pcb, enum search_kind kind, const struct ssa *ssa, size_t depth,
                 enum search_outcome *outcome, struct error *err);

/*
 * Makes the position's occurrence on a level the lowest level position, and puts its type and its
 * key in the feedback.
 */
void search_satisfy(struct pcb *pcb, size_t level, const uint8_t *key);

/*
 * Whether a segment satisfies one level's qualification. `address` is used only for conditions with
 * FIELD_IN_INDEX, and is 0 for a segment that is not stored yet.
 */
bool search_qualifies(struct pcb *pcb, const struct level_search *level,
                      const struct occurrence_bytes *bytes, uint64_t address, bool *qualifies,
                      struct error *err);

#endif
