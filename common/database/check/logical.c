/* The relationships between two databases: all children sorted next to the parents that they name.
 */
#include "base/crc32c.h"
#include "database/check/logical_twins.h"
#include "database/check/passes.h"
#include "dd/work_files.h"
#include "schema/key_path.h"
#include "store/hd/cursor.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* A sort key starts with the relationship's number, and ends with the record's role. */
enum { NUMBER_SIZE = 2, IS_PAIR = 0x8000, ROLE_PARENT = 0, ROLE_CHILD = 1, DIGEST_SIZE = 4 };

struct relationship_pass {
    struct check *check;
    const struct relations *relations;
    struct database *databases[2];
    struct sort *sort;
    struct key_path key_path;

    /* The records with one key, apart from the role. */
    uint8_t group[NUMBER_SIZE + 2 * MAX_CONCATENATED_KEY_LENGTH + DIGEST_SIZE];
    size_t group_length;
    uint64_t counts[2];    /* by role */
    uint64_t addresses[2]; /* of the latest in each role */
    uint8_t parent_key[MAX_CONCATENATED_KEY_LENGTH];
    struct logical_twins twins;
};

static struct store *store_of(const struct relationship_pass *pass, const struct dbd *dbd)
{
    return &pass->databases[pass->databases[0]->dbd != dbd]->store;
}

static void finding(const struct relationship_pass *pass, const struct dbd *dbd,
                    const struct dbd_segment *type, uint64_t address, const char *format, ...)
    PRINTF_LIKE(5, 6);

static void finding(const struct relationship_pass *pass, const struct dbd *dbd,
                    const struct dbd_segment *type, uint64_t address, const char *format, ...)
{
    struct store *store = store_of(pass, dbd);
    const struct type_layout *layout = &store->layout.types[type->code];
    struct error found;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&found, MSG_LOGICAL_POINTER, format, arguments);
    va_end(arguments);
    error_locate(&found, "%s", store_describe(store, layout, address).text);
    store_locate(store, layout->set, address, &found);
    check_report(pass->check, &found);
}

/* The data of both roles is the segment's address and the parent's key. A chained child adds its
 * link. */
static bool add_end(struct relationship_pass *pass, size_t number, uint8_t role,
                    const struct segment *segment, const uint8_t *key, struct error *err)
{
    const struct relationship *relationship = &pass->relations->relationships[number];
    bool is_direct = relationship->child->points_to_logical_parent;
    size_t match = is_direct ? POINTER_SIZE : relationship->key_length;
    size_t link =
        role == ROLE_CHILD && relationship->is_chained ? logical_twins_link_size(relationship) : 0;
    uint8_t *record = sort_add(pass->sort, NUMBER_SIZE + match + 1,
                               POINTER_SIZE + relationship->key_length + link, err);
    if (record == NULL)
        return false;
    put16(record, number);
    if (is_direct)
        put48(record + NUMBER_SIZE,
              role == ROLE_PARENT ? segment->addresses.own : segment->addresses.logical_parent);
    else
        memcpy(record + NUMBER_SIZE, key, match);
    record += NUMBER_SIZE + match;
    record[0] = role;
    put48(record + 1, segment->addresses.own);
    memcpy(record + 1 + POINTER_SIZE, key, relationship->key_length);
    if (link > 0)
        logical_twins_put_link(relationship, segment, pass->key_path.key,
                               record + 1 + POINTER_SIZE + relationship->key_length);
    return true;
}

/* Both children of a physical pair give the same key, and their roles tell them apart. */
static bool add_half_of_pair(struct relationship_pass *pass,
                             const struct relationship *relationship, const struct segment *child,
                             struct error *err)
{
    const struct relationship *opposite = relations_find_opposite(pass->relations, relationship);
    if (opposite == NULL)
        return true;
    bool is_second = opposite < relationship;
    const uint8_t *logical_key = child->data + logical_key_offset(child->type);
    const uint8_t *intersection = logical_key + relationship->key_length;
    size_t keys = relationship->key_length + opposite->key_length;
    uint8_t *record = sort_add(pass->sort, NUMBER_SIZE + keys + DIGEST_SIZE + 1, POINTER_SIZE, err);
    if (record == NULL)
        return false;
    put16(record, IS_PAIR | (size_t)((is_second ? opposite : relationship) -
                                     pass->relations->relationships));
    record += NUMBER_SIZE;
    memcpy(record + (is_second ? opposite->key_length : 0), logical_key, relationship->key_length);
    memcpy(record + (is_second ? 0 : relationship->key_length), pass->key_path.key,
           opposite->key_length);
    put32(record + keys,
          crc32c(0, intersection, (size_t)(child->data + child->length - intersection)));
    record[keys + DIGEST_SIZE] = is_second;
    put48(record + keys + DIGEST_SIZE + 1, child->addresses.own);
    return true;
}

