#include "step/step.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "io/path.h"
#include "step/dd.h"
#include <stdarg.h>
#include <string.h>

const char *step_option(const struct step *step, const char *name)
{
    for (size_t i = step->option_count; i > 0; i--)
        if (text_equal(step->options[i - 1].spec->name, name))
            return step->options[i - 1].text;
    return NULL;
}

bool step_option_number(const struct step *step, const char *name, uint64_t least, uint64_t *number,
                        struct error *err)
{
    const char *text = step_option(step, name);
    if (text != NULL && (!text_to_number(text, number) || *number < least))
        return fail(err, MSG_USAGE, "--%s takes a whole number from %" PRIu64 " up, not '%s'", name,
                    least, text);
    return true;
}

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

bool step_codepage(const struct step *step, const char *encoding, struct codepage *codepage,
                   struct error *err)
{
    return step_keep_codepage(step, NULL, encoding, codepage, err);
}

bool step_keep_codepage(const struct step *step, const char *present, const char *encoding,
                        struct codepage *codepage, struct error *err)
{
    const struct {
        const char *origin;
        const char *name;
    } choices[] = {
        {"--codepage", step_option(step, "codepage")},
        {"the database's code page", present != NULL && present[0] != '\0' ? present : NULL},
        {"IMS_CODEPAGE", variable("IMS_CODEPAGE")},
        {"the DBD's ENCODING", encoding},
        {"the default", DEFAULT_CODEPAGE}};
    size_t chosen = 0;
    while (choices[chosen].name == NULL)
        chosen++;
    if (codepage_open(codepage, choices[chosen].name, err))
        return true;
    error_locate(err, "%s", choices[chosen].origin);
    return false;
}

uint64_t step_lock_deadline(const struct step *step)
{
    const uint64_t century = UINT64_C(100) * 365 * 24 * 3600;
    return clock_elapsed() + 1000 * (step->wait_seconds < century ? step->wait_seconds : century);
}

bool step_find_work_directories(struct step *step, struct sort_plan *plan, struct error *err)
{
    for (unsigned number = 0; number < 100 && plan->directory_count < SORT_MAX_DIRECTORIES;
         number++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "SORTWK%02u", number);
        const struct dd *dd = NULL;
        if (!dd_find(step, name, &dd, err))
            return false;
        /* Converted jobs name files here, as z/OS needs; only a directory means something to us. */
        if (dd != NULL && dd->values[0].kind == DD_PATH && path_is_directory(dd->values[0].path))
            plan->directories[plan->directory_count++] = dd->values[0].path;
    }
    if (plan->directory_count == 0) {
        /* /tmp comes last, since it is often memory. */
        const char *usual = path_is_directory("/var/tmp") ? "/var/tmp" : "/tmp";
        plan->directories[plan->directory_count++] =
            variable("TMPDIR") != NULL ? variable("TMPDIR") : usual;
    }
    return true;
}

struct sort *step_open_sort(struct step *step, uint64_t memory, struct error *err)
{
    struct sort_plan plan = {.memory = memory};
    return step_find_work_directories(step, &plan, err) ? sort_open(&plan, err) : NULL;
}

bool step_open_scratch(struct step *step, struct file *file, struct error *err)
{
    struct sort_plan plan = {0};
    const char *label =
        step_find_work_directories(step, &plan, err)
            ? arena_print(&step->arena, err, "a work file in %s", plan.directories[0])
            : NULL;
    return label != NULL && file_open_temporary(file, plan.directories[0], label, err);
}

const char *step_parm(const struct step *step, const char *keyword)
{
    size_t length = strlen(keyword);
    for (size_t i = 0; i < step->parm_word_count; i++) {
        const char *word = step->parm_words[i];
        if (strcspn(word, "=") == length && text_starts_with(word, keyword))
            return word + length + (word[length] == '=');
    }
    return NULL;
}

static void add_to_json(struct json *json, const struct error *message)
{
    static const char *const severities[] = {
        [SEVERITY_NOTE] = "note", [SEVERITY_WARNING] = "warning", [SEVERITY_ERROR] = "error"};
    enum severity severity = message_severity(message->id);
    /* Bounded memory: past this, the listing alone has the rest of a flood. */
    size_t limit = severity == SEVERITY_ERROR ? 8 * MIB : 4 * MIB;
    if (json->text.length > limit)
        return;
    json_begin_object(json, NULL);
    json_text(json, "id", message_label(message->id));
    json_text(json, "severity", severities[severity]);
    json_text(json, "text", message->text);
    if (message->hint[0] != '\0')
        json_text(json, "hint", message->hint);
    json_end(json);
}

void step_report(struct step *step, const struct error *message)
{
    listing_message(&step->listing, message);
    if (step_option(step, "json") != NULL)
        add_to_json(&step->messages, message);
}

void step_say(struct step *step, enum message_id id, const char *format, ...)
{
    struct error message;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&message, id, format, arguments);
    va_end(arguments);
    step_report(step, &message);
}

void step_alert(struct step *step, const struct error *message)
{
    step_report(step, message);
    listing_alert(&step->listing, message);
}

struct deferral {
    struct deferral *next;
    void (*release)(void *context);
    void *context;
};

bool step_defer(struct step *step, void (*release)(void *context), void *context, struct error *err)
{
    struct deferral *deferral = arena_allocate(&step->arena, sizeof *deferral, err);
    if (deferral == NULL)
        return false;
    *deferral = (struct deferral){step->deferrals, release, context};
    step->deferrals = deferral;
    return true;
}

void step_release(struct step *step)
{
    for (const struct deferral *deferral = step->deferrals; deferral != NULL;
         deferral = deferral->next)
        deferral->release(deferral->context);
    listing_free(&step->listing);
    buffer_free(&step->messages.text);
    buffer_free(&step->statistics.text);
    arena_free(&step->arena);
}

void step_raise(struct step *step, int return_code)
{
    if (step->program->adds_return_codes && return_code < RC_SEVERE &&
        step->return_code < RC_SEVERE)
        step->return_code |= return_code;
    else if (return_code > step->return_code)
        step->return_code = return_code;
}
