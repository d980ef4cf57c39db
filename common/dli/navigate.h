/* Moving along one level of a PCB's hierarchy, and reading what is there. */
#ifndef DLI_NAVIGATE_H
#define DLI_NAVIGATE_H

#include "dli/ssa.h"

/* The bytes of an occurrence. They stay valid until the databases are next read. */
struct occurrence_bytes {
    struct segment stored;
    struct segment shown;
    struct segment destination;
    const uint8_t *key;
    uint8_t twin_key[MAX_CONCATENATED_KEY_LENGTH];
};

/* Before the first twin of a type. */
static inline void occurrence_start(struct occurrence *occurrence, const struct node *node)
{
    occurrence->node = node;
    occurrence->owner = node != NULL ? node->owner : NULL;
    occurrence->address = occurrence->anchor = 0;
    occurrence->is_gap = true;
    occurrence->is_sought = false;
}

static inline bool is_reached_by_entry(const struct occurrence *occurrence)
{
    return occurrence->node != NULL && (occurrence->node->view->edge == EDGE_INDEX ||
                                        occurrence->node->view->edge == EDGE_ENTRY);
}

static inline void occurrence_copy(struct occurrence *to, const struct occurrence *from)
{
    memcpy(to, from,
           from->is_sought || is_reached_by_entry(from) ? sizeof *to
                                                        : offsetof(struct occurrence, entry));
}

static inline bool is_same_occurrence(const struct occurrence *one, const struct occurrence *other)
{
    return one->node == other->node && one->owner == other->owner && one->address == other->address;
}

static inline struct segment_ref occurrence_ref(const struct occurrence *occurrence)
{
    return (struct segment_ref){occurrence->owner, occurrence->node->type, occurrence->address};
}

/*
 * Moves to the next twin that the program can see. If there is none, it becomes a gap after the
 * last. `parent` is ignored for a root. With `stays_at_anchor`, only synonyms are twins of an HDAM
 * root, and no root has one in another partition.
 */
bool navigate_next(struct pcb *pcb, const struct occurrence *parent, struct occurrence *occurrence,
                   bool stays_at_anchor, struct error *err);

/* Makes a root's occurrence the gap before the first key, in an index, that is not lower. */
void navigate_seek(const struct pcb *pcb, struct occurrence *root, const uint8_t *key);

bool navigate_read(struct pcb *pcb, const struct occurrence *occurrence,
                   struct occurrence_bytes *parts, struct error *err);

/* Whether an entry of a secondary index both satisfies a condition and points to a segment, which
 * in a HALDB is given by its ILK. */
bool navigate_index_holds(struct pcb *pcb, const struct condition *condition, uint64_t target,
                          bool *holds, struct error *err);

/*
 * Has the form of a change_observer's `unlinked`, with the run as its context. Positions on the
 * segment move back to the gap that it leaves.
 */
void navigate_forget(void *context, const struct segment_ref *ref, uint64_t before,
                     bool is_logical);

/* Puts a PCB at the start of its database, with no parentage and no hold. */
void navigate_reset(struct pcb *pcb);

static inline bool satisfies_order(const struct condition *condition, int order)
{
    return (condition->orders & (order < 0   ? ORDER_LOWER
                                 : order > 0 ? ORDER_HIGHER
                                             : ORDER_EQUAL)) != 0;
}

#endif
