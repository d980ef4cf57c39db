/*
 * The one way to a data set's blocks: cached, read ahead, and verified before any use.
 *
 * The cache holds only clean blocks, and is direct-mapped: a block's frame is its number modulo the
 * count of frames. That needs no replacement policy, and lets neighbours be read or written in one
 * call.
 *
 * A block that is to be changed is copied out of the cache, together with its old content. It stays
 * in memory, and is what reads give, until a transaction (store/transaction.h) writes it out or
 * drops it. The pager never writes by its own decision, since only the transaction knows when the
 * journal is durable.
 */
#ifndef STORE_PAGER_H
#define STORE_PAGER_H

#include "io/file.h"
#include "store/changes.h"
#include "store/header.h"
#include "store/mirrors.h"

struct pager;

/* The first member of a pager. It lets pager_read give the same block again without a call. */
struct recent_block {
    uint64_t number;
    const uint8_t *bytes; /* or NULL */
};

/* The file, its mirrors if it has any, and the header stay the caller's. */
struct pager *pager_open(const struct file *file, struct mirrors *mirrors, struct header *header,
                         uint64_t memory, struct error *err);

const uint8_t *pager_read_other(struct pager *pager, uint64_t block, struct error *err);

/* The block stays valid until this pager is next asked for another. */
static inline const uint8_t *pager_read(struct pager *pager, uint64_t block, struct error *err)
{
    const struct recent_block *recent = (const struct recent_block *)pager;
    return recent->number == block && recent->bytes != NULL ? recent->bytes
                                                            : pager_read_other(pager, block, err);
}

/* The block, to be changed. It stays valid until the changes are written or dropped. */
uint8_t *pager_write(struct pager *pager, uint64_t block, struct error *err);

/* Adds a zeroed block at the end, to be changed. */
uint8_t *pager_append(struct pager *pager, uint64_t *block, struct error *err);

/* For a salvage: a block that the disk cannot read fails by itself, with MSG_BLOCK_DAMAGED. */
void pager_take_errors_as_damage(struct pager *pager);

void pager_close(struct pager *pager);

/* The rest is for the transaction. */

size_t pager_change_count(const struct pager *pager);

/* Checksums the changed blocks, and gives them in order. One of the next two calls must follow. */
const struct block_change *pager_seal_changes(struct pager *pager);
bool pager_write_changes(struct pager *pager, struct error *err);

/* Forgets the changes, and all that is cached. */
void pager_drop_changes(struct pager *pager);

#endif
