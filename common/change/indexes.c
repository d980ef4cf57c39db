#include "change/indexes.h"

#include "change/parts.h"
#include "store/btree.h"
#include "store/hd/indirect.h"

#include <string.h>

bool indexes_have_source(const struct open_database *owner, const struct dbd_segment *type)
{
    for (size_t i = 0; i < owner->index_count; i++)
        if (owner->indexes[i].indexer.xdfld->source == type)
            return true;
    return false;
}

/* What a segment is known by in entries: in a HALDB its ILK, and else its address. */
static bool identify(const struct segment_ref *ref, uint64_t *identity, struct error *err)
{
    struct segment segment = {.ilk = ref->address};
    bool ok = ref->type->ilk == 0 || ref->address == 0 || ref_fetch(ref, &segment, err);
    *identity = segment.ilk;
    return ok;
}

bool indexes_check(struct open_database *owner, const struct segment *segment, const uint8_t *key,
                   uint64_t own, enum refusal *refusal, struct error *err)
{
    if (owner->index_count > 0 &&
        !identify(
            &(struct segment_ref){owner, &owner->store->layout.types[segment->type->code], own},
            &own, err))
        return false;
    for (const struct open_index *index = owner->indexes;
         index < owner->indexes + owner->index_count; index++) {
        const struct indexer *indexer = &index->indexer;
        struct open_database *holder = NULL;
        uint8_t entry[MAX_ENTRY_LENGTH];
        const uint8_t *found = NULL;
        bool has_entry = false;
        if (indexer->xdfld->source != segment->type || !indexer->is_unique)
            continue;
        if (!indexer_make(indexer, &(struct index_source){.segment = segment, .key = key}, entry,
                          &has_entry, err) ||
            (has_entry &&
             ((holder = session_part_for_key(index->session, index->entries, entry, err)) == NULL ||
              !btree_seek(&(struct btree_cursor){.set = store_index(holder->store)}, entry, false,
                          &found, err))))
            return false;
        if (found != NULL && memcmp(found, entry, indexer->layout.key_length) == 0 &&
            get64(found + indexer->layout.key_length) != own)
            *refusal = REFUSAL_DUPLICATE_IN_INDEX;
    }
    return true;
}

static bool find_ancestor(struct segment_ref ref, const struct dbd_segment *wanted,
                          uint64_t *address, struct error *err)
{
    for (struct segment segment; ref.type->type != wanted;
         ref.type = store_parent_type(ref.owner->store, ref.type)) {
        if (!ref_fetch(&ref, &segment, err))
            return false;
        ref.address = store_parent_of(ref.owner->store, &segment);
    }
    *address = ref.address;
    return true;
}

static bool change_entry(const struct open_index *index, const uint8_t *entry, bool inserts,
                         struct error *err)
{
    struct open_database *holder = session_part_for_key(index->session, index->entries, entry, err);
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

bool indexes_update(const struct segment_ref *ref, const struct segment *old,
                    const struct segment *new, struct error *err)
{
    const struct open_database *owner = ref->owner;
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    if (!indexes_have_source(owner, ref->type->type))
        return true;
    if (!store_concatenated_key(owner->store, ref->type, ref->address, key, err))
        return false;
    for (const struct open_index *index = owner->indexes;
         index < owner->indexes + owner->index_count; index++) {
        uint8_t pointer_set[POINTER_SET_SIZE];
        struct index_source source = {.key = key, .pointer_set = pointer_set};
        struct segment_ref target = {ref->owner,
                                     &owner->store->layout.types[index->index.target->code], 0};
        uint64_t ilk = 0;
        if (index->indexer.xdfld->source != ref->type->type)
            continue;
        if (!identify(ref, &source.identity, err) ||
            !find_ancestor(*ref, index->index.target, &target.address, err) ||
            !identify(&target, &ilk, err))
            return false;
        source.target = target.address;
        indirect_put(pointer_set, store_header(owner->store), target.address, ilk);
        if (!update_index(index, &source, (const struct segment *const[]){old, new}, err))
            return false;
    }
    return true;
}
