#include "store/hd/builder.h"

#include "sort/sort.h"
#include "store/btree.h"
#include "store/hd/codec.h"
#include "store/hd/indirect.h"
#include "store/index_entry.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/*
 * How many blocks past its home an HDAM record may run on. Any further, and one crowded block would
 * push every later root from its home; the overflow area takes the rest instead.
 */
enum { SPILL_BLOCKS = 8 };

/* The latest segment on a level. Its pointers to what comes later are still to be filled in. */
struct open_segment {
    const struct type_layout *type;
    struct filler *filler;
    uint64_t address;
};

struct hd_builder {
    const struct layout *layout;
    struct header *headers;
    bool keeps_links;
    struct filler fillers[MAX_DATA_SETS];
    struct btree_builder tree;
    struct sort *targets;
    struct open_segment path[MAX_LEVELS + 1];
    size_t depth;

    /* HDAM */
    struct filler anchored;
    struct geometry geometry;
    uint64_t anchor;
    uint64_t spill_limit; /* the record may use blocks of the area up to this count */
    uint64_t bytes_left;  /* that it may still put there */
};

static bool open_fillers(struct hd_builder *builder, struct file *const *files, uint64_t memory,
                         struct error *err)
{
    const struct layout *layout = builder->layout;
    for (size_t set = 0; set < layout->set_count; set++) {
        struct filler_plan plan = {files[set],
                                   &builder->headers[set],
                                   BLOCK_DATA,
                                   layout->sets[set].free_percent,
                                   layout->sets[set].free_block_interval,
                                   writer_chunk_size(memory, layout->set_count + 1)};
        if (!filler_open(&builder->fillers[set], &plan, err))
            return false;
        plan.kind = BLOCK_ANCHORED;
        plan.free_block_interval = 0; /* an empty block would only keep its own roots out */
        if (set == 0 && !layout->is_indexed && !filler_open(&builder->anchored, &plan, err))
            return false;
    }
    return true;
}

struct hd_builder *hd_builder_open(const struct layout *layout, struct file *const *files,
                                   struct header *headers, bool keeps_links, uint64_t memory,
                                   struct error *err)
{
    struct hd_builder *builder = allocate(sizeof *builder, err);
    if (builder == NULL)
        return NULL;
    builder->layout = layout;
    builder->headers = headers;
    builder->keeps_links = keeps_links;
    builder->geometry = geometry_of(&headers[0]);
    builder->tree = (struct btree_builder){.filler = &builder->fillers[layout->tree_set],
                                           .header = &headers[layout->tree_set]};
    if (open_fillers(builder, files, memory, err))
        return builder;
    hd_builder_close(builder);
    return NULL;
}

static inline bool set_pointer(struct filler *filler, uint64_t address, uint64_t target,
                               struct error *err)
{
    uint8_t *in_memory = block_stream_find(&filler->stream, address);
    uint8_t pointer[POINTER_SIZE];
    put48(in_memory != NULL ? in_memory : pointer, target);
    return in_memory != NULL ||
           block_stream_patch(&filler->stream, address, pointer, sizeof pointer, err);
}

/* Ends the twin chains below a depth, which tells each parent its last child. */
static inline bool climb_to(struct hd_builder *builder, size_t depth, struct error *err)
{
    for (; builder->depth > depth; builder->depth--) {
        const struct open_segment *last = &builder->path[builder->depth];
        const struct open_segment *parent = last - 1;
        if (last->type->last_in_parent != 0 &&
            !set_pointer(parent->filler, parent->address + last->type->last_in_parent,
                         last->address, err))
            return false;
    }
    return true;
}

static bool reach_block(struct filler *anchored, uint64_t count, struct error *err)
{
    while (anchored->blocks < count)
        if (!filler_next_block(anchored, err))
            return false;
    return true;
}

