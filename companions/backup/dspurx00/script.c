#include "script.h"

#include "base/shell.h"
#include "io/attributes.h"
#include "step/program.h"
#include "step/step.h"

#include <stdarg.h>
#include <string.h>

static const char OPENING[] =
    "#!/bin/sh\n"
    "# Written by dspurx00. Arguments, such as --quiet or --wait 60, go to each step.\n"
    "# Quoted names are literal, whatever they look like:\n"
    "# shellcheck disable=SC1003,SC1011,SC1078,SC1079,SC1112,SC2016,SC2026\n"
    "set -eu\n"
    "\n"
    "# A warning lets the next step run, and anything worse ends the job.\n"
    "highest=0\n"
    "ended_with() {\n"
    "    [ \"$1\" -le 4 ] || exit \"$1\"\n"
    "    highest=$1\n"
    "}\n"
    "\n"
    "set -- \"$@\" --dbrc SYSIN=-";

void script_quote(struct buffer *script, const char *prefix, const char *text)
{
    buffer_print(script, " %s", prefix);
    shell_quote(script, text);
}

static bool add_site_dd(struct buffer *script, const char *prefix, const char *path,
                        struct error *err)
{
    struct path absolute = {"DUMMY"};
    if (path != NULL && !path_absolute(&absolute, path, err))
        return false;
    buffer_add_text(script, " \\\n   ");
    script_quote(script, prefix, absolute.text);
    return true;
}

bool script_begin(struct session *session, struct error *err)
{
    static const char *const prefixes[RECON_FILES] = {"RECON1=", "RECON2=", "RECON3="};
    struct buffer *script = &session->script.content;
    if (script->length > 0)
        return true;
    const struct dd *library = dd_require_at_home(&session->step->dds, "IMS", err);
    if (library == NULL || !session_open_output(session, "JCLOUT", &session->script, err))
        return false;
    buffer_add_text(script, OPENING);
    for (size_t i = 0; i < RECON_FILES; i++)
        if (!add_site_dd(script, prefixes[i], session->recon->files[i].path, err))
            return false;
    for (size_t i = 0; i < library->count; i++)
        if (!add_site_dd(script, "IMS=", library->values[i].path, err))
            return false;
    buffer_add_text(script, "\n");
    return true;
}

void script_make_directory(struct buffer *script, const char *path)
{
    buffer_add_text(script, "mkdir -p");
    script_quote(script, "", path_directory(path).text);
    buffer_add_text(script, "\n");
}

void script_protect_path(struct buffer *script, const char *path, enum dd_use use)
{
    if (path[strlen(path) - 1] != ')')
        return;
    buffer_add_text(script, ":");
    script_quote(script, use == DD_OUTPUT ? ">>" : "<", path);
    buffer_add_text(script, "\n");
}

void script_begin_step(struct buffer *script, const char *program)
{
    buffer_print(script, "%s \"$@\"", program);
}

void script_end_step(struct buffer *script, const char *format, ...)
{
    va_list arguments;
    buffer_add_text(script, " <<'END' || ended_with $?\n");
    va_start(arguments, format);
    buffer_print_list(script, format, arguments);
    va_end(arguments);
    buffer_add_text(script, "\nEND\n");
}

void script_finish(struct session *session)
{
    if (session->script.content.length == 0)
        return;
    buffer_add_text(&session->script.content, "\nexit \"$highest\"\n");
    file_make_executable(session->script.file);
}
