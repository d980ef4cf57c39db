#include "emitter.h"

#include "base/shell.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { INDENT = 4 };

void emit_line(struct emitter *out, const char *format, ...)
{
    va_list arguments;
    buffer_print(&out->text, "%*s", out->depth * INDENT, "");
    va_start(arguments, format);
    buffer_print_list(&out->text, format, arguments);
    va_end(arguments);
    out->is_clause_empty = false;
}

void emit_text(struct emitter *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_print_list(&out->text, format, arguments);
    va_end(arguments);
}

void emit_then(struct emitter *out)
{
    emit_text(out, "; then\n");
    out->depth++;
    out->is_clause_empty = true;
}

static void end_clause(struct emitter *out, const char *word)
{
    assert(out->depth > 0);
    if (out->is_clause_empty)
        emit_line(out, ":\n");
    out->depth--;
    emit_line(out, "%s\n", word);
}

void emit_else(struct emitter *out)
{
    end_clause(out, "else");
    out->depth++;
    out->is_clause_empty = true;
}

void emit_end_if(struct emitter *out)
{
    end_clause(out, "fi");
}

void emit_comment(struct emitter *out, const char *lead, const char *text)
{
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        length--;
    emit_text(out, "%*s#%s", out->depth * INDENT, "", lead);
    for (size_t i = 0; i < length; i++)
        buffer_add(&out->text, iscntrl((unsigned char)text[i]) ? "?" : text + i, 1);
    emit_text(out, "\n");
}

void emit_word(struct emitter *out, const char *text)
{
    bool is_plain = text[0] != '\0';
    for (const char *at = text; *at != '\0'; at++)
        is_plain = is_plain && (isalnum((unsigned char)*at) || *at == '.' || *at == '-');
    if (is_plain)
        buffer_add_text(&out->text, text);
    else
        shell_quote(&out->text, text);
}

static void add_in_double_quotes(struct emitter *out, const char *text)
{
    for (const char *at = text; *at != '\0'; at++)
        emit_text(out, "%s%c", strchr("$`\"\\", *at) != NULL ? "\\" : "", *at);
}

void emit_generation_variable(struct emitter *out, const struct data_name *name)
{
    emit_text(out, "gdg_");
    for (const char *at = name->name; *at != '\0'; at++) {
        if (isupper((unsigned char)*at) || isdigit((unsigned char)*at) || *at == '.')
            emit_text(out, "%c", *at == '.' ? '_' : *at);
        else
            emit_text(out, "x%02x", (unsigned char)*at);
    }
    emit_text(out, "_%s%d",
              name->generation > 0   ? "plus"
              : name->generation < 0 ? "minus"
                                     : "",
              abs(name->generation));
}

static void add_path(struct emitter *out, const struct data_name *name, const char *before_member,
                     const char *after_member)
{
    emit_text(out, "\"$");
    if (name->is_generation) {
        emit_generation_variable(out, name);
    } else {
        emit_text(out, "%s/", name->medium == MEDIUM_PERMANENT ? "IMS_HOME" : "work");
        add_in_double_quotes(out, name->name);
    }
    if (name->member != NULL) {
        emit_text(out, "%s", before_member);
        add_in_double_quotes(out, name->member);
        emit_text(out, "%s", after_member);
    }
    emit_text(out, "\"");
}

void emit_dd_value(struct emitter *out, const struct data_name *name)
{
    if (name->medium == MEDIUM_DUMMY)
        emit_text(out, "DUMMY");
    else
        add_path(out, name, "(", ")");
}

void emit_path(struct emitter *out, const struct data_name *name)
{
    if (name->medium == MEDIUM_DUMMY)
        emit_text(out, "/dev/null");
    else
        add_path(out, name, "/", "");
}

/*
 * The delimiter of our here-documents starts with a slash, and dash drops a byte from some lines
 * that merely begin like the delimiter. So data with a line that starts with a slash is passed as
 * words.
 */
static bool fits_here_document(const struct card *cards, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (cards[i].text[strspn(cards[i].text, " ")] == '/')
            return false;
    return true;
}

void emit_in_stream_data(struct emitter *out, const struct card *cards, size_t count)
{
    if (fits_here_document(cards, count)) {
        emit_text(out, " <<'/*'\n");
        for (size_t i = 0; i < count; i++)
            emit_text(out, "%s\n", cards[i].text);
        emit_text(out, "/*\n");
        return;
    }
    for (size_t i = 0; i < count; i++) {
        emit_text(out, " \\\n");
        emit_line(out, "    ");
        shell_quote(&out->text, cards[i].text);
    }
    emit_text(out, "\n");
}

void emit_comparison(struct emitter *out, enum relation relation, uint32_t number)
{
    static const char *const operators[] = {
        [IS_EQUAL] = "eq", [IS_UNEQUAL] = "ne",  [IS_GREATER] = "gt",
        [IS_LESS] = "lt",  [IS_AT_LEAST] = "ge", [IS_AT_MOST] = "le"};
    emit_text(out, " -%s %" PRIu32, operators[relation], number);
}
