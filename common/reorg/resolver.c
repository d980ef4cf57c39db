#include "reorg/resolver.h"

#include "base/ebcdic.h"
#include "base/text.h"
#include "dd/work_files.h"
#include "reorg/planning.h"
#include "reorg/twins.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 1000 };

/* The records of one relationship that name one parent. */
struct family {
    const struct planned_relationship *relationship; /* NULL before the first */
    const struct work_layout *layout;
    uint16_t number;
    uint8_t record[WORK_BODY + MAX_CONCATENATED_KEY_LENGTH + 1 +
                   2 * ADDRESS_SIZE]; /* the first's start */
    bool has_parent;
    uint64_t parent;
    uint64_t children;
    uint32_t group;
    bool has_overflowed;
    bool has_lost_order; /* an overflow has parted twins with equal keys */

    /* The chain so far. The last child's update waits for the address of the next. */
    uint64_t first;
    uint64_t last;
    uint64_t before_last;
    bool lacks_keys; /* some child is to get the parent's key, so all do */
    uint8_t twin_key[MAX_CONCATENATED_KEY_LENGTH];
};

struct resolver {
    struct environment *env;
    const struct sources *sources;
    const struct control *control;
    struct work_layout *layouts;
    struct resolution_counts *counts;
    uint64_t memory;
    struct sort *ends;
    struct sort *updates;
    struct twins twins;
    struct family family;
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

/* The kind stays behind, since the side says the same, and it must not lead the key. */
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
    const struct planned_end *end = &resolver->family.relationship->ends[side];
    struct end_text result = {""};
    text_append(result.text, sizeof result.text, "%s %s in %s", end->segment,
                codepage_format_key(&resolver->sources->databases[end->database].codepage, key,
                                    end->key_length)
                    .text,
                resolver->control->databases[end->database].name);
    return result;
}

static bool has_flag(const struct family *family, unsigned flag)
{
    return (family->relationship->flags & flag) != 0;
}

static const uint8_t *parent_key(const struct family *family)
{
    return family->record + family->layout->parent_key;
}

/* Counts a fault, and returns whether it is still to be listed. */
static bool count_fault(struct resolver *resolver)
{
    return ++resolver->faults <= MOST_LISTED;
}

static bool put_update(struct resolver *resolver, enum side side, uint64_t address,
                       const uint64_t values[3], struct error *err)
{
    const struct family *family = &resolver->family;
    const struct planned_end *end = &family->relationship->ends[side];
    size_t key_length = side == SIDE_CHILD && family->lacks_keys
                            ? family->relationship->ends[SIDE_PARENT].key_length
                            : 0;
    if (resolver->faults > 0)
        return true;
    uint8_t *update = resolver->update;
    put16(update + UPDATE_DATA_SET, (uint64_t)end->database << UPDATE_SET_BITS | end->set);
    put48(update + UPDATE_ADDRESS, address);
    put16(update + UPDATE_RELATIONSHIP, family->number);
    update[UPDATE_SIDE] = (uint8_t)side;
    for (size_t i = 0; i < 3; i++)
        put48(update + UPDATE_VALUES + i * ADDRESS_SIZE, values[i]);
    memcpy(update + UPDATE_KEY, parent_key(family), key_length);
    resolver->counts[family->number].updates[side]++;
    return sort_put(resolver->updates, update + UPDATE_DATA_SET,
                    UPDATE_RELATIONSHIP - UPDATE_DATA_SET,
                    UPDATE_KEY + key_length - UPDATE_DATA_SET, err);
}

/* An address of 0 ends the chain. */
static bool extend_chain(struct resolver *resolver, uint64_t address, struct error *err)
{
    struct family *family = &resolver->family;
    bool ok = family->last == 0 ||
              put_update(resolver, SIDE_CHILD, family->last,
                         (const uint64_t[]){family->parent, address, family->before_last}, err);
    if (family->last == 0)
        family->first = address;
    if (address != 0) {
        family->before_last = family->last;
        family->last = address;
    }
    return ok;
}

