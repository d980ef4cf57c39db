/*
 * The stored segments arrive in hierarchic order, and the virtual children have to be merged in
 * where a physical child of their type would stand. So the migration keeps the path from the root
 * to the latest segment, and for each segment on it how far through the DBD's types it has come.
 * Before a stored segment is passed on, it writes the virtual children that are still due of the
 * segments that leave the path, and those of the new segment's parent whose types come before its
 * own.
 *
 * A type's position is its place among the DBD's SEGM statements, from 0. Unlike the code, that
 * also counts the virtual types.
 */
#include "reorg/unload/migration.h"

#include "database/relations/pairing.h"
#include "schema/relations.h"
#include "store/hd/chain.h"
#include "store/hd/indirect.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>

/* A stored segment on the path, whose virtual children may still be due. */
struct open_parent {
    const struct dbd_segment *type;
    uint64_t address;
    size_t next; /* the position of the first type that has not been dealt with */
};

struct migration {
    const struct dbd *old;
    struct dbd dbd;                              /* see migration_dbd */
    struct dbd_segment types[MAX_SEGMENT_TYPES]; /* by position, with their new codes */
    struct relations relations;
    /*
     * The databases at both ends of each relationship. That opens the migrated one a second time,
     * so that following pointers in it cannot evict the block which holds the caller's segment.
     */
    struct database *opened[MAX_SEGMENT_TYPES + 1];
    size_t opened_count;
    struct open_parent path[MAX_LEVELS + 1]; /* by level */
    size_t depth;
    /* The data of the latest virtual child. */
    uint8_t turned[MAX_SEGMENT_LENGTH + MAX_CONCATENATED_KEY_LENGTH];
};

/* The database's index in `opened`, or `opened_count` if it is not open. */
static size_t find_opened(const struct migration *migration, const struct dbd *dbd)
{
    size_t index = 0;
    while (index < migration->opened_count && migration->opened[index]->dbd != dbd)
        index++;
    return index;
}

static struct store *store_of(const struct migration *migration, const struct dbd *dbd)
{
    const size_t index = find_opened(migration, dbd);
    assert(index < migration->opened_count);
    return &migration->opened[index]->store;
}

static bool open_related(struct migration *migration, const struct database *own,
                         struct library *library, const struct dbd *dbd, struct error *err)
{
    if (find_opened(migration, dbd) < migration->opened_count)
        return true;
    if (migration->opened_count == COUNT_OF(migration->opened))
        return fail(err, MSG_UNSUPPORTED, "%s has too many related databases", own->dbd->name);
    struct database *database = database_open(own->env, library, dbd->name, err);
    if (database == NULL)
        return false;
    migration->opened[migration->opened_count++] = database;
    return (dbd == own->dbd || pairing_check_related(own, database, err)) &&
           database_open_randomizer(database, err);
}

static size_t position_of(const struct dbd *dbd, const struct dbd_segment *type)
{
    size_t position = 0;
    while (dbd->segments[position] != type)
        position++;
    return position;
}

static void renumber(struct migration *migration)
{
    const struct dbd *old = migration->old;
    migration->dbd = *old;
    migration->dbd.code_count = old->segment_count;
    for (size_t i = 0; i < old->segment_count; i++) {
        migration->types[i] = *old->segments[i];
        migration->types[i].code = (uint8_t)(i + 1);
        migration->dbd.by_code[i + 1] = &migration->types[i];
    }
}

struct migration *migration_open(const struct database *database, struct library *library,
                                 struct error *err)
{
    struct migration *migration = allocate(sizeof *migration, err);
    if (migration == NULL)
        return NULL;
    const struct relations *relations = &migration->relations;
    migration->old = database->dbd;
    renumber(migration);
    bool ok =
        pairing_check_resolved(database, err) &&
        relations_add(&migration->relations, library, database->dbd, database->env->arena, err);
    for (size_t i = 0; ok && i < relations->relationship_count; i++)
        ok =
            open_related(migration, database, library, relations->relationships[i].child_dbd,
                         err) &&
            open_related(migration, database, library, relations->relationships[i].parent_dbd, err);
    if (ok)
        return migration;
    migration_close(migration);
    return NULL;
}

const struct dbd *migration_dbd(const struct migration *migration)
{
    return &migration->dbd;
}

