#include "hazards.h"

#include "base/text.h"
#include "recon/area_copies.h"
#include "schema/relations.h"
#include "step/step.h"

static bool has_dd(const struct dbd *dbd, const char *dd)
{
    for (size_t i = 0; dbd != NULL && i < dbd->data_set_count; i++)
        if (text_equal(dbd->data_sets[i].dd, dd) || text_equal(dbd->data_sets[i].second_dd, dd))
            return true;
    return false;
}

/* Only what an earlier form of the same database has left behind may be replaced. */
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

static bool check_new_dd(struct step *step, const struct new_source *source, const char *dd,
                         struct error *err)
{
    const struct dbd *dbd = source->dbd;
    const struct dd_value *file = NULL;
    struct area_copies copies;
    if (dd[0] == '\0' || has_dd(source->old, dd))
        return true;
    if (dbd->access != ACCESS_DEDB)
        return dbrc_find_file(&step->dbrc, dbd->name, dd, &file, err) &&
               check_vacant(dbd, file, err);
    bool ok = dbrc_list_copies(&step->dbrc, dbd->name, dd, &copies, err);
    for (size_t i = 0; ok && i < copies.count; i++)
        ok = check_vacant(dbd, copies.list[i].file, err);
    return ok;
}

static bool check_new_files(struct step *step, const struct new_source *source, struct error *err)
{
    const struct dbd *dbd = source->dbd;
    for (size_t i = 0; i < dbd->data_set_count; i++)
        if (!check_new_dd(step, source, dbd->data_sets[i].dd, err) ||
            (dbd->access == ACCESS_HISAM &&
             !check_new_dd(step, source, dbd->data_sets[i].second_dd, err)))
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

/* The old keys that others hold would find no segment, or the wrong one. */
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

/* RECON has each partition's data sets from INIT.PART, and no root leaves its partition. */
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

bool hazards_check(struct job *job, const struct new_source *source, struct error *err)
{
    const struct dbd *dbd = source->dbd;
    return (access_is_partitioned(dbd->access) ? check_partitions(source->old, dbd, err)
                                               : check_new_files(job->step, source, err)) &&
           (source->old == NULL || check_keys(source->old, dbd, err));
}
