#include "database/definition.h"

#include "base/text.h"
#include "database/organization.h"
#include "recon/partitions.h"
#include "recon/registration.h"
#include "schema/related.h"
#include "store/structure.h"

#include <string.h>

const struct dbd *definition_require_dbd(struct environment *env, struct library *library,
                                         const char *name, struct error *err)
{
    const struct dbd *dbd = NULL;
    if (!partition_find(env->dbrc, library, name, &dbd, err))
        return NULL;
    return dbd != NULL ? dbd : library_require_dbd(library, name, err);
}

/* Gives the HIDAM database for its primary index, and any other DBD itself. */
static const struct dbd *find_owner(struct library *library, const struct dbd *dbd,
                                    struct error *err)
{
    if (dbd == NULL || dbd->access != ACCESS_INDEX)
        return dbd;
    const struct dbd *indexed =
        library_require_dbd(library, dbd->segments[0]->lchildren->child.database, err);
    const struct dbd_lchild *lchild =
        indexed != NULL ? related_index_target(dbd, dbd->segments[0], indexed, err) : NULL;
    if (lchild == NULL) {
        error_locate(err, "index %s", dbd->name);
        return NULL;
    }
    return lchild->role == LCHILD_PRIMARY_INDEX ? indexed : dbd;
}

static bool find_primary_index(struct library *library, const struct dbd *dbd,
                               const struct dbd **index, struct error *err)
{
    const struct dbd_lchild *lchild = dbd_primary_index(dbd);
    *index = NULL;
    if (lchild == NULL)
        return true;
    *index = library_require_dbd(library, lchild->child.database, err);
    if (*index == NULL) {
        error_locate(err, "the primary index of %s", dbd->name);
        return false;
    }
    return related_index_segment(dbd, dbd->by_code[1], lchild, *index, err) != NULL;
}

bool definition_claim_file(struct environment *env, const struct dd_value *file, const char *dd,
                           enum claim_kind use, struct error *err)
{
    if (file->kind != DD_PATH)
        return fail(err, MSG_DD_VALUE,
                    "%s is a database data set, so it must be a file" HINT "give %s=path",
                    file->label, dd);
    return (use != CLAIM_DATA_SET || registration_check(env->dbrc, file, err)) &&
           claim_value(env->dds, file, use, err) != NULL;
}

bool definition_find_file(struct environment *env, const struct layout *layout, size_t set,
                          enum claim_kind use, const struct dd_value **file, struct error *err)
{
    const char *name = layout->sets[set].dd;
    for (size_t earlier = 0; earlier < set; earlier++)
        if (text_equal(layout->sets[earlier].dd, name))
            return fail(err, MSG_DBD_ERROR, "%s and %s both name a data set %s",
                        layout->sets[earlier].database, layout->sets[set].database, name);
    if (!dbrc_find_file(env->dbrc, layout->sets[set].database, name, file, err))
        return false;
    if (*file == NULL) {
        dd_set_missing_data_set(env->dds, name, err);
        return false;
    }
    return definition_claim_file(env, *file, name, use, err);
}

bool definition_plan(struct environment *env, struct library *library, const char *name,
                     struct definition *definition, struct layout *layout, struct error *err)
{
    const struct dbd *index = NULL;
    const struct dbd *dbd =
        find_owner(library, definition_require_dbd(env, library, name, err), err);
    *definition = (struct definition){.dbd = dbd};
    if (dbd == NULL || !organization_of(dbd)->plan->check_whole(env, dbd, err) ||
        !find_primary_index(library, dbd, &index, err))
        return false;
    layout_plan(layout, dbd, index);
    structure_describe(dbd, &definition->structure);

    /* Duplicate keys need no overflow data set here, but a converted job may still name one. */
    const struct dd *unused = NULL;
    return buffer_check(&definition->structure, err) &&
           (!layout->is_secondary_index ||
            dd_find(env->dds, dbd->data_sets[0].second_dd, &unused, err));
}

bool definition_plan_for(struct environment *env, struct library *library, const char *name,
                         const char *dd, struct definition *definition, struct layout *layout,
                         struct error *err)
{
    const struct dbd *dbd = definition_require_dbd(env, library, name, err);
    *definition = (struct definition){0};
    if (dbd == NULL)
        return false;
    return dbd_is_divided(dbd) ? organization_of(dbd)->plan->plan_part(env, library, dbd, dd,
                                                                       definition, layout, err)
                               : definition_plan(env, library, name, definition, layout, err);
}

bool definition_read(struct environment *env, struct library *library, const char *name,
                     enum claim_kind use, struct definition *definition, struct layout *layout,
                     struct error *err)
{
    if (!definition_plan(env, library, name, definition, layout, err))
        return false;
    if (!dbd_has_name(definition->dbd, name))
        return fail(err, MSG_UNSUPPORTED,
                    "%s is an index" HINT "name the database that it indexes, %s", name,
                    definition->dbd->name);
    for (size_t set = 0; set < layout->set_count; set++)
        if (!definition_find_file(env, layout, set, use, &definition->files[set], err))
            return false;
    return true;
}

