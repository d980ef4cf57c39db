/* The content of an intent, which docs/file-formats.md describes. */
#ifndef IO_INTENT_FILE_H
#define IO_INTENT_FILE_H
#include "base/buffer.h"
#include "base/memory.h"
#include "io/commit_record.h"

#define INTENT_SUFFIX "intent"

struct replacement {
    const char *target;      /* a resolved path */
    const char *kept_suffix; /* the old file stays, with this after its name; or NULL */
    bool is_partial;         /* the new file is "target.partial", not a hidden shadow */
};

enum { MOST_COMMIT_RECORDS = 3 }; /* two copies of a log, and a journal */

struct intent {
    struct replacement *replacements;
    size_t count; /* at least 1 */
    /* If there are any, the change has happened only once one of them exists. The journal's is
     * last. */
    struct commit_record records[MOST_COMMIT_RECORDS];
    size_t record_count;
};

/* Gives the bytes a new identity. */
bool intent_encode(const struct intent *intent, struct buffer *bytes, struct error *err);

/* False for the bytes of a file whose writing was cut short. */
bool intent_is_whole(const struct buffer *bytes);

/* Decodes whole bytes that were found at `path`. The result points into them, and into the arena.
 */
bool intent_decode(const struct buffer *bytes, const char *path, struct arena *arena,
                   struct intent *intent, struct error *err);

/* The commit records' paths are decoded relative to the first target. This makes them whole. */
bool intent_locate_records(struct intent *intent, struct arena *arena, struct error *err);

#endif
