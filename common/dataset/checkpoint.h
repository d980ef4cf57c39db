/*
 * The file DFSUCKPT: all that an unload needs to carry on from the start of a database record. It
 * holds only the latest checkpoint, as one checksummed packet.
 */
#ifndef DATASET_CHECKPOINT_H
#define DATASET_CHECKPOINT_H

#include "base/clock.h"
#include "dataset/copies.h"
#include "dataset/log.h"
#include "dataset/tally.h"

enum { CHECKPOINT_MARK_SIZE = IDENTITY_SIZE + 8 };

struct checkpoint {
    struct identity run;     /* of the unload, which keeps it across restarts */
    uint64_t number;         /* from 1 */
    struct data_state state; /* of the database */
    bool has_lineage;        /* the file had FEATURE_LINEAGE, and so an update stamp and a digest */
    uint64_t digest;         /* of the segments so far; 0 if none is kept */
    uint64_t next_anchor;    /* with `next_root`, the position to give to cursor_resume */
    uint64_t next_root;
    bool is_blocked;                 /* the copies have RECFM=VB */
    uint64_t copy_sizes[MAX_COPIES]; /* 0 for a copy that is not being written */
};

/* The body of the checkpoint record, with which each copy ends at its recorded size. */
void checkpoint_mark(const struct checkpoint *checkpoint, uint8_t mark[CHECKPOINT_MARK_SIZE]);

/* The caller has called tally_end_record. */
void checkpoint_encode(struct buffer *packet, const struct checkpoint *checkpoint,
                       const struct tally *tally);
/* `tally` is empty beforehand. `label` names the file in messages. */
bool checkpoint_decode(const struct buffer *packet, const char *label,
                       struct checkpoint *checkpoint, struct tally *tally, struct error *err);

#endif
