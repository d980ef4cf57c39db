/* DFSURGU1 and DFSURGU2. Each function fails only when no copy is left. */
#ifndef DFSURGU0_OUTPUTS_H
#define DFSURGU0_OUTPUTS_H

#include "dataset/checkpoint.h"
#include "dataset/copies.h"
#include "dataset/coverage.h"
#include "step/step.h"

bool outputs_find(struct step *step, struct copies *copies, struct error *err);
bool outputs_create(struct copies *copies, enum shadow_kind kind, struct error *err);

/* Starts each copy at its offset, or with the header where that is 0. */
bool outputs_start(struct copies *copies, const struct dbd *dbd, const uint64_t offsets[MAX_COPIES],
                   struct error *err);
/* A control record that says all by its kind. */
bool outputs_write_mark(struct copies *copies, uint8_t kind, struct error *err);

bool outputs_write_scope(struct copies *copies, const struct scope *scope, size_t key_length,
                         struct error *err);
bool outputs_write_segment(struct copies *copies, const struct segment *segment, struct error *err);

/* Ends each copy with the checkpoint's record, makes it durable, and records its size. */
bool outputs_write_checkpoint(struct copies *copies, struct checkpoint *checkpoint,
                              struct error *err);

/* Writes the trailer. */
bool outputs_finish(struct copies *copies, const struct dbd *dbd, const struct tally *tally,
                    struct error *err);

#endif
