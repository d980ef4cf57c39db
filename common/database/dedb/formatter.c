#include "database/dedb/formatter.h"

#include "base/clock.h"
#include "base/text.h"
#include "store/block_stream.h"
#include "store/dedb/sdep.h"
#include "store/structure.h"

#include <inttypes.h>
#include <string.h>

bool area_plan_definition(const struct dbd *dbd, size_t area, struct definition *definition,
                          struct layout *layout, struct error *err)
{
    *definition = (struct definition){.dbd = dbd};
    for (size_t code = 1; code <= dbd->code_count; code++)
        if (dbd->by_code[code]->lchildren != NULL)
            return fail(
                err, MSG_UNSUPPORTED,
                "%s has an LCHILD under %s, but a DEDB cannot have a secondary index here" HINT
                "remove the LCHILD and XDFLD statements",
                dbd->name, dbd->by_code[code]->name);
    layout_plan_area(layout, dbd, area);
    structure_describe_area(layout, &definition->structure);
    return buffer_check(&definition->structure, err);
}

uint64_t area_direct_size(const struct layout *layout)
{
    return area_sequential_start(&layout->shape) * layout->sets[0].block_size;
}

static bool check_size(const struct layout *layout, uint64_t size, struct error *err)
{
    const struct set_layout *set = &layout->sets[0];
    uint64_t least =
        area_direct_size(layout) + (layout->sequential_code != 0 ? set->block_size : 0);
    if (least > LARGEST_AREA)
        return fail(err, MSG_AREA_SIZE,
                    "area %s needs %" PRIu64 " bytes, but an area has at most 4 GiB" HINT
                    "reduce UOW or ROOT on its AREA statement, and add areas",
                    set->dd, least);
    if (size < least || size > LARGEST_AREA)
        return fail(err, MSG_AREA_SIZE,
                    "area %s cannot have %" PRIu64 " bytes" HINT "give a --size from %" PRIu64
                    " to 4G",
                    set->dd, size, least);
    return true;
}

bool area_plan_header(struct environment *env, const struct definition *definition,
                      const struct layout *layout, uint64_t size, struct header *header,
                      struct error *err)
{
    const struct set_layout *set = &layout->sets[0];
    struct codepage codepage;
    if (size == 0)
        size = smaller(area_direct_size(layout) +
                           (layout->sequential_code != 0 ? DEFAULT_SEQUENTIAL_SIZE : 0),
                       LARGEST_AREA);
    if (!check_size(layout, size, err) ||
        !codepage_choose(&env->codepages, NULL, definition->dbd->encoding, &codepage, err))
        return false;
    *header = (struct header){.block_size = set->block_size,
                              .loaded_at = clock_now(),
                              .description_length = (uint32_t)definition->structure.length,
                              .anchored_blocks = area_anchor_count(&layout->shape),
                              .anchors_per_block = 1,
                              .block_count = size / set->block_size,
                              .area = layout->shape};
    text_copy(header->database, sizeof header->database, set->database);
    text_copy(header->dd, sizeof header->dd, set->dd);
    text_copy(header->codepage, sizeof header->codepage, codepage.name);
    if (sdep_capacity(header) > 0)
        header->area.begin = header->area.end =
            sdep_position(header, 1, area_direct_size(layout) + BLOCK_BODY);
    header->changed_at = header->loaded_at;
    const bool ok = identity_create(&header->load, err);
    header->content.load = header->load;
    return ok;
}

static void fill_block(const struct header *header, const struct buffer *structure, uint64_t number,
                       uint8_t *block)
{
    enum block_kind kind = area_kind_of(&header->area, number);
    uint32_t body = block_body_size(header->block_size);
    block[BLOCK_KIND] = (uint8_t)kind;
    if (kind == BLOCK_ANCHORED || kind == BLOCK_DATA)
        area_clear_block(header, kind, block);
    if (kind != BLOCK_DESCRIPTION)
        return;
    size_t done = (number - area_spare_start(&header->area)) * body;
    if (done < structure->length)
        memcpy(block + BLOCK_BODY, structure->bytes + done,
               smaller(body, structure->length - done));
}

static bool format_file(struct environment *env, const struct buffer *structure,
                        const struct header *header, const struct file *file, struct error *err)
{
    struct block_stream stream;
    bool ok = block_stream_open(&stream, file, header_block_format(header), 0,
                                smaller(MIB, env->memory / 16), err);
    for (uint64_t number = 0; ok && number < header->block_count; number++) {
        uint8_t *block = block_stream_append(&stream, err);
        ok = block != NULL && (number > 0 || header_encode(header, block, err));
        if (ok && number > 0)
            fill_block(header, structure, number, block);
        if (ok && number % PROGRESS_INTERVAL == 0)
            sink_progress(env->sink, "formatting", number, header->block_count);
    }
    ok = ok && block_stream_finish(&stream, err);
    block_stream_close(&stream);
    return ok;
}

bool area_format(struct environment *env, const struct definition *definition,
                 const struct header *header, struct file *const *files, size_t count,
                 struct error *err)
{
    for (size_t i = 0; i < count; i++)
        if (!format_file(env, &definition->structure, header, files[i], err))
            return false;
    return true;
}
