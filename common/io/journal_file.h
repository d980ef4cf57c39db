/* A journal's layout, which docs/file-formats.md describes. */
#ifndef IO_JOURNAL_FILE_H
#define IO_JOURNAL_FILE_H

#include "base/clock.h"
#include "base/format.h"
#include "io/path.h"

#define JOURNAL_SUFFIX "journal"

extern const struct format JOURNAL_FORMAT;

/* This many bytes at a file's start change only at a commit, and so identify the file and its
 * state. */
enum { JOURNAL_FIRST_BYTES = 256 };

/* The head and the transaction's number have a sector each, so that one write cannot tear both. */
enum { JOURNAL_NUMBER = 512, JOURNAL_MEMBERS = 1024, JOURNAL_RECORDS = 8 << 20 };

/* The mark says how much was durable at the last sync. A journal that has less is damaged, not
 * torn. */
enum {
    JOURNAL_MARK = JOURNAL_RECORDS - 512,
    MARK_TRANSACTION = 0,
    MARK_END = 8,
    MARK_MEMBERS = 16,
    MARK_CHECKSUM = 18,
    MARK_SIZE = 22
};

/* A record ends with its whole size, so that it can be read backwards, and a checksum. */
enum {
    RECORD_KIND = 0,
    RECORD_MEMBER = 1,
    RECORD_OFFSET = 3,
    RECORD_LENGTH = 11,
    RECORD_BYTES = 15,
    RECORD_TAIL_SIZE = 8,
    RECORD_MOST_BYTES = 65536
};

enum journal_record {
    JOURNAL_PATH = 1, /* of a member, from this journal's directory */
    JOURNAL_BEGIN,    /* the offset is the member's size */
    JOURNAL_OLD_BYTES,
    JOURNAL_NEW_FIRST_BYTES,
    JOURNAL_COMMIT_RECORD, /* a terminated path, then the bytes */
};

/* Starts the checksums of one transaction's records. The list of members is transaction 0. */
uint32_t journal_seed(const struct identity *identity, uint64_t transaction);

#endif
