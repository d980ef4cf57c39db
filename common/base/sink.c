#include "base/sink.h"

void sink_report(const struct sink *sink, const struct error *message)
{
    if (sink->report != NULL)
        sink->report(sink->context, message, false);
}

void sink_alert(const struct sink *sink, const struct error *message)
{
    if (sink->report != NULL)
        sink->report(sink->context, message, true);
}

void sink_say(const struct sink *sink, enum message_id id, const char *format, ...)
{
    struct error message;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&message, id, format, arguments);
    va_end(arguments);
    sink_report(sink, &message);
}

void sink_degrade(const struct sink *sink, enum severity severity)
{
    if (sink->degrade != NULL)
        sink->degrade(sink->context, severity);
}

void sink_progress(const struct sink *sink, const char *activity, uint64_t done, uint64_t total)
{
    if (sink->progress != NULL)
        sink->progress(sink->context, activity, done, total);
}

void sink_count(const struct sink *sink, const char *name, uint64_t number)
{
    if (sink->count != NULL)
        sink->count(sink->context, name, number);
}
