#include "schema/diagnostics.h"

#include <stdarg.h>

void diagnostics_add(struct diagnostics *diagnostics, const struct error *message)
{
    enum severity severity = message_severity(message->id);
    /* The first error is kept even if warnings have filled the list: diagnostics_check needs it. */
    if (diagnostics->count == MOST_DIAGNOSTICS && severity == SEVERITY_ERROR &&
        diagnostics->errors == 0)
        diagnostics->count--;
    if (diagnostics->count < MOST_DIAGNOSTICS)
        diagnostics->list[diagnostics->count++] = *message;
    diagnostics->errors += severity == SEVERITY_ERROR;
    diagnostics->warnings += severity == SEVERITY_WARNING;
}

void diagnose(struct diagnostics *diagnostics, struct place place, enum message_id id,
              const char *format, ...)
{
    if (diagnostics == NULL)
        return;
    struct error message;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&message, id, format, arguments);
    va_end(arguments);
    error_at(&message, place);
    diagnostics_add(diagnostics, &message);
}

bool diagnostics_check(const struct diagnostics *diagnostics, struct error *err)
{
    for (size_t i = 0; i < diagnostics->count; i++) {
        if (message_severity(diagnostics->list[i].id) == SEVERITY_ERROR) {
            *err = diagnostics->list[i];
            return false;
        }
    }
    return true;
}