static bool start_anchored_record(struct hd_builder *builder, uint64_t anchor, struct error *err)
{
    const struct header *header = &builder->headers[0];
    uint64_t home = anchor / header->anchors_per_block;
    uint32_t byte_limit = builder->layout->dbd->randomizer.byte_limit;
    if (builder->anchor != anchor)
        builder->depth = 0; /* a new chain of synonyms */
    builder->anchor = anchor;
    builder->spill_limit = smaller(home + 1 + SPILL_BLOCKS, header->anchored_blocks);
    builder->bytes_left = byte_limit != 0 ? byte_limit : UINT64_MAX;
    return reach_block(&builder->anchored, home + 1, err);
}

/* Returns a filler with room for the cell. A root is exempt from the byte limit. */
static inline struct filler *find_room(struct hd_builder *builder, const struct type_layout *type,
                                       uint32_t size, struct error *err)
{
    struct filler *filler = &builder->fillers[type->set];
    if (type->set == 0 && builder->bytes_left > 0) {
        struct filler *anchored = &builder->anchored;
        bool is_allowed = size <= builder->bytes_left || type->parent == 0;
        if (is_allowed &&
            (filler_has_room(anchored, size) || anchored->blocks < builder->spill_limit))
            filler = anchored;
        builder->bytes_left =
            filler == anchored ? builder->bytes_left - smaller(size, builder->bytes_left) : 0;
    }
    return filler_has_room(filler, size) || filler_next_block(filler, err) ? filler : NULL;
}

/* Points to the first of a twin chain from wherever that chain starts. */
static bool start_chain(struct hd_builder *builder, const struct open_segment *first,
                        struct error *err)
{
    size_t level = first->type->type->level;
    if (level > 1) {
        const struct open_segment *parent = &builder->path[level - 1];
        return set_pointer(parent->filler, parent->address + first->type->first_in_parent,
                           first->address, err);
    }
    if (!builder->layout->is_indexed)
        return set_pointer(
            &builder->anchored,
            anchor_address(&builder->headers[0], &builder->geometry, builder->anchor),
            first->address, err);
    builder->headers[0].first_root = first->address;
    return true;
}

static bool index_root(struct hd_builder *builder, const struct segment *root, uint64_t address,
                       struct error *err)
{
    uint8_t entry[MAX_KEY_LENGTH + POINTER_SIZE];
    size_t key_length = builder->layout->tree.key_length;
    memcpy(entry, segment_key(root), key_length);
    put48(entry + key_length, address);
    return btree_build_add(&builder->tree, entry, err);
}

void hd_builder_list_targets(struct hd_builder *builder, struct sort *sort)
{
    builder->targets = sort;
}

static bool add_indirect(struct hd_builder *builder, const struct open_segment *added,
                         const struct segment *segment, uint8_t *cell, struct error *err)
{
    uint8_t entry[ILE_SIZE];
    if (!indirect_fill_cell(builder->layout->dbd, &builder->headers[0], added->type, segment, cell,
                            err))
        return false;
    memcpy(entry, cell + added->type->ilk, ILK_SIZE);
    put48(entry + ILK_SIZE, added->address);
    return !is_indirect_target(segment->type) || builder->targets == NULL ||
           sort_put(builder->targets, entry, ILK_SIZE, sizeof entry, err);
}

static bool build_list(struct hd_builder *builder, struct error *err)
{
    size_t set = builder->layout->list_set;
    struct btree_builder list = {.filler = &builder->fillers[set],
                                 .header = &builder->headers[set]};
    struct sort_record record;
    bool ok = sort_next(builder->targets, &record, err);
    for (uint64_t last = 0; ok && record.key != NULL;) {
        ok = get64(record.key) != last || fail(err, MSG_PARTITION_REPEATS,
                                               "two segments have the ILK %016" PRIX64 HINT
                                               "load unloads of one database only, and each once",
                                               last);
        last = get64(record.key);
        ok = ok && btree_build_add(&list, record.key, err) &&
             sort_next(builder->targets, &record, err);
    }
    ok = ok && btree_build_finish(&list, err);
    btree_build_close(&list);
    return ok;
}

