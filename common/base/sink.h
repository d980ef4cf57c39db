/*
 * Where the library's messages and progress go. The library never prints and knows no return codes:
 * whoever calls it supplies a sink, and decides what to make of what arrives there.
 */
#ifndef BASE_SINK_H
#define BASE_SINK_H
#include "base/error.h"

#include <stdint.h>

/* Any function may be NULL, so a zeroed sink discards everything. */
struct sink {
    void *context;
    /* An urgent message must reach the operator even if the rest are suppressed. */
    void (*report)(void *context, const struct error *message, bool is_urgent);
    void (*progress)(void *context, const char *activity, uint64_t done, uint64_t total);
    void (*count)(void *context, const char *name, uint64_t number);
    void (*degrade)(void *context, enum severity severity);
};

/* How many segments or blocks a loop lets pass between calls of sink_progress. */
enum { PROGRESS_INTERVAL = 16384 };

/*
 * Each of these issues a message without affecting the outcome of the work. sink_say formats the
 * message, sink_report takes a finished one, and sink_alert marks it as urgent.
 */
void sink_say(const struct sink *sink, enum message_id id, const char *format, ...)
    PRINTF_LIKE(3, 4);
void sink_report(const struct sink *sink, const struct error *message);
void sink_alert(const struct sink *sink, const struct error *message);

/* Says that the work goes on, but must not end as a plain success. */
void sink_degrade(const struct sink *sink, enum severity severity);

/* `total` is 0 if it is not known. */
void sink_progress(const struct sink *sink, const char *activity, uint64_t done, uint64_t total);

/* Gives a total for the statistics. */
void sink_count(const struct sink *sink, const char *name, uint64_t number);

#endif