static bool is_between(const struct relationship_pass *pass,
                       const struct relationship *relationship)
{
    const struct dbd *one = pass->databases[0]->dbd;
    const struct dbd *other = pass->databases[1]->dbd;
    return (relationship->child_dbd == one && relationship->parent_dbd == other) ||
           (relationship->child_dbd == other && relationship->parent_dbd == one);
}

static bool add_segment(void *context, const struct segment *segment, struct error *err)
{
    struct relationship_pass *pass = context;
    key_path_enter(&pass->key_path, segment, segment->addresses.own);
    for (size_t number = 0; number < pass->relations->relationship_count; number++) {
        const struct relationship *relationship = &pass->relations->relationships[number];
        if (!is_between(pass, relationship))
            continue;
        if (relationship->parent == segment->type &&
            !add_end(pass, number, ROLE_PARENT, segment, pass->key_path.key, err))
            return false;
        if (relationship->child == segment->type && !is_cut_off(segment->delete_byte) &&
            !(relationship_check_child(relationship, segment, err) &&
              add_end(pass, number, ROLE_CHILD, segment,
                      segment->data + logical_key_offset(segment->type), err) &&
              add_half_of_pair(pass, relationship, segment, err)))
            return false;
    }
    return true;
}

/* A walk along one parent's chain of logical twins. */
struct chain {
    const struct relationship *relationship;
    uint64_t parent;
    uint64_t last;
    uint64_t next;
    uint8_t twin_keys[2][MAX_CONCATENATED_KEY_LENGTH]; /* the latest two, in turn */
};

/* Leaves `fault` NULL if the chain's next child is where it should be. */
static bool follow_twin(struct relationship_pass *pass, struct chain *chain, uint64_t env,
                        const char **fault, struct error *err)
{
    const struct relationship *relationship = chain->relationship;
    struct store *store = store_of(pass, relationship->child_dbd);
    const struct type_layout *type = &store->layout.types[relationship->child->code];
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    struct segment child;
    if (!store_concatenated_key(store, type, chain->next, key, err) ||
        !store_fetch(store, type, chain->next, &child, err) ||
        !relationship_check_child(relationship, &child, err)) {
        *fault = "where there is no such child";
        return is_damage(err);
    }
    relationship_twin_key(relationship, &child, key, chain->twin_keys[env % 2]);
    int order = env > 0 ? memcmp(chain->twin_keys[env % 2], chain->twin_keys[1 - env % 2],
                                 relationship->twin_key_length)
                        : 1;
    if (type->logical_parent != 0 ? child.addresses.logical_parent != chain->parent
                                  : memcmp(child.data + logical_key_offset(child.type),
                                           pass->parent_key, relationship->key_length) != 0)
        *fault = "a child of another parent";
    else if (order < 0 || (order == 0 && relationship_has_unique_twins(relationship)))
        *fault = "a child whose key is out of order";
    else if (type->logical_twin_backward != 0 &&
             child.addresses.logical_twin_backward != chain->last)
        *fault = "a child whose logical twin backward pointer is wrong";
    if (*fault == NULL) {
        chain->last = chain->next;
        chain->next = child.addresses.logical_twin_forward;
    }
    return true;
}

static bool check_chain(struct relationship_pass *pass, const struct relationship *relationship,
                        const struct logical_children *declared, struct error *err)
{
    struct chain chain = {.relationship = relationship,
                          .parent = pass->addresses[ROLE_PARENT],
                          .next = declared->first};
    const char *fault = NULL;
    uint64_t expected = pass->counts[ROLE_CHILD];
    uint64_t env = 0;
    for (; chain.next != 0 && fault == NULL && env < expected; env++)
        if (!follow_twin(pass, &chain, env, &fault, err))
            return false;

    const struct dbd *dbd = relationship->parent_dbd;
    const char *name = relationship->child->name;
    if (fault != NULL || chain.next != 0)
        finding(pass, dbd, relationship->parent, chain.parent,
                "its chain of %s leads to RBA %" PRIu64 ", %s", name, chain.next,
                fault != NULL ? fault : "past all the children that name it");
    else if (env != expected)
        finding(pass, dbd, relationship->parent, chain.parent,
                "its chain has %" PRIu64 " %s, but %" PRIu64 " name it as their parent", env, name,
                expected);
    else if (relationship->lchild->pointer == LCHILD_DOUBLE && declared->last != chain.last)
        finding(pass, dbd, relationship->parent, chain.parent,
                "its pointer to the last %s is %" PRIu64 ", but the chain ends at RBA %" PRIu64,
                name, declared->last, chain.last);
    return true;
}

