#include "dd/dd.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/text.h"

static struct dd *look_up(const struct dd_table *dds, const char *name)
{
    struct dd *dd = dds->first;
    while (dd != NULL && !text_equal(dd->name, name))
        dd = dd->next;
    return dd;
}

struct dd *dd_add(struct dd_table *dds, const char *name, const char *text, struct error *err)
{
    struct dd **place = &dds->first;
    while (*place != NULL && !text_equal((*place)->name, name))
        place = &(*place)->next;
    if (*place == NULL)
        *place = arena_allocate(dds->arena, sizeof **place, err);
    struct dd *dd = *place;
    if (dd == NULL)
        return NULL;
    text_copy(dd->name, sizeof dd->name, name);
    dd->texts = arena_extend(dds->arena, dd->texts, dd->count, sizeof *dd->texts, err);
    if (dd->texts == NULL)
        return NULL;
    dd->texts[dd->count++] = text;
    return dd;
}

bool dd_resolve(struct dd_table *dds, struct dd *dd, struct error *err)
{
    if (dd->fault != NULL)
        *err = *dd->fault;
    if (dd->values != NULL || dd->fault != NULL)
        return dd->fault == NULL;
    struct dd_value *values = arena_allocate(dds->arena, dd->count * sizeof *values, err);
    if (values == NULL)
        return false;
    for (size_t i = 0; i < dd->count; i++)
        if (!dd_resolve_value(dds, dd->name, dd->texts[i], &values[i], err))
            return false;
    dd->values = values;
    return true;
}

static bool has_generation(const struct dd *dd)
{
    for (size_t i = 0; i < dd->count; i++)
        if (dd_names_generation(dd->texts[i]))
            return true;
    return false;
}

bool dd_fix_generations(struct dd_table *dds, struct error *err)
{
    for (struct dd *dd = dds->first; dd != NULL; dd = dd->next) {
        struct error fault;
        if (!has_generation(dd) || dd_resolve(dds, dd, &fault))
            continue;
        struct error *kept = arena_allocate(dds->arena, sizeof *kept, err);
        if (kept == NULL)
            return false;
        *kept = fault;
        dd->fault = kept;
    }
    return true;
}

uint64_t dd_lock_deadline(const struct dd_table *dds)
{
    const uint64_t century = UINT64_C(100) * 365 * 24 * 3600;
    return clock_elapsed() + 1000 * smaller(dds->options.wait_seconds, century);
}

bool dd_find(struct dd_table *dds, const char *name, const struct dd **dd, struct error *err)
{
    struct dd *found = look_up(dds, name);
    *dd = found;
    if (found == NULL)
        return true;
    found->was_asked_for = true;
    return dd_resolve(dds, found, err);
}

const char *dd_text(const struct dd_table *dds, const char *name)
{
    const struct dd *dd = look_up(dds, name);
    return dd != NULL ? dd->texts[0] : NULL;
}

bool dd_find_real(struct dd_table *dds, const char *name, const struct dd **dd, struct error *err)
{
    if (!dd_find(dds, name, dd, err))
        return false;
    if (*dd != NULL && dd_is_dummy(*dd))
        *dd = NULL;
    return true;
}

bool dd_find_at_home(struct dd_table *dds, const char *name, const struct dd **dd,
                     struct error *err)
{
    const char *home = dds->options.home;
    if (look_up(dds, name) == NULL && home != NULL) {
        const char *path = arena_print(dds->arena, err, "%s/%s", home, name);
        if (path == NULL || dd_add(dds, name, path, err) == NULL)
            return false;
    }
    return dd_find(dds, name, dd, err);
}

static void set_missing(const struct dd_table *dds, const char *name, const char *other_places,
                        struct error *err)
{
    error_set(err, MSG_DD_MISSING,
              "DD %s is missing: there is no argument %s=path, no variable DD_%s or dd_%s%s", name,
              name, name, name, other_places);
    struct nearest nearest = {.wanted = name};
    for (const struct dd *dd = dds->first; dd != NULL; dd = dd->next)
        if (!dd->was_asked_for && !dd->is_expected)
            nearest_offer(&nearest, dd->name);
    if (nearest_is_close(&nearest))
        error_set_hint(err, "%s is given; is it a misspelling of %s?", nearest.best, name);
    else
        error_set_hint(err, "add %s=path to the command%s", name,
                       other_places[0] != '\0' ? ", or set IMS_HOME" : "");
}

const struct dd *dd_require(struct dd_table *dds, const char *name, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find(dds, name, &dd, err))
        return NULL;
    if (dd == NULL)
        set_missing(dds, name, "", err);
    return dd;
}

const struct dd *dd_require_at_home(struct dd_table *dds, const char *name, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find_at_home(dds, name, &dd, err))
        return NULL;
    if (dd == NULL)
        set_missing(dds, name, ", and no IMS_HOME to hold it", err);
    return dd;
}

void dd_set_missing_data_set(const struct dd_table *dds, const char *name, struct error *err)
{
    set_missing(dds, name, ", no DSN in RECON, and no IMS_HOME to hold it", err);
}

bool dd_is_dummy(const struct dd *dd)
{
    for (size_t i = 0; i < dd->count; i++)
        if (dd->values[i].kind != DD_DUMMY)
            return false;
    return true;
}

bool dd_check_single(const struct dd *dd, struct error *err)
{
    if (dd->count > 1)
        return fail(err, MSG_USAGE,
                    "%s is given %zu times, but only a sequential input can be a concatenation" HINT
                    "give %s once",
                    dd->name, dd->count, dd->name);
    return true;
}
