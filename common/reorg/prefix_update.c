#include "reorg/prefix_update.h"

#include "reorg/planning.h"
#include "store/hd/edit.h"

#include <string.h>

bool prefix_update_needs(const struct control *control, size_t database)
{
    for (size_t end = 0; end < SIDES * control->relationship_count; end++)
        if (control->relationships[end / SIDES].ends[end % SIDES].database == database)
            return true;
    return false;
}

bool prefix_update_open(struct prefix_update *update, struct environment *env,
                        struct library *library, struct error *err)
{
    const struct control *control = update->control;
    struct relations relations = {0};
    update->relationships = arena_allocate(
        env->arena, (control->relationship_count + 1) * sizeof(const struct relationship *), err);
    if (update->relationships == NULL)
        return false;
    for (size_t i = 0; i < control->database_count; i++) {
        struct database *database = update->databases[i];
        if (database != NULL && !relations_add(&relations, library, database->dbd, env->arena, err))
            return false;
    }
    for (size_t i = 0, number = 0; i < relations.relationship_count; i++) {
        if (!plan_find_relationship(control, &relations.relationships[i], &number, err))
            return false;
        update->relationships[number] = &relations.relationships[i];
    }
    for (size_t i = 0; i < control->relationship_count; i++)
        if (update->relationships[i] == NULL)
            return fail(err, MSG_PLAN_DIFFERS,
                        "the run has a relationship of %s that the DBDs no longer define",
                        control->relationships[i].ends[SIDE_CHILD].segment);
    return true;
}

static bool is_well_formed(const struct prefix_update *update, const uint8_t *record, size_t length)
{
    if (length < UPDATE_KEY || record[0] != WORK_UPDATE || record[UPDATE_SIDE] >= SIDES ||
        get16(record + UPDATE_RELATIONSHIP) >= update->control->relationship_count)
        return false;
    const struct planned_end *ends =
        update->control->relationships[get16(record + UPDATE_RELATIONSHIP)].ends;
    return ends[record[UPDATE_SIDE]].database ==
               get16(record + UPDATE_DATA_SET) >> UPDATE_SET_BITS &&
           (length == UPDATE_KEY || (record[UPDATE_SIDE] == SIDE_CHILD &&
                                     length == (size_t)UPDATE_KEY + ends[SIDE_PARENT].key_length));
}

bool prefix_update_apply(struct prefix_update *update, const uint8_t *record, size_t length,
                         struct error *err)
{
    if (!is_well_formed(update, record, length))
        return fail(err, MSG_FILE_DAMAGED, "the record is no update that this run can have");
    const struct relationship *relationship =
        update->relationships[get16(record + UPDATE_RELATIONSHIP)];
    bool is_child = record[UPDATE_SIDE] == SIDE_CHILD;
    struct store *store =
        &update->databases[get16(record + UPDATE_DATA_SET) >> UPDATE_SET_BITS]->store;
    const struct type_layout *type =
        &store->layout.types[(is_child ? relationship->child : relationship->parent)->code];
    uint64_t address = get48(record + UPDATE_ADDRESS);

    /* Changed blocks are written out only between blocks, so that none is written twice. */
    uint64_t block = (uint64_t)get16(record + UPDATE_DATA_SET) << 48 |
                     address / store_set_header(store, type->set)->block_size;
    if (block != update->block && !transaction_relieve(update->transaction, err))
        return false;
    update->block = block;

    uint64_t values[3];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = get48(record + UPDATE_VALUES + i * ADDRESS_SIZE);
    if (!is_child)
        return edit_set_logical_children(
            store, type, address, relationship->lchild,
            &(struct logical_children){values[0], values[1], values[2]}, err);

    const struct addresses pointers = {.logical_parent = values[0],
                                       .logical_twin_forward = values[1],
                                       .logical_twin_backward = values[2]};
    struct segment child;
    return store_fetch(store, type, address, &child, err) &&
           relationship_check_child(relationship, &child, err) &&
           edit_set_logical_pointers(store, type, address, &pointers, err) &&
           (length == UPDATE_KEY || edit_set_logical_key(store, type, address, record + UPDATE_KEY,
                                                         length - UPDATE_KEY, err));
}

bool prefix_update_touch(const struct prefix_update *update, struct error *err)
{
    for (size_t i = 0; i < update->control->database_count; i++)
        if (update->databases[i] != NULL &&
            !data_set_store_header(store_data_set(&update->databases[i]->store, 0), err))
            return false;
    return true;
}

bool prefix_update_finish(const struct prefix_update *update, uint64_t fingerprint,
                          struct error *err)
{
    const struct control *control = update->control;
    for (size_t end = 0; end < SIDES * control->relationship_count; end++) {
        const struct planned_end *ends = control->relationships[end / SIDES].ends;
        struct database *own = update->databases[ends[end % SIDES].database];
        const char *other = control->databases[ends[1 - end % SIDES].database].name;
        struct tie *tie = ties_find(store_ties(&own->store), other);
        if (tie == NULL)
            return fail(err, MSG_BLOCK_LAYOUT, "%s has no tie to %s", store_label(&own->store, 0),
                        other);
        tie->value = tie_between(fingerprint, own->dbd->name, other);
    }
    return prefix_update_touch(update, err);
}
