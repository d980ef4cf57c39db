/*
 * Segment search arguments, parsed. The parsed form points into the program's SSAs for its values,
 * so it is valid only during the call.
 *
 * Private to dli/.
 */
#ifndef DLI_SSA_H
#define DLI_SSA_H

#include "dli/state.h"

enum command_code {
    COMMAND_PATH = 1 << 0,             /* D */
    COMMAND_FIRST = 1 << 1,            /* F */
    COMMAND_LAST = 1 << 2,             /* L */
    COMMAND_NO_REPLACE = 1 << 3,       /* N */
    COMMAND_PARENTAGE = 1 << 4,        /* P */
    COMMAND_STAY = 1 << 5,             /* U, or a V here or below */
    COMMAND_FROM_START = 1 << 6,       /* A */
    COMMAND_STAY_ABOVE = 1 << 7,       /* V */
    COMMAND_CONCATENATED_KEY = 1 << 8, /* C */
};

/* An operator is the set of results that satisfy it, when the field is compared with the value. */
enum { ORDER_LOWER = 1, ORDER_EQUAL = 2, ORDER_HIGHER = 4 };

/* Where the field of a condition is found. All but the last are members of occurrence_bytes. */
enum field_source {
    FIELD_IN_SHOWN,
    FIELD_IN_STORED, /* the real child behind a virtual one */
    FIELD_IN_DESTINATION,
    FIELD_IN_KEY,   /* as in the feedback; under PROCSEQ, the index's search field */
    FIELD_IN_INDEX, /* the search field of any entry that points to the segment */
};

/*
 * One "field operator value". Conditions joined by AND form a group, and a segment qualifies if all
 * conditions of any one group are true.
 */
struct ssa_condition {
    enum field_source source;
    uint32_t offset;
    uint32_t length;
    const struct secondary_index *index; /* if the field is an XDFLD */
    unsigned orders;
    const uint8_t *value;
    bool starts_group; /* it is the first, or follows an OR */
};

enum { MOST_CONDITIONS = 1024 };

/* The command codes for subset pointers. In each member but `start`, bit n - 1 means pointer n. */
struct subset_commands {
    uint8_t start;       /* R: the number, or 0 */
    uint8_t moved;       /* M */
    uint8_t set;         /* S */
    uint8_t set_if_zero; /* W */
    uint8_t zeroed;      /* Z */
};

/* What a call asks for on one level. */
struct level_search {
    const struct view_segment *type;
    bool is_given; /* false for a level that has no SSA of its own */
    unsigned commands;
    struct subset_commands subsets;
    const struct ssa_condition *conditions;
    size_t condition_count;
    const uint8_t *key; /* this level's piece of a C command code's key, or NULL */

    /* No key outside these can qualify; NULL where there is no limit. */
    const uint8_t *lowest;
    const uint8_t *highest;
};

/* All the SSAs of a call. Every level from 1 to `depth` is filled in. */
struct ssa {
    size_t depth; /* 0 for a call without SSAs */
    struct level_search levels[MAX_LEVELS + 1];
    struct ssa_condition conditions[MOST_CONDITIONS];
    size_t condition_count;
    bool changes_subsets;
};

/* If an SSA or an FSA is written in EBCDIC, the table from its bytes to Unicode; else NULL. */
const uint32_t *ssa_characters(const struct pcb *pcb, const struct argument *argument);

static inline bool is_qualified(const struct level_search *level)
{
    return level->condition_count > 0 || level->key != NULL;
}

/*
 * For a faulty SSA it returns false, and puts in the feedback a status and the type of the last SSA
 * whose segment name was accepted.
 */
bool ssa_parse(struct pcb *pcb, const struct call *call, struct ssa *ssa);

/* Sets a condition's source, offset, length and index. False if the segment has no such field. */
bool ssa_find_field(const struct pcb *pcb, const struct view_segment *type, const char *name,
                    struct ssa_condition *condition);

#endif
