/* reorg/resolver.h explains the algorithm. This file is steps 3 to 5. */
#include "reorg/resolver.h"

#include "base/ebcdic.h"
#include "base/text.h"
#include "dd/work_files.h"
#include "reorg/planning.h"
#include "reorg/twins.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 1000 };

/* The records of one relationship that have one match value: a parent and its children. */
struct match_group {
    const struct planned_relationship *relationship; /* NULL before the first group */
    const struct work_layout *layout;
    uint16_t number;
    /* The parent's record, or without a parent the start of the first child's. */
    uint8_t record[WORK_BODY + MAX_CONCATENATED_KEY_LENGTH + 1 + 2 * ADDRESS_SIZE];
    bool has_parent;
    uint64_t parent; /* its new address */
    uint64_t children;
    uint32_t twin_group; /* counts the different twin keys so far */
    bool has_overflowed; /* the twins did not fit in memory, and are chained in pieces */
    bool has_lost_order; /* a piece has ended between twins with equal keys */

    /* The chain so far. The last child's update waits for the address of the next. */
    uint64_t first;
    uint64_t last;
    uint64_t before_last;
    bool lacks_keys; /* a child has a filler for the parent's key, so updates carry the key */
    uint8_t twin_key[MAX_CONCATENATED_KEY_LENGTH];
};

struct resolver {
    struct environment *env;
    const struct sources *sources;
    const struct control *control;
    struct work_layout *layouts;
    struct resolution_counts *counts;
    uint64_t memory;
    struct sort *ends;    /* the first sort, of parents and children */
    struct sort *updates; /* the second */
    struct twins twins;
    struct match_group group;
    bool lists_childless;
    uint64_t childless;
    uint64_t faults;
    uint8_t update[UPDATE_KEY + MAX_CONCATENATED_KEY_LENGTH];
};

struct resolver *resolver_open(struct environment *env, const struct sources *sources,
                               uint64_t memory, struct error *err)
{
    const struct control *control = sources->control;
    struct resolver *resolver = allocate(sizeof *resolver, err);
    if (resolver == NULL)
        return NULL;
    *resolver = (struct resolver){
        .env = env,
        .sources = sources,
        .control = control,
        .memory = memory,
        .layouts = arena_allocate(
            env->arena, (control->relationship_count + 1) * sizeof *resolver->layouts, err),
        .counts = arena_allocate(env->arena,
                                 (control->relationship_count + 1) * sizeof *resolver->counts, err),
        .twins.most = smaller(memory / 8 / sizeof(struct twin), INT32_MAX)};
    if (resolver->layouts != NULL && resolver->counts != NULL)
        resolver->ends = dd_open_sort(env->dds, memory / 16 * 7, err);
    if (resolver->ends == NULL) {
        resolver_close(resolver);
        return NULL;
    }
    for (size_t i = 0; i < control->relationship_count; i++)
        resolver->layouts[i] = work_layout_of(&control->relationships[i]);
    return resolver;
}

bool resolver_accepts(const struct resolver *resolver, const uint8_t *record, size_t length)
{
    if (length < WORK_BODY || get16(record + WORK_NUMBER) >= resolver->control->relationship_count)
        return false;
    const struct work_layout *layout = &resolver->layouts[get16(record + WORK_NUMBER)];
    if (record[0] == WORK_PARENT)
        return length == layout->parent_length && record[layout->side] == SIDE_PARENT;
    return record[0] == WORK_CHILD &&
           (length == layout->child_length || length == layout->child_length + 2 * ADDRESS_SIZE) &&
           record[layout->side] == SIDE_CHILD;
}

/*
 * The record's first byte, its kind, is dropped. In the key it would put all parents before all
 * children, and the side tells them apart anyway.
 */
bool resolver_add(struct resolver *resolver, const uint8_t *record, size_t length,
                  struct error *err)
{
    const struct work_layout *layout = &resolver->layouts[get16(record + WORK_NUMBER)];
    size_t key_end = record[0] == WORK_PARENT ? layout->parent_address : layout->child_address;
    return sort_put(resolver->ends, record + WORK_NUMBER, key_end - WORK_NUMBER,
                    length - WORK_NUMBER, err);
}

struct end_text {
    char text[sizeof(struct key_text) + 64];
};

/* As in "SUPPLY C'0042' in DEPOTDB". */
static struct end_text describe(const struct resolver *resolver, enum side side, const uint8_t *key)
{
    const struct planned_end *end = &resolver->group.relationship->ends[side];
    struct end_text result = {""};
    text_append(result.text, sizeof result.text, "%s %s in %s", end->segment,
                codepage_format_key(&resolver->sources->databases[end->database].codepage, key,
                                    end->key_length)
                    .text,
                resolver->control->databases[end->database].name);
    return result;
}