static uint64_t ilk_of(const struct dbd *dbd, const struct dbd_segment *type, uint64_t address)
{
    return indirect_migration_ilk(layout_set_of(dbd, type), address);
}

static bool read_children(const struct migration *migration,
                          const struct relationship *relationship, uint64_t parent,
                          struct logical_children *children, struct error *err)
{
    struct store *store = store_of(migration, relationship->parent_dbd);
    const struct type_layout *type = &store->layout.types[relationship->parent->code];
    struct segment segment;
    if (!store_fetch(store, type, parent, &segment, err))
        return false;
    *children = store_logical_children(store, &segment, relationship->lchild);
    return true;
}

/*
 * Counts the real logical children of a relationship that `parent` has: as their logical parent if
 * `is_logical`, and else as their physical parent. Children that are cut off are not counted. A
 * logical parent that does not chain its children has their count in its prefix.
 */
static bool count_children(const struct migration *migration,
                           const struct relationship *relationship, uint64_t parent,
                           bool is_logical, uint64_t *count, struct error *err)
{
    struct store *store = store_of(migration, relationship->child_dbd);
    const struct chain chain = {store, &store->layout.types[relationship->child->code], parent, 0};
    struct logical_children children = {0};
    if (!(is_logical ? read_children(migration, relationship, parent, &children, err)
                     : chain_next(&chain, 0, &children.first, err)))
        return false;
    *count = children.count;
    for (uint64_t steps = 0, next = children.first; next != 0; steps++) {
        struct segment child;
        if (!chain_check_steps(&chain, steps, err) ||
            !store_fetch(store, chain.type, next, &child, err))
            return false;
        *count += !is_cut_off(child.delete_byte);
        next = is_logical ? child.addresses.logical_twin_forward : store_next_twin(store, &child);
    }
    return true;
}

static bool is_virtually_paired(const struct relationship *relationship)
{
    return relationship->pair != NULL && relationship->pair->code == 0;
}

/*
 * Gives a segment a counter for each relationship in which it will be the logical parent. Under
 * virtual pairing, that includes the real child's physical parent, which becomes the logical parent
 * of the child that was virtual.
 */
static bool make_counters(const struct migration *migration, const struct segment *segment,
                          struct annex *annex, struct error *err)
{
    const struct relations *relations = &migration->relations;
    uint64_t count = 0;
    for (const struct relationship *each = relations->relationships;
         each < relations->relationships + relations->relationship_count; each++) {
        if (each->parent == segment->type &&
            !(count_children(migration, each, segment->addresses.own, true, &count, err) &&
              annex_add_counter(annex, each->child_dbd->name, each->child->name, count, err)))
            return false;
        if (is_virtually_paired(each) && each->child->parent == segment->type &&
            !(count_children(migration, each, segment->addresses.own, false, &count, err) &&
              annex_add_counter(annex, each->parent_dbd->name, each->pair->name, count, err)))
            return false;
    }
    return true;
}

/* By the child's pointer if it has one, and else by the key that its data starts with. */
static bool find_logical_parent(const struct migration *migration,
                                const struct relationship *relationship,
                                const struct segment *child, uint64_t *address, struct error *err)
{
    struct store *store = store_of(migration, relationship->parent_dbd);
    *address = child->addresses.logical_parent;
    if (is_cut_off(child->delete_byte) || child->type->points_to_logical_parent)
        return true;
    return relationship_check_child(relationship, child, err) &&
           store_find(store, &store->layout.types[relationship->parent->code],
                      child->data + logical_key_offset(child->type), address, err) &&
           (*address != 0 ||
            fail(err, MSG_LOGICAL_POINTER, "%s at RBA %" PRIu64 " has no logical parent",
                 child->type->name, child->addresses.own));
}

/* A child's physical path is the logical path of its pair, and the other way round. */
static uint8_t turn_delete_byte(uint8_t state)
{
    return (uint8_t)(((state & DELETED_PHYSICALLY) != 0 ? DELETED_LOGICALLY : 0) |
                     ((state & DELETED_LOGICALLY) != 0 ? DELETED_PHYSICALLY : 0));
}

/*
 * Makes the virtual children of one logical parent, each from a real child on its logical twin
 * chain. A cell's address is even, so the real child's ILK plus 1 is free for its pair.
 */
