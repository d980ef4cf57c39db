#include "database/lineage/provenance.h"

#include "base/crc32c.h"
#include "base/text.h"
#include "recon/partitions.h"
#include "recon/unloads.h"

#include <string.h>

/* The stamp of a content that has had no commit says how it began. */
enum { LOADED_BY_PROGRAM = 1 };

static const struct catalog *catalog_of(const struct environment *env)
{
    const struct recon *recon = dbrc_active(env->dbrc);
    return recon != NULL ? &recon->catalog : NULL;
}

/* An index from MIGRATX has a scope without a name. */
static bool has_partitions(const struct coverage *input)
{
    return input->count > 0 && input->scopes[0].name[0] != '\0';
}

static bool has_range(const struct scope *scope, const struct dbd *dbd)
{
    const struct key_range *range = dbd->range;
    const size_t length = segment_key_length(dbd->by_code[1]);
    if (range->selection != 0 || scope->range.selection != 0)
        return range->selection == scope->range.selection;
    return range->has_low == scope->range.has_low &&
           memcmp(range->high, scope->range.high, length) == 0 &&
           (!range->has_low || memcmp(range->low, scope->range.low, length) == 0);
}

static void read_scopes(const struct dbd *dbd, const struct supply *supply,
                        struct provenance *provenance)
{
    const struct scope *own = coverage_find(supply->input, dbd->name);
    if (!has_partitions(supply->input))
        return;
    provenance->kind = PROVENANCE_OURS;
    if (own == NULL)
        return;
    provenance->own = own->content;
    provenance->is_exact = own->segment_count == supply->segment_count && has_range(own, dbd);
}

static void read_digests(const struct catalog *catalog, const struct unit *unit,
                         const struct supply *supply, struct provenance *provenance)
{
    const struct coverage *input = supply->input;
    struct unloaded_unit found;
    for (size_t i = 0; catalog != NULL && i < input->digest_count; i++)
        if (unloads_find(catalog, unit, input->digests[i], &found))
            *provenance = (struct provenance){PROVENANCE_OURS, found.content,
                                              input->digest_count == 1 &&
                                                  found.segment_count == supply->segment_count};
}

void provenance_read(const struct environment *env, const struct layout *layout,
                     const struct supply *supply, struct provenance *provenance)
{
    const struct unit unit = unit_of(layout->dbd, layout->sets[0].dd);
    *provenance = (struct provenance){.kind = PROVENANCE_NONE};
    if (supply->supplier == SUPPLIER_PROGRAM && supply->segment_count > 0)
        provenance->kind = PROVENANCE_PROGRAM;
    if (supply->supplier != SUPPLIER_UNLOAD)
        return;
    if (supply->input->has_segments)
        provenance->kind = PROVENANCE_FOREIGN;
    if (layout->dbd->range != NULL)
        read_scopes(layout->dbd, supply, provenance);
    else
        read_digests(catalog_of(env), &unit, supply, provenance);
    provenance->is_exact = provenance->is_exact && identity_is_known(&provenance->own.load);
}

/* Whether some of a scope's records may belong to a partition. */
static bool may_supply(const struct scope *scope, const struct dbd *dbd)
{
    const struct key_range *range = dbd->range;
    const size_t length = segment_key_length(dbd->by_code[1]);
    return range->selection != 0 || scope->range.selection != 0 ||
           scope->segment_count == UNCOUNTED ||
           ((!range->has_low || memcmp(scope->range.high, range->low, length) > 0) &&
            (!scope->range.has_low || memcmp(range->high, scope->range.low, length) > 0));
}

static void stir(uint64_t halves[2], uint64_t value)
{
    halves[0] = mix64(halves[0] + value + 1);
    halves[1] = mix64(halves[1] ^ value) + halves[0];
}

/*
 * The same input gives a unit the same line, so that a reload which is run again is seen to lose
 * nothing. Leaves `line` alone if the input cannot be told from another.
 */
