#include "store/hd/randomizer.h"

#include "base/text.h"
#include "dd/steplib.h"
#include "store/dedb/area.h"
#include "store/hd/layout.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static uint32_t anchors_in(const struct dbd *dbd, size_t area)
{
    struct area_header shape = layout_area_shape(&dbd->data_sets[area]);
    return area_anchor_count(&shape);
}

uint64_t randomizer_anchors_before(const struct dbd *dbd, size_t area)
{
    uint64_t count = 0;
    for (size_t i = 0; i < area; i++)
        count += anchors_in(dbd, i);
    return count;
}

static bool describe_areas(struct dd_table *dds, struct randomizer *randomizer, struct error *err)
{
    const struct dbd *dbd = randomizer->dbd;
    struct ims_area *areas = arena_allocate(dds->arena, dbd->data_set_count * sizeof *areas, err);
    for (size_t i = 0; areas != NULL && i < dbd->data_set_count; i++)
        areas[i] = (struct ims_area){dbd->data_sets[i].dd, anchors_in(dbd, i)};
    randomizer->areas = areas;
    return areas != NULL;
}

static bool find_exit(struct dd_table *dds, struct randomizer *randomizer, struct error *err)
{
    module_function *function = NULL;
    bool ok = steplib_find(dds, randomizer->dbd->randomizer.name, "ims_randomize", &function, err);
    randomizer->exit = (randomizer_function *)function;
    return ok && (function == NULL || randomizer->dbd->access != ACCESS_DEDB ||
                  describe_areas(dds, randomizer, err));
}

bool randomizer_choose(struct dd_table *dds, const struct sink *sink, struct randomizer *randomizer,
                       struct error *err)
{
    const char *name = randomizer->dbd->randomizer.name;
    if (!find_exit(dds, randomizer, err))
        return false;
    if (randomizer->exit != NULL)
        sink_say(sink, MSG_RANDOMIZER, "randomizer %s is taken from STEPLIB", name);
    else if (text_find_word("DFSHDC40 DBFHDC40 DBFHDC44", name) < 0)
        sink_say(sink, MSG_RANDOMIZER,
                 "STEPLIB has no %s.so, so the built-in randomizer stands in for %s", name, name);
    return true;
}

/* Stored databases depend on every bit of this. docs/file-formats.md states it. */
static uint32_t hash_key(const uint8_t *key, size_t length)
{
    uint64_t hash = length;
    for (size_t at = 0; at < length; at += 8) {
        uint8_t word[8] = {0};
        memcpy(word, key + at, smaller(length - at, sizeof word));
        hash = mix64(hash ^ get64(word));
    }
    return (uint32_t)(hash >> 32);
}

/* The second stage, which is independent of the first. */
static uint64_t place_within(const struct dbd *dbd, size_t area, uint32_t hash)
{
    return part_anchor(area, (uint32_t)((mix64(hash) >> 32) * anchors_in(dbd, area) >> 32));
}

static uint64_t place_in_areas(const struct dbd *dbd, uint32_t hash)
{
    if (dbd->randomizer.is_two_stage)
        return place_within(dbd, (size_t)((uint64_t)hash * dbd->data_set_count >> 32), hash);
    uint64_t total = randomizer_anchors_before(dbd, dbd->data_set_count);
    uint64_t point = (total >> 32) * hash + ((total & UINT32_MAX) * hash >> 32);
    size_t area = 0;
    for (; point >= anchors_in(dbd, area); area++)
        point -= anchors_in(dbd, area);
    return part_anchor(area, (uint32_t)point);
}

static bool accept_area(const struct randomizer *randomizer,
                        const struct ims_randomizer_request *request,
                        const struct ims_randomizer_answer *answer, const struct codepage *codepage,
                        uint64_t *anchor, struct error *err)
{
    if (answer->area < 1 || answer->area > request->area_count ||
        answer->block > request->areas[answer->area - 1].anchors)
        return fail(err, MSG_RANDOMIZER_ANSWER,
                    "randomizer %s sends key %s to area %" PRIu32 ", anchor point %" PRIu32
                    ", which %s does not have",
                    randomizer->dbd->randomizer.name,
                    codepage_format_key(codepage, request->key, request->key_length).text,
                    answer->area, answer->block, request->database);
    *anchor = answer->block != 0 ? part_anchor(answer->area - 1, answer->block - 1)
                                 : place_within(randomizer->dbd, answer->area - 1,
                                                hash_key(request->key, request->key_length));
    return true;
}

bool randomizer_place(const struct randomizer *randomizer, const uint8_t *key,
                      const struct codepage *codepage, uint64_t *anchor, struct error *err)
{
    const struct dbd *dbd = randomizer->dbd;
    uint32_t length = segment_key_length(dbd->by_code[1]);
    bool has_areas = dbd->access == ACCESS_DEDB;
    if (randomizer->exit == NULL) {
        /* Scaled, not divided, so that roots keep their rough order when the area is resized. */
        *anchor = has_areas ? place_in_areas(dbd, hash_key(key, length))
                            : (uint64_t)hash_key(key, length) * randomizer->blocks *
                                      randomizer->anchors_per_block >>
                                  32;
        return true;
    }
    const struct ims_randomizer_request request = {sizeof request,
                                                   dbd->name,
                                                   key,
                                                   length,
                                                   has_areas ? 0 : randomizer->blocks,
                                                   has_areas ? 1 : randomizer->anchors_per_block,
                                                   has_areas ? (uint32_t)dbd->data_set_count : 0,
                                                   randomizer->areas};
    struct ims_randomizer_answer answer = {0};
    int code = randomizer->exit(&request, &answer);
    if (code != 0)
        return fail(err, MSG_RANDOMIZER_ANSWER, "randomizer %s rejects key %s with code %d",
                    dbd->randomizer.name, codepage_format_key(codepage, key, length).text, code);
    if (has_areas)
        return accept_area(randomizer, &request, &answer, codepage, anchor, err);
    if (answer.block < 1 || answer.block > request.blocks || answer.anchor < 1 ||
        answer.anchor > request.anchors_per_block)
        return fail(err, MSG_RANDOMIZER_ANSWER,
                    "randomizer %s sends key %s to block %" PRIu32 ", anchor %" PRIu32
                    ", outside %" PRIu32 " blocks of %" PRIu32 " anchors",
                    dbd->randomizer.name, codepage_format_key(codepage, key, length).text,
                    answer.block, answer.anchor, request.blocks, request.anchors_per_block);
    *anchor = (uint64_t)(answer.block - 1) * request.anchors_per_block + answer.anchor - 1;
    return true;
}

bool randomizer_reopen(struct dd_table *dds, struct randomizer *randomizer,
                       const struct header *header, struct error *err)
{
    randomizer->is_absent = false;
    if (!header->is_randomized_by_exit)
        return true;
    if (!find_exit(dds, randomizer, err))
        return false;
    randomizer->is_absent = randomizer->exit == NULL;
    return !randomizer->is_absent ||
           fail(err, MSG_EXIT_ROUTINE, "the roots of %s were placed by %s.so, and STEPLIB lacks it",
                randomizer->dbd->name, randomizer->dbd->randomizer.name);
}
