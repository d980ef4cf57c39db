/* A journal's layout, which docs/file-formats.md describes. */
#ifndef IO_JOURNAL_FILE_H
#define IO_JOURNAL_FILE_H

#include "base/clock.h"
#include "base/format.h"
#include "io/commit_record.h"
#include "io/path.h"

#define JOURNAL_SUFFIX "journal"

/*
 * It may list a replacement, and defer to more than one record. The head is written once, before
 * that is known, so every journal has this flag.
 */
enum { JOURNAL_HAS_LINKS = 1 };

extern const struct format JOURNAL_FORMAT;

/* This many bytes at a file's start change only at a commit, and so identify the file and its
 * state. */
enum { JOURNAL_FIRST_BYTES = 256 };

enum { JOURNAL_NUMBER_SIZE = 12 }; /* a transaction's number, and its checksum */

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

/* The offset of a JOURNAL_PATH record says what the file is. */
enum listed_as { LISTED_AS_MEMBER, LISTED_AS_REPLACEMENT };

/* Starts the checksums of one transaction's records. The list of members is transaction 0. */
uint32_t journal_seed(const struct identity *identity, uint64_t transaction);

/*
 * Writes a journal's next number for a dead run, whose log has shown that it committed. It writes
 * to no file but the journal that the record was made for, and does nothing if it cannot.
 */
void journal_confirm_commit(const struct commit_record *number);

#endif
