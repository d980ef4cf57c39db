/* The state of a DL/I run. Private to dli/. */
#ifndef DLI_STATE_H
#define DLI_STATE_H

#include "change/state.h"
#include "database/environment.h"
#include "database/parts.h"
#include "database/relations/indexer.h"
#include "database/update/update.h"
#include "dli/gsam.h"
#include "io/file_pool.h"
#include "reorg/load_work.h"
#include "schema/view.h"
#include "store/btree.h"
#include "store/hd/chain.h"

/* A sensitive segment type, and where its parts are stored. */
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

/* A place on one level of a PCB's hierarchy. */
struct occurrence {
    const struct node *node; /* NULL after all the types on this level */
    struct open_database
        *owner;       /* the node's; in a divided database, once it has an address, the part */
    uint64_t address; /* 0 before the first twin */
    bool is_gap;      /* the place is after that segment and all its dependents */
    bool is_sought;   /* instead, it is just before the key in `entry` */
    uint64_t anchor;
    uint8_t entry[MAX_TREE_KEY]; /* of a root that is reached through an index */
};

/* Levels count from 1. Only the lowest can be a gap. */
struct trace {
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
    struct node *nodes;            /* as the view's segments */
    struct data_set *index;        /* that its roots are reached through, or NULL */
    struct open_database *entries; /* of PROCSEQ, or of an index that is read as a database */
    struct indexer sequence;       /* of PROCSEQ */

    struct trace position;  /* from which GN goes on */
    struct trace satisfied; /* the level positions */
    size_t parentage;       /* a level of the position, or 0 */
    uint32_t held;          /* a bit for each level of `satisfied` that a Get Hold returned */

    const struct codepage *codepage; /* of its database, once it is open */
    struct gsam *gsam;
    struct load *load;
};

struct dli {
    struct environment *env;
    struct library *library;
    const struct psb *psb;
    struct pcb *pcbs;
    struct feedback io_feedback;
    struct codepage default_codepage;
    struct codepage asked_codepage;
    bool has_failed;
    struct error failure;
    struct change_session session;
    struct change_observer observer;

    struct publication outputs; /* of GSAM and of loads */
    struct load_work load_work;

    bool is_extended; /* XRST has been called */
    bool wants_restart;
    bool has_restart_id;
    uint8_t restart_id[CHECKPOINT_ID_SIZE];
    struct buffer later_stamps; /* of the commits that followed the checkpoint restarted from */

    struct ssa *ssas;                   /* of the present call */
    uint8_t stored[MAX_SEGMENT_LENGTH]; /* room for the parts of an occurrence */
    uint8_t shown[LONGEST_SHOWN];
};

static inline void set_status(struct feedback *feedback, const char status[3])
{
    memcpy(feedback->status, status, sizeof feedback->status);
}

/* Sets a status and yields true, since the call itself has been served. */
static inline bool answer(struct pcb *pcb, const char status[3])
{
    set_status(&pcb->feedback, status);
    return true;
}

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

static inline bool allows(const struct view_segment *type, unsigned options)
{
    return (type->sensitivity->options & options) != 0;
}

#endif
