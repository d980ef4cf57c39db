/* An output in one or two copies. An error on one leaves the other to finish. */
#ifndef DATASET_COPIES_H
#define DATASET_COPIES_H

#include "base/sink.h"
#include "dd/claim.h"
#include "io/records.h"

enum { MAX_COPIES = 2 };

struct copy {
    const struct dd *dd;
    struct publication publication; /* its own, so that it can fail alone */
    struct file *file;
    struct record_writer writer;
    bool is_live;
};

/* A zeroed one may be closed. */
struct copies {
    struct dd_table *dds;
    const struct sink *sink;
    uint64_t memory;
    enum severity losses[MAX_COPIES]; /* how grave the loss of each is */
    size_t count;
    struct copy list[MAX_COPIES];
    bool keeps_digest; /* of an HD unload: see dataset/unload_digest.h */
    uint64_t digest;
};

/* The caller has set the members before `list`, and each copy's DD. */
bool copies_create(struct copies *copies, enum shadow_kind kind, struct error *err);

/* Starts writing each copy at its offset; NULL is 0 for both. */
bool copies_start(struct copies *copies, const uint64_t *offsets, struct error *err);

/* Both, for the DDs that a statement names. The second name is empty for one copy. */
bool copies_open(struct copies *copies, const char *first, const char *second, struct error *err);

/* Gives up a copy after `err`, if that is the file's fault. Returns whether the other goes on. */
bool copies_survive(struct copies *copies, struct copy *lost, struct error *err);

/* The rest fail only when no copy is left. */
bool copies_write(struct copies *copies, const void *bytes, size_t length, struct error *err);

/* As output_reserve and output_advance do for one. */
uint8_t *copies_reserve(struct copies *copies, struct error *err);
bool copies_advance(struct copies *copies, size_t length, struct error *err);

/* Makes each copy durable, puts it in place, and says so. Those that are live then exist. */
bool copies_publish(struct copies *copies, struct error *err);

void copies_close(struct copies *copies);

#endif
