/*
 * Tells one HD unload from another, since IBM's layout has no room for an identity. The digest is
 * of the segment records alone, so it survives a transfer or a change of framing. It is 0 if and
 * only if there are no segments.
 */
#ifndef DATASET_UNLOAD_DIGEST_H
#define DATASET_UNLOAD_DIGEST_H

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/crc32c.h"
#include "base/error.h"

/* `length` is that of the prefix and the data, without any pad. */
static inline uint64_t unload_digest_add(uint64_t digest, const uint8_t *record, size_t length)
{
    return mix64(digest + ((uint64_t)length << 32 | crc32c(0, record, length))) | 1;
}

struct unload_summary {
    uint8_t root_name[NAME_LENGTH]; /* in EBCDIC */
    bool has_segments;
    uint64_t digest; /* with UNLOAD_WHOLE, of the file's first unload; 0 if that has no trailer */
};

enum unload_extent { UNLOAD_ABSENT, UNLOAD_START, UNLOAD_WHOLE };

/*
 * Reads a file up to its first segment if `extent` is UNLOAD_START, or to its first trailer if it
 * is UNLOAD_WHOLE. Sets `extent` to UNLOAD_ABSENT, without failing, unless the path is a regular
 * file that the user may read and that starts as an unload does.
 */
bool unload_summarize(const char *path, enum unload_extent *extent, struct unload_summary *summary,
                      struct error *err);

#endif
