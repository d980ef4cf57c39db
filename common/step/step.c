#include "step/step.h"

#include "base/text.h"

#include <inttypes.h>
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
    /*
     * Memory is bounded, so a flood of messages is cut off here. Errors get more room than the
     * rest.
     */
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

void step_raise(struct step *step, int return_code)
{
    if (step->program->adds_return_codes && return_code < RC_SEVERE &&
        step->return_code < RC_SEVERE)
        step->return_code |= return_code;
    else if (return_code > step->return_code)
        step->return_code = return_code;
}
