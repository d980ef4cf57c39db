#include "reorg/unload/index_unloads.h"

#include "base/text.h"
#include "database/haldb/indirect_entries.h"
#include "database/relations/indexer.h"
#include "dd/work_files.h"
#include "reorg/unload/output.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORK_FILES = 99 }; /* a DD name has two digits for the number */

/*
 * The unload of one index. The DBD of the future PSINDEX need not exist yet, so the members from
 * `index` to `xdfld` are a stand-in for it, with just what the indexer and the output look at.
 */
struct index_unload {
    struct secondary_index index;
    struct dbd dbd;
    struct dbd_segment entry;
    struct dbd_field key;
    struct dbd_lchild back;   /* in the index's DBD */
    struct dbd_lchild lchild; /* in the indexed database's DBD */
    struct dbd_xdfld xdfld;

    struct indexer indexer;
    struct sort *sort;
    struct unload_output output;
    struct scope scope; /* has no name, and so stands for all of the index */
    char dd[NAME_SIZE];
};

struct index_unloads {
    struct environment *env;
    struct indirect_path path;
    size_t count;
    struct index_unload list[];
};

/*
 * The keys of a PSINDEX must be unique, and its /SX field holds an ILK. So this widens any /SX
 * field to the size of an ILK, and adds one if the key would not be unique without it.
 */
static bool widen_subsequence(const struct secondary_index *old, struct dbd_xdfld *xdfld,
                              struct error *err)
{
    static const struct dbd_field identity = {
        .name = "/SX", .role = FIELD_SUBSEQUENCE, .length = ILK_SIZE};
    struct field_list *list = &xdfld->subsequence;
    bool is_unique =
        old->entry->key->sequence == SEQUENCE_UNIQUE &&
        old->entry->key->length == xdfld->constant.is_given + xdfld->search.length + list->length;
    for (size_t i = 0; i < list->count; i++) {
        if (list->fields[i]->role != FIELD_SUBSEQUENCE)
            continue;
        list->length += ILK_SIZE - list->fields[i]->length;
        list->fields[i] = &identity;
        is_unique = true;
    }
    if (!is_unique && list->count < MAX_XDFLD_FIELDS) {
        list->fields[list->count++] = &identity;
        list->length += ILK_SIZE;
        is_unique = true;
    }
    return (is_unique && xdfld->search.length + list->length < MAX_KEY_LENGTH) ||
           fail(err, MSG_UNSUPPORTED, "the key of index %s has no room for a /SX field of %d bytes",
                old->name, ILK_SIZE);
}

static bool describe_as_psindex(struct index_unload *unload, const struct secondary_index *old,
                                struct error *err)
{
    struct dbd_xdfld *xdfld = &unload->xdfld;
    *xdfld = *old->lchild->xdfld;
    if (!widen_subsequence(old, xdfld, err))
        return false;
    unload->lchild = (struct dbd_lchild){
        .role = LCHILD_SECONDARY_INDEX, .pointer = LCHILD_INDEX, .xdfld = xdfld};
    unload->back.root_key_size = segment_key_length(old->dbd->by_code[1]);
    unload->key = (struct dbd_field){.length = xdfld->constant.is_given + xdfld->search.length +
                                               xdfld->subsequence.length,
                                     .sequence = SEQUENCE_UNIQUE};
    unload->entry =
        (struct dbd_segment){.code = 1,
                             .level = 1,
                             .key = &unload->key,
                             .lchildren = &unload->back,
                             .max_length = unload->key.length + xdfld->duplicate_data.length};
    text_copy(unload->entry.name, sizeof unload->entry.name, old->entry->name);
    memcpy(unload->entry.ebcdic_name, old->entry->ebcdic_name, NAME_LENGTH);
    unload->dbd = (struct dbd){.access = ACCESS_PSINDEX,
                               .segments = {&unload->entry},
                               .segment_count = 1,
                               .by_code = {NULL, &unload->entry},
                               .code_count = 1};
    unload->index = (struct secondary_index){old->name,   old->dbd,       &unload->dbd,
                                             old->target, &unload->entry, &unload->lchild};
    return true;
}

