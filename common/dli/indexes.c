#include "dli/indexes.h"

#include "dli/parts.h"
#include "store/hd/indirect.h"

#include <string.h>

bool indexes_have_source(const struct member *member, const struct dbd_segment *type)
{
    for (size_t i = 0; i < member->index_count; i++)
        if (member->indexes[i].indexer.xdfld->source == type)
            return true;
    return false;
}

/* What a segment is known by in entries: in a HALDB its ILK, and else its address. */
static bool identify(const struct site *site, uint64_t *identity, struct error *err)
{
    struct segment segment = {.ilk = site->address};
    bool ok = site->type->ilk == 0 || site->address == 0 || site_fetch(site, &segment, err);
    *identity = segment.ilk;
    return ok;
}

bool indexes_check(struct member *member, const struct segment *segment, const uint8_t *key,
                   uint64_t own, const char **status, struct error *err)
{
    if (member->index_count > 0 &&
        !identify(&(struct site){member, &member->store->layout.types[segment->type->code], own},
                  &own, err))
        return false;
    for (const struct open_index *index = member->indexes;
         index < member->indexes + member->index_count; index++) {
        const struct indexer *indexer = &index->indexer;
        struct member *holder = NULL;
        uint8_t entry[MAX_ENTRY_LENGTH];
        const uint8_t *found = NULL;
        bool has_entry = false;
        if (indexer->xdfld->source != segment->type || !indexer->is_unique)
            continue;
        if (!indexer_make(indexer, &(struct index_source){.segment = segment, .key = key}, entry,
                          &has_entry, err) ||
            (has_entry &&
             ((holder = session_select_PART(index->dli, index->entries, entry, err)) == NULL ||
              !btree_seek(&(struct btree_cursor){.set = store_index(holder->store)}, entry, false,
                          &found, err))))
            return false;
        if (found != NULL && memcmp(found, entry, indexer->layout.key_length) == 0 &&
            get64(found + indexer->layout.key_length) != own)
            *status = "NI";
    }
    return true;
}

static bool find_ancestor(struct site site, const struct dbd_segment *wanted, uint64_t *address,
                          struct error *err)
{
    for (struct segment segment; site.type->type != wanted;
         site.type = store_parent_type(site.member->store, site.type)) {
        if (!site_fetch(&site, &segment, err))
            return false;
        site.address = store_parent_of(site.member->store, &segment);
    }
    *address = site.address;
    return true;
}

static bool change_entry(const struct open_index *index, const uint8_t *entry, bool inserts,
                         struct error *err)
{
    struct member *holder = session_select_PART(index->dli, index->entries, entry, err);
    return holder != NULL &&
           (inserts ? btree_insert : btree_delete)(store_index(holder->store), entry, err);
}

static bool update_index(const struct open_index *index, struct index_source *source,
                         const struct segment *const contents[2], struct error *err)
{
    uint8_t entries[2][MAX_ENTRY_LENGTH];
    bool has_entry[2] = {false, false};
    for (size_t i = 0; i < 2; i++) {
        source->segment = contents[i];
        if (contents[i] != NULL &&
            !indexer_make(&index->indexer, source, entries[i], &has_entry[i], err))
            return false;
    }
    if (has_entry[0] && has_entry[1] &&
        indexer_entries_match(&index->indexer, entries[0], entries[1]))
        return true;
    return (!has_entry[0] || change_entry(index, entries[0], false, err)) &&
           (!has_entry[1] || change_entry(index, entries[1], true, err));
}

bool indexes_update(const struct site *site, const struct segment *old, const struct segment *new,
                    struct error *err)
{
    const struct member *member = site->member;
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    if (!indexes_have_source(member, site->type->type))
        return true;
    if (!store_concatenated_key(member->store, site->type, site->address, key, err))
        return false;
    for (const struct open_index *index = member->indexes;
         index < member->indexes + member->index_count; index++) {
        uint8_t pointer_set[POINTER_SET_SIZE];
        struct index_source source = {.key = key, .pointer_set = pointer_set};
        struct site target = {site->member, &member->store->layout.types[index->index.target->code],
                              0};
        uint64_t ilk = 0;
        if (index->indexer.xdfld->source != site->type->type)
            continue;
        if (!identify(site, &source.identity, err) ||
            !find_ancestor(*site, index->index.target, &target.address, err) ||
            !identify(&target, &ilk, err))
            return false;
        source.target = target.address;
        indirect_put(pointer_set, store_header(member->store), target.address, ilk);
        if (!update_index(index, &source, (const struct segment *const[]){old, new}, err))
            return false;
    }
    return true;
}
