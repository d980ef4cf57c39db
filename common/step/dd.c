#include "step/dd.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "step/claim.h"

/* Those that any step may carry, whether or not this program has a use for them. */
static const char *const TOLERATED[] = {
    "SYSPRINT", "IMS",      "STEPLIB", "RECONn",   "SORTWKnn", "JOBLIB",   "DFSRESLB",
    "DFSVSAMP", "DFSCTL",   "PRINTDD", "SYSUDUMP", "SYSABEND", "SYSMDUMP", "SORTLIB",
    "SYSOUT",   "DFSACBPD", "PROCLIB", "IMSMON",   "DFSSTAT",  "IMSACB",   "IMSDALIB",
    "DFSHDBSC", "CEEDUMP",  "IEFRDER", "IEFRDER2", "DFSURWF2", "DFSWRKnn", "DFSSRTnn",
};

static bool matches(const char *pattern, const char *name)
{
    for (; *pattern != '\0'; pattern++, name++)
        if (*pattern == 'n' ? !isdigit((unsigned char)*name) : *pattern != *name)
            return false;
    return *name == '\0';
}

static const struct dd_spec *find_spec(const struct step *step, const char *name)
{
    for (const struct dd_spec *spec = step->program->dds; spec->name != NULL; spec++)
        if (matches(spec->name, name))
            return spec;
    return NULL;
}

static bool is_tolerated(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(TOLERATED); i++)
        if (matches(TOLERATED[i], name))
            return true;
    return false;
}

bool dd_is_known(const struct step *step, const char *name)
{
    return find_spec(step, name) != NULL || is_tolerated(name);
}

static struct dd *look_up(const struct step *step, const char *name)
{
    struct dd *dd = step->dds;
    while (dd != NULL && !text_equal(dd->name, name))
        dd = dd->next;
    return dd;
}

static struct dd *add_text(struct step *step, const char *name, const char *text, struct error *err)
{
    struct dd **place = &step->dds;
    while (*place != NULL && !text_equal((*place)->name, name))
        place = &(*place)->next;
    if (*place == NULL)
        *place = arena_allocate(&step->arena, sizeof **place, err);
    struct dd *dd = *place;
    if (dd == NULL)
        return NULL;
    text_copy(dd->name, sizeof dd->name, name);
    dd->texts = arena_extend(&step->arena, dd->texts, dd->count, sizeof *dd->texts, err);
    if (dd->texts == NULL)
        return NULL;
    dd->texts[dd->count++] = text;
    return dd;
}

/* Splits "name=text", whose name is known to be valid. */
static const char *split_assignment(const char *assignment, char name[NAME_SIZE])
{
    size_t length = strcspn(assignment, "=");
    text_copy(name, length + 1, assignment);
    text_to_upper(name);
    return assignment + length + 1;
}

bool dd_add_argument(struct step *step, const char *argument, struct error *err)
{
    char name[NAME_SIZE];
    const char *text = split_assignment(argument, name);
    if (text[0] == '\0')
        return fail(err, MSG_USAGE,
                    "%s= has no value" HINT "give a path or DUMMY; is a shell variable unset?",
                    name);
    struct dd *dd = add_text(step, name, text, err);
    if (dd != NULL)
        dd->is_argument = true;
    return dd != NULL;
}

bool dd_add_environment(struct step *step, struct error *err)
{
    static const char *const prefixes[] = {"DD_", "dd_"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        for (char **entry = environ; *entry != NULL; entry++) {
            if (!text_starts_with(*entry, prefixes[i]))
                continue;
            const char *assignment = *entry + strlen(prefixes[i]);
            size_t length = strcspn(assignment, "=");
            if (assignment[length] != '=' || !text_is_name(assignment, length))
                continue;
            char name[NAME_SIZE];
            const char *text = split_assignment(assignment, name);
            if (text[0] != '\0' && look_up(step, name) == NULL &&
                add_text(step, name, text, err) == NULL)
                return false;
        }
    }
    return true;
}

static bool resolve(struct step *step, struct dd *dd, struct error *err)
{
    if (dd->values != NULL)
        return true;
    struct dd_value *values = arena_allocate(&step->arena, dd->count * sizeof *values, err);
    if (values == NULL)
        return false;
    for (size_t i = 0; i < dd->count; i++)
        if (!dd_resolve_value(step, dd->name, dd->texts[i], &values[i], err))
            return false;
    dd->values = values;
    return true;
}

bool dd_find(struct step *step, const char *name, const struct dd **dd, struct error *err)
{
    struct dd *found = look_up(step, name);
    *dd = found;
    if (found == NULL)
        return true;
    found->was_asked_for = true;
    return resolve(step, found, err);
}

const char *dd_text(const struct step *step, const char *name)
{
    const struct dd *dd = look_up(step, name);
    return dd != NULL ? dd->texts[0] : NULL;
}

