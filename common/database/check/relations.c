/* The passes over other databases: what to open for them, and whether they belong together. */
#include "database/check/passes.h"
#include "database/relations/pairing.h"

static struct database *find_neighbour(const struct check *check, const char *name)
{
    for (size_t i = 0; i < check->neighbour_count; i++)
        if (dbd_has_name(check->neighbours[i]->dbd, name))
            return check->neighbours[i];
    return NULL;
}

static void close_other(const struct check *check, struct database *other)
{
    if (other != check->database && other != find_neighbour(check, other->dbd->name))
        database_close(other);
}

/* Sets `other` to NULL after saying why it cannot be used. */
static bool open_other(struct check *check, const char *name, bool is_index,
                       struct database **other, struct error *err)
{
    struct database *database = check->database;
    *other = find_neighbour(check, name);
    if (*other == NULL)
        *other = database_open(database->env, check->library, name, err);
    if (*other != NULL)
        return true;
    if (err->id == MSG_DD_MISSING) {
        check_leave_out(check, err, "the ties to %s are not checked", name);
        return true;
    }
    if (!is_fault_of_files(err))
        return false;
    if (is_index)
        pairing_explain_missing_index(database->dbd, name, err);
    check_report(check, err);
    return true;
}

static bool check_partner(struct check *check, const struct relations *relations,
                          const struct dbd *partner, struct error *err)
{
    struct database *own = check->database;
    struct database *other = own;
    if (partner != own->dbd && !open_other(check, partner->name, false, &other, err))
        return false;
    if (other == NULL)
        return true;
    bool ok = true;
    if (pairing_check_related(own, other, err))
        ok = check_logical(check, relations, other, err);
    else
        check_report(check, err);
    close_other(check, other);
    return ok;
}

static bool check_partners(struct check *check, const struct relations *relations,
                           struct error *err)
{
    const struct dbd *own = check->database->dbd;
    if (!pairing_check_resolved(check->database, err)) {
        check_report(check, err);
        return true;
    }
    for (size_t i = 0; i < relations->relationship_count; i++) {
        const struct dbd *partner = relationship_partner(&relations->relationships[i], own);
        size_t first = 0;
        while (relationship_partner(&relations->relationships[first], own) != partner)
            first++;
        if (first == i && !check_partner(check, relations, partner, err))
            return false;
    }
    return true;
}

static bool check_index(struct check *check, const struct secondary_index *index, struct error *err)
{
    struct database *other = NULL;
    if (!open_other(check, index->name, true, &other, err))
        return false;
    if (other == NULL)
        return true;
    bool ok = true;
    if (pairing_check_index(check->database, other, index->name, err))
        ok = check_secondary(check, index, other, err);
    else
        check_report(check, err);
    close_other(check, other);
    return ok;
}

bool check_relations(struct check *check, struct error *err)
{
    struct database *database = check->database;
    struct relations relations = {0};
    if (!relations_add(&relations, check->library, database->dbd, database->env->arena, err)) {
        if (err->id != MSG_DBD_NOT_FOUND)
            return false;
        check_leave_out(check, err, "relationships and indexes are not checked");
        if (!pairing_check_resolved(database, err))
            check_report(check, err);
        return true;
    }
    if (!check_partners(check, &relations, err))
        return false;
    for (size_t i = 0; i < relations.index_count; i++)
        if (!check_index(check, &relations.indexes[i], err))
            return false;
    return true;
}
