#include "csv.h"

#include <inttypes.h>
#include <string.h>

enum outcome { ROW_WHOLE, ROW_NEEDS_MORE, QUOTE_UNCLOSED, TEXT_AFTER_QUOTE };

void csv_set_delimiter(struct csv *csv, char delimiter)
{
    memset(csv->stops, 0, sizeof csv->stops);
    csv->delimiter = delimiter;
    csv->stops[(uint8_t)delimiter] = csv->stops['\n'] = csv->stops['\r'] = true;
}

/* Gives the closing quote, or NULL. */
static char *find_closing_quote(char *at, const char *end)
{
    while ((at = memchr(at, '"', (size_t)(end - at))) != NULL && at + 1 < end && at[1] == '"')
        at += 2;
    return at;
}

/* Gives what follows the field and any blanks, or NULL if the quote is not closed. */
static char *scan_quoted(struct csv_field *field, const char *end)
{
    char *at = find_closing_quote(++field->text, end);
    if (at == NULL)
        return NULL;
    field->length = (uint32_t)(at++ - field->text);
    while (*at == ' ')
        at++;
    return at;
}

static inline char *scan_bare(struct csv_field *field, const bool *stops)
{
    char *at = field->text;
    while (!stops[(uint8_t)*at])
        at++;
    field->length = (uint32_t)(at - field->text);
    return at;
}

/* Leaves `stop` at the row's line end. */
static inline enum outcome scan_row(struct csv *csv, char **stop)
{
    const struct text_file *file = csv->file;
    const bool *stops = csv->stops;
    char *at = file->next;
    size_t count = 0;
    for (size_t index = 0;; index++, at++) {
        at += csv->is_padded && index > 0 && *at == ' ';
        struct csv_field field = {at, 0, *at == '"'};
        if (field.is_quoted) {
            csv->count = index + 1;
            at = scan_quoted(&field, file->end);
            if (at == NULL)
                return file->is_whole ? QUOTE_UNCLOSED : ROW_NEEDS_MORE;
            if (!stops[(uint8_t)*at])
                return TEXT_AFTER_QUOTE;
        } else {
            at = scan_bare(&field, stops);
        }
        if (index < csv->capacity)
            csv->fields[index] = field;
        count = index < csv->capacity || field.length > 0 ? index + 1 : count;
        if (*at != csv->delimiter)
            break;
    }
    csv->count = count;
    *stop = at;
    return at + 1 >= file->end && !file->is_whole ? ROW_NEEDS_MORE : ROW_WHOLE;
}

/*
 * Undoes doubled quotes in place. If the row ends in CRLF, a CRLF within the field becomes a line
 * feed, since whatever converted the file's line ends has converted those too.
 */
static void unquote(struct csv *csv, struct csv_field *field, bool has_crlf)
{
    char *to = field->text;
    for (const char *at = field->text, *end = at + field->length; at < end; at++) {
        at += *at == '"' || (has_crlf && *at == '\r' && at[1] == '\n');
        csv->file->line += *at == '\n';
        *to++ = *at;
    }
    field->length = (uint32_t)(to - field->text);
}

static void pass_line_end(struct text_file *file, char *stop)
{
    stop += stop < file->end && *stop == '\r';
    stop += stop < file->end && *stop == '\n';
    file->next = stop;
    file->line++;
}

bool csv_read(struct csv *csv, bool is_trial, struct error *err)
{
    struct text_file *file = csv->file;
    char *stop = NULL;
    enum outcome outcome = ROW_NEEDS_MORE;
    while ((outcome = scan_row(csv, &stop)) == ROW_NEEDS_MORE)
        if (!text_file_fill(file, err))
            return false;
    csv->line = file->line;
    if (outcome != ROW_WHOLE)
        return fail(err, MSG_TABLE_FAULTY,
                    "%s, line %" PRIu64 ", column %zu: %s" HINT "write a quote within quotes twice",
                    file->label, csv->line, csv->count,
                    outcome == QUOTE_UNCLOSED ? "the quote is never closed"
                                              : "text follows the closing quote");
    if (file->next == file->end)
        csv->count = 0;
    if (is_trial)
        return true;
    for (size_t i = 0, count = smaller(csv->count, csv->capacity); i < count; i++)
        if (csv->fields[i].is_quoted)
            unquote(csv, &csv->fields[i], *stop == '\r');
    pass_line_end(file, stop);
    return true;
}

bool csv_skip_line(struct csv *csv, struct error *err)
{
    struct text_file *file = csv->file;
    for (;;) {
        char *stop = file->next;
        while (*stop != '\n' && *stop != '\r')
            stop++;
        if (stop + 1 < file->end || file->is_whole) {
            pass_line_end(file, stop);
            return true;
        }
        if (!text_file_fill(file, err))
            return false;
    }
}
