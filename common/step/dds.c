#include "step/dds.h"

#include "base/text.h"
#include "dd/claim.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

/* The DDs that any step may carry, whether or not this program uses them. n is any digit. */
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

static struct dd *add_dd(struct step *step, const char *name, const char *text, struct error *err)
{
    struct dd *dd = dd_add(&step->dds, name, text, err);
    if (dd != NULL)
        dd->is_expected = dd_is_known(step, name);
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
    struct dd *dd = add_dd(step, name, text, err);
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
            if (text[0] != '\0' && dd_text(&step->dds, name) == NULL &&
                add_dd(step, name, text, err) == NULL)
                return false;
        }
    }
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
    for (const struct dd *dd = step->dds.first; dd != NULL; dd = dd->next) {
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
    for (struct dd *dd = step->dds.first; dd != NULL; dd = dd->next) {
        struct error unused; /* a bad value is reported when the program asks for it */
        if ((is_tolerated(dd->name) && !text_equal(dd->name, "IMS")) ||
            !dd_resolve(&step->dds, dd, &unused))
            continue;
        for (const struct dd_value *value = dd->values; value < dd->values + dd->count; value++)
            if (value != report && value->kind == DD_PATH &&
                claim_value(&step->dds, value, CLAIM_MENTION, err) == NULL)
                return false;
    }
    for (size_t i = 0; i < step->file_count; i++)
        if (!claim_path(&step->dds, step->files[i], step->files[i], CLAIM_MENTION, err))
            return false;
    return true;
}

void dd_note_unknown(struct step *step, bool ran_to_the_end)
{
    for (const struct dd *dd = step->dds.first; dd != NULL; dd = dd->next) {
        if (!dd->is_argument || dd->was_asked_for || dd_is_known(step, dd->name))
            continue;
        struct nearest nearest = {.wanted = dd->name};
        nearest_offer(&nearest, "SYSPRINT");
        for (const struct dd_spec *spec = step->program->dds; spec->name != NULL; spec++)
            if (text_is_name(spec->name, strlen(spec->name)))
                nearest_offer(&nearest, spec->name);
        for (const struct dd *known = step->dds.first; known != NULL; known = known->next)
            if (known->was_asked_for)
                nearest_offer(&nearest, known->name);
        if (ran_to_the_end || nearest_is_close(&nearest))
            step_say(step, MSG_DD_UNKNOWN,
                     "%s has no use for DD %s; the nearest name that it knows is %s",
                     step->program->name, dd->name, nearest.best);
    }
}