bool dd_find_real(struct step *step, const char *name, const struct dd **dd, struct error *err)
{
    if (!dd_find(step, name, dd, err))
        return false;
    if (*dd != NULL && dd_is_dummy(*dd))
        *dd = NULL;
    return true;
}

bool dd_find_at_home(struct step *step, const char *name, const struct dd **dd, struct error *err)
{
    const char *home = getenv("IMS_HOME");
    if (look_up(step, name) == NULL && home != NULL && home[0] != '\0') {
        const char *path = arena_print(&step->arena, err, "%s/%s", home, name);
        if (path == NULL || add_text(step, name, path, err) == NULL)
            return false;
    }
    return dd_find(step, name, dd, err);
}

static void set_missing(const struct step *step, const char *name, const char *other_places,
                        struct error *err)
{
    error_set(err, MSG_DD_MISSING,
              "DD %s is missing: there is no argument %s=path, no variable DD_%s or dd_%s%s", name,
              name, name, name, other_places);
    struct nearest nearest = {.wanted = name};
    for (const struct dd *dd = step->dds; dd != NULL; dd = dd->next)
        if (!dd->was_asked_for && !dd_is_known(step, dd->name))
            nearest_offer(&nearest, dd->name);
    if (nearest_is_close(&nearest))
        error_set_hint(err, "%s is given; is it a misspelling of %s?", nearest.best, name);
    else
        error_set_hint(err, "add %s=path to the command%s", name,
                       other_places[0] != '\0' ? ", or set IMS_HOME" : "");
}

const struct dd *dd_require(struct step *step, const char *name, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find(step, name, &dd, err))
        return NULL;
    if (dd == NULL)
        set_missing(step, name, "", err);
    return dd;
}

const struct dd *dd_require_at_home(struct step *step, const char *name, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find_at_home(step, name, &dd, err))
        return NULL;
    if (dd == NULL)
        set_missing(step, name, ", and no IMS_HOME to hold it", err);
    return dd;
}

void dd_set_missing_data_set(const struct step *step, const char *name, struct error *err)
{
    set_missing(step, name, ", no DSN in RECON, and no IMS_HOME to hold it", err);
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

static bool names_standard_output(const char *text)
{
    return text_equal(text, "-") || path_descriptor(text) == STANDARD_OUTPUT;
}

bool dd_has_data_on_standard_output(const struct step *step)
{
    for (size_t i = 0; i < step->option_count; i++) {
        const struct option_value *option = &step->options[i];
        if (option->spec->value != NULL && text_equal(option->spec->value, "FILE") &&
            names_standard_output(option->text))
            return true;
    }
    for (const struct dd *dd = step->dds; dd != NULL; dd = dd->next) {
        /* Statements can name output DDs of their own, so an unknown one counts. */
        const struct dd_spec *spec = find_spec(step, dd->name);
        bool is_output = spec != NULL ? spec->use == DD_OUTPUT : !is_tolerated(dd->name);
        if (is_output && names_standard_output(dd->texts[0]))
            return true;
    }
    return false;
}

bool dd_claim_mentioned(struct step *step, const struct dd_value *report, struct error *err)
{
    for (struct dd *dd = step->dds; dd != NULL; dd = dd->next) {
        struct error unused; /* a bad value is reported when the program asks for it */
        if ((is_tolerated(dd->name) && !text_equal(dd->name, "IMS")) || !resolve(step, dd, &unused))
            continue;
        for (const struct dd_value *value = dd->values; value < dd->values + dd->count; value++)
            if (value != report && value->kind == DD_PATH &&
                claim_value(step, value, CLAIM_MENTION, err) == NULL)
                return false;
    }
    for (size_t i = 0; i < step->file_count; i++)
        if (!claim_path(step, step->files[i], step->files[i], CLAIM_MENTION, err))
            return false;
    return true;
}

void dd_note_unknown(struct step *step, bool ran_to_the_end)
{
    for (const struct dd *dd = step->dds; dd != NULL; dd = dd->next) {
        if (!dd->is_argument || dd->was_asked_for || dd_is_known(step, dd->name))
            continue;
        struct nearest nearest = {.wanted = dd->name};
        nearest_offer(&nearest, "SYSPRINT");
        for (const struct dd_spec *spec = step->program->dds; spec->name != NULL; spec++)
            if (text_is_name(spec->name, strlen(spec->name)))
                nearest_offer(&nearest, spec->name);
        for (const struct dd *known = step->dds; known != NULL; known = known->next)
            if (known->was_asked_for)
                nearest_offer(&nearest, known->name);
        if (ran_to_the_end || nearest_is_close(&nearest))
            step_say(step, MSG_DD_UNKNOWN,
                     "%s has no use for DD %s; the nearest name that it knows is %s",
                     step->program->name, dd->name, nearest.best);
    }
}
