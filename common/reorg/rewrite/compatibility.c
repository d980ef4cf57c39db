#include "reorg/rewrite/compatibility.h"

#include "base/text.h"
#include "dataset/control.h"
#include "recon/area_copies.h"
#include "schema/relations.h"
#include "store/structure.h"

static bool has_dd(const struct dbd *dbd, const char *dd)
{
    for (size_t i = 0; dbd != NULL && i < dbd->data_set_count; i++)
        if (text_equal(dbd->data_sets[i].dd, dd) || text_equal(dbd->data_sets[i].second_dd, dd))
            return true;
    return false;
}

/* A new data set may replace only an empty file, or one left by an earlier DBD of its database. */
static bool check_vacant(const struct dbd *dbd, const struct dd_value *file, struct error *err)
{
    struct file_status status;
    struct header header;
    if (file == NULL || file->path == NULL || !path_get_status(file->path, &status) ||
        status.size == 0)
        return true;
    const bool is_data_set = header_peek(file->path, &header);
    return (is_data_set && text_equal(header.database, dbd->name)) ||
           fail(err, MSG_RESTRUCTURE_REFUSED,
                "the new data set %s of %s would replace %s%s" HINT
                "give it another DD name, or another file",
                file->label, dbd->name,
                is_data_set ? "a data set of " : "a file that is not its own",
                is_data_set ? header.database : "");
}

static bool check_new_dd(struct environment *env, const struct new_dbd *source, const char *dd,
                         struct error *err)
{
    const struct dbd *dbd = source->dbd;
    const struct dd_value *file = NULL;
    struct area_copies copies;
    if (dd[0] == '\0' || has_dd(source->old, dd))
        return true;
    if (dbd->access != ACCESS_DEDB)
        return dbrc_find_file(env->dbrc, dbd->name, dd, &file, err) && check_vacant(dbd, file, err);
    bool ok = dbrc_list_copies(env->dbrc, dbd->name, dd, &copies, err);
    for (size_t i = 0; ok && i < copies.count; i++)
        ok = check_vacant(dbd, copies.list[i].file, err);
    return ok;
}

static bool check_new_files(struct environment *env, const struct new_dbd *source,
                            struct error *err)
{
    const struct dbd *dbd = source->dbd;
    for (size_t i = 0; i < dbd->data_set_count; i++)
        if (!check_new_dd(env, source, dbd->data_sets[i].dd, err) ||
            (dbd->access == ACCESS_HISAM &&
             !check_new_dd(env, source, dbd->data_sets[i].second_dd, err)))
            return false;
    return true;
}

static bool has_same_key(const struct dbd_segment *old, const struct dbd_segment *type)
{
    return segment_key_length(old) == segment_key_length(type) &&
           (old->key == NULL || type->key == NULL || old->key->offset == type->key->offset);
}

static bool has_same_concatenated_key(const struct dbd_segment *old, const struct dbd_segment *type)
{
    for (; old != NULL && type != NULL; old = old->parent, type = type->parent)
        if (!has_same_key(old, type))
            return false;
    return true;
}

static bool keeps_logical_child(const struct dbd_segment *old, const struct dbd_segment *type)
{
    for (const struct dbd_lchild *was = old->lchildren; was != NULL; was = was->next)
        for (const struct dbd_lchild *is = type->lchildren; is != NULL; is = is->next)
            if (was->role == LCHILD_LOGICAL_CHILD && is->role == LCHILD_LOGICAL_CHILD &&
                text_equal(was->child.database, is->child.database) &&
                text_equal(was->child.segment, is->child.segment))
                return true;
    return false;
}

/*
 * Logical children and the entries of a PSINDEX hold concatenated keys, which a rewrite does not
 * translate. After a change of the key they would find no segment, or the wrong one.
 */
static bool check_keys(const struct dbd *old, const struct dbd *dbd, struct error *err)
{
    const bool keeps_indexes = access_is_partitioned(dbd->access) && dbd_has_secondary_indexes(dbd);
    for (size_t code = 1; code <= old->code_count; code++) {
        const struct dbd_segment *was = old->by_code[code];
        const struct dbd_segment *type = dbd_find_segment(dbd, was->name);
        if (type == NULL || has_same_concatenated_key(was, type))
            continue;
        if (keeps_logical_child(was, type))
            return fail(
                err, MSG_RESTRUCTURE_REFUSED,
                "the new DBD changes the concatenated key of %s in %s, which its logical "
                "children hold" HINT
                "keep the key, or change both sides in the tables of imsexport and imsimport",
                type->name, dbd->name);
        if (keeps_indexes)
            return fail(err, MSG_RESTRUCTURE_REFUSED,
                        "the new DBD changes the key of %s in %s, whose PSINDEXes would not "
                        "follow" HINT
                        "unload with MIGRATX=YES, and reload the database and its indexes",
                        type->name, dbd->name);
    }
    return true;
}