static bool check_parent(struct relationship_pass *pass, const struct relationship *relationship,
                         struct error *err)
{
    struct store *store = store_of(pass, relationship->parent_dbd);
    const struct type_layout *type = &store->layout.types[relationship->parent->code];
    uint64_t address = pass->addresses[ROLE_PARENT];
    struct segment parent;
    if (!store_fetch(store, type, address, &parent, err))
        return false;
    struct logical_children declared = store_logical_children(store, &parent, relationship->lchild);
    if (relationship->is_chained)
        return logical_twins_is_sound(&pass->twins, relationship, pass->counts[ROLE_CHILD],
                                      &declared) ||
               check_chain(pass, relationship, &declared, err);
    if (declared.count != pass->counts[ROLE_CHILD])
        finding(pass, relationship->parent_dbd, relationship->parent, address,
                "its counter says %" PRIu64 " %s, but %" PRIu64 " name it as their parent",
                declared.count, relationship->child->name, pass->counts[ROLE_CHILD]);
    return true;
}

static bool end_group(struct relationship_pass *pass, struct error *err)
{
    if (pass->group_length == 0)
        return true;
    size_t number = get16(pass->group);
    const struct relationship *relationship = &pass->relations->relationships[number % IS_PAIR];
    if (number < IS_PAIR)
        return pass->counts[ROLE_PARENT] != 1 || check_parent(pass, relationship, err);
    if (pass->counts[0] == pass->counts[1])
        return true;
    bool is_second = pass->counts[1] > pass->counts[0];
    if (is_second)
        relationship = relations_find_opposite(pass->relations, relationship);
    finding(pass, relationship->child_dbd, relationship->child, pass->addresses[is_second],
            "it has no pair %s with the same parents and intersection data",
            relationship->pair->name);
    return true;
}

static void check_member(struct relationship_pass *pass, const struct relationship *relationship,
                         uint8_t role, const uint8_t *key)
{
    const struct codepage *codepage = &store_of(pass, relationship->parent_dbd)->codepage;
    uint64_t address = pass->addresses[role];
    size_t length = relationship->key_length;
    if (role == ROLE_PARENT) {
        memcpy(pass->parent_key, key, length);
        if (pass->counts[role] > 1)
            finding(pass, relationship->parent_dbd, relationship->parent, address,
                    "another has the same concatenated key, which the symbolic pointers of %s "
                    "cannot tell apart",
                    relationship->child->name);
    } else if (pass->counts[ROLE_PARENT] == 0) {
        finding(pass, relationship->child_dbd, relationship->child, address,
                "its pointer to the logical parent %s %s leads to none", relationship->parent->name,
                codepage_format_key(codepage, key, length).text);
    } else if (memcmp(pass->parent_key, key, length) != 0) {
        finding(pass, relationship->child_dbd, relationship->child, address,
                "it holds the key %s, but points to the logical parent %s",
                codepage_format_key(codepage, key, length).text,
                codepage_format_key(codepage, pass->parent_key, length).text);
    }
}

static bool compare_ends(struct relationship_pass *pass, struct error *err)
{
    for (;;) {
        struct sort_record record;
        if (!sort_next(pass->sort, &record, err))
            return false;
        if (record.key == NULL)
            return end_group(pass, err);
        size_t length = record.key_length - 1;
        if (length != pass->group_length || memcmp(record.key, pass->group, length) != 0) {
            if (!end_group(pass, err))
                return false;
            memcpy(pass->group, record.key, length);
            pass->group_length = length;
            pass->counts[0] = pass->counts[1] = 0;
            buffer_truncate(&pass->twins.links, 0);
        }
        uint8_t role = record.key[length];
        pass->counts[role]++;
        pass->addresses[role] = get48(record.data);
        if (get16(record.key) >= IS_PAIR)
            continue;
        const struct relationship *relationship =
            &pass->relations->relationships[get16(record.key)];
        check_member(pass, relationship, role, record.data + POINTER_SIZE);
        if (role == ROLE_CHILD && relationship->is_chained)
            logical_twins_add(&pass->twins, relationship,
                              record.data + POINTER_SIZE + relationship->key_length);
    }
}

bool check_logical(struct check *check, const struct relations *relations, struct database *other,
                   struct error *err)
{
    struct database *own = check->database;
    struct relationship_pass *pass = allocate(sizeof *pass, err);
    if (pass == NULL)
        return false;
    *pass =
        (struct relationship_pass){.check = check,
                                   .relations = relations,
                                   .databases = {own, other},
                                   .twins.most = own->env->memory / 8,
                                   .sort = dd_open_sort(own->env->dds, own->env->memory / 2, err)};
    bool ok = pass->sort != NULL && cursor_for_each(&own->store, add_segment, pass, err) &&
              (other == own || cursor_for_each(&other->store, add_segment, pass, err)) &&
              compare_ends(pass, err);
    for (size_t i = 0; ok && i < relations->relationship_count; i++)
        check->relationships_checked += is_between(pass, &relations->relationships[i]);
    sort_close(pass->sort);
    buffer_free(&pass->twins.links);
    free(pass);
    return ok || check_report_damage(check, err);
}
