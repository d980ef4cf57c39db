/*
 * An output in one or two copies, such as DFSURGU1 and DFSURGU2. Each copy is written as a shadow
 * (io/publish.h) and published by itself. After an I/O error or a full disk on one copy, that copy
 * is abandoned and the other is finished.
 */
#ifndef DATASET_COPIES_H
#define DATASET_COPIES_H

#include "base/sink.h"
#include "dd/claim.h"
#include "io/records.h"

enum { MAX_COPIES = 2 };

struct copy {
    const struct dd *dd;
    struct publication publication; /* one for each copy, so that a copy can fail alone */
    struct file *file;
    struct record_writer writer;
    bool is_live; /* it has been started, and not abandoned */
};

/* Zeroed copies may be closed. */
struct copies {
    struct dd_table *dds;
    const struct sink *sink;
    uint64_t memory;
    enum severity losses[MAX_COPIES]; /* what the sink is told when each copy is abandoned */
    size_t count;
    struct copy list[MAX_COPIES];
    bool keeps_digest; /* of an HD unload: see dataset/unload_digest.h */
    uint64_t digest;
};

/* Creates the shadows. The caller has set the members before `list`, and each copy's DD. */
bool copies_create(struct copies *copies, enum shadow_kind kind, struct error *err);

/* Cuts each copy back to its offset, and starts writing there. NULL starts new files at 0. */
bool copies_start(struct copies *copies, const uint64_t *offsets, struct error *err);

/* Finds DDs by name, then creates and starts their copies. `second` is empty for one copy. */
bool copies_open(struct copies *copies, const char *first, const char *second, struct error *err);

/*
 * Handles the failure `err` of a write to one copy. If it is an I/O error or a full disk, abandons
 * the copy. Returns true, and reports the error, if the work can go on with the other copy.
 */
bool copies_survive(struct copies *copies, struct copy *lost, struct error *err);

/* The functions below pass their errors to copies_survive, and fail only if it returns false. */
bool copies_write(struct copies *copies, const void *bytes, size_t length, struct error *err);

/*
 * Like output_reserve and output_advance. The room is in the buffer of the first live copy, and
 * copies_advance writes the bytes to the other copy too.
 */
uint8_t *copies_reserve(struct copies *copies, struct error *err);
bool copies_advance(struct copies *copies, size_t length, struct error *err);

/* Commits each live copy, and issues a message for it. Those still live afterwards are in place. */
bool copies_publish(struct copies *copies, struct error *err);

void copies_close(struct copies *copies);

#endif
