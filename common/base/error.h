/*
 * How the library reports. A function that can fail returns false or NULL and fills the caller's
 * struct error. Nothing in the library exits, and only step/ prints.
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "base/attributes.h"
#include "base/messages.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

/* In a format, parts the message from a remedy that replaces the table's. */
#define HINT "\x1f"

struct error {
    enum message_id id;
    bool is_of_path;   /* a call failed because of the name that it was given */
    bool is_forbidden; /* or because the user may not do that to the file */
    char text[1536];
    char hint[512];
};

void error_set(struct error *err, enum message_id id, const char *format, ...) PRINTF_LIKE(3, 4);
void error_set_list(struct error *err, enum message_id id, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

/* Puts "place: " before the text, for a caller that knows where the failure arose. */
void error_locate(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);
void error_set_hint(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

/* The machine or a signal stopped the work. No script should take that for a warning. */
bool error_is_mishap(const struct error *err);

/* Sets the error and yields false, as in `return fail(err, ...)`. */
#define fail(...) (error_set(__VA_ARGS__), false)

#endif