/*
 * Each partition is reloaded by itself, into the data sets that INIT.PART registered. So the new
 * DBD must need just those data sets, and its root key must start with the old one.
 */
static bool check_partitions(const struct dbd *old, const struct dbd *dbd, struct error *err)
{
    const struct dbd_field *before = old->by_code[1]->key;
    const struct dbd_field *after = dbd->by_code[1]->key;
    if (old->access != dbd->access || old->group_count != dbd->group_count)
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "the new DBD gives the partitions of %s other data sets than RECON has" HINT
                    "unload it, register it anew with the new DBD, and reload",
                    dbd->name);
    return before == NULL || after == NULL ||
           (before->offset == after->offset && before->length <= after->length) ||
           fail(err, MSG_RESTRUCTURE_REFUSED,
                "the new DBD changes the root key of %s, by which its partitions are chosen" HINT
                "unload it, and reload with the new DBD and --sort",
                dbd->name);
}

typedef void describer(const struct dbd *dbd, struct buffer *text);

/* If memory runs out, the two count as different, which is the safe answer. */
static bool differ(const struct dbd *one, const struct dbd *other, describer *describe)
{
    struct buffer texts[2] = {0};
    describe(one, &texts[0]);
    describe(other, &texts[1]);
    bool is_same = !texts[0].failed && !texts[1].failed &&
                   text_equal(buffer_text(&texts[0]), buffer_text(&texts[1]));
    buffer_free(&texts[0]);
    buffer_free(&texts[1]);
    return !is_same;
}

bool compatibility_changes_relationships(const struct rewrite *rewrite)
{
    for (const struct new_dbd *source = rewrite->new_dbds;
         source < rewrite->new_dbds + rewrite->new_dbd_count; source++)
        if (source->old != NULL &&
            differ(source->old, source->dbd, structure_describe_relationships))
            return true;
    return false;
}

/* Refuses the kinds of change that need an unload and a reload. */
static bool check_kind(const struct rewrite *rewrite, const struct new_dbd *source,
                       struct error *err)
{
    const struct dbd *old = source->old;
    const struct dbd *dbd = source->dbd;
    if (old == NULL)
        return (dbd->access == ACCESS_INDEX && !rewrite_is_by_part(rewrite)) ||
               fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s defines %s, which IMS does not have" HINT
                    "keep the database's name; only an index of a database without partitions can "
                    "be new",
                    source->file.label, dbd->name);
    if (access_is_partitioned(old->access) != access_is_partitioned(dbd->access) ||
        (old->access == ACCESS_DEDB) != (dbd->access == ACCESS_DEDB) ||
        access_is_index(old->access) != access_is_index(dbd->access))
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s cannot go from %s to %s in one step" HINT
                    "use dfsurgu0 and dfsurgl0; docs/haldb.md describes a migration",
                    dbd->name, access_name(old->access), access_name(dbd->access));
    if (rewrite_is_by_part(rewrite) && old != rewrite->parts.dbd)
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s defines %s, not %s" HINT
                    "a HALDB or a DEDB is restructured as a whole, and by itself",
                    source->file.label, dbd->name, rewrite->parts.dbd->name);
    if (rewrite_is_by_part(rewrite) &&
        (dbd->access == ACCESS_PSINDEX || differ(old, dbd, structure_describe_relationships) ||
         differ(old, dbd, structure_describe_indexes)))
        return fail(err, MSG_RESTRUCTURE_REFUSED,
                    "%s changes the relationships or the indexes of a HALDB" HINT
                    "unload with MIGRATX=YES, and reload the database and its indexes",
                    source->file.label);
    return true;
}

bool compatibility_check(const struct rewrite *rewrite, const struct new_dbd *source,
                         struct error *err)
{
    const struct dbd *dbd = source->dbd;
    return check_kind(rewrite, source, err) &&
           (access_is_partitioned(dbd->access) ? check_partitions(source->old, dbd, err)
                                               : check_new_files(rewrite->env, source, err)) &&
           (source->old == NULL || check_keys(source->old, dbd, err));
}

bool compatibility_check_relatives(const struct rewrite *rewrite, const struct dbd *old,
                                   struct error *err)
{
    struct arena *arena = rewrite->env->arena;
    struct relations before = {0};
    struct relations after = {0};
    if (!relations_add(&before, rewrite->old_library, old, arena, err))
        return false;
    for (size_t end = 0; end < SIDES * before.relationship_count; end++) {
        const struct relationship *relationship = &before.relationships[end / SIDES];
        const struct dbd *relative = library_require_dbd(
            rewrite->library,
            (end % SIDES == SIDE_PARENT ? relationship->parent_dbd : relationship->child_dbd)->name,
            err);
        if (relative == NULL || !relations_add(&after, rewrite->library, relative, arena, err))
            return false;
    }
    return true;
}
