#include "store/filler.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

bool filler_open(struct filler *filler, const struct filler_plan *plan, struct error *err)
{
    struct geometry geometry = geometry_of(plan->header);
    *filler = (struct filler){
        .plan = *plan, .region = plan->kind == BLOCK_ANCHORED ? geometry.anchored : geometry.open};
    filler->classes = allocate(filler->region.group_size, err);
    return filler->classes != NULL &&
           block_stream_open(&filler->stream, plan->file, header_block_format(plan->header),
                             filler->region.first, plan->chunk_size, err);
}

static void close_block(struct filler *filler)
{
    if (filler->block == NULL)
        return;
    uint32_t block_size = filler->stream.format.size;
    uint32_t left = block_size - BLOCK_CRC_SIZE - filler->used;
    if (left >= CELL_HEADER_SIZE) {
        cell_put_header(filler->block + filler->used, 0, 0, left);
        filler->classes[filler->block_index % filler->region.group_size] =
            space_class(block_size, left);
    } else {
        uint8_t *last =
            filler->block + filler->last_cell; /* takes what is too small to be a cell */
        put16(last + CELL_SIZE, cell_size(last) + left);
    }
    filler->block = NULL;
}

static bool write_map(struct filler *filler, struct error *err)
{
    uint32_t group_size = filler->region.group_size;
    close_block(filler);
    if (filler->blocks == 0)
        return true;
    uint64_t map =
        region_block(&filler->region, (filler->blocks - 1) / group_size * group_size) - 1;
    bool ok = block_stream_patch(&filler->stream, map * filler->stream.format.size + BLOCK_BODY,
                                 filler->classes, group_size, err);
    memset(filler->classes, 0, group_size);
    return ok;
}

uint8_t *filler_add_block(struct filler *filler, uint64_t *number, struct error *err)
{
    if (filler->blocks % filler->region.group_size == 0) {
        uint8_t *map = write_map(filler, err) ? block_stream_append(&filler->stream, err) : NULL;
        if (map == NULL)
            return NULL;
        map[BLOCK_KIND] = BLOCK_SPACE_MAP;
    }
    if (filler->block != NULL && filler->blocks - filler->block_index >= BLOCK_STREAM_REACH - 1)
        close_block(filler); /* before it leaves memory */
    filler->blocks++;
    *number = block_stream_next(&filler->stream);
    return block_stream_append(&filler->stream, err);
}

static bool start_block(struct filler *filler, struct error *err)
{
    uint64_t number = 0;
    close_block(filler);
    filler->block = filler_add_block(filler, &number, err);
    if (filler->block == NULL)
        return false;
    uint32_t block_size = filler->stream.format.size;
    filler->block[BLOCK_KIND] = (uint8_t)filler->plan.kind;
    filler->block_index = filler->blocks - 1;
    filler->block_address = number * block_size;
    filler->used = first_cell_offset(filler->plan.header, (uint8_t)filler->plan.kind);
    filler->limit =
        block_size - BLOCK_CRC_SIZE - block_body_size(block_size) * filler->plan.free_percent / 100;
    filler->last_cell = 0;
    filler->data_blocks++;
    return true;
}

bool filler_next_block(struct filler *filler, struct error *err)
{
    uint32_t interval = filler->plan.free_block_interval;
    if (!start_block(filler, err))
        return false;
    return interval == 0 || filler->data_blocks % interval != 0 || start_block(filler, err);
}

bool filler_finish(struct filler *filler, struct error *err)
{
    return write_map(filler, err) && block_stream_finish(&filler->stream, err);
}

void filler_close(struct filler *filler)
{
    block_stream_close(&filler->stream);
    free(filler->classes);
    filler->classes = NULL;
}
