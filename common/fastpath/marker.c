#include "fastpath/marker.h"

#include "base/text.h"
#include "fastpath/constant.h"
#include "store/hd/chain.h"

#include <inttypes.h>
#include <string.h>

static bool encode_for_field(const struct store *store, const struct value *value, const char *what,
                             const struct dbd_field *field, struct constant *constant,
                             struct error *err)
{
    if (!constant_encode(value, what, &store->codepage, constant, err))
        return false;
    if (constant->length != field->length)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s has %zu byte%s, but field %s has %" PRIu32 HINT
                       "write the value in full, with its blanks or leading zeros",
                       value->text, constant->length, plural(constant->length), field->name,
                       field->length);
    return true;
}

static bool find_root(struct database *area, const struct bound *bound, uint64_t *root,
                      struct error *err)
{
    struct store *store = &area->store;
    const struct dbd *dbd = area->dbd;
    const struct value *value = command_value(&bound->command);
    struct constant key;
    struct chain roots;

    if (!encode_for_field(store, value, bound->command.name, dbd->by_code[1]->key, &key, err) ||
        (!database_open_randomizer(area, err) && !store->randomizer.is_absent))
        return false;
    if (store->randomizer.is_absent)
        return fail_at(err, value->place, MSG_EXIT_ROUTINE,
                       "randomizer %s placed the roots of %s, but STEPLIB has no %s.so" HINT
                       "name its directory as STEPLIB",
                       dbd->randomizer.name, dbd->name, dbd->randomizer.name);
    if (!chain_for_root(store, key.bytes, &roots, err))
        return false;
    if (anchor_part(roots.anchor) != store->layout.area)
        return fail_at(err, value->place, MSG_ROOT_ELSEWHERE,
                       "root %s belongs to area %s, not to %s", value->text,
                       dbd->data_sets[anchor_part(roots.anchor)].dd, store->layout.sets[0].dd);
    if (!store_find(store, roots.type, key.bytes, root, err))
        return false;
    return *root != 0 || fail_at(err, value->place, MSG_ROOT_NOT_FOUND, "area %s has no root %s",
                                 store->layout.sets[0].dd, value->text);
}

/* As in an SSA, bytes are compared, and a field that a short segment cuts off is low. */
static bool passes(const struct marker_test *test, const struct segment *segment,
                   const struct constant *value)
{
    if (test->field == NULL)
        return true;
    size_t start = smaller(test->field->offset, segment->length);
    size_t present = smaller(value->length, segment->length - start);
    int order = memcmp(segment->data + start, value->bytes, present);
    if (order > 0)
        return test->takes_higher;
    return order == 0 && present == value->length ? test->takes_equal : test->takes_lower;
}

bool marker_find(struct database *area, const struct bound *bound, struct sdep *marker,
                 struct error *err)
{
    struct store *store = &area->store;
    const struct marker_test *test = &bound->marker;
    const struct value *wanted = operands_get(&test->command.operands, "VALUE");
    const char *key = command_value(&bound->command)->text;
    struct chain chain = {.store = store,
                          .type = &store->layout.types[store->layout.sequential_code]};
    struct constant value = {0};
    if ((test->field != NULL &&
         !encode_for_field(store, wanted, "VALUE", test->field, &value, err)) ||
        !find_root(area, bound, &chain.parent, err))
        return false;
    uint64_t count = 0;
    for (uint64_t position = 0;; count++) {
        if (!chain_next(&chain, position, &position, err) || !chain_check_steps(&chain, count, err))
            return false;
        if (position == 0)
            break;
        if (!sdep_fetch(store, position, marker, err))
            return false;
        if (passes(test, &marker->segment, &value))
            return true;
    }
    if (count == 0 || test->field == NULL)
        return fail_at(err, bound->command.place, MSG_MARKER_NOT_FOUND, "root %s has no live SDEP",
                       key);
    return fail_at(err, test->command.place, MSG_MARKER_NOT_FOUND,
                   "root %s has %" PRIu64 " live SDEP%s, but none with %s %s %s", key, count,
                   plural(count), test->field->name,
                   operands_get(&test->command.operands, "OP")->text, wanted->text);
}