static bool open_next(struct index_unloads *unloads, const struct relations *relations,
                      const struct codepage *codepage, struct error *err)
{
    static const struct dd *const no_dds[MAX_COPIES] = {NULL}; /* copies_open finds the DD */
    struct environment *env = unloads->env;
    struct index_unload *unload = &unloads->list[unloads->count];
    const struct dd *unused = NULL;
    char sort_dd[NAME_SIZE] = "";
    const struct secondary_index *old = &relations->indexes[unloads->count++];
    text_append(unload->dd, sizeof unload->dd, "DFSWRK%02zu", unloads->count);
    text_append(sort_dd, sizeof sort_dd, "DFSSRT%02zu", unloads->count);
    unload_output_init(&unload->output, env, &unload->dbd, no_dds, false);
    text_copy(unload->scope.codepage, sizeof unload->scope.codepage, codepage->name);
    /* DFSSRTnn is looked up only so that a job which gives it is not told that it is unknown. */
    if (!describe_as_psindex(unload, old, err) ||
        !indexer_open(&unload->indexer, env, &unload->index, codepage, err) ||
        !dd_find(env->dds, sort_dd, &unused, err) ||
        !copies_open(&unload->output.copies, unload->dd, "", err)) {
        error_locate(err, "index %s", old->name);
        return false;
    }
    unload->sort = dd_open_sort(env->dds, env->memory / 2 / relations->index_count, err);
    return unload->sort != NULL;
}

struct index_unloads *index_unloads_open(struct environment *env, struct library *library,
                                         const struct dbd *dbd, const struct codepage *codepage,
                                         struct error *err)
{
    struct relations relations = {0};
    if (!relations_add(&relations, library, dbd, env->arena, err) ||
        !(relations.index_count <= MOST_WORK_FILES ||
          fail(err, MSG_UNSUPPORTED, "%s has more than %d secondary indexes", dbd->name,
               MOST_WORK_FILES)))
        return NULL;
    struct index_unloads *unloads =
        allocate(sizeof *unloads + relations.index_count * sizeof unloads->list[0], err);
    if (unloads == NULL)
        return NULL;
    unloads->env = env;
    bool ok = true;
    while (ok && unloads->count < relations.index_count)
        ok = open_next(unloads, &relations, codepage, err);
    if (ok)
        return unloads;
    index_unloads_close(unloads);
    return NULL;
}

bool index_unloads_add(struct index_unloads *unloads, const struct store *store,
                       const struct segment *segment, struct error *err)
{
    indirect_path_enter(&unloads->path, store, segment);
    for (struct index_unload *unload = unloads->list; unload < unloads->list + unloads->count;
         unload++) {
        const struct entry_layout *layout = &unload->indexer.layout;
        uint8_t entry[MAX_ENTRY_LENGTH];
        bool has_entry = false;
        if (!indirect_make_entry(&unloads->path, &unload->indexer, segment, entry, &has_entry,
                                 err) ||
            (has_entry && !sort_put(unload->sort, entry, entry_pointer_offset(layout),
                                    entry_length(layout), err)))
            return false;
    }
    return true;
}

static bool write_entries(struct index_unload *unload, struct error *err)
{
    struct unload_output *output = &unload->output;
    if (!unload_output_write_header(output, err) ||
        !unload_output_write_scope(output, &unload->scope, 0, err))
        return false;
    for (struct sort_record record; sort_next(unload->sort, &record, err);) {
        uint8_t data[MAX_ENTRY_LENGTH];
        if (record.key == NULL)
            return unload_output_write_trailer(output, err) && copies_publish(&output->copies, err);
        const struct segment segment = entry_as_segment(&unload->dbd, record.key, data);
        if (!unload_output_write_segment(output, &segment, err))
            break;
    }
    return false;
}

bool index_unloads_finish(struct index_unloads *unloads, struct error *err)
{
    for (struct index_unload *unload = unloads->list; unload < unloads->list + unloads->count;
         unload++) {
        if (!write_entries(unload, err))
            return false;
        sink_say(unloads->env->sink, MSG_PARTITION_NOTE,
                 "%s has the %" PRIu64 " entries of index %s, sorted, with keys of %" PRIu32
                 " bytes",
                 unload->dd, unload->output.tally.total, unload->index.name, unload->key.length);
    }
    return true;
}

void index_unloads_close(struct index_unloads *unloads)
{
    for (size_t i = 0; unloads != NULL && i < unloads->count; i++) {
        sort_close(unloads->list[i].sort);
        copies_close(&unloads->list[i].output.copies);
    }
    free(unloads);
}
