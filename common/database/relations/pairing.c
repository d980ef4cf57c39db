#include "database/relations/pairing.h"

#include "database/organization.h"

bool pairing_plan(const struct dbd *dbd, const struct identity *load, struct ties *ties,
                  struct error *err)
{
    for (size_t code = 1; code <= dbd->code_count && organization_of(dbd)->has_direct_pointers;
         code++) {
        const struct dbd_segment *type = dbd->by_code[code];
        if (segment_is_logical_child(type) &&
            !ties_add(ties, type->logical_parent.database, 0, err))
            return false;
        for (const struct dbd_lchild *lchild = type->lchildren; lchild != NULL;
             lchild = lchild->next) {
            const char *name = lchild->child.database;
            if (lchild->role != LCHILD_PRIMARY_INDEX &&
                !ties_add(ties, name,
                          lchild->role == LCHILD_SECONDARY_INDEX ? tie_for_index(load, name) : 0,
                          err))
                return false;
        }
    }
    return true;
}

static const struct ties *ties_of(const struct database *database)
{
    return store_ties(&database->store);
}

static bool check_tie(const struct database *database, const char *other, struct error *err)
{
    if (!organization_of(database->dbd)->has_direct_pointers ||
        ties_value(ties_of(database), other) != 0)
        return true;
    return fail(err, MSG_UNRESOLVED,
                "%s awaits prefix resolution: its pointers to and from %s have not been set since "
                "its load of %s",
                database->dbd->name, other,
                clock_format(store_header(&database->store)->loaded_at).text);
}

bool pairing_check_resolved(const struct database *database, struct error *err)
{
    const struct dbd *dbd = database->dbd;
    for (size_t code = 1; code <= dbd->code_count; code++) {
        const struct dbd_segment *type = dbd->by_code[code];
        if (segment_is_logical_child(type) &&
            !check_tie(database, type->logical_parent.database, err))
            return false;
        for (const struct dbd_lchild *lchild = type->lchildren; lchild != NULL;
             lchild = lchild->next)
            if (lchild->role == LCHILD_LOGICAL_CHILD &&
                !check_tie(database, lchild->child.database, err))
                return false;
    }
    return true;
}

bool pairing_check_related(const struct database *one, const struct database *other,
                           struct error *err)
{
    if (!check_tie(one, other->dbd->name, err) || !check_tie(other, one->dbd->name, err))
        return false;
    if (ties_value(ties_of(one), other->dbd->name) == ties_value(ties_of(other), one->dbd->name))
        return true;
    return fail(err, MSG_UNRESOLVED,
                "%s and %s are not from the same moment: one lacks a resolution or an update that "
                "changed both" HINT
                "recover both to the same point, or reorganize one of them under DBIL",
                one->dbd->name, other->dbd->name);
}

bool pairing_check_index(const struct database *database, const struct database *index,
                         const char *name, struct error *err)
{
    const struct data_set *set = store_const_data_set(&database->store, 0);
    uint64_t expected = ties_value(&set->ties, name);
    if (!organization_of(database->dbd)->has_direct_pointers)
        return true; /* its pointers are indirect */
    if (expected == 0)
        return fail(err, MSG_INDEX_STALE,
                    "%s was loaded or updated without index %s in its DBD" HINT
                    "reorganize it, and build the index with dfsurg10, dfsurul0 and dfsurrl0",
                    database->dbd->name, name);
    if (ties_value(ties_of(index), name) == expected)
        return true;
    if (expected == tie_for_index(&set->header.load, name))
        return fail(err, MSG_INDEX_STALE,
                    "index %s awaits rebuilding: %s is not for the load of %s of %s", name,
                    store_label(&index->store, 0), database->dbd->name,
                    clock_format(set->header.loaded_at).text);
    return fail(
        err, MSG_INDEX_STALE,
        "index %s is not from the same moment as %s: one lacks an update that changed both" HINT
        "recover both to the same point, or reorganize %s",
        name, database->dbd->name, database->dbd->name);
}

void pairing_explain_missing_index(const struct dbd *dbd, const char *name, struct error *err)
{
    if (err->id != MSG_NOT_LOADED)
        return;
    struct error cause = *err;
    error_set(err, MSG_INDEX_STALE, "index %s of %s awaits building: %s", name, dbd->name,
              cause.text);
}
