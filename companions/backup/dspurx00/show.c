#include "show.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "records.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { LINE_WIDTH = 100 };

struct record_printer printer_open(const struct session *session)
{
    struct step *step = session->step;
    return (struct record_printer){.session = session,
                                   .listing = &step->listing,
                                   .json = step_option(step, "json") != NULL ? &step->statistics
                                                                             : NULL};
}

void show_begin(struct record_printer *printer, const char *title)
{
    printer->record_count++;
    listing_print(printer->listing, "\n%s\n", title);
    if (printer->json != NULL) {
        json_begin_object(printer->json, NULL);
        json_text(printer->json, "record", title);
    }
}

void show_break(struct record_printer *printer)
{
    if (printer->column > 0)
        listing_print(printer->listing, "\n");
    printer->column = 0;
}

void show_end(struct record_printer *printer)
{
    show_break(printer);
    if (printer->json != NULL)
        json_end(printer->json);
}

struct key {
    char text[48];
};

static struct key key_for(const char *label)
{
    struct key key = {""};
    label += label[0] == '#';
    for (size_t i = 0; label[i] != '\0' && i + 1 < sizeof key.text; i++)
        key.text[i] =
            (char)(isalnum((unsigned char)label[i]) ? tolower((unsigned char)label[i]) : '_');
    for (size_t end = strlen(key.text); end > 0 && key.text[end - 1] == '_'; end--)
        key.text[end - 1] = '\0';
    return key;
}

static void print_field(struct record_printer *printer, const char *label, const char *sign,
                        const char *text)
{
    size_t width = 2 + strlen(label) + strlen(sign) + strlen(text);
    if (printer->column + width > LINE_WIDTH)
        show_break(printer);
    listing_print(printer->listing, "  %s%s%s", label, sign, text);
    printer->column += width;
}

void show_text(struct record_printer *printer, const char *label, const char *text)
{
    print_field(printer, label, "=", text[0] != '\0' ? text : "**NULL**");
    if (printer->json != NULL)
        json_text(printer->json, key_for(label).text, text);
}

void show_number(struct record_printer *printer, const char *label, uint64_t number)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, number);
    print_field(printer, label, "=", digits);
    if (printer->json != NULL)
        json_number(printer->json, key_for(label).text, number);
}

void show_owner(struct record_printer *printer, const struct recon_key *key)
{
    show_text(printer, "DBD", key->database);
    show_text(printer,
              is_registered_dedb(printer->session->catalog, key->database) ? "AREA" : "DDN",
              key->name);
}

void show_time(struct record_printer *printer, const char *label, uint64_t time)
{
    if (time == 0)
        return;
    print_field(printer, label, "=", timestamp_format(time).text);
    if (printer->json != NULL)
        json_text(printer->json, key_for(label).text, timestamp_format_exact(time).text);
}

static void add_boolean(struct record_printer *printer, const char *label, bool value)
{
    if (printer->json != NULL)
        json_boolean(printer->json, key_for(label).text, value);
}

void show_on_off(struct record_printer *printer, const char *label, bool is_on)
{
    print_field(printer, label, "=", is_on ? "ON" : "OFF");
    add_boolean(printer, label, is_on);
}

void show_yes_no(struct record_printer *printer, const char *label, bool is_so)
{
    print_field(printer, label, "=", is_so ? "YES" : "NO");
    add_boolean(printer, label, is_so);
}

void show_word(struct record_printer *printer, const char *word, bool is_so)
{
    print_field(printer, is_so ? "" : "NO", "", word);
    add_boolean(printer, word, is_so);
}

void show_kept(struct record_printer *printer, const struct recon_record *record,
               const struct operand_spec *specs)
{
    for (const struct operand_spec *spec = specs; spec->keywords != NULL; spec++) {
        struct kept_operand kept;
        if (spec->label == NULL)
            continue;
        bool is_given = kept_operand_find(record->operands, spec->keywords, &kept);
        if (spec->use == KEEPS_SWITCH) {
            show_yes_no(printer, spec->label,
                        is_given && text_find_word(spec->keywords, kept.keyword) == 0);
        } else if (is_given) {
            struct buffer value = {0};
            buffer_add(&value, kept.value, kept.length);
            show_text(printer, spec->label,
                      spec->use == KEEPS_WORD ? kept.keyword : buffer_text(&value));
            buffer_free(&value);
        } else if (spec->initial != NULL) {
            show_text(printer, spec->label, spec->initial);
        }
    }
    show_break(printer);
}

static void print_cell(struct record_printer *printer, const struct printed_table *table,
                       size_t index, const char *text)
{
    listing_print(printer->listing, index + 1 < table->width ? "  %-10s" : "  %s\n", text);
}

void show_table(struct record_printer *printer, const struct printed_table *table)
{
    assert(table->width <= COUNT_OF(table->columns));
    show_break(printer);
    for (size_t i = 0; i < table->width; i++)
        print_cell(printer, table, i, table->columns[i].label);
    if (printer->json != NULL)
        json_begin_array(printer->json, table->key);
}

void show_row(struct record_printer *printer, const struct printed_table *table,
              const char *const *cells)
{
    for (size_t i = 0; i < table->width; i++)
        print_cell(printer, table, i, cells[i]);
    if (printer->json == NULL)
        return;
    json_begin_object(printer->json, NULL);
    for (size_t i = 0; i < table->width; i++)
        json_text(printer->json, table->columns[i].key, cells[i]);
    json_end(printer->json);
}

void show_table_end(struct record_printer *printer)
{
    if (printer->json != NULL)
        json_end(printer->json);
}