static bool chain_twins(struct resolver *resolver, struct error *err)
{
    struct family *family = &resolver->family;
    struct twins *twins = &resolver->twins;
    uint64_t stray = 0;
    twins_order(twins, &stray);
    if (stray != 0 && has_flag(family, MATCHES_BY_ADDRESS) && !family->has_overflowed &&
        count_fault(resolver))
        sink_say(resolver->env->sink, MSG_STRAY_TWIN,
                 "a %s under the logical parent %s has a logical twin pointer to old RBA %" PRIu64
                 ", where that parent had no child",
                 family->relationship->ends[SIDE_CHILD].segment,
                 describe(resolver, SIDE_PARENT, parent_key(family)).text, stray);
    for (size_t i = 0; i < twins->count; i++)
        if (!extend_chain(resolver, twins->list[i].address, err))
            return false;
    twins->count = 0;
    return true;
}

static bool end_family(struct resolver *resolver, struct error *err)
{
    struct family *family = &resolver->family;
    if (!family->has_parent)
        return true;
    if (!chain_twins(resolver, err) || !extend_chain(resolver, 0, err))
        return false;
    if (family->children == 0) {
        resolver->counts[family->number].childless++;
        if (resolver->lists_childless && ++resolver->childless <= MOST_LISTED)
            sink_say(resolver->env->sink, MSG_CHILDLESS_PARENT,
                     "the logical parent %s has no logical child %s",
                     describe(resolver, SIDE_PARENT, parent_key(family)).text,
                     family->relationship->ends[SIDE_CHILD].segment);
        if (!plan_scans(resolver->control, &family->relationship->ends[SIDE_PARENT]))
            return true; /* as the load left it */
    }
    return put_update(resolver, SIDE_PARENT, family->parent,
                      (const uint64_t[]){family->first, family->last, family->children}, err);
}

static void start_family(struct resolver *resolver, const uint8_t *record)
{
    struct family *family = &resolver->family;
    family->number = get16(record + WORK_NUMBER);
    family->relationship = &resolver->control->relationships[family->number];
    family->layout = &resolver->layouts[family->number];
    family->has_parent = family->has_overflowed = family->has_lost_order = family->lacks_keys =
        false;
    family->children = family->first = family->last = family->before_last = 0;
    family->group = 0;
    size_t length = record[family->layout->side] == SIDE_PARENT ? family->layout->parent_length
                                                                : family->layout->side;
    memcpy(family->record + WORK_NUMBER, record + WORK_NUMBER, length - WORK_NUMBER);
}

static void take_parent(struct resolver *resolver, const uint8_t *record)
{
    struct family *family = &resolver->family;
    resolver->counts[family->number].parents++;
    if (family->has_parent && count_fault(resolver)) {
        struct end_text name = describe(resolver, SIDE_PARENT, record + family->layout->parent_key);
        if (has_flag(family, MATCHES_BY_ADDRESS))
            sink_say(resolver->env->sink, MSG_DUPLICATE_PARENT,
                     "the logical parent %s has old RBA %" PRIu64 ", and so has another" HINT
                     "the unload lacks true old RBAs; run dfsurpr0 with DBIL, and reload",
                     name.text, get48(record + WORK_BODY));
        else
            sink_say(resolver->env->sink, MSG_DUPLICATE_PARENT,
                     "two logical parents have the key of %s", name.text);
    }
    family->has_parent = true;
    family->parent = get48(record + family->layout->parent_address);
}

/* IMS does not store a VIRTUAL key, and may unload a filler in its place. */
static bool is_filler(const uint8_t *key, size_t length)
{
    return (key[0] == 0 || key[0] == ' ' || key[0] == EBCDIC_BLANK) &&
           memcmp(key, key + 1, length - 1) == 0;
}

