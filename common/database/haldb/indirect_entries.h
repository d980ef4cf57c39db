/* Makes the entries of a PSINDEX from the segments of the database that it indexes. */
#ifndef DATABASE_HALDB_INDIRECT_ENTRIES_H
#define DATABASE_HALDB_INDIRECT_ENTRIES_H

#include "database/relations/indexer.h"
#include "schema/key_path.h"
#include "store/hd/store.h"

/* The latest segment and its ancestors, as an entry points to them. A zeroed one is ready. */
struct indirect_path {
    struct key_path keys;
    uint64_t ilk;
    uint8_t pointer_sets[MAX_LEVELS + 1][POINTER_SET_SIZE];
};

/* Segments come in hierarchic order. One that has no ILK is taken to get that of a migration. */
void indirect_path_enter(struct indirect_path *path, const struct store *store,
                         const struct segment *segment);

/* As indexer_make, for the segment just entered, which need not be of the index's source type. */
bool indirect_make_entry(const struct indirect_path *path, const struct indexer *indexer,
                         const struct segment *segment, uint8_t *entry, bool *has_entry,
                         struct error *err);

#endif
