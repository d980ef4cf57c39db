/*
 * The copies of a DEDB area that are in use. A write goes to all of them, and a read takes the
 * first that has a good block.
 *
 * If a write to one copy fails, that CI still holds old data under a valid checksum, and must not
 * be read again. So each copy lists such CIs in its own second CI. A copy with too many is stopped,
 * and takes no further part.
 */
#ifndef STORE_MIRRORS_H
#define STORE_MIRRORS_H

#include "io/file.h"
#include "store/block.h"

enum { MAX_AREA_COPIES = 7, MOST_BAD_BLOCKS = 10 };

struct mirror {
    struct file file;
    const char *path;
    size_t number;   /* among the copies that RECON has */
    bool is_stopped; /* it misses all updates from here on */
    size_t bad_count;
    uint64_t bad[MOST_BAD_BLOCKS];
    uint64_t read_errors;
    uint64_t first_read_error;
};

struct mirrors {
    size_t count;
    struct mirror list[MAX_AREA_COPIES];
};

/* Fills a CI with an empty list of errors, and its checksum. */
void mirrors_clean_block(const struct block_format *format, uint8_t *block);

/* Reads a copy's list of errors. */
bool mirror_read_errors(struct mirror *mirror, const struct block_format *format,
                        struct error *err);

/* Whether the copy is known not to have the CI as it now is. */
bool mirror_lacks(const struct mirror *mirror, uint64_t block);

/* Reads and verifies a CI of one copy. False if that has no good one. */
bool mirror_read(const struct mirror *mirror, const struct block_format *format, uint64_t block,
                 uint8_t *bytes);

/* The same from any copy. Those that fail on the way remember it. */
bool mirrors_read(struct mirrors *mirrors, const struct block_format *format, uint64_t block,
                  uint8_t *bytes);

/* Fails only if some CI reached no copy. A copy stops at its 11th bad CI, or if it cannot list one.
 */
bool mirrors_write(struct mirrors *mirrors, const struct block_format *format, uint64_t first,
                   const uint8_t *bytes, size_t count, struct error *err);

/* Closes the files, and frees the list. */
void mirrors_close(struct mirrors *mirrors);

#endif
