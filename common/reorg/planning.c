#include "reorg/planning.h"

#include "base/text.h"
#include "store/hd/layout.h"
#include "store/index_entry.h"

static bool add_database(struct environment *env, struct control *control, const struct dbd *dbd,
                         enum database_role role, struct error *err)
{
    struct planned_database added = {.role = role};
    text_copy(added.name, sizeof added.name, dbd->name);
    text_copy(added.first_dd, sizeof added.first_dd,
              dbd->data_set_count > 0 ? dbd->data_sets[0].dd : dbd->name);
    return control_add_database(control, &added, env->arena, err);
}

bool plan_name_database(struct environment *env, struct library *library, struct control *control,
                        const char *name, enum database_role role, struct error *err)
{
    const struct dbd *dbd = library_require_dbd(library, name, err);
    if (dbd == NULL)
        return false;
    if (access_is_index(dbd->access))
        return fail(err, MSG_UNSUPPORTED,
                    "%s is an index" HINT "name only the database that it indexes, %s", name,
                    dbd_index_segment(dbd, name)->lchildren->child.database);
    if (text_find_word("HDAM HIDAM HISAM SHISAM PHDAM PHIDAM", access_name(dbd->access)) < 0)
        return fail(err, MSG_UNSUPPORTED,
                    "%s has ACCESS=%s, which needs no prereorganization" HINT "leave it out", name,
                    access_name(dbd->access));
    size_t number = control_find_database(control, dbd->name);
    if (number == control->database_count)
        return add_database(env, control, dbd, role, err);
    return control->databases[number].role == role ||
           fail(err, MSG_SYNTAX, "%s is named under two of DBIL, DBR and DBM" HINT "name it once",
                name);
}

static enum database_role role_of(const struct control *control, const struct dbd *dbd)
{
    size_t number = control_find_database(control, dbd->name);
    return number < control->database_count ? control->databases[number].role : ROLE_SCANNED;
}

/* A relationship is resolved if a reload moves either end, unless the other is being migrated. */
static bool takes_part(const struct control *control, const struct relationship *relationship)
{
    enum database_role parent = role_of(control, relationship->parent_dbd);
    enum database_role child = role_of(control, relationship->child_dbd);
    return (parent != ROLE_SCANNED || child != ROLE_SCANNED) && parent != ROLE_MIGRATED &&
           child != ROLE_MIGRATED;
}

static struct planned_end describe_end(const struct control *control, const struct dbd *dbd,
                                       const struct dbd_segment *type)
{
    struct planned_end end = {.database = (uint16_t)control_find_database(control, dbd->name),
                              .set = layout_set_of(dbd, type),
                              .key_length = (uint16_t)segment_concatenated_key_length(type)};
    text_copy(end.segment, sizeof end.segment, type->name);
    return end;
}

static struct planned_relationship describe(const struct control *control,
                                            const struct relationship *relationship)
{
    bool is_direct = relationship->child->points_to_logical_parent;
    bool has_old_addresses = role_of(control, relationship->parent_dbd) != ROLE_LOADED &&
                             role_of(control, relationship->child_dbd) != ROLE_LOADED;
    return (struct planned_relationship){
        {describe_end(control, relationship->parent_dbd, relationship->parent),
         describe_end(control, relationship->child_dbd, relationship->child)},
        (uint16_t)relationship->twin_key_length,
        (uint8_t)((is_direct && has_old_addresses ? MATCHES_BY_ADDRESS : 0) |
                  (is_direct ? CHILD_POINTS_TO_PARENT : 0) |
                  (relationship->is_chained ? CHILDREN_ARE_CHAINED : 0) |
                  (relationship_has_unique_twins(relationship) ? TWINS_ARE_UNIQUE : 0) |
                  (relationship->child->stores_parent_key ? 0 : PARENT_KEY_IS_VIRTUAL))};
}

static struct planned_index describe_index(const struct control *control,
                                           const struct secondary_index *index)
{
    struct entry_layout layout = entry_layout_of(index->index_dbd);
    struct planned_index planned = {.database =
                                        (uint16_t)control_find_database(control, index->dbd->name),
                                    .entry_length = (uint16_t)entry_length(&layout)};
    text_copy(planned.name, sizeof planned.name, index->name);
    return planned;
}

static bool add_relationship(struct environment *env, struct control *control,
                             const struct relationship *relationship, struct error *err)
{
    const struct dbd *ends[] = {relationship->parent_dbd, relationship->child_dbd};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (control_find_database(control, ends[i]->name) == control->database_count &&
            !add_database(env, control, ends[i], ROLE_SCANNED, err))
            return false;
    const struct planned_relationship planned = describe(control, relationship);
    return control_add_relationship(control, &planned, env->arena, err);
}

bool plan_complete(struct environment *env, struct library *library, struct control *control,
                   struct error *err)
{
    struct relations relations = {0};
    for (size_t i = 0; i < control->database_count; i++) {
        const struct dbd *dbd = library_require_dbd(library, control->databases[i].name, err);
        if (dbd == NULL)
            return false;
        if (control->databases[i].role != ROLE_MIGRATED && !access_is_partitioned(dbd->access) &&
            !relations_add(&relations, library, dbd, env->arena, err))
            return false;
    }
    for (size_t i = 0; i < relations.relationship_count; i++)
        if (takes_part(control, &relations.relationships[i]) &&
            !add_relationship(env, control, &relations.relationships[i], err))
            return false;
    for (size_t i = 0; i < relations.index_count; i++) {
        const struct planned_index planned = describe_index(control, &relations.indexes[i]);
        if (!control_add_index(control, &planned, env->arena, err))
            return false;
    }
    control->made_at = clock_now();
    return identity_create(&control->run, err);
}

bool plan_find_relationship(const struct control *control, const struct relationship *relationship,
                            size_t *number, struct error *err)
{
    const struct planned_relationship wanted = describe(control, relationship);
    for (*number = 0; *number < control->relationship_count; ++*number)
        if (planned_relationships_equal(&control->relationships[*number], &wanted))
            return true;
    return !takes_part(control, relationship) ||
           fail(err, MSG_PLAN_DIFFERS,
                "DFSURCDS does not have the relationship of %s in %s to %s in %s as the DBDs now "
                "define it",
                relationship->child->name, relationship->child_dbd->name,
                relationship->parent->name, relationship->parent_dbd->name);
}

bool plan_find_index(const struct control *control, const struct secondary_index *index,
                     size_t *number, struct error *err)
{
    const struct planned_index wanted = describe_index(control, index);
    for (*number = 0; *number < control->index_count; ++*number) {
        const struct planned_index *planned = &control->indexes[*number];
        if (text_equal(planned->name, wanted.name) && planned->database == wanted.database &&
            planned->entry_length == wanted.entry_length)
            return true;
    }
    return fail(err, MSG_PLAN_DIFFERS,
                "DFSURCDS does not have index %s of %s as the DBDs now define it", index->name,
                index->dbd->name);
}

bool plan_scans(const struct control *control, const struct planned_end *end)
{
    return control->databases[end->database].role == ROLE_SCANNED;
}