static bool has_flag(const struct match_group *group, unsigned flag)
{
    return (group->relationship->flags & flag) != 0;
}

static const uint8_t *parent_key(const struct match_group *group)
{
    return group->record + group->layout->parent_key;
}

/* Counts a fault, and returns whether it is still to be listed. */
static bool count_fault(struct resolver *resolver)
{
    return ++resolver->faults <= MOST_LISTED;
}

static bool put_update(struct resolver *resolver, enum side side, uint64_t address,
                       const uint64_t values[3], struct error *err)
{
    const struct match_group *group = &resolver->group;
    const struct planned_end *end = &group->relationship->ends[side];
    size_t key_length = side == SIDE_CHILD && group->lacks_keys
                            ? group->relationship->ends[SIDE_PARENT].key_length
                            : 0;
    if (resolver->faults > 0)
        return true;
    uint8_t *update = resolver->update;
    put16(update + UPDATE_DATA_SET, (uint64_t)end->database << UPDATE_SET_BITS | end->set);
    put48(update + UPDATE_ADDRESS, address);
    put16(update + UPDATE_RELATIONSHIP, group->number);
    update[UPDATE_SIDE] = (uint8_t)side;
    for (size_t i = 0; i < 3; i++)
        put48(update + UPDATE_VALUES + i * ADDRESS_SIZE, values[i]);
    memcpy(update + UPDATE_KEY, parent_key(group), key_length);
    resolver->counts[group->number].updates[side]++;
    return sort_put(resolver->updates, update + UPDATE_DATA_SET,
                    UPDATE_RELATIONSHIP - UPDATE_DATA_SET,
                    UPDATE_KEY + key_length - UPDATE_DATA_SET, err);
}

/* Appends a twin, and puts out the update of the one before it. An address of 0 ends the chain. */
static bool extend_chain(struct resolver *resolver, uint64_t address, struct error *err)
{
    struct match_group *group = &resolver->group;
    bool ok = group->last == 0 ||
              put_update(resolver, SIDE_CHILD, group->last,
                         (const uint64_t[]){group->parent, address, group->before_last}, err);
    if (group->last == 0)
        group->first = address;
    if (address != 0) {
        group->before_last = group->last;
        group->last = address;
    }
    return ok;
}

/* Orders the twins that are in memory, appends them to the chain, and empties the list. */
static bool chain_twins(struct resolver *resolver, struct error *err)
{
    struct match_group *group = &resolver->group;
    struct twins *twins = &resolver->twins;
    uint64_t stray = 0;
    twins_order(twins, &stray);
    if (stray != 0 && has_flag(group, MATCHES_BY_ADDRESS) && !group->has_overflowed &&
        count_fault(resolver))
        sink_say(resolver->env->sink, MSG_STRAY_TWIN,
                 "a %s under the logical parent %s has a logical twin pointer to old RBA %" PRIu64
                 ", where that parent had no child",
                 group->relationship->ends[SIDE_CHILD].segment,
                 describe(resolver, SIDE_PARENT, parent_key(group)).text, stray);
    for (size_t i = 0; i < twins->count; i++)
        if (!extend_chain(resolver, twins->list[i].address, err))
            return false;
    twins->count = 0;
    return true;
}

static bool end_group(struct resolver *resolver, struct error *err)
{
    struct match_group *group = &resolver->group;
    if (!group->has_parent)
        return true;
    if (!chain_twins(resolver, err) || !extend_chain(resolver, 0, err))
        return false;
    if (group->children == 0) {
        resolver->counts[group->number].childless++;
        if (resolver->lists_childless && ++resolver->childless <= MOST_LISTED)
            sink_say(resolver->env->sink, MSG_CHILDLESS_PARENT,
                     "the logical parent %s has no logical child %s",
                     describe(resolver, SIDE_PARENT, parent_key(group)).text,
                     group->relationship->ends[SIDE_CHILD].segment);
        if (!plan_scans(resolver->control, &group->relationship->ends[SIDE_PARENT]))
            return true; /* the load has left its pointers and its count at 0 */
    }
    return put_update(resolver, SIDE_PARENT, group->parent,
                      (const uint64_t[]){group->first, group->last, group->children}, err);
}

