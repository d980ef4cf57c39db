#include "store/pager.h"
#include "base/memory.h"
#include "io/file.h"
#include "store/block.h"
#include "store/changes.h"
#include "store/header.h"
#include "store/mirrors.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_READ (256 * KIB)

enum frame_state { FRAME_EMPTY, FRAME_UNVERIFIED, FRAME_VERIFIED };

struct frame {
    uint64_t block;
    uint32_t run; /* how many blocks were read together with it */
    enum frame_state state;
};

struct pager {
    struct recent_block recent;
    const struct file *file;
    struct mirrors *mirrors;
    struct header *header;
    struct block_format format;
    struct changes changes;
    bool takes_errors_as_damage;
    size_t frame_count; /* a power of two */
    struct frame *frames;
    uint8_t *blocks;
};

struct pager *pager_open(const struct file *file, struct mirrors *mirrors, struct header *header,
                         uint64_t memory, struct error *err)
{
    struct pager *pager = allocate(sizeof *pager, err);
    if (pager == NULL)
        return NULL;
    *pager = (struct pager){.file = file,
                            .mirrors = mirrors,
                            .header = header,
                            .format = header_block_format(header),
                            .frame_count = 4};
    while (2 * pager->frame_count * (header->block_size + sizeof(struct frame)) <= memory)
        pager->frame_count *= 2;
    pager->frames = allocate(pager->frame_count * sizeof *pager->frames, err);
    pager->blocks = allocate_buffer(pager->frame_count * header->block_size, err);
    if (pager->frames != NULL && pager->blocks != NULL)
        return pager;
    pager_close(pager);
    return NULL;
}

static inline struct frame *frame_of(const struct pager *pager, uint64_t block)
{
    return &pager->frames[block & (pager->frame_count - 1)];
}

static inline uint8_t *bytes_of(const struct pager *pager, uint64_t block)
{
    return pager->blocks + (block & (pager->frame_count - 1)) * pager->format.size;
}

static inline bool is_cached(const struct pager *pager, uint64_t block)
{
    return frame_of(pager, block)->state != FRAME_EMPTY && frame_of(pager, block)->block == block;
}

/*
 * How many blocks to read from this one on. A read that follows on from a cached one, or nearly
 * does, is twice as long as that was. So a scan soon reads large runs, and random access reads
 * single blocks.
 */
static size_t plan_run(const struct pager *pager, uint64_t block)
{
    uint64_t wanted = 1;
    for (uint64_t back = 1; back <= 3 && back <= block && wanted == 1; back++)
        if (is_cached(pager, block - back))
            wanted = 2 * (uint64_t)frame_of(pager, block - back)->run;
    wanted = smaller(wanted, smaller(LONGEST_READ / pager->format.size, pager->frame_count / 2));
    wanted = smaller(wanted, smaller(pager->header->block_count - block,
                                     pager->frame_count - (block & (pager->frame_count - 1))));
    size_t count = 1;
    while (count < wanted && !is_cached(pager, block + count))
        count++;
    return count;
}

static bool fetch(struct pager *pager, uint64_t block, size_t count, struct error *err)
{
    size_t size = pager->format.size;
    size_t length = 0;
    bool ok =
        file_read_at(pager->file, block * size, bytes_of(pager, block), count * size, &length, err);
    for (size_t i = 0; i < count; i++)
        *frame_of(pager, block + i) =
            (struct frame){block + i, (uint32_t)count,
                           ok && (i + 1) * size <= length ? FRAME_UNVERIFIED : FRAME_EMPTY};
    if (!ok && err->id == MSG_IO && pager->takes_errors_as_damage)
        return count > 1
                   ? fetch(pager, block, 1, err)
                   : fail(err, MSG_BLOCK_DAMAGED, "%s, block %" PRIu64 ": the block cannot be read",
                          pager->file->label, block);
    if (ok && length < size)
        return fail(err, MSG_BLOCK_DAMAGED,
                    "%s, block %" PRIu64 ": the data set is truncated before this block",
                    pager->file->label, block);
    return ok;
}

static bool verify(const struct pager *pager, uint64_t block, struct error *err)
{
    if (pager->mirrors != NULL && mirror_lacks(&pager->mirrors->list[0], block))
        return fail(err, MSG_BLOCK_DAMAGED,
                    "%s, block %" PRIu64 ": the block is out of date: a write to it failed",
                    pager->file->label, block);
    return block_is_intact(&pager->format, block, bytes_of(pager, block)) ||
           fail(err, MSG_BLOCK_DAMAGED,
                "%s, block %" PRIu64 ": the block is damaged: its checksum is wrong",
                pager->file->label, block);
}

