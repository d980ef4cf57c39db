#include "database/haldb/indirect_entries.h"

#include "store/hd/indirect.h"

void indirect_path_enter(struct indirect_path *path, const struct store *store,
                         const struct segment *segment)
{
    const uint64_t address = segment->addresses.own;
    path->ilk = segment->ilk != 0
                    ? segment->ilk
                    : indirect_migration_ilk(store->layout.types[segment->type->code].set, address);
    key_path_enter(&path->keys, segment, address);
    indirect_put(path->pointer_sets[segment->type->level],
                 segment->ilk != 0 ? store_header(store) : NULL, address, path->ilk);
}

bool indirect_make_entry(const struct indirect_path *path, const struct indexer *indexer,
                         const struct segment *segment, uint8_t *entry, bool *has_entry,
                         struct error *err)
{
    const struct index_source source = {segment, path->keys.key, path->ilk, 0,
                                        path->pointer_sets[indexer->index->target->level]};
    *has_entry = false;
    return segment->type != indexer->xdfld->source ||
           indexer_make(indexer, &source, entry, has_entry, err);
}
