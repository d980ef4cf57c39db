/* The calls on a database PCB, whose SSAs have been parsed. Each sets the PCB's status. */
#ifndef DLI_CALLS_H
#define DLI_CALLS_H

#include "dli/search.h"

bool call_get(struct pcb *pcb, enum search_kind kind, bool holds, struct ssa *ssa,
              struct call *call, struct error *err);
bool call_insert(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                 struct error *err);
bool call_replace(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                  struct error *err);
bool call_delete(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                 struct error *err);

/* These two are for a DEDB. */
bool call_position(struct pcb *pcb, const struct ssa *ssa, struct call *call, struct error *err);
bool call_field(struct pcb *pcb, const struct ssa *ssa, struct call *call, struct error *err);

/* Whether a type may be changed through this PCB: it must lie on a plain physical path. */
static inline bool is_changeable(const struct pcb *pcb, const struct view_segment *type,
                                 unsigned option)
{
    bool is_physical = pcb->view.dbd->access != ACCESS_LOGICAL && allows(type, option) &&
                       !(type->stored->is_sequential_dependent &&
                         (option & (PROCESS_REPLACE | PROCESS_DELETE)) != 0);
    for (; type != NULL; type = type->parent)
        is_physical = is_physical && (type->edge == EDGE_ROOT || type->edge == EDGE_INDEX ||
                                      type->edge == EDGE_CHILD);
    return is_physical;
}

/* The first level that an ISRT inserts, or 0 after setting a status. */
size_t insert_first_level(struct pcb *pcb, const struct ssa *ssa, unsigned option);

/* NULL for none. */
static inline const char *refusal_status(enum refusal refusal)
{
    static const char *const statuses[] = {
        [REFUSAL_DUPLICATE] = "II",         [REFUSAL_DUPLICATE_IN_INDEX] = "NI",
        [REFUSAL_NO_LOGICAL_PARENT] = "IX", [REFUSAL_LENGTH] = "V1",
        [REFUSAL_KEY_CHANGED] = "DA",       [REFUSAL_DELETE_RULE] = "DX"};
    return statuses[refusal];
}

#endif