static void start_group(struct resolver *resolver, const uint8_t *record)
{
    struct match_group *group = &resolver->group;
    group->number = get16(record + WORK_NUMBER);
    group->relationship = &resolver->control->relationships[group->number];
    group->layout = &resolver->layouts[group->number];
    group->has_parent = group->has_overflowed = group->has_lost_order = group->lacks_keys = false;
    group->children = group->first = group->last = group->before_last = 0;
    group->twin_group = 0;
    size_t length = record[group->layout->side] == SIDE_PARENT ? group->layout->parent_length
                                                               : group->layout->side;
    memcpy(group->record + WORK_NUMBER, record + WORK_NUMBER, length - WORK_NUMBER);
}

static void take_parent(struct resolver *resolver, const uint8_t *record)
{
    struct match_group *group = &resolver->group;
    resolver->counts[group->number].parents++;
    if (group->has_parent && count_fault(resolver)) {
        struct end_text name = describe(resolver, SIDE_PARENT, record + group->layout->parent_key);
        if (has_flag(group, MATCHES_BY_ADDRESS))
            sink_say(resolver->env->sink, MSG_DUPLICATE_PARENT,
                     "the logical parent %s has old RBA %" PRIu64 ", and so has another" HINT
                     "the unload lacks true old RBAs; run dfsurpr0 with DBIL, and reload",
                     name.text, get48(record + WORK_BODY));
        else
            sink_say(resolver->env->sink, MSG_DUPLICATE_PARENT,
                     "two logical parents have the key of %s", name.text);
    }
    group->has_parent = true;
    group->parent = get48(record + group->layout->parent_address);
}

/* IMS does not store a VIRTUAL key, and may unload a filler in its place. */
static bool is_filler(const uint8_t *key, size_t length)
{
    return (key[0] == 0 || key[0] == ' ' || key[0] == EBCDIC_BLANK) &&
           memcmp(key, key + 1, length - 1) == 0;
}

/* Whether the child belongs to the parent of its group. If not, that is counted as a fault. */
static bool check_parentage(struct resolver *resolver, const uint8_t *record)
{
    struct match_group *group = &resolver->group;
    const uint8_t *key = record + group->layout->logical_key;
    size_t length = group->relationship->ends[SIDE_PARENT].key_length;
    bool by_address = has_flag(group, MATCHES_BY_ADDRESS);
    if (group->has_parent && (!by_address || memcmp(key, parent_key(group), length) == 0))
        return true;
    if (group->has_parent && has_flag(group, PARENT_KEY_IS_VIRTUAL) && is_filler(key, length)) {
        group->lacks_keys = true;
        return true;
    }
    if (!count_fault(resolver))
        return false;
    struct end_text child = describe(resolver, SIDE_CHILD, record + group->layout->child_key);
    struct end_text parent = describe(resolver, SIDE_PARENT, key);
    if (by_address)
        sink_say(
            resolver->env->sink, MSG_ORPHAN_CHILD,
            "the logical child %s has no logical parent: %s is not at its old RBA %" PRIu64 HINT
            "if the parent exists, the unloads are not from the same moment, or lack pointers; run "
            "dfsurpr0 with DBIL to match by key, and reload",
            child.text, parent.text, get48(record + WORK_BODY));
    else
        sink_say(resolver->env->sink, MSG_ORPHAN_CHILD,
                 "the logical child %s has no logical parent: there is no %s", child.text,
                 parent.text);
    return false;
}

static void note_overflow(struct resolver *resolver)
{
    resolver->group.has_lost_order = true;
    sink_say(
        resolver->env->sink, MSG_RESOLUTION_WARNING,
        "%s has more than %zu logical twins, so those with equal keys may change their order" HINT
        "raise --memory to keep it",
        describe(resolver, SIDE_PARENT, parent_key(&resolver->group)).text, resolver->twins.most);
    sink_degrade(resolver->env->sink, SEVERITY_WARNING);
}

static bool add_twin(struct resolver *resolver, const uint8_t *record, size_t record_length,
                     struct error *err)
{
    struct match_group *group = &resolver->group;
    const struct work_layout *layout = group->layout;
    size_t length = group->relationship->twin_key_length;
    bool is_equal =
        group->children > 1 && memcmp(group->twin_key, record + layout->twin_key, length) == 0;
    memcpy(group->twin_key, record + layout->twin_key, length);
    if (is_equal && has_flag(group, TWINS_ARE_UNIQUE) && count_fault(resolver))
        sink_say(resolver->env->sink, MSG_DUPLICATE_CHILD,
                 "the logical child %s repeats the unique key %s under the logical parent %s",
                 describe(resolver, SIDE_CHILD, record + layout->child_key).text,
                 codepage_format_key(
                     &resolver->sources->databases[group->relationship->ends[SIDE_CHILD].database]
                          .codepage,
                     group->twin_key, length)
                     .text,
                 describe(resolver, SIDE_PARENT, parent_key(group)).text);
    group->twin_group += !is_equal;