static bool bring_in(struct pager *pager, uint64_t block, struct error *err)
{
    struct frame *frame = frame_of(pager, block);
    bool ok = ((is_cached(pager, block) || fetch(pager, block, plan_run(pager, block), err)) &&
               verify(pager, block, err)) ||
              (pager->mirrors != NULL &&
               mirrors_read(pager->mirrors, &pager->format, block, bytes_of(pager, block)));
    frame->state = ok ? FRAME_VERIFIED : FRAME_EMPTY;
    return ok;
}

static inline const uint8_t *find_block(struct pager *pager, uint64_t block, struct error *err)
{
    const uint8_t *changed = changes_find(&pager->changes, block);
    if (changed != NULL)
        return changed;
    if (block >= pager->header->block_count) {
        error_set(err, MSG_POINTER, "%s has no block %" PRIu64, pager->file->label, block);
        return NULL;
    }
    const struct frame *frame = frame_of(pager, block);
    return (frame->state == FRAME_VERIFIED && frame->block == block) || bring_in(pager, block, err)
               ? bytes_of(pager, block)
               : NULL;
}

const uint8_t *pager_read_other(struct pager *pager, uint64_t block, struct error *err)
{
    pager->recent = (struct recent_block){block, find_block(pager, block, err)};
    return pager->recent.bytes;
}

uint8_t *pager_write(struct pager *pager, uint64_t block, struct error *err)
{
    uint8_t *changed = changes_find(&pager->changes, block);
    const uint8_t *before = changed == NULL ? pager_read(pager, block, err) : NULL;
    if (before != NULL)
        changed = changes_add(&pager->changes, block, before, pager->format.size, err);
    pager->recent = (struct recent_block){block, changed};
    return changed;
}

uint8_t *pager_append(struct pager *pager, uint64_t *block, struct error *err)
{
    pager->recent.bytes = NULL;
    *block = pager->header->block_count;
    uint8_t *added = changes_add(&pager->changes, *block, NULL, pager->format.size, err);
    pager->header->block_count += added != NULL;
    return added;
}

size_t pager_change_count(const struct pager *pager)
{
    return pager->changes.count;
}

const struct block_change *pager_seal_changes(struct pager *pager)
{
    changes_sort(&pager->changes);
    for (size_t i = 0; i < pager->changes.count; i++)
        block_seal(&pager->format, pager->changes.slots[i].block, pager->changes.slots[i].after);
    return pager->changes.slots;
}

static bool write_run(const struct pager *pager, uint64_t first, size_t count, struct error *err)
{
    size_t size = pager->format.size;
    return pager->mirrors != NULL ? mirrors_write(pager->mirrors, &pager->format, first,
                                                  bytes_of(pager, first), count, err)
                                  : file_write_at(pager->file, first * size, bytes_of(pager, first),
                                                  count * size, err);
}

/*
 * Each block is copied to its frame, where it lies next to its neighbours and is written with them.
 */
static bool write_list(struct pager *pager, const struct block_change *changes, size_t count,
                       struct error *err)
{
    for (size_t i = 0, first = 0; i < count; i++) {
        uint64_t block = changes[i].block;
        assert(i == 0 || changes[i - 1].block < block); /* they have been sealed, and so sorted */
        memcpy(bytes_of(pager, block), changes[i].after, pager->format.size);
        *frame_of(pager, block) = (struct frame){block, 1, FRAME_VERIFIED};
        if (i + 1 < count && changes[i + 1].block == block + 1 &&
            frame_of(pager, block + 1) != pager->frames)
            continue;
        if (!write_run(pager, changes[first].block, i + 1 - first, err))
            return false;
        first = i + 1;
    }
    return true;
}

/*
 * The header goes last. If a copy of an area stops taking writes midway, it keeps its old header,
 * and the next opener sees that it is behind.
 */
bool pager_write_changes(struct pager *pager, struct error *err)
{
    const struct block_change *changes = pager->changes.slots;
    size_t count = pager->changes.count;
    pager->recent.bytes = NULL;
    size_t headers = count > 0 && changes[0].block == 0;
    bool ok = count == 0 || (write_list(pager, changes + headers, count - headers, err) &&
                             write_list(pager, changes, headers, err));
    if (count > 0)
        file_start_writeback(pager->file, 0, 0);
    changes_clear(&pager->changes);
    return ok;
}

void pager_drop_changes(struct pager *pager)
{
    pager->recent.bytes = NULL;
    changes_clear(&pager->changes);
    memset(pager->frames, 0, pager->frame_count * sizeof *pager->frames);
}

void pager_take_errors_as_damage(struct pager *pager)
{
    pager->takes_errors_as_damage = true;
}

void pager_close(struct pager *pager)
{
    if (pager == NULL)
        return;
    changes_clear(&pager->changes);
    free(pager->frames);
    free(pager->blocks);
    free(pager);
}