static bool check_parentage(struct resolver *resolver, const uint8_t *record)
{
    struct family *family = &resolver->family;
    const uint8_t *key = record + family->layout->logical_key;
    size_t length = family->relationship->ends[SIDE_PARENT].key_length;
    bool by_address = has_flag(family, MATCHES_BY_ADDRESS);
    if (family->has_parent && (!by_address || memcmp(key, parent_key(family), length) == 0))
        return true;
    if (family->has_parent && has_flag(family, PARENT_KEY_IS_VIRTUAL) && is_filler(key, length)) {
        family->lacks_keys = true;
        return true;
    }
    if (!count_fault(resolver))
        return false;
    struct end_text child = describe(resolver, SIDE_CHILD, record + family->layout->child_key);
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
    resolver->family.has_lost_order = true;
    sink_say(
        resolver->env->sink, MSG_RESOLUTION_WARNING,
        "%s has more than %zu logical twins, so those with equal keys may change their order" HINT
        "raise --memory to keep it",
        describe(resolver, SIDE_PARENT, parent_key(&resolver->family)).text, resolver->twins.most);
    sink_degrade(resolver->env->sink, SEVERITY_WARNING);
}

static bool add_twin(struct resolver *resolver, const uint8_t *record, size_t record_length,
                     struct error *err)
{
    struct family *family = &resolver->family;
    const struct work_layout *layout = family->layout;
    size_t length = family->relationship->twin_key_length;
    bool is_equal =
        family->children > 1 && memcmp(family->twin_key, record + layout->twin_key, length) == 0;
    memcpy(family->twin_key, record + layout->twin_key, length);
    if (is_equal && has_flag(family, TWINS_ARE_UNIQUE) && count_fault(resolver))
        sink_say(resolver->env->sink, MSG_DUPLICATE_CHILD,
                 "the logical child %s repeats the unique key %s under the logical parent %s",
                 describe(resolver, SIDE_CHILD, record + layout->child_key).text,
                 codepage_format_key(
                     &resolver->sources->databases[family->relationship->ends[SIDE_CHILD].database]
                          .codepage,
                     family->twin_key, length)
                     .text,
                 describe(resolver, SIDE_PARENT, parent_key(family)).text);
    family->group += !is_equal;

    struct twin twin = {.address = get48(record + layout->child_address), .group = family->group};
    if (record_length > layout->child_length) {
        twin.old_address = get48(record + layout->child_length);
        twin.old_next = get48(record + layout->child_length + ADDRESS_SIZE);
    }
    if (resolver->twins.count == resolver->twins.most) {
        if (is_equal && twin.old_address != 0 && !family->has_lost_order)
            note_overflow(resolver);
        family->has_overflowed = true;
        if (!chain_twins(resolver, err))
            return false;
    }
    return twins_add(&resolver->twins, &twin, err);
}

static bool take_child(struct resolver *resolver, const uint8_t *record, size_t length,
                       struct error *err)
{
    struct family *family = &resolver->family;
    resolver->counts[family->number].children++;
    if (!check_parentage(resolver, record))
        return true;
    family->children++;
    if (has_flag(family, CHILDREN_ARE_CHAINED))
        return add_twin(resolver, record, length, err);
    return !has_flag(family, CHILD_POINTS_TO_PARENT) ||
           put_update(resolver, SIDE_CHILD, get48(record + family->layout->child_address),
                      (const uint64_t[]){family->parent, 0, 0}, err);
}

static bool match_all(struct resolver *resolver, struct error *err)
{
    struct family *family = &resolver->family;
    for (uint64_t count = 0;; count++) {
        struct sort_record sorted;
        if (!sort_next(resolver->ends, &sorted, err))
            return false;
        if (sorted.key == NULL)
            return end_family(resolver, err);
        const uint8_t *record = sorted.key - WORK_NUMBER; /* so that the offsets hold */
        if (family->relationship == NULL || get16(sorted.key) != family->number ||
            memcmp(record + WORK_BODY, family->record + WORK_BODY, family->layout->match_length) !=
                0) {
            if (!end_family(resolver, err))
                return false;
            start_family(resolver, record);
        }
        if (record[family->layout->side] == SIDE_PARENT)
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