static bool add_entry(struct hd_builder *builder, const struct segment *segment, struct error *err)
{
    struct entry_layout layout = entry_layout_of(builder->layout->dbd);
    uint8_t entry[MAX_SEGMENT_LENGTH + SOURCE_IDENTITY_SIZE + POINTER_SET_SIZE + MAX_KEY_LENGTH];
    uint8_t *pointer = entry + entry_pointer_offset(&layout);
    entry_put_segment(&layout, entry, segment->data);
    put64(entry + layout.key_length, segment->ilk);
    memcpy(pointer, segment->pointer_set, POINTER_SET_SIZE);
    memcpy(pointer + POINTER_SET_SIZE, segment->annex, segment->annex_size);
    return btree_build_add(&builder->tree, entry, err);
}

bool hd_builder_add(struct hd_builder *builder, const struct segment *segment, uint64_t anchor,
                    uint64_t *address, struct error *err)
{
    if (builder->layout->is_secondary_index)
        return add_entry(builder, segment, err);
    const struct type_layout *type = &builder->layout->types[segment->type->code];
    size_t level = segment->type->level;
    bool is_indexed = builder->layout->is_indexed;
    if (!climb_to(builder, level, err) ||
        (level == 1 && !is_indexed && !start_anchored_record(builder, anchor, err)))
        return false;
    struct open_segment *latest = &builder->path[level];
    bool is_twin = builder->depth == level && latest->type == type;
    if (!is_twin && !climb_to(builder, level - 1, err))
        return false;

    uint32_t size = layout_cell_size(type, segment->length);
    struct open_segment added = {type, find_room(builder, type, size, err), 0};
    if (added.filler == NULL)
        return false;
    uint8_t *cell = filler_take(added.filler, size, &added.address);
    cell_put_header(cell, segment->type->code, segment->delete_byte & (uint8_t)~CELL_STORAGE_FLAGS,
                    size);
    if (type->twin_backward != 0 && is_twin)
        put48(cell + type->twin_backward, latest->address);
    if (type->parent != 0)
        put48(cell + type->parent, builder->path[level - 1].address);
    if (type->ilk != 0 && !add_indirect(builder, &added, segment, cell, err))
        return false;
    if (builder->keeps_links)
        memcpy(cell + type->links, cell_of(segment) + type->links, type->links_size);
    memcpy(cell + type->prefix_size, segment->data, segment->length);

    if (!(is_twin ? set_pointer(latest->filler, latest->address + PREFIX_TWIN_FORWARD,
                                added.address, err)
                  : start_chain(builder, &added, err)))
        return false;
    *latest = added;
    *address = added.address;
    builder->depth = level;
    builder->headers[type->set].segment_count++;
    return level > 1 || !is_indexed || index_root(builder, segment, added.address, err);
}

bool hd_builder_finish(struct hd_builder *builder, struct error *err)
{
    if (!climb_to(builder, 0, err) || !btree_build_finish(&builder->tree, err) ||
        (builder->targets != NULL && !build_list(builder, err)))
        return false;
    if (!builder->layout->is_indexed &&
        (!reach_block(&builder->anchored, builder->headers[0].anchored_blocks, err) ||
         !filler_finish(&builder->anchored, err)))
        return false;
    for (size_t set = 0; set < builder->layout->set_count; set++) {
        if (!filler_finish(&builder->fillers[set], err))
            return false;
        builder->headers[set].block_count = block_stream_next(&builder->fillers[set].stream);
    }
    return true;
}

void hd_builder_close(struct hd_builder *builder)
{
    if (builder == NULL)
        return;
    btree_build_close(&builder->tree);
    sort_close(builder->targets);
    filler_close(&builder->anchored);
    for (size_t set = 0; set < MAX_DATA_SETS; set++)
        filler_close(&builder->fillers[set]);
    free(builder);
}
