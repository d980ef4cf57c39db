/* DFSUCKPT: all that an unload needs to carry on from the start of a database record. */
#ifndef DATASET_CHECKPOINT_H
#define DATASET_CHECKPOINT_H

#include "base/clock.h"
#include "dataset/copies.h"
#include "dataset/log.h"
#include "dataset/tally.h"

enum { CHECKPOINT_MARK_SIZE = IDENTITY_SIZE + 8 };

struct checkpoint {
    struct identity run; /* of the unload, which keeps it across restarts */
    uint64_t number;
    struct data_state state; /* of the database */
    bool has_lineage;        /* else it is of a release that kept no stamp and no digest */
    uint64_t digest;         /* of the segments so far; 0 if none is kept */
    uint64_t next_anchor;
    uint64_t next_root;
    bool is_blocked;
    uint64_t copy_sizes[MAX_COPIES]; /* 0 for a copy that is not being written */
};

/* The body of the checkpoint record, with which each copy ends at its recorded size. */
void checkpoint_mark(const struct checkpoint *checkpoint, uint8_t mark[CHECKPOINT_MARK_SIZE]);

/* The tally's last record has been ended. */
void checkpoint_encode(struct buffer *packet, const struct checkpoint *checkpoint,
                       const struct tally *tally);
bool checkpoint_decode(const struct buffer *packet, const char *label,
                       struct checkpoint *checkpoint, struct tally *tally, struct error *err);

#endif
