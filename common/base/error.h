/*
 * How the library reports failure, and the main header of base/.
 *
 * base/ holds what every other layer needs and what needs no file system: errors and the table of
 * messages (error.h, messages.h, sink.h), memory (memory.h, buffer.h), the encoding of stored data
 * (bytes.h, packet.h, format.h, crc32c.h, decimal.h), characters (text.h, ebcdic.h, codepage.h,
 * shell.h), time (clock.h, timestamp.h), signals (interrupt.h) and a background thread (worker.h).
 *
 * A function that can fail returns false or NULL and fills in the caller's struct error. The struct
 * owns no memory, so it can be copied and needs neither initializing nor freeing; its content means
 * something only after a failure. As an error travels up, callers that know more add the place with
 * error_locate. Nothing in the library exits, and only step/ prints. A message that does not stop
 * the work goes to a sink (sink.h).
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "base/attributes.h"
#include "base/messages.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

/*
 * Splits a format in two, as in "what failed" HINT "what to do". The second part replaces the
 * message's default hint from messages.def.
 */
#define HINT "\x1f"

struct error {
    enum message_id id;
    bool is_of_path;   /* a system call failed because of the path that it was given */
    bool is_forbidden; /* a system call failed for lack of permission */
    char text[1536];
    char hint[512];
};

void error_set(struct error *err, enum message_id id, const char *format, ...) PRINTF_LIKE(3, 4);
void error_set_list(struct error *err, enum message_id id, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

/* Puts "place: " before the text, for a caller that knows where the failure arose. */
void error_locate(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);
void error_set_hint(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * Whether the failure lies with the environment (an I/O error, a full disk, lack of memory, a
 * signal, the loss of RECON) rather than with the user's input. A step must not end with a mere
 * warning after such a failure, even where IBM's utility gives a warning for bad input.
 */
bool error_is_mishap(const struct error *err);

/* A signal has come, or memory has run out. Even a caller that passes over failures must stop. */
bool error_is_fatal(const struct error *err);

/* Sets the error and yields false, as in `return fail(err, ...)`. */
#define fail(...) (error_set(__VA_ARGS__), false)

#endif
