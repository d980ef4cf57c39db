#include "migration.h"

#include "database/relations/pairing.h"
#include "schema/relations.h"
#include "store/hd/chain.h"
#include "store/hd/indirect.h"

#include <inttypes.h>
#include <stdlib.h>

/* A stored segment whose virtual children may still be due. */
struct open_parent {
    const struct dbd_segment *type;
    uint64_t address;
    size_t next; /* among the types as coded */
};

struct migration {
    const struct dbd *old;
    struct dbd dbd;
    struct dbd_segment types[MAX_SEGMENT_TYPES]; /* as coded */
    struct relations relations;
    struct database
        *opened[MAX_SEGMENT_TYPES + 1]; /* its own too, so that the cursor's blocks stay */
    size_t opened_count;
    struct open_parent path[MAX_LEVELS + 1];
    size_t depth;
    uint8_t turned[MAX_SEGMENT_LENGTH + MAX_CONCATENATED_KEY_LENGTH];
};

/* Its place among the open ones, or their count. */
static size_t find_opened(const struct migration *migration, const struct dbd *dbd)
{
    size_t index = 0;
    while (index < migration->opened_count && migration->opened[index]->dbd != dbd)
        index++;
    return index;
}

static struct store *store_of(const struct migration *migration, const struct dbd *dbd)
{
    return &migration->opened[find_opened(migration, dbd)]->store;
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

static size_t index_of(const struct dbd *dbd, const struct dbd_segment *type)
{
    size_t index = 0;
    while (dbd->segments[index] != type)
        index++;
    return index;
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

/* The real children of a relationship, along their logical twins or else their physical ones. */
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

/* The real child's physical parent becomes the logical parent of the one that was virtual. */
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

/* What is deleted on one path for a child is deleted on the other for its pair. */
static uint8_t turn_delete_byte(uint8_t state)
{
    return (uint8_t)(((state & DELETED_PHYSICALLY) != 0 ? DELETED_LOGICALLY : 0) |
                     ((state & DELETED_LOGICALLY) != 0 ? DELETED_PHYSICALLY : 0));
}

/* A cell's address is even, so the next number is free for the pair's ILK. */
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
            .type = &migration->types[index_of(migration->old, relationship->pair)],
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

/* Those of a parent's virtual children that are coded before the type at `end`. */
static bool catch_up(struct migration *migration, struct open_parent *parent, size_t end,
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

bool migration_add(struct migration *migration, const struct segment *segment,
                   segment_handler *handler, void *context, struct error *err)
{
    const struct dbd *old = migration->old;
    size_t level = segment->type != NULL ? segment->type->level : 1;
    for (; migration->depth >= level; migration->depth--)
        if (!catch_up(migration, &migration->path[migration->depth], old->segment_count, handler,
                      context, err))
            return false;
    if (segment->type == NULL)
        return true;
    size_t index = index_of(old, segment->type);
    const struct relationship *relationship = relations_find(&migration->relations, segment->type);
    uint8_t pointer_set[POINTER_SET_SIZE];
    struct annex annex;
    uint64_t parent = 0;
    annex.size = 0;
    if ((level > 1 &&
         !catch_up(migration, &migration->path[level - 1], index, handler, context, err)) ||
        !make_counters(migration, segment, &annex, err) ||
        (relationship != NULL &&
         !find_logical_parent(migration, relationship, segment, &parent, err)))
        return false;
    if (relationship != NULL)
        indirect_put(pointer_set, NULL, 0,
                     ilk_of(relationship->parent_dbd, relationship->parent, parent));
    migration->path[++migration->depth] =
        (struct open_parent){segment->type, segment->addresses.own, index + 1};
    return handler(context,
                   &(struct segment){.type = &migration->types[index],
                                     .data = segment->data,
                                     .length = segment->length,
                                     .delete_byte = segment->delete_byte,
                                     .ilk = ilk_of(old, segment->type, segment->addresses.own),
                                     .pointer_set = relationship != NULL ? pointer_set : NULL,
                                     .annex = annex.bytes,
                                     .annex_size = annex.size},
                   err);
}

void migration_close(struct migration *migration)
{
    for (size_t i = 0; migration != NULL && i < migration->opened_count; i++)
        database_close(migration->opened[i]);
    free(migration);
}
