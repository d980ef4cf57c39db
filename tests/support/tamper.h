/* Changes data sets behind the programs' backs, by docs/file-formats.md alone. */
#ifndef TESTS_SUPPORT_TAMPER_H
#define TESTS_SUPPORT_TAMPER_H

#include "support/sandbox.h"

/* Offsets in block 0. */
enum {
    HEADER_VERSION = 8,
    HEADER_FEATURES = 12,
    HEADER_BLOCK_SIZE = 16,
    HEADER_UPDATE_COUNT = 94,
    HEADER_SEGMENT_COUNT = 110,
    HEADER_FIRST_ROOT = 118,
    HEADER_TREE_ROOT = 129,
    HEADER_ENTRY_COUNT = 135
};

/* Bit by bit, from the definition. */
uint32_t slow_crc32c(uint32_t crc, const uint8_t *bytes, size_t length);

uint64_t peek(const char *path, uint64_t offset, size_t size);
/* Sets a number, and gives its block a valid checksum again. */
void plant(const char *path, uint64_t offset, size_t size, uint64_t number);
/* Leaves the checksum wrong. */
void flip_bit(const char *path, uint64_t offset);

enum harm_kind { HARM_FLIP, HARM_SWAP, HARM_CUT, HARM_KINDS };

/* A block, a frame, or a stretch of a file that has neither. */
struct piece {
    size_t start;
    size_t end;
};

struct harm {
    enum harm_kind kind;
    const char *path;
    size_t offset;          /* of the flip or the cut */
    struct piece pieces[2]; /* of a swap, in order */
};

struct harms {
    struct harm *list;
    size_t count;
};

/*
 * Adds, for each piece of a file: a seeded flip in its first 8 bytes, one in its last 4 and one
 * anywhere; a swap with the next piece, and with any later one; and a cut before it and inside it.
 */
void list_harms(const char *path, struct harms harms[HARM_KINDS]);
/* Returns a description. */
const char *inflict(struct harm harm);

#endif
