/*
 * Tells one HD unload from another, since IBM's layout has no room for an identity. The digest is
 * of the segment records alone, so it survives a transfer or a change of framing. With none it is
 * 0.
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
    uint64_t digest; /* of the whole first unload, if that was asked for; 0 if it is cut short */
};

enum unload_extent { UNLOAD_ABSENT, UNLOAD_START, UNLOAD_WHOLE };

/*
 * Reads as much as `extent` says, and sets that to UNLOAD_ABSENT unless the path is a regular file
 * that starts as an unload and that we may read.
 */
bool unload_summarize(const char *path, enum unload_extent *extent, struct unload_summary *summary,
                      struct error *err);

#endif
