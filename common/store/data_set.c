#include "store/data_set.h"

#include "base/memory.h"
#include "io/publish.h"
#include "store/btree_node.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/*
 * A header may have a valid checksum and still be wrong, so all that sizes or indexes memory is
 * checked.
 */
static bool is_plausible(const struct data_set *set)
{
    const struct header *header = &set->header;
    return (header->anchored_blocks == 0) == (header->anchors_per_block == 0) &&
           set->geometry.open.first <= header->block_count &&
           first_cell_offset(header, BLOCK_ANCHORED) + BLOCK_CRC_SIZE <= header->block_size &&
           (uint64_t)header->tie_count * TIE_SIZE <= header->description_length &&
           btree_is_plausible(header) && (!is_area(header) || area_is_plausible(header));
}

static bool read_description(struct data_set *set, uint64_t from, uint64_t end, struct buffer *to,
                             struct error *err)
{
    uint32_t body = block_body_size(set->header.block_size);
    uint64_t first = is_area(&set->header) ? area_spare_start(&set->header.area) : 1;
    for (uint64_t length = 0; from < end; from += length) {
        const uint8_t *block = pager_read(set->pager, first + from / body, err);
        if (block == NULL)
            return false;
        length = smaller(body - from % body, end - from);
        buffer_add(to, block + BLOCK_BODY + from % body, length);
    }
    return buffer_check(to, err);
}

static bool read_ties(struct data_set *set, struct error *err)
{
    struct buffer table = {0};
    bool ok =
        read_description(set, 0, (uint64_t)set->header.tie_count * TIE_SIZE, &table, err) &&
        ties_decode(&set->ties, (const uint8_t *)buffer_text(&table), set->header.tie_count, err);
    buffer_free(&table);
    return ok;
}

bool data_set_lock_file(struct file *file, const char *path, enum file_mode mode, const char *label,
                        struct error *err)
{
    struct file_status status;
    if (!published_open(file, path, mode, label, err))
        return false;
    if (!file->is_open)
        return fail(err, MSG_NOT_LOADED, "%s does not exist", label);
    if (file_get_status(file, &status) && status.size == 0)
        return fail(err, MSG_NOT_LOADED, "%s is an empty file", label);
    return true;
}

bool data_set_check_size(const struct file *file, const struct header *header, struct error *err)
{
    struct file_status status;
    if (!file_get_status(file, &status))
        return system_failure(err, "examine", file->label);
    if (status.size / header->block_size != header->block_count ||
        status.size % header->block_size != 0)
        return fail(err, MSG_BLOCK_DAMAGED,
                    "%s is %s: it has %" PRIu64 " bytes, but its header counts %" PRIu64
                    " blocks of %" PRIu32,
                    file->label,
                    status.size / header->block_size < header->block_count ? "truncated"
                                                                           : "too long",
                    status.size, header->block_count, header->block_size);
    return true;
}

bool data_set_attach(struct data_set *set, uint64_t memory, struct error *err)
{
    struct header *header = &set->header;
    return header_read(&set->file, header, err) && data_set_check_size(&set->file, header, err) &&
           data_set_start_pager(set, memory, err) && read_ties(set, err);
}

bool data_set_start_pager(struct data_set *set, uint64_t memory, struct error *err)
{
    struct header *header = &set->header;
    set->geometry = geometry_of(header);
    if (!is_plausible(set))
        return fail(err, MSG_BLOCK_LAYOUT, "%s, block 0: the header contradicts itself",
                    set->file.label);
    set->pager = pager_open(&set->file, set->mirrors, header, memory, err);
    return set->pager != NULL;
}

bool data_set_join_pool(struct data_set *set, struct file_pool *pool, struct error *err)
{
    struct mirrors *mirrors = set->mirrors;
    if (mirrors == NULL)
        return file_pool_add(pool, &set->file, set->path, err);
    bool ok = true;
    for (struct mirror *copy = mirrors->list; ok && copy < mirrors->list + mirrors->count; copy++)
        ok = file_pool_add(pool, &copy->file, copy->path, err);
    set->file = mirrors->list[0].file;
    return ok;
}

