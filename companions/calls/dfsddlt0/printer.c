#include "printer.h"

#include "base/text.h"
#include "dd/claim.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { DEFAULT_PAGE_LENGTH = 54, NOT_SIGN = 0xAC, FIRST_NATIONAL_LETTER = 0xC0 };

/*
 * PRINTDD is published before the calls claim their files, so the usual check would come too late.
 */
static bool check_replaces_no_dd(struct step *step, const struct dd *ours, struct error *err)
{
    struct file_status target;
    if (ours->values[0].kind != DD_PATH || !path_get_status(ours->values[0].path, &target) ||
        !target.is_regular)
        return true;
    for (const struct dd *dd = step->dds.first; dd != NULL; dd = dd->next) {
        for (size_t i = 0; dd != ours && i < dd->count; i++) {
            struct dd_value value;
            struct file_status status;
            struct error unused; /* a bad value is reported when a call needs it */
            if (dd_resolve_value(&step->dds, dd->name, dd->texts[i], &value, &unused) &&
                value.kind == DD_PATH && path_get_status(value.path, &status) &&
                same_file(&status, &target))
                return fail(err, MSG_DD_CONFLICT, "the output %s is the same file as %s",
                            ours->values[0].label, value.label);
        }
    }
    return true;
}

bool printer_open(struct printer *printer, struct step *step, struct error *err)
{
    printer->page_length = DEFAULT_PAGE_LENGTH;
    const struct dd *dd = dd_require(&step->dds, "PRINTDD", err);
    const struct file *file =
        dd != NULL && check_replaces_no_dd(step, dd, err)
            ? dd_create(&step->dds, dd, SHADOW_SEQUENTIAL, &printer->publication, err)
            : NULL;
    if (file == NULL)
        return false;
    listing_to_file(&printer->listing, file);
    printer->listing.is_held =
        dd_is_standard_output(&dd->values[0]) && step_option(step, "quiet") != NULL;
    /*
     * The file is published empty, so that it can be watched and shows how far a killed run came.
     */
    return publication_commit(&printer->publication, err);
}

bool printer_check(const struct printer *printer, struct error *err)
{
    if (printer->listing.failed)
        *err = printer->listing.failure;
    return !printer->listing.failed;
}

bool printer_flush(struct printer *printer, struct error *err)
{
    listing_flush(&printer->listing);
    return printer_check(printer, err);
}

bool printer_close(struct printer *printer, bool all_is_well, struct error *err)
{
    bool ok = listing_finish(&printer->listing, all_is_well, err) &&
              publication_sync(&printer->publication, err);
    listing_free(&printer->listing);
    publication_close(&printer->publication);
    return ok;
}

static void place(uint32_t line[LINE_WIDTH], size_t *width, size_t column, uint32_t character)
{
    if (column > LINE_WIDTH)
        return;
    while (*width < column)
        line[(*width)++] = ' ';
    line[column - 1] = character;
}

static void put_list(struct printer *printer, size_t column, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

static void put_list(struct printer *printer, size_t column, const char *format, va_list arguments)
{
    char text[UTF8_MAX_LENGTH * LINE_WIDTH + 1];
    vsnprintf(text, sizeof text, format, arguments);
    for (size_t at = 0, length = strlen(text); at < length;) {
        uint32_t character = '?';
        at += larger(1, utf8_decode(text + at, length - at, &character));
        place(printer->line, &printer->width, column++, character);
    }
}

void printer_put(struct printer *printer, size_t column, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_list(printer, column, format, arguments);
    va_end(arguments);
}

static bool is_printable(const struct printer *printer, uint32_t character)
{
    if ((character >= 'a' && character <= 'z') || character >= FIRST_NATIONAL_LETTER)
        return printer->shows_lower_case;
    return (character >= ' ' && character <= '~') || character == NOT_SIGN;
}

void printer_put_bytes(struct printer *printer, size_t column, const uint8_t *bytes, size_t length,
                       const struct codepage *codepage)
{
    static const uint8_t digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < length; i++) {
        uint32_t character = codepage->characters[bytes[i]];
        bool is_shown = is_printable(printer, character);
        place(printer->line, &printer->width, column + i,
              is_shown ? character : digits[bytes[i] >> 4]);
        if (!is_shown)
            place(printer->below, &printer->width_below, column + i, digits[bytes[i] & 0xF]);
    }
}

static void emit(struct printer *printer, const uint32_t *line, size_t width)
{
    char text[UTF8_MAX_LENGTH * LINE_WIDTH + 1];
    size_t length = 0;
    while (width > 0 && line[width - 1] == ' ')
        width--;
    for (size_t i = 0; i < width; i++)
        length += utf8_encode(line[i], text + length);
    text[length] = '\0';
    if (printer->lines_on_page >= printer->page_length)
        printer->lines_on_page = 0;
    listing_print(&printer->listing, "%c%s\n", printer->lines_on_page++ == 0 ? '1' : ' ', text);
}

void printer_end_line(struct printer *printer)
{
    emit(printer, printer->line, printer->width);
    if (printer->width_below > 0)
        emit(printer, printer->below, printer->width_below);
    printer->width = printer->width_below = 0;
}

void printer_line(struct printer *printer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_list(printer, 1, format, arguments);
    va_end(arguments);
    printer_end_line(printer);
}

void printer_fill(struct printer *printer, char character)
{
    for (size_t column = 1; column <= LINE_WIDTH; column++)
        place(printer->line, &printer->width, column, (uint8_t)character);
}
