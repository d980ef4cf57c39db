/*
 * Random changes without a PCB. A copy that is kept only from what an observer hears must stay
 * equal to the databases, and imscheck must find their pointers, counters and indexes right.
 */
#include "change/change.h"
#include "change/parts.h"
#include "store/hd/cursor.h"
#include "support/related_model.h"
#include "support/storage.h"
#include "support/tolls.h"

#include <stdlib.h>
#include <string.h>

SANDBOXED(changes);

enum { MOST_ROWS = 4000 };

/* A segment that a program can see. */
struct row_copy {
    struct segment_ref ref;
    const char *text; /* its type, its concatenated key and its data */
};

struct row_copies {
    struct row_copy list[MOST_ROWS];
    size_t count;
};

static struct change_session session;
static struct row_copies heard;
static struct row_copies stored;
static size_t events[3]; /* insertions, replacements and deletions */

static const char *describe(const uint8_t *key, const struct segment *segment)
{
    struct bytes text = {0};
    append_text(&text, "%s ", segment->type->name);
    for (size_t i = 0; i < segment_concatenated_key_length(segment->type); i++)
        append_text(&text, "%02x", key[i]);
    for (size_t i = 0; i < segment->length; i++)
        append_text(&text, "%s%02x", i == 0 ? " " : "", segment->data[i]);
    return (const char *)text.data;
}

static bool hear(void *context, const struct segment_change *change, struct error *err)
{
    (void)context;
    (void)err;
    events[change->old == NULL ? 0 : change->new != NULL ? 1 : 2]++;
    if (change->old != NULL) {
        const char *old = describe(change->key, change->old);
        size_t index = 0;
        while (index < heard.count && strcmp(heard.list[index].text, old) != 0)
            index++;
        cr_assert_lt(index, heard.count, "%s was never there", old);
        heard.list[index] = heard.list[--heard.count];
    }
    if (change->new != NULL)
        heard.list[heard.count++].text = describe(change->key, change->new);
    return true;
}

static void hear_end(void *context, bool is_committed)
{
    static struct row_copies committed;
    (void)context;
    *(is_committed ? &committed : &heard) = is_committed ? heard : committed;
}

/* The key is gathered on the way down, by other means than the observer's. */
static bool note_stored(void *owner, const struct segment *segment, struct error *err)
{
    static uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    struct open_database *own = owner;
    (void)err;
    memcpy(key + segment_concatenated_key_length(segment->type->parent), segment_key(segment),
           segment_key_length(segment->type));
    if ((segment->delete_byte & DELETED_PHYSICALLY) == 0)
        stored.list[stored.count++] = (struct row_copy){
            {own, &own->store->layout.types[segment->type->code], segment->addresses.own},
            describe(key, segment)};
    return true;
}

static void read_stored(void)
{
    stored.count = 0;
    for (struct open_database *each = session.databases; each != NULL; each = each->next)
        if (each->slots == NULL && !each->store->layout.is_secondary_index)
            assert_ok(cursor_for_each(each->store, note_stored, each, &failure));
}

static int compare_rows(const void *a, const void *b)
{
    return strcmp(((const struct row_copy *)a)->text, ((const struct row_copy *)b)->text);
}

static void assert_heard_all(void)
{
    read_stored();
    qsort(stored.list, stored.count, sizeof *stored.list, compare_rows);
    qsort(heard.list, heard.count, sizeof *heard.list, compare_rows);
    cr_assert_eq(heard.count, stored.count);
    for (size_t i = 0; i < heard.count; i++)
        cr_assert_str_eq(heard.list[i].text, stored.list[i].text);
}

static struct segment_ref random_parent(const struct segment_ref *child)
{
    const struct dbd_segment *type = child->type->type->parent;
    if (type == NULL)
        return (struct segment_ref){.owner = session_find(&session, child->owner->database->dbd)};
    for (;;) {
        const struct segment_ref *ref = &stored.list[random_below((uint32_t)stored.count)].ref;
        if (ref->type->type == type)
            return *ref;
    }
}

/* New data is that of a stored segment with one byte changed, which may well be refused. */
static enum refusal change_at_random(void)
{
    static struct segment_copy copy;
    const struct segment_ref ref = stored.list[random_below((uint32_t)stored.count)].ref;
    const uint32_t choice = ref.type->type->is_sequential_dependent ? 0 : random_below(8);
    enum refusal refusal = REFUSAL_NONE;
    assert_ok(session_relieve(&session, &failure) && ref_copy(&ref, &copy, &failure));
    const struct segment segment = {
        .type = copy.segment.type, .data = copy.data, .length = copy.segment.length};
    copy.data[2 + random_below(segment.length - 2)] ^= (uint8_t)(1 + random_below(7));

    const struct segment_ref parent = random_parent(&ref);
    struct segment_ref inserted;
    if (choice < 4)
        cr_assert(change_insert(&session, &parent, &segment, &inserted, &refusal, &failure) ||
                      failure.id == MSG_AREA_FULL,
                  "%s", failure.text);
    else if (choice < 7)
        assert_ok(change_check_replace(&session, &ref, &segment, &refusal, &failure) &&
                  (refusal != REFUSAL_NONE || change_replace(&session, &ref, &segment, &failure)));
    else
        assert_ok(change_check_delete(&session, &ref, &refusal, &failure) &&
                  (refusal != REFUSAL_NONE || change_delete(&session, &ref, &failure)));
    return refusal;
}

static void change_and_compare(const char *name)
{
    struct environment *env = test_environment();
    struct library *library = test_library(env);
    const struct dbd *dbd = library_require_dbd(library, name, &failure);
    struct change_observer observer = {.changed = hear, .ended = hear_end};
    struct dbd_list names = {0};
    assert_ok(dbd != NULL && session_begin(&session, env, library, "TEST", &failure) &&
              session_declare_update(&session, dbd, &failure) &&
              dbd_list_add(&session, &names, dbd, &failure) &&
              session_open(&session, &names, &failure));
    struct open_database *whole = session_find(&session, dbd);
    for (size_t part = 0; whole->slots != NULL && part < whole->part_list.count; part++)
        assert_ok(session_part(&session, whole, part_anchor(part, 0), &failure) != NULL);
    session_observe(&session, &observer);
    read_stored();
    heard = stored;
    hear_end(NULL, true);

    size_t refusals = 0;
    for (int step = 0; step < 120; step++) {
        refusals += change_at_random() != REFUSAL_NONE;
        cr_assert(!session.is_half_done);
        if (step % 15 == 14)
            assert_ok(step % 2 == 0 ? session_commit(&session, COMMIT_SYNC, NULL, &failure)
                                    : session_roll_back(&session, &failure));
        assert_heard_all();
    }
    cr_assert(refusals > 0 && events[0] > 0 && events[1] > 0 && events[2] > 0);
    assert_ok(session_finish(&session, &(struct publication){0}, NULL, NULL, &failure));
    session_end(&session);
    expect(0, "imscheck %s", name);
}

static void change_related(enum pairing pairing)
{
    seed_random(5);
    const struct related_model related = related_model(
        (struct relationship_style){
            .pairing = pairing, .part_access = "HIDAM", .order_access = "HDAM"},
        10, 30);
    load_related(&related);
    change_and_compare("ORDER");
}

Test(changes, with_physical_pairs)
{
    change_related(PHYSICAL_PAIRING);
}

Test(changes, with_chains_of_logical_twins)
{
    change_related(VIRTUAL_PAIRING);
}

Test(changes, in_areas_with_sequential_dependents)
{
    seed_random(6);
    tolls_create(2);
    tolls_insert(1, 12);
    change_and_compare("TOLLDB");
}
