/* What an input says that it has whole, which decides the partitions that it may replace. */
#ifndef DATASET_COVERAGE_H
#define DATASET_COVERAGE_H

#include "base/buffer.h"
#include "base/codepage.h"
#include "dataset/log.h"
#include "schema/dbd.h"

#define UNCOUNTED UINT64_MAX

/* A partition as it was unloaded. Without a name, all of a HALDB. */
struct scope {
    char name[NAME_SIZE];
    char codepage[CODEPAGE_NAME_SIZE];
    struct data_state state;
    struct key_range range;    /* with the reorganization number of its data */
    struct data_state content; /* see recon/lineage.h; zeros if the unload lacks some of it */
    uint64_t segment_count;    /* UNCOUNTED if its segments may not be those of its key range */
};

/* A zeroed coverage is that of an input that says nothing, such as a mainframe's unload. */
struct coverage {
    bool is_stated;
    bool has_segments;
    bool is_present;      /* the input is the partitions themselves, and no unload of them */
    bool lacks_user_data; /* it is index entries that have room for some, made from their sources */
    struct scope *scopes;
    size_t count;
    bool wants_digests; /* set by the caller: see dataset/unload_digest.h */
    uint64_t *digests;  /* of each unload that has segments */
    size_t digest_count;
    struct arena arena;
};

void scope_encode(const struct scope *scope, size_t key_length, struct buffer *to);
bool scope_decode(const uint8_t *bytes, size_t length, struct scope *scope);
/* The content and the count, which have a record of their own, after the scope's. */
void scope_encode_content(const struct scope *scope, struct buffer *to);
bool scope_decode_content(const uint8_t *bytes, size_t length, struct scope *scope);

bool coverage_add_digest(struct coverage *coverage, uint64_t digest, struct error *err);
/* Fails for a partition that it has already. */
bool coverage_add(struct coverage *coverage, const struct scope *scope, struct error *err);

/* The scope of a partition, or else one of the whole HALDB, or else NULL. */
const struct scope *coverage_find(const struct coverage *coverage, const char *name);

/* Whether the scopes together take in all keys that a partition may have. */
bool coverage_spans(const struct coverage *coverage, const char *name,
                    const struct key_range *range, size_t key_length);

void coverage_free(struct coverage *coverage);

#endif