bool data_set_read_structure(struct data_set *set, struct buffer *structure, struct error *err)
{
    return read_description(set, (uint64_t)set->header.tie_count * TIE_SIZE,
                            set->header.description_length, structure, err);
}

bool data_set_store_header(struct data_set *set, struct error *err)
{
    uint32_t body = block_body_size(set->header.block_size);
    struct buffer table = {0};
    ties_encode(&set->ties, &table);
    uint8_t *block = buffer_check(&table, err) ? pager_write(set->pager, 0, err) : NULL;
    bool ok = block != NULL && header_encode(&set->header, block, err);
    for (size_t done = 0; ok && done < table.length; done += body) {
        block = pager_write(set->pager, 1 + done / body, err);
        ok = block != NULL;
        if (ok)
            memcpy(block + BLOCK_BODY, table.bytes + done, smaller(body, table.length - done));
    }
    buffer_free(&table);
    return ok;
}

static void forget_hints(struct data_set *set)
{
    free(set->spans);
    set->spans = NULL;
    set->rover = set->unavailable_size = 0;
}

static bool reread_header(struct data_set *set, struct error *err)
{
    forget_hints(set);
    const uint8_t *block = pager_read(set->pager, 0, err);
    return block != NULL &&
           header_decode(block, set->header.block_size, set->file.label, &set->header, err) &&
           read_ties(set, err);
}

bool data_set_adopt_header(struct data_set *set, struct error *err)
{
    uint64_t update_count = set->header.update_count;
    bool ok = reread_header(set, err);
    set->header.update_count = update_count;
    return ok;
}

bool data_set_revert(struct data_set *set, struct error *err)
{
    pager_drop_changes(set->pager);
    return reread_header(set, err);
}

void data_set_close(struct data_set *set)
{
    forget_hints(set);
    ties_free(&set->ties);
    pager_close(set->pager);
    set->pager = NULL;
    if (set->mirrors != NULL)
        set->file.is_open = false; /* it is closed with them */
    mirrors_close(set->mirrors);
    set->mirrors = NULL;
    file_close(&set->file);
}

void data_set_plan_description(struct header *header, const struct ties *ties,
                               const struct buffer *structure)
{
    header->tie_count = (uint16_t)ties->count;
    header->description_length = (uint32_t)(ties->count * TIE_SIZE + structure->length);
}

static bool write_description(const struct file *file, const struct header *header,
                              const struct buffer *description, struct error *err)
{
    struct block_format format = header_block_format(header);
    uint32_t body = block_body_size(format.size);
    uint64_t count = geometry_of(header).anchored.first;
    uint8_t *blocks = allocate(count * format.size, err);
    bool ok = blocks != NULL && header_encode(header, blocks, err);
    for (uint64_t number = 0; ok && number < count; number++) {
        uint8_t *block = blocks + number * format.size;
        if (number > 0) {
            size_t done = (number - 1) * body;
            block[BLOCK_KIND] = BLOCK_DESCRIPTION;
            memcpy(block + BLOCK_BODY, description->bytes + done,
                   smaller(body, description->length - done));
        }
        block_seal(&format, number, block);
    }
    ok = ok && file_write_at(file, 0, blocks, count * format.size, err);
    free(blocks);
    return ok;
}

bool data_set_write_header(const struct file *file, const struct header *header,
                           const struct ties *ties, const struct buffer *structure,
                           struct error *err)
{
    struct buffer description = {0};
    ties_encode(ties, &description);
    buffer_add(&description, structure->bytes, structure->length);
    bool ok = buffer_check(&description, err) && write_description(file, header, &description, err);
    buffer_free(&description);
    return ok;
}
