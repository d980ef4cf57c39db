/*
 * Moves along the twins on one level of a PCB's hierarchy, and reads the segment that is there. The
 * edge of each type (schema/view.h) says which pointers or which index to follow.
 *
 * Private to dli/.
 */
#ifndef DLI_NAVIGATE_H
#define DLI_NAVIGATE_H

#include "dli/ssa.h"

/* The bytes of an occurrence. They stay valid until the databases are next read. */
struct occurrence_bytes {
    struct segment stored;                         /* for a virtual logical child, the real one */
    struct segment shown;                          /* as the program sees it, before SENFLD */
    struct segment destination;                    /* set only for a concatenated segment */
    const uint8_t *key;                            /* as it appears in the key feedback */
    uint8_t twin_key[MAX_CONCATENATED_KEY_LENGTH]; /* holds `key` for a virtual logical child */
};

/* Makes the occurrence the gap before the first twin of a type. */
static inline void occurrence_start(struct occurrence *occurrence, const struct node *node)
{
    occurrence->node = node;
    occurrence->owner = node != NULL ? node->owner : NULL;
    occurrence->address = occurrence->anchor = 0;
    occurrence->is_gap = true;
    occurrence->is_sought = false;
}

/* Whether the occurrence is an entry of a secondary index, or a root that one leads to. */
static inline bool is_reached_by_entry(const struct occurrence *occurrence)
{
    return occurrence->node != NULL && (occurrence->node->view->edge == EDGE_INDEX ||
                                        occurrence->node->view->edge == EDGE_ENTRY);
}

/* Searches copy occurrences often, so the large `entry` is copied only when it is in use. */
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
 * Moves the occurrence to the next twin that the program can see. If there is none, the occurrence
 * becomes the gap after the last. `parent` is ignored for a root. With `stays_at_anchor`, a root
 * does not move on to a later anchor point or part, so in HDAM only its synonyms count as twins.
 */
bool navigate_next(struct pcb *pcb, const struct occurrence *parent, struct occurrence *occurrence,
                   bool stays_at_anchor, struct error *err);

/*
 * Makes a root's occurrence the gap before the first key of the PCB's index that is not lower than
 * `key`, or with NULL before the first of all. The index is not read until navigate_next.
 */
void navigate_seek(const struct pcb *pcb, struct occurrence *root, const uint8_t *key);

bool navigate_read(struct pcb *pcb, const struct occurrence *occurrence,
                   struct occurrence_bytes *bytes, struct error *err);

/*
 * Whether some entry of the condition's secondary index both satisfies the condition and points to
 * `target`, which is a segment's address or, in a HALDB, its ILK.
 */
bool navigate_index_matches(struct pcb *pcb, const struct ssa_condition *condition, uint64_t target,
                            bool *matches, struct error *err);

/*
 * The `unlinked` function of the run's change_observer, whose context is the struct dli. In every
 * PCB, a position on or below the segment moves to the gap that the segment leaves. A PCB that had
 * it as a level position loses that one, those below it, and its holds.
 */
void navigate_on_unlink(void *context, const struct segment_ref *ref, uint64_t before,
                        bool is_logical);

/* Puts a PCB at the start of its database, with no parentage and no hold. */
void navigate_reset(struct pcb *pcb);

/* `order` is the result of comparing the field with the condition's value, as from memcmp. */
static inline bool satisfies_order(const struct ssa_condition *condition, int order)
{
    return (condition->orders & (order < 0   ? ORDER_LOWER
                                 : order > 0 ? ORDER_HIGHER
                                             : ORDER_EQUAL)) != 0;
}

#endif
