/*
 * The write that decides a commit.
 *
 * A commit may involve a log, a journal and intents, and a crash can fall between any two writes.
 * So exactly one write decides, and the other files note in advance where that write will be and
 * what it will put there. After a crash they all look at the same bytes, and so reach one verdict.
 * The bytes include a random identity or a checksum of one, so nothing else can pass for them.
 */
#ifndef IO_COMMIT_RECORD_H
#define IO_COMMIT_RECORD_H
#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

enum { LONGEST_COMMIT_RECORD = 256 };

struct commit_record {
    const char *path;
    uint64_t offset;
    const uint8_t *bytes;
    size_t length;
};

/* Whether the file has the bytes. If so they are made durable, since the caller will act on them.
 */
bool commit_record_exists(const struct commit_record *record, bool *exists, struct error *err);

#endif