static void derive_line(const struct layout *layout, const struct supply *supply,
                        struct identity *line)
{
    const struct coverage *input = supply->input;
    const struct key_range *range = layout->dbd->range;
    uint64_t halves[2] = {crc32c(0, layout->sets[0].dd, strlen(layout->sets[0].dd)),
                          supply->segment_count};
    if (range != NULL ? !has_partitions(input) : input->digest_count == 0)
        return;
    for (size_t i = 0; range == NULL && i < input->digest_count; i++)
        stir(halves, input->digests[i]);
    for (size_t i = 0; range != NULL && i < input->count; i++) {
        const struct data_state *content = &input->scopes[i].content;
        if (!may_supply(&input->scopes[i], layout->dbd))
            continue;
        if (!identity_is_known(&content->load))
            return;
        stir(halves, get64(content->load.bytes) + content->update_count);
        stir(halves, content->update_stamp);
    }
    if (range != NULL)
        stir(halves, crc32c(crc32c(range->selection, range->low, sizeof range->low), range->high,
                            sizeof range->high));
    put64(line->bytes, halves[0]);
    put64(line->bytes + 8, halves[1]);
}

/* Segments that have just been given ILKs are new to every pointer, whatever they hold. */
void provenance_name_content(const struct environment *env, const struct layout *layout,
                             const struct supply *supply, struct header *header)
{
    struct provenance provenance;
    provenance_read(env, layout, supply, &provenance);
    header->changed_at = header->loaded_at;
    header->content = (struct data_state){
        header->load, 0, provenance.kind == PROVENANCE_PROGRAM ? LOADED_BY_PROGRAM : 0};
    if (header->partition.last_serial > 0)
        return;
    if (provenance.is_exact)
        header->content = provenance.own;
    else
        derive_line(layout, supply, &header->content.load);
}

bool content_is_program_load(const struct data_state *content)
{
    return content->update_count == 0 && content->update_stamp == LOADED_BY_PROGRAM;
}

bool provenance_holds(const struct environment *env, const struct layout *layout,
                      const struct supply *supply, const struct data_state *content)
{
    const struct catalog *catalog = catalog_of(env);
    const struct coverage *input = supply->input;
    const struct unit unit = unit_of(layout->dbd, layout->sets[0].dd);
    struct unloaded_unit found;
    if (layout->dbd->range != NULL) {
        const struct scope *own = coverage_find(input, unit.part);
        return own != NULL && lineage_holds(catalog, &unit, &own->content, content);
    }
    for (size_t i = 0; catalog != NULL && i < input->digest_count; i++)
        if (unloads_find(catalog, &unit, input->digests[i], &found) &&
            lineage_holds(catalog, &unit, &found.content, content))
            return true;
    return false;
}

/* Whether the partition that a scope describes has its content, by RECON. */
static bool is_as_seen(const struct catalog *catalog, const struct scope *scope)
{
    struct recon_record seen;
    return lineage_last_seen(catalog, scope->name, partition_dd(scope->name, 'A').text, &seen) &&
           data_state_equal(&seen.content, &scope->content);
}

bool provenance_is_move(const struct environment *env, const struct layout *layout,
                        const struct supply *supply)
{
    const struct catalog *catalog = catalog_of(env);
    const struct coverage *input = supply->input;
    bool is_move = layout->dbd->range != NULL && !supply->is_selective;
    for (size_t i = 0; is_move && !input->is_present && i < input->count; i++)
        is_move = is_as_seen(catalog, &input->scopes[i]);
    return is_move;
}

bool provenance_find_stranger(const struct environment *env, const struct unit *unit,
                              const struct supply *supply, char owner[NAME_SIZE])
{
    const struct catalog *catalog = catalog_of(env);
    const struct coverage *input = supply->input;
    struct unloaded_unit found;
    for (size_t i = 0; catalog != NULL && i < input->digest_count; i++)
        if (!unloads_find(catalog, unit, input->digests[i], &found) &&
            unloads_find_owner(catalog, input->digests[i], owner))
            return true;
    return false;
}

bool provenance_record_moves(struct recon *recon, const char *master, const struct coverage *input,
                             struct error *err)
{
    for (size_t i = 0; has_partitions(input) && i < input->count; i++) {
        const struct scope *scope = &input->scopes[i];
        struct unit unit;
        text_copy(unit.whole, sizeof unit.whole, master);
        text_copy(unit.part, sizeof unit.part, scope->name);
        struct recon_record partition;
        const bool is_disabled = partition_get(&recon->catalog, scope->name, &partition) &&
                                 (partition.flags & FLAG_DISABLED) != 0;
        if ((is_disabled || !is_as_seen(&recon->catalog, scope)) &&
            !lineage_add_fork(recon, &unit, &scope->content.load, &scope->content, FLAG_MOVED, err))
            return false;
    }
    return true;
}
