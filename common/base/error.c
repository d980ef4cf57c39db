#include "base/error.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

/* Messages quote users' files, whose control characters must not reach a terminal. */
static void copy_printable(char *to, size_t size, const char *from)
{
    text_copy(to, size, from);
    for (char *at = to; *at != '\0'; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7F)
            *at = '?';
}

void error_set_list(struct error *err, enum message_id id, const char *format, va_list arguments)
{
    char whole[sizeof err->text + sizeof err->hint];
    vsnprintf(whole, sizeof whole, format, arguments);

    char *hint = strstr(format, HINT) != NULL ? strrchr(whole, HINT[0]) : NULL;
    if (hint != NULL)
        *hint++ = '\0';
    err->id = id;
    err->is_of_path = err->is_forbidden = false;
    copy_printable(err->text, sizeof err->text, whole);
    copy_printable(err->hint, sizeof err->hint, hint != NULL ? hint : message_remedy(id));
}

void error_set(struct error *err, enum message_id id, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_set_list(err, id, format, arguments);
    va_end(arguments);
}

void error_locate(struct error *err, const char *format, ...)
{
    char whole[sizeof err->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(whole, sizeof whole, format, arguments);
    va_end(arguments);

    text_append(whole, sizeof whole, ": %s", err->text);
    copy_printable(err->text, sizeof err->text, whole);
}

void error_set_hint(struct error *err, const char *format, ...)
{
    char hint[sizeof err->hint];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(hint, sizeof hint, format, arguments);
    va_end(arguments);
    copy_printable(err->hint, sizeof err->hint, hint);
}

bool error_is_fatal(const struct error *err)
{
    return err->id == MSG_NO_MEMORY || err->id == MSG_INTERRUPTED;
}

bool error_is_mishap(const struct error *err)
{
    return (err->id == MSG_IO && !err->is_of_path) || err->id == MSG_DISK_FULL ||
           error_is_fatal(err) || err->id == MSG_RECON_LOST;
}