    struct twin twin = {.address = get48(record + layout->child_address),
                        .group = group->twin_group};
    if (record_length > layout->child_length) {
        twin.old_address = get48(record + layout->child_length);
        twin.old_next = get48(record + layout->child_length + ADDRESS_SIZE);
    }
    if (resolver->twins.count == resolver->twins.most) {
        if (is_equal && twin.old_address != 0 && !group->has_lost_order)
            note_overflow(resolver);
        group->has_overflowed = true;
        if (!chain_twins(resolver, err))
            return false;
    }
    return twins_add(&resolver->twins, &twin, err);
}

static bool take_child(struct resolver *resolver, const uint8_t *record, size_t length,
                       struct error *err)
{
    struct match_group *group = &resolver->group;
    resolver->counts[group->number].children++;
    if (!check_parentage(resolver, record))
        return true;
    group->children++;
    if (has_flag(group, CHILDREN_ARE_CHAINED))
        return add_twin(resolver, record, length, err);
    return !has_flag(group, CHILD_POINTS_TO_PARENT) ||
           put_update(resolver, SIDE_CHILD, get48(record + group->layout->child_address),
                      (const uint64_t[]){group->parent, 0, 0}, err);
}

static bool match_all(struct resolver *resolver, struct error *err)
{
    struct match_group *group = &resolver->group;
    for (uint64_t count = 0;; count++) {
        struct sort_record sorted;
        if (!sort_next(resolver->ends, &sorted, err))
            return false;
        if (sorted.key == NULL)
            return end_group(resolver, err);
        /* The record has lost its kind, but the layout's offsets still count that byte. */
        const uint8_t *record = sorted.key - WORK_NUMBER;
        if (group->relationship == NULL || get16(sorted.key) != group->number ||
            memcmp(record + WORK_BODY, group->record + WORK_BODY, group->layout->match_length) !=
                0) {
            if (!end_group(resolver, err))
                return false;
            start_group(resolver, record);
        }
        if (record[group->layout->side] == SIDE_PARENT)
            take_parent(resolver, record);
        else if (!take_child(resolver, record, WORK_NUMBER + sorted.key_length + sorted.data_length,
                             err))
            return false;
        if (count % PROGRESS_INTERVAL == 0)
            sink_progress(resolver->env->sink, "matching children with parents", count, 0);
    }
}

bool resolver_match(struct resolver *resolver, bool lists_childless, struct error *err)
{
    assert(resolver->ends != NULL && resolver->updates == NULL);
    resolver->lists_childless = lists_childless;
    resolver->updates = dd_open_sort(resolver->env->dds, resolver->memory / 16 * 7, err);
    if (resolver->updates == NULL || !match_all(resolver, err))
        return false;
    sort_close(resolver->ends);
    resolver->ends = NULL;
    return resolver->faults == 0 ||
           fail(err, MSG_RESOLUTION_FAILED,
                "%" PRIu64
                " logical child%s or parent%s cannot be resolved%s, so no updates are written",
                resolver->faults, resolver->faults == 1 ? "" : "ren", plural(resolver->faults),
                resolver->faults > MOST_LISTED ? ", of which the first are listed" : "");
}

bool resolver_next_update(struct resolver *resolver, const uint8_t **update, size_t *length,
                          struct error *err)
{
    struct sort_record sorted;
    if (!sort_next(resolver->updates, &sorted, err))
        return false;
    *update = sorted.key != NULL ? resolver->update : NULL;
    *length = UPDATE_DATA_SET + sorted.key_length + sorted.data_length;
    resolver->update[0] = WORK_UPDATE;
    if (sorted.key != NULL)
        memcpy(resolver->update + UPDATE_DATA_SET, sorted.key, *length - UPDATE_DATA_SET);
    return true;
}

const struct resolution_counts *resolver_counts(const struct resolver *resolver,
                                                size_t relationship)
{
    return &resolver->counts[relationship];
}

void resolver_close(struct resolver *resolver)
{
    if (resolver == NULL)
        return;
    sort_close(resolver->ends);
    sort_close(resolver->updates);
    twins_free(&resolver->twins);
    free(resolver);
}
