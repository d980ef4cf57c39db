/*
 * What the input of a load says about where it came from.
 *
 * The unload of a partition starts with a scope: a record of that partition's name, key range and
 * state. An input's coverage is the list of its scopes. With it, a load can tell a key range that
 * was unloaded and had no segments from one that was not unloaded at all. So the coverage decides
 * which partitions the load may replace.
 */
#ifndef DATASET_COVERAGE_H
#define DATASET_COVERAGE_H

#include "base/buffer.h"
#include "base/codepage.h"
#include "dataset/log.h"
#include "schema/dbd.h"

#define UNCOUNTED UINT64_MAX

/* A partition as it was when it was unloaded. A scope without a name stands for a whole HALDB. */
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
    bool is_stated;    /* the input has a scope, or says that it has only a range of keys */
    bool has_segments; /* the input has given a segment */
    bool is_present;   /* the input is read from the partitions as they are, not from an unload */
    bool lacks_user_data; /* the input is index entries made afresh, without their user data */
    struct scope *scopes; /* in the order of the input */
    size_t count;
    bool wants_digests; /* set by the caller: see dataset/unload_digest.h */
    uint64_t *digests;  /* of each unload that has segments */
    size_t digest_count;
    struct arena arena;
};

/* The body of a CONTROL_PARTITION record. Decoding returns false if the body is too short. */
void scope_encode(const struct scope *scope, size_t key_length, struct buffer *to);
bool scope_decode(const uint8_t *bytes, size_t length, struct scope *scope);
/* The body of the CONTROL_CONTENT record that follows it, with `content` and `segment_count`. */
void scope_encode_content(const struct scope *scope, struct buffer *to);
bool scope_decode_content(const uint8_t *bytes, size_t length, struct scope *scope);

bool coverage_add_digest(struct coverage *coverage, uint64_t digest, struct error *err);
/* Fails if the coverage has that partition already, by its name or as part of a whole HALDB. */
bool coverage_add(struct coverage *coverage, const struct scope *scope, struct error *err);

/* The scope of a partition, or else one of the whole HALDB, or else NULL. */
const struct scope *coverage_find(const struct coverage *coverage, const char *name);

/*
 * Whether the scopes together take in all keys that a partition may have. Where a selection exit
 * assigns the keys, that takes a scope of the same partition under the same definitions.
 */
bool coverage_spans(const struct coverage *coverage, const char *name,
                    const struct key_range *range, size_t key_length);

void coverage_free(struct coverage *coverage);

#endif
