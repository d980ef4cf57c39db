#include "store/mirrors.h"

#include "base/bytes.h"
#include "store/dedb/area.h"

#include <stdlib.h>
#include <string.h>

enum { LIST_COUNT = BLOCK_BODY, LIST_ENTRIES = LIST_COUNT + 2 };

static void encode_errors(const struct mirror *mirror, const struct block_format *format,
                          uint8_t *block)
{
    memset(block, 0, format->size);
    block[BLOCK_KIND] = BLOCK_ERROR_LIST;
    put16(block + LIST_COUNT, mirror->bad_count);
    for (size_t i = 0; i < mirror->bad_count; i++)
        put48(block + LIST_ENTRIES + i * POINTER_SIZE, mirror->bad[i]);
    block_seal(format, AREA_ERROR_BLOCK, block);
}

void mirrors_clean_block(const struct block_format *format, uint8_t *block)
{
    encode_errors(&(struct mirror){0}, format, block);
}

bool mirror_read_errors(struct mirror *mirror, const struct block_format *format, struct error *err)
{
    uint8_t block[LARGEST_BLOCK_SIZE];
    mirror->bad_count = 0;
    if (!mirror_read(mirror, format, AREA_ERROR_BLOCK, block) ||
        get16(block + LIST_COUNT) > MOST_BAD_BLOCKS)
        return fail(err, MSG_BLOCK_DAMAGED, "%s, block %d: the list of its bad CIs is damaged",
                    mirror->file.label, AREA_ERROR_BLOCK);
    mirror->bad_count = get16(block + LIST_COUNT);
    for (size_t i = 0; i < mirror->bad_count; i++)
        mirror->bad[i] = get48(block + LIST_ENTRIES + i * POINTER_SIZE);
    return true;
}

static size_t find_bad(const struct mirror *mirror, uint64_t block)
{
    size_t index = 0;
    while (index < mirror->bad_count && mirror->bad[index] != block)
        index++;
    return index;
}

bool mirror_lacks(const struct mirror *mirror, uint64_t block)
{
    return mirror->is_stopped || find_bad(mirror, block) < mirror->bad_count;
}

bool mirror_read(const struct mirror *mirror, const struct block_format *format, uint64_t block,
                 uint8_t *bytes)
{
    struct error unused;
    size_t length = 0;
    return !mirror_lacks(mirror, block) &&
           file_read_at(&mirror->file, block * format->size, bytes, format->size, &length,
                        &unused) &&
           length == format->size && block_is_intact(format, block, bytes);
}

bool mirrors_read(struct mirrors *mirrors, const struct block_format *format, uint64_t block,
                  uint8_t *bytes)
{
    for (struct mirror *mirror = mirrors->list; mirror < mirrors->list + mirrors->count; mirror++) {
        if (mirror_read(mirror, format, block, bytes))
            return true;
        if (!mirror_lacks(mirror, block) && mirror->read_errors++ == 0)
            mirror->first_read_error = block;
    }
    return false;
}

/* A CI that has been written whole is good again. */
static void note_write(struct mirror *mirror, const struct block_format *format, uint64_t block,
                       bool is_written)
{
    uint8_t list[LARGEST_BLOCK_SIZE];
    struct error unused;
    size_t index = find_bad(mirror, block);
    if (is_written == (index == mirror->bad_count))
        return;
    mirror->is_stopped = !is_written && (block == 0 || mirror->bad_count == MOST_BAD_BLOCKS);
    if (mirror->is_stopped)
        return;
    if (is_written)
        mirror->bad[index] = mirror->bad[--mirror->bad_count];
    else
        mirror->bad[mirror->bad_count++] = block;
    encode_errors(mirror, format, list);
    mirror->is_stopped = !file_write_at(&mirror->file, (uint64_t)AREA_ERROR_BLOCK * format->size,
                                        list, format->size, &unused);
}

/* A failure that every copy shares, as on a full disk, is the transaction's and marks no copy. */
static bool write_block(struct mirrors *mirrors, const struct block_format *format, uint64_t block,
                        const uint8_t *bytes, struct error *err)
{
    bool is_written[MAX_AREA_COPIES] = {0};
    bool is_anywhere = false;
    for (size_t i = 0; i < mirrors->count; i++) {
        is_written[i] =
            !mirrors->list[i].is_stopped &&
            file_write_at(&mirrors->list[i].file, block * format->size, bytes, format->size, err);
        is_anywhere = is_anywhere || is_written[i];
    }
    if (!is_anywhere)
        return false;
    is_anywhere = false;
    for (size_t i = 0; i < mirrors->count; i++) {
        if (!mirrors->list[i].is_stopped)
            note_write(&mirrors->list[i], format, block, is_written[i]);
        is_anywhere = is_anywhere || !mirror_lacks(&mirrors->list[i], block);
    }
    return is_anywhere ||
           fail(err, MSG_IO, "cannot write the list of bad CIs of %s", mirrors->list[0].file.label);
}

bool mirrors_write(struct mirrors *mirrors, const struct block_format *format, uint64_t first,
                   const uint8_t *bytes, size_t count, struct error *err)
{
    bool is_smooth = true;
    for (const struct mirror *mirror = mirrors->list;
         is_smooth && mirror < mirrors->list + mirrors->count; mirror++)
        is_smooth = mirror->is_stopped ||
                    (mirror->bad_count == 0 && file_write_at(&mirror->file, first * format->size,
                                                             bytes, count * format->size, err));
    for (size_t i = 0; !is_smooth && i < count; i++)
        if (!write_block(mirrors, format, first + i, bytes + i * format->size, err))
            return false;
    return true;
}

void mirrors_close(struct mirrors *mirrors)
{
    for (size_t i = 0; mirrors != NULL && i < mirrors->count; i++)
        file_close(&mirrors->list[i].file);
    free(mirrors);
}
