/* The state of a DL/I run. Private to dli/. */
#ifndef DLI_SESSION_H
#define DLI_SESSION_H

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

struct open_index {
    struct secondary_index index;
    struct indexer indexer;
    struct dli *dli;
    struct member *entries;
};

struct part_slot {
    struct member *member;
    bool is_unavailable;
};

/* An open database, or an area or partition of one. */
struct member {
    struct member *next;
    struct database *database;
    struct store *store;
    struct relations relations; /* its own, if it is open for updating */
    struct open_index *indexes; /* likewise */
    size_t index_count;
    struct part_slot *slots;    /* if it stands for a whole DEDB or HALDB */
    struct part_list part_list; /* likewise */
    uint64_t enrolled_at;       /* likewise: RECON's last event by then */
    bool is_part;
};

/* A stored segment. */
struct site {
    struct member *member;
    const struct type_layout *type;
    uint64_t address;
};

/* A sensitive segment type, and where its parts are stored. */
struct node {
    const struct view_segment *view;
    const struct node *parent;
    const struct node *first_child;
    const struct node *next_sibling;
    struct member *member;
    const struct type_layout *type;
    struct member *destination_member;
    const struct type_layout *destination_type;
};

/* A place on one level of a PCB's hierarchy. */
struct occurrence {
    const struct node *node; /* NULL after all the types on this level */
    struct member *member; /* the node's; in a divided database, once it has an address, the part */
    uint64_t address;      /* 0 before the first twin */
    bool is_gap;           /* the place is after that segment and all its dependents */
    bool is_sought;        /* instead, it is just before the key in `entry` */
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
    struct node *nodes;      /* as the view's segments */
    struct data_set *index;  /* that its roots are reached through, or NULL */
    struct member *entries;  /* of PROCSEQ, or of an index that is read as a database */
    struct indexer sequence; /* of PROCSEQ */

    struct trace position;  /* from which GN goes on */
    struct trace satisfied; /* the level positions */
    size_t parentage;       /* a level of the position, or 0 */
    uint32_t held;          /* a bit for each level of `satisfied` that a Get Hold returned */

    struct gsam *gsam;
    struct load *load;
};

enum { LONGEST_SHOWN = MAX_SEGMENT_LENGTH + MAX_CONCATENATED_KEY_LENGTH };

struct dli {
    struct environment *env;
    struct library *library;
    const struct psb *psb;
    struct pcb *pcbs;
    struct feedback io_feedback;
    struct codepage default_codepage;
    struct codepage asked_codepage;
    bool is_changing; /* the call has begun a change that spans several segments */
    bool has_failed;
    struct error failure;
    struct member *members;
    struct file_pool *pool; /* for the files of areas and partitions, once one is open */
    struct update *update;
    const struct dbd **updated; /* the databases that the PSB may change */
    size_t updated_count;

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

/* Of a call that needs an area or partition that cannot be opened. */
static inline const char *unavailable_status(const struct dbd *dbd)
{
    return dbd->access == ACCESS_DEDB ? "FH" : "BA";
}

/* Gives a PCB its view, and opens nothing. */
bool session_describe_pcb(struct pcb *pcb, struct error *err);

/* Opens the PCB's databases if need be. One that cannot be found leaves it unavailable. */
bool session_open_pcb(struct pcb *pcb, struct error *err);

/* Fails if an open database has commits from after the checkpoint that is restarted from. */
bool session_check_restart(const struct dli *dli, struct error *err);

/* Makes the database the first member, or else closes it. */
bool session_enrol(struct dli *dli, struct database *database, struct error *err);

/* NULL if the database is not open. */
struct member *session_member(const struct dli *dli, const struct dbd *dbd);

static inline struct site site_of(const struct dli *dli, const struct dbd *dbd,
                                  const struct dbd_segment *type, uint64_t address)
{
    struct member *member = session_member(dli, dbd);
    return (struct site){member, &member->store->layout.types[type->code], address};
}

/* From here on, a relative that is not available ends the run, which backs the call out. */
static inline void begin_change(struct dli *dli, const struct site *site)
{
    dli->is_changing = site->member->relations.relationship_count + site->member->index_count > 0;
}

static inline bool site_fetch(const struct site *site, struct segment *segment, struct error *err)
{
    return store_fetch(site->member->store, site->type, site->address, segment, err);
}

#endif
