/*
 * The state of a DL/I run, in the terms that dli/dli.h defines.
 *
 * Private to dli/.
 */
#ifndef DLI_STATE_H
#define DLI_STATE_H

#include "change/state.h"
#include "database/environment.h"
#include "database/relations/indexer.h"
#include "dataset/log.h"
#include "dli/call.h"
#include "dli/gsam.h"
#include "io/publish.h"
#include "reorg/load_work.h"
#include "schema/view.h"
#include "store/btree.h"

/*
 * A sensitive segment type, bound to the open databases. The destination is the second half of a
 * concatenated segment (schema/view.h), and is NULL for any other.
 */
struct node {
    const struct view_segment *view;
    const struct node *parent;
    const struct node *first_child;
    const struct node *next_sibling;
    struct open_database *owner;
    const struct type_layout *type;
    struct open_database *destination_owner;
    const struct type_layout *destination_type;
};

/*
 * A place on one level of a PCB's hierarchy: a segment, or a gap. A gap follows the segment at
 * `address` and all its dependents, or with an address of 0 comes before the first twin.
 *
 * `entry` must stay last, because occurrence_copy leaves it out when it is not in use.
 */
struct occurrence {
    const struct node *node; /* NULL for the place after all the types on this level */
    /* Starts as the node's owner. In a divided database it becomes the part with the address. */
    struct open_database *owner;
    uint64_t address;
    bool is_gap;
    bool is_sought;  /* the gap is given by key instead: it lies just before the key in `entry` */
    uint64_t anchor; /* of a root: its part and its anchor point (store/anchor.h) */
    uint8_t entry[MAX_TREE_KEY]; /* the key of the index entry that a root is reached through */
};

/* Levels count from 1. Only the lowest can be a gap. */
struct occurrence_path {
    size_t depth;
    struct occurrence levels[MAX_LEVELS + 1];
};

enum pcb_state { PCB_UNOPENED, PCB_OPEN, PCB_UNAVAILABLE };

struct pcb {
    struct dli *dli;
    const struct psb_pcb *definition;
    enum pcb_state state;
    struct feedback feedback;
    struct view view;
    struct node *nodes;            /* one for each of the view's segments, in the same order */
    struct data_set *index;        /* the index in which roots are looked up by key, or NULL */
    struct open_database *entries; /* the index of PROCSEQ, or else the root's database */
    struct indexer sequence;       /* describes the entries of PROCSEQ */

    struct occurrence_path position;
    struct occurrence_path satisfied; /* the level positions */
    size_t parentage;                 /* a level of the position, or 0 for none */
    uint32_t held;                    /* bit n is set if level n of `satisfied` is held */

    const struct codepage *codepage; /* of its database, once it is open */
    struct gsam *gsam;               /* NULL unless TYPE=GSAM */
    struct load *load;               /* NULL unless a load has begun */
};

struct dli {
    struct environment *env;
    struct library *library;
    const struct psb *psb;
    struct pcb *pcbs;
    struct feedback io_feedback;
    struct codepage default_codepage;
    struct codepage asked_codepage; /* what dli_codepage last gave for a PCB that is not open */
    bool has_failed;
    struct error failure; /* repeated for every later call */
    struct change_session session;
    struct change_observer observer;

    struct publication outputs; /* of GSAM and of loads */
    struct load_work load_work;

    bool is_extended; /* XRST has been called */
    bool wants_restart;
    bool has_restart_id;
    uint8_t restart_id[CHECKPOINT_ID_SIZE];
    struct buffer later_stamps; /* of the commits after the restart checkpoint, 8 bytes each */

    struct ssa *ssas; /* of the present call */

    /* Work space for a segment that is copied or built. All PCBs share it. */
    uint8_t stored[MAX_SEGMENT_LENGTH];
    uint8_t shown[LONGEST_SHOWN];
};

static inline void set_status(struct feedback *feedback, const char status[3])
{
    memcpy(feedback->status, status, sizeof feedback->status);
}

/* Sets a status and returns true, since a call that gets any status has not failed. */
static inline bool answer(struct pcb *pcb, const char status[3])
{
    set_status(&pcb->feedback, status);
    return true;
}

/* Puts a type's level, name and key length in the feedback. NULL clears them. */
static inline void show_type(struct pcb *pcb, const struct view_segment *type)
{
    struct feedback *feedback = &pcb->feedback;
    feedback->level = type != NULL ? type->level : 0;
    feedback->key_length = type != NULL ? type->key_offset + type->key_length : 0;
    if (type != NULL)
        memcpy(feedback->segment, type->sensitivity->name, NAME_SIZE);
    else
        feedback->segment[0] = '\0';
}

/* Whether the type's PROCOPT has any of the options. */
static inline bool allows(const struct view_segment *type, unsigned options)
{
    return (type->sensitivity->options & options) != 0;
}

#endif
