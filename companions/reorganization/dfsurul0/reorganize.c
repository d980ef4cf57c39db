/* The R statement: a HISAM database or an index, copied in order into new data sets. */
#include "dataset/unload_reader.h"
#include "dd/work_files.h"
#include "result.h"
#include "schema/relations.h"
#include "store/hd/cursor.h"
#include "store/tree_file.h"

#include <inttypes.h>

struct copying {
    struct operation_result *result;
    uint64_t dependents; /* of the latest root */
    uint32_t root_length;
};

static void spread_add(struct spread *spread, uint64_t value)
{
    spread->least = spread->count++ == 0 ? value : smaller(spread->least, value);
    spread->most = larger(spread->most, value);
    spread->total += value;
}

static void end_record(struct copying *copying)
{
    if (copying->dependents > 0)
        spread_add(&copying->result->chains, copying->dependents);
    else if (copying->root_length > 0)
        spread_add(&copying->result->lone_roots, copying->root_length);
    copying->dependents = 0;
}

static bool copy_segment(void *context, const struct segment *segment, struct error *err)
{
    struct copying *copying = context;
    if (segment->type->parent == NULL) {
        end_record(copying);
        copying->root_length = segment->length;
    } else {
        copying->dependents++;
    }
    tally_add(&copying->result->tally, segment);
    return loader_add(copying->result->loader, segment, (struct origin){0}, err);
}

static bool check_movable(struct step *step, struct library *library, const struct dbd *dbd,
                          struct error *err)
{
    struct relations relations = {0};
    if (dbd->access != ACCESS_HISAM)
        return fail(err, MSG_UNSUPPORTED,
                    "%s has ACCESS=%s, but dfsurul0 is for HISAM and index databases" HINT
                    "use dfsurgu0 and dfsurgl0",
                    dbd->name, access_name(dbd->access));
    if (!relations_add(&relations, library, dbd, &step->arena, err))
        return false;
    bool has_pointers = relations.index_count > 0;
    for (size_t i = 0; i < relations.relationship_count; i++)
        has_pointers = has_pointers || relations.relationships[i].child->points_to_logical_parent;
    return !has_pointers || fail(err, MSG_UNSUPPORTED,
                                 "%s has a secondary index or direct logical pointers, which this "
                                 "reorganization would break" HINT "use dfsurgu0 and dfsurgl0",
                                 dbd->name);
}

static bool reorganize_hisam(struct step *step, struct library *library,
                             const struct operation *operation, struct operation_result *result,
                             struct error *err)
{
    struct database *database = database_open(&step->env, library, operation->database, err);
    if (database == NULL)
        return false;
    const struct load_request request = {
        .name = operation->database,
        .source = {.supplier = SUPPLIER_DATABASE, .original = database},
        .target = {.is_scratch_copy = true,
                   .block_sizes = {operation->block_sizes[0], operation->block_sizes[1]}}};
    struct copying copying = {.result = result};
    result->dbd = database->dbd;
    result->loader = loader_open(&step->env, library, &request, NULL, err);
    bool ok = result->loader != NULL &&
              cursor_for_each(&database->store, copy_segment, &copying, err) &&
              database_check_total(database, result->tally.total, err) &&
              loader_finish(result->loader, err);
    end_record(&copying);
    tally_end_record(&result->tally);
    for (; ok && result->count < loader_part(result->loader, 0)->set_count; result->count++) {
        result->files[result->count] = loader_part(result->loader, 0)->files[result->count];
        result->headers[result->count] = loader_part(result->loader, 0)->headers[result->count];
    }
    database_close(database);
    return ok;
}

/* A primary index keeps the identity and the state that pair it with its database. */
static bool copy_tree(struct step *step, struct data_set *set, bool is_primary, uint32_t block_size,
                      struct operation_result *result, struct error *err)
{
    struct header header = set->header;
    struct buffer structure = {0};
    struct tree_file tree = {0};
    struct btree_cursor cursor = {.set = set};
    const uint8_t *entry = NULL;
    header.block_size = block_size;
    bool ok = (is_primary || identity_create(&header.load, err)) &&
              data_set_read_structure(set, &structure, err) &&
              dd_open_scratch(&step->dds, &result->scratch, err) &&
              tree_file_open(&tree, &result->scratch, &header, &set->ties, &structure,
                             step->env.memory, err);
    do
        ok = ok && btree_next(&cursor, &entry, err) &&
             (entry == NULL || tree_file_add(&tree, entry, err));
    while (ok && entry != NULL);
    if (ok && cursor.entries_seen != set->header.tree.entry_count)
        ok =
            fail(err, MSG_INDEX_ENTRY, "%s has %" PRIu64 " entries, but its header counts %" PRIu64,
                 set->file.label, cursor.entries_seen, set->header.tree.entry_count);
    ok = ok && tree_file_finish(&tree, err);
    result->headers[0] = tree.header;
    tree_file_close(&tree);
    buffer_free(&structure);
    return ok;
}

static bool reorganize_index(struct step *step, const struct definition *definition,
                             const struct layout *layout, const struct operation *operation,
                             struct operation_result *result, struct error *err)
{
    const struct set_layout *planned = &layout->sets[layout->tree_set];
    uint32_t block_size = operation->block_sizes[0] != 0
                              ? choose_block_size(operation->block_sizes[0], planned->least_size)
                              : planned->block_size;
    struct data_set set = {0};
    bool ok = database_open_data_set(&step->env, definition, layout, layout->tree_set, &set, err) &&
              copy_tree(step, &set, !layout->is_secondary_index, block_size, result, err);
    data_set_close(&set);
    return ok;
}

bool reorganize(struct step *step, struct library *library, const struct operation *operation,
                struct operation_result *result, struct error *err)
{
    const struct dbd *dbd = library_require_dbd(library, operation->database, err);
    struct definition definition = {0};
    struct layout layout;
    size_t set = 0;
    bool ok =
        dbd != NULL && (dbd->access == ACCESS_INDEX || check_movable(step, library, dbd, err)) &&
        definition_plan(&step->env, library, operation->database, &definition, &layout, err) &&
        definition_find_set(&layout, operation->database, operation->data_set, &set, err);
    if (ok && set != layout.tree_set)
        ok = fail(err, MSG_WRONG_DATA_SET,
                  "%s is the overflow data set of %s" HINT "name its DD1, %s", operation->data_set,
                  dbd->name, layout.sets[0].dd);
    ok = ok && (dbd->access == ACCESS_INDEX
                    ? reorganize_index(step, &definition, &layout, operation, result, err)
                    : reorganize_hisam(step, library, operation, result, err));
    if (ok && dbd->access == ACCESS_INDEX)
        result_describe_index(result, dbd);
    buffer_free(&definition.structure);
    return ok;
}