bool definition_find_set(const struct layout *layout, const char *database, const char *dd,
                         size_t *set, struct error *err)
{
    const char *owner =
        dbd_has_name(layout->dbd, database) || text_equal(layout->dbd->master, database)
            ? layout->dbd->name
            : database;
    char known[MAX_DATA_SETS * NAME_SIZE + 1] = "";
    for (*set = 0; *set < layout->set_count; ++*set) {
        if (!text_equal(layout->sets[*set].database, owner))
            continue;
        if (text_equal(layout->sets[*set].dd, dd))
            return true;
        text_append(known, sizeof known, " %s", layout->sets[*set].dd);
    }
    return fail(err, MSG_WRONG_DATA_SET, "DBD %s has no data set %s" HINT "its data sets are:%s",
                database, dd, known);
}

bool definition_authorize(struct environment *env, const struct layout *layout, enum usage usage,
                          struct error *err)
{
    for (size_t set = 0; set < layout->set_count; set++)
        if (!dbrc_authorize(env->dbrc, layout->sets[set].database, layout->sets[set].dd, usage,
                            err))
            return false;
    return true;
}

/*
 * Whether the database that a header names still has that data set. If not, its DBD was renamed,
 * and the new name may take the file over.
 */
static bool is_still_owned(struct environment *env, const struct header *header)
{
    struct error unused;
    struct library *library = library_open(env->dds, env->sink, &unused);
    const struct dbd *owner = NULL;
    if (library == NULL || !library_find_dbd(library, header->database, &owner, &unused))
        return true;
    for (size_t i = 0; owner != NULL && i < owner->data_set_count; i++)
        if (text_equal(owner->data_sets[i].dd, header->dd) ||
            text_equal(owner->data_sets[i].second_dd, header->dd))
            return true;
    return false;
}

/* A slip in a DD or a DBD must not cost another database its data. */
bool definition_check_replaceable(struct environment *env, const struct dd_value *value,
                                  const struct set_layout *set, struct error *err)
{
    struct header header;
    if (header_peek(value->path, &header) && !text_equal(header.database, set->database) &&
        (!text_equal(header.dd, set->dd) || is_still_owned(env, &header)))
        return fail(err, MSG_WRONG_DATA_SET,
                    "%s is data set %s of another database, %s" HINT
                    "name another file, or remove this one if it is no longer wanted",
                    value->label, header.dd, header.database);
    return true;
}

/*
 * Checks what the code relies on, in case a header with a valid checksum disagrees with its
 * description.
 */
static bool check_shape(const struct layout *layout, size_t ordinal, const struct data_set *set,
                        struct error *err)
{
    const struct header *header = &set->header;
    const struct tree_header tree = layout_tree_of(layout, ordinal);
    if (memcmp(&header->area, &layout->shape, offsetof(struct area_header, begin)) != 0 ||
        header->tree.key_length != tree.key_length ||
        header->tree.entry_length != tree.entry_length ||
        (header->anchored_blocks > 0) != (!layout->is_indexed && ordinal == 0) ||
        header->block_size < layout->sets[ordinal].least_size)
        return fail(err, MSG_BLOCK_LAYOUT,
                    "%s, block 0: the header contradicts the structure that follows it",
                    set->file.label);
    return true;
}

bool definition_check_data_set(const struct definition *definition, const struct layout *layout,
                               size_t ordinal, struct data_set *set, struct error *err)
{
    const struct header *header = &set->header;
    const struct set_layout *expected = &layout->sets[ordinal];
    if (!text_equal(header->database, expected->database) || header->ordinal != ordinal)
        return fail(err, MSG_WRONG_DATA_SET, "%s is data set %s of %s, not %s of %s",
                    set->file.label, header->dd, header->database, expected->dd,
                    expected->database);
    struct buffer stored = {0};
    bool ok = data_set_read_structure(set, &stored, err) &&
              structure_compare(buffer_text(&stored), buffer_text(&definition->structure),
                                set->file.label, definition->dbd, err);
    buffer_free(&stored);
    return ok && check_shape(layout, ordinal, set, err);
}

bool definition_check_file(const struct definition *definition, const struct layout *layout,
                           size_t ordinal, const struct file *file, const char *label,
                           struct error *err)
{
    struct data_set set = {.file = *file};
    set.file.label = label;
    bool ok = data_set_attach(&set, 0, err) &&
              definition_check_data_set(definition, layout, ordinal, &set, err);
    set.file.is_open = false; /* it stays the caller's */
    data_set_close(&set);
    return ok;
}
