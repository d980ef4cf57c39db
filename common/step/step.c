#include "step/step.h"

#include "base/text.h"
#include "step/guard.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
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

struct copies step_copies(struct step *step, enum severity first, enum severity second)
{
    return (struct copies){.dds = &step->dds,
                           .sink = &step->sink,
                           .memory = step->env.memory,
                           .losses = {first, second}};
}

static void take_message(void *step, const struct error *message, bool is_urgent)
{
    (is_urgent ? step_alert : step_report)(step, message);
}

static void take_progress(void *context, const char *activity, uint64_t done, uint64_t total)
{
    struct step *step = context;
    listing_progress(&step->listing, activity, done, total);
}

static void take_count(void *context, const char *name, uint64_t number)
{
    struct step *step = context;
    json_number(&step->statistics, name, number);
}

static void take_severity(void *step, enum severity severity)
{
    static const int codes[] = {
        [SEVERITY_NOTE] = RC_OK, [SEVERITY_WARNING] = RC_WARNING, [SEVERITY_ERROR] = RC_ERROR};
    step_raise(step, codes[severity]);
}

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

void step_begin(struct step *step, const struct program *program)
{
    step->program = program;
    step->sink = (struct sink){step, take_message, take_progress, take_count, take_severity};
    step->dds = (struct dd_table){
        .arena = &step->arena,
        .options = {.home = variable("IMS_HOME"), .temporary_directory = variable("TMPDIR")},
        .guard = step_guard(step)};
    step->dbrc = (struct dbrc){.arena = &step->arena, .dds = &step->dds, .sink = &step->sink};
    step->env = (struct environment){.arena = &step->arena,
                                     .dds = &step->dds,
                                     .sink = &step->sink,
                                     .dbrc = &step->dbrc,
                                     .codepages.usual = variable("IMS_CODEPAGE"),
                                     .program = program->name};
}

void step_release(struct step *step)
{
    dbrc_close(&step->dbrc);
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
