/*
 * The calls on a database PCB that is open and is not loading. Their SSAs have been parsed. Each
 * sets the PCB's status or else fails, and dli.c turns a few of those failures into a status too.
 *
 * Private to dli/.
 */
#ifndef DLI_CALLS_H
#define DLI_CALLS_H

#include "dli/search.h"

/* get.c. `holds` is true for GHU, GHN and GHNP. */
bool call_get(struct pcb *pcb, enum search_kind kind, bool holds, struct ssa *ssa,
              struct call *call, struct error *err);

/* insert.c */
bool call_insert(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                 struct error *err);

/* held.c */
bool call_replace(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                  struct error *err);
bool call_delete(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                 struct error *err);

/* POS (pos_call.c) and FLD (field_call.c), which are only for a DEDB. */
bool call_position(struct pcb *pcb, const struct ssa *ssa, struct call *call, struct error *err);
bool call_field(struct pcb *pcb, const struct ssa *ssa, struct call *call, struct error *err);

/*
 * Whether PROCOPT has the option for a type, and the type can be changed through this PCB at all.
 * The DBD must be physical, the path to the type must run from parent to child, and an SDEP can be
 * neither replaced nor deleted.
 */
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

/*
 * The highest level that an ISRT inserts: the first with the D command code, or else the lowest. If
 * the SSAs from there down do not allow an insertion, it sets a status and returns 0.
 */
size_t insert_first_level(struct pcb *pcb, const struct ssa *ssa, unsigned option);

/* The status code for a refusal of the change layer; NULL for REFUSAL_NONE. */
static inline const char *refusal_status(enum refusal refusal)
{
    static const char *const statuses[] = {
        [REFUSAL_DUPLICATE] = "II",         [REFUSAL_DUPLICATE_IN_INDEX] = "NI",
        [REFUSAL_NO_LOGICAL_PARENT] = "IX", [REFUSAL_LENGTH] = "V1",
        [REFUSAL_KEY_CHANGED] = "DA",       [REFUSAL_DELETE_RULE] = "DX"};
    return statuses[refusal];
}

#endif
