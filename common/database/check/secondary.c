/* A secondary index, beside the entries that its source segments call for. */
#include "database/check/passes.h"
#include "database/relations/indexer.h"
#include "dd/work_files.h"
#include "schema/key_path.h"
#include "store/hd/cursor.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct comparison {
    struct check *check;
    struct database *index;
    struct indexer indexer;
    struct sort *sort;
    struct key_path key_path;
    struct btree_cursor tree;
    const uint8_t *stored; /* NULL after the last */
    struct sort_record expected;
    uint8_t latest[MAX_ENTRY_LENGTH]; /* the stored entry before */
};

static bool expect_entry(void *context, const struct segment *segment, struct error *err)
{
    struct comparison *comparison = context;
    const struct indexer *indexer = &comparison->indexer;
    const struct key_path *key_path = &comparison->key_path;
    key_path_enter(&comparison->key_path, segment, segment->addresses.own);
    if (segment->type != indexer->xdfld->source)
        return true;

    const struct index_source source = {segment, key_path->key, segment->addresses.own,
                                        key_path->addresses[indexer->index->target->level], NULL};
    uint8_t entry[MAX_ENTRY_LENGTH];
    bool has_entry = false;
    if (!indexer_make(indexer, &source, entry, &has_entry, err))
        return false;
    return !has_entry || sort_put(comparison->sort, entry, entry_pointer_offset(&indexer->layout),
                                  entry_length(&indexer->layout), err);
}

static void finding(const struct comparison *comparison, const uint8_t *entry, const char *fault)
{
    const struct indexer *indexer = &comparison->indexer;
    struct store *store = &comparison->check->database->store;
    uint64_t source = get64(entry + indexer->layout.key_length);
    struct error found;
    error_set(
        &found, MSG_SECONDARY_ENTRY,
        "%s, block %" PRIu64 ": the entry %s of index %s, for %s at RBA %" PRIu64 ", %s",
        comparison->tree.set->file.label, comparison->tree.path[0].block,
        codepage_format_key(&store->codepage, entry, indexer->layout.key_length).text,
        indexer->index->name,
        store_describe(store, &store->layout.types[indexer->xdfld->source->code], source).text,
        source, fault);
    check_report(comparison->check, &found);
}

/* Passes over the entries of the others in a shared index. */
static bool next_stored(struct comparison *comparison, struct error *err)
{
    const struct indexer *indexer = &comparison->indexer;
    bool is_shared = indexer->index->index_dbd->alias_count > 0;
    bool has_latest = comparison->stored != NULL;
    if (has_latest)
        memcpy(comparison->latest, comparison->stored, indexer->layout.key_length);
    do {
        if (!btree_next(&comparison->tree, &comparison->stored, err))
            return false;
    } while (comparison->stored != NULL && is_shared && comparison->stored[0] != indexer->constant);
    if (comparison->stored != NULL && has_latest && indexer->is_unique &&
        memcmp(comparison->latest, comparison->stored, indexer->layout.key_length) == 0)
        finding(comparison, comparison->stored, "repeats a unique key");
    return true;
}

static bool merge_entries(struct comparison *comparison, struct error *err)
{
    const struct sort_record *expected = &comparison->expected;
    bool ok =
        next_stored(comparison, err) && sort_next(comparison->sort, &comparison->expected, err);
    while (ok && (comparison->stored != NULL || expected->key != NULL)) {
        int order = comparison->stored == NULL ? 1
                    : expected->key == NULL
                        ? -1
                        : memcmp(comparison->stored, expected->key, expected->key_length);
        if (order < 0)
            finding(comparison, comparison->stored, "should not be there");
        else if (order > 0)
            finding(comparison, expected->key, "is missing");
        else if (!indexer_entries_match(&comparison->indexer, comparison->stored, expected->key))
            finding(comparison, expected->key, "has the wrong target or data");
        comparison->check->entries_checked += order == 0;
        ok = (order > 0 || next_stored(comparison, err)) &&
             (order < 0 || sort_next(comparison->sort, &comparison->expected, err));
    }
    return ok;
}

static bool compare(struct comparison *comparison, struct error *err)
{
    struct check *check = comparison->check;
    struct check own = {.database = comparison->index,
                        .most_listed = check->most_listed,
                        .findings = check->findings};
    bool ok = check_blocks(&own, 0, err);
    if (ok && own.stored[0].damaged_blocks == 0) {
        check->findings = own.findings;
        ok = cursor_for_each(&check->database->store, expect_entry, comparison, err) &&
             merge_entries(comparison, err);
        own.findings = check->findings;
        if (ok)
            check_tree_totals(&own, 0, &comparison->tree);
    }
    check->findings = own.findings;
    check->indexes_checked += ok;
    return ok || check_report_damage(check, err);
}

bool check_secondary(struct check *check, const struct secondary_index *index,
                     struct database *other, struct error *err)
{
    struct database *database = check->database;
    struct comparison *comparison = allocate(sizeof *comparison, err);
    if (comparison == NULL)
        return false;
    comparison->check = check;
    comparison->index = other;
    comparison->tree.set = store_index(&other->store);
    bool ok =
        indexer_open(&comparison->indexer, database->env, index, &database->store.codepage, err);
    if (ok) {
        comparison->sort = dd_open_sort(database->env->dds, database->env->memory / 2, err);
        ok = comparison->sort != NULL && compare(comparison, err);
    } else if (err->id == MSG_EXIT_ROUTINE) {
        check_leave_out(check, err, "the entries of %s are not checked", index->name);
        ok = true;
    }
    sort_close(comparison->sort);
    free(comparison);
    return ok;
}
