/* Segment search arguments, taken apart. */
#ifndef DLI_SSA_H
#define DLI_SSA_H

#include "dli/state.h"

enum command {
    COMMAND_PATH = 1 << 0, /* D */
    COMMAND_FIRST = 1 << 1,
    COMMAND_LAST = 1 << 2,
    COMMAND_NO_REPLACE = 1 << 3,
    COMMAND_PARENTAGE = 1 << 4,
    COMMAND_STAY = 1 << 5,       /* U, or a V here or below */
    COMMAND_FROM_START = 1 << 6, /* A */
    COMMAND_STAY_ABOVE = 1 << 7, /* V */
    COMMAND_CONCATENATED_KEY = 1 << 8,
};

/* Which orders of a field against the value satisfy an operator. */
enum { ORDER_LOWER = 1, ORDER_EQUAL = 2, ORDER_HIGHER = 4 };

/* Where a field is. */
enum part {
    PART_SHOWN,
    PART_STORED, /* the real child behind a virtual one */
    PART_DESTINATION,
    PART_KEY,   /* the key as the feedback has it, which for PROCSEQ is the index's search field */
    PART_INDEX, /* the search field of any entry that points to the segment */
};

struct condition {
    enum part part;
    uint32_t offset;
    uint32_t length;
    const struct secondary_index *index; /* for PART_INDEX */
    unsigned orders;
    const uint8_t *value;
    bool starts_group; /* it is the first, or follows an OR */
};

enum { MOST_CONDITIONS = 1024 };

/* The command codes for subset pointers. Each but R has bit n - 1 for pointer n. */
struct subset_commands {
    uint8_t start;       /* R: the number, or 0 */
    uint8_t moved;       /* M */
    uint8_t set;         /* S */
    uint8_t set_if_zero; /* W */
    uint8_t zeroed;      /* Z */
};

/* One level of a call. */
struct level_search {
    const struct view_segment *type;
    bool is_given;
    unsigned commands;
    struct subset_commands subsets;
    const struct condition *conditions;
    size_t condition_count;
    const uint8_t *key; /* that a C command code asks for here, or NULL */

    /* No key outside these can qualify; NULL where there is no limit. */
    const uint8_t *lowest;
    const uint8_t *highest;
};

struct ssa {
    size_t depth; /* 0 for a call without SSAs */
    struct level_search levels[MAX_LEVELS + 1];
    struct condition conditions[MOST_CONDITIONS];
    size_t condition_count;
    bool changes_subsets;
};

/* The EBCDIC characters that an SSA or an FSA is written in, or NULL for ASCII. */
const uint32_t *ssa_characters(const struct pcb *pcb, const struct argument *argument);

static inline bool is_qualified(const struct level_search *level)
{
    return level->condition_count > 0 || level->key != NULL;
}

/* False after it has put a status, and the faulty SSA's type, in the feedback. */
bool ssa_parse(struct pcb *pcb, const struct call *call, struct ssa *ssa);

/* Fills in the first four members of a condition. False if the segment has no such field. */
bool ssa_find_field(const struct pcb *pcb, const struct view_segment *type, const char *name,
                    struct condition *condition);

#endif