static bool make_pairs(struct migration *migration, const struct relationship *relationship,
                       uint64_t parent, segment_handler *handler, void *context, struct error *err)
{
    struct store *store = store_of(migration, relationship->child_dbd);
    const struct chain chain = {store, &store->layout.types[relationship->child->code], 0, 0};
    struct logical_children children;
    if (!read_children(migration, relationship, parent, &children, err))
        return false;
    for (uint64_t steps = 0, next = children.first; next != 0; steps++) {
        uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
        uint8_t pointer_set[POINTER_SET_SIZE];
        struct segment child;
        if (!chain_check_steps(&chain, steps, err) ||
            !store_concatenated_key(store, chain.type, next, key, err) ||
            !store_fetch(store, chain.type, next, &child, err) ||
            !relationship_check_child(relationship, &child, err))
            return false;
        indirect_put(
            pointer_set, NULL, 0,
            ilk_of(relationship->child_dbd, child.type->parent, store_parent_of(store, &child)));
        const struct segment pair = {
            .type = &migration->types[position_of(migration->old, relationship->pair)],
            .data = migration->turned,
            .length = relationship_turn_child(relationship, &child, key, migration->turned),
            .delete_byte = turn_delete_byte(child.delete_byte),
            .ilk = ilk_of(relationship->child_dbd, child.type, next) + 1,
            .pointer_set = pointer_set};
        next = child.addresses.logical_twin_forward;
        if (!handler(context, &pair, err))
            return false;
    }
    return true;
}

/* Makes a parent's virtual children of the types that are still due, before the position `end`. */
static bool make_due_pairs(struct migration *migration, struct open_parent *parent, size_t end,
                           segment_handler *handler, void *context, struct error *err)
{
    const struct relations *relations = &migration->relations;
    for (; parent->next < end && segment_is_logical_parent(parent->type); parent->next++)
        for (const struct relationship *each = relations->relationships;
             each < relations->relationships + relations->relationship_count; each++)
            if (each->parent == parent->type && is_virtually_paired(each) &&
                each->pair == migration->old->segments[parent->next] &&
                !make_pairs(migration, each, parent->address, handler, context, err))
                return false;
    return true;
}

/* Takes the segments at `level` and below off the path, after their last virtual children. */
static inline bool leave_levels(struct migration *migration, size_t level, segment_handler *handler,
                                void *context, struct error *err)
{
    for (; migration->depth >= level; migration->depth--)
        if (!make_due_pairs(migration, &migration->path[migration->depth],
                            migration->old->segment_count, handler, context, err))
            return false;
    return true;
}

bool migration_add(struct migration *migration, const struct segment *segment,
                   segment_handler *handler, void *context, struct error *err)
{
    const struct dbd *old = migration->old;
    const size_t level = segment->type->level;
    if (!leave_levels(migration, level, handler, context, err))
        return false;
    const size_t position = position_of(old, segment->type);
    const struct relationship *relationship = relations_find(&migration->relations, segment->type);
    uint8_t pointer_set[POINTER_SET_SIZE];
    struct annex annex;
    uint64_t parent = 0;
    annex.size = 0;
    if ((level > 1 && !make_due_pairs(migration, &migration->path[level - 1], position, handler,
                                      context, err)) ||
        !make_counters(migration, segment, &annex, err) ||
        (relationship != NULL &&
         !find_logical_parent(migration, relationship, segment, &parent, err)))
        return false;
    if (relationship != NULL)
        indirect_put(pointer_set, NULL, 0,
                     ilk_of(relationship->parent_dbd, relationship->parent, parent));
    migration->path[++migration->depth] =
        (struct open_parent){segment->type, segment->addresses.own, position + 1};
    return handler(context,
                   &(struct segment){.type = &migration->types[position],
                                     .data = segment->data,
                                     .length = segment->length,
                                     .delete_byte = segment->delete_byte,
                                     .ilk = ilk_of(old, segment->type, segment->addresses.own),
                                     .pointer_set = relationship != NULL ? pointer_set : NULL,
                                     .annex = annex.bytes,
                                     .annex_size = annex.size},
                   err);
}

bool migration_finish(struct migration *migration, segment_handler *handler, void *context,
                      struct error *err)
{
    return leave_levels(migration, 1, handler, context, err);
}

void migration_close(struct migration *migration)
{
    for (size_t i = 0; migration != NULL && i < migration->opened_count; i++)
        database_close(migration->opened[i]);
    free(migration);
}
