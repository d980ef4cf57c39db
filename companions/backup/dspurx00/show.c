#include "show.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "selection.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { LINE_WIDTH = 100 };

struct sheet sheet_open(const struct session *session)
{
    struct step *step = session->step;
    return (struct sheet){.session = session,
                          .listing = &step->listing,
                          .json = step_option(step, "json") != NULL ? &step->statistics : NULL};
}

void show_begin(struct sheet *sheet, const char *title)
{
    sheet->record_count++;
    listing_print(sheet->listing, "\n%s\n", title);
    if (sheet->json != NULL) {
        json_begin_object(sheet->json, NULL);
        json_text(sheet->json, "record", title);
    }
}

void show_break(struct sheet *sheet)
{
    if (sheet->column > 0)
        listing_print(sheet->listing, "\n");
    sheet->column = 0;
}

void show_end(struct sheet *sheet)
{
    show_break(sheet);
    if (sheet->json != NULL)
        json_end(sheet->json);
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

static void print_field(struct sheet *sheet, const char *label, const char *sign, const char *text)
{
    size_t width = 2 + strlen(label) + strlen(sign) + strlen(text);
    if (sheet->column + width > LINE_WIDTH)
        show_break(sheet);
    listing_print(sheet->listing, "  %s%s%s", label, sign, text);
    sheet->column += width;
}

void show_text(struct sheet *sheet, const char *label, const char *text)
{
    print_field(sheet, label, "=", text[0] != '\0' ? text : "**NULL**");
    if (sheet->json != NULL)
        json_text(sheet->json, key_for(label).text, text);
}

void show_number(struct sheet *sheet, const char *label, uint64_t number)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, number);
    print_field(sheet, label, "=", digits);
    if (sheet->json != NULL)
        json_number(sheet->json, key_for(label).text, number);
}

void show_owner(struct sheet *sheet, const struct recon_key *key)
{
    show_text(sheet, "DBD", key->database);
    show_text(sheet, is_registered_dedb(sheet->session->catalog, key->database) ? "AREA" : "DDN",
              key->name);
}

void show_time(struct sheet *sheet, const char *label, uint64_t time)
{
    if (time == 0)
        return;
    print_field(sheet, label, "=", timestamp_format(time).text);
    if (sheet->json != NULL)
        json_text(sheet->json, key_for(label).text, timestamp_format_exact(time).text);
}

static void add_boolean(struct sheet *sheet, const char *label, bool value)
{
    if (sheet->json != NULL)
        json_boolean(sheet->json, key_for(label).text, value);
}

void show_on_off(struct sheet *sheet, const char *label, bool is_on)
{
    print_field(sheet, label, "=", is_on ? "ON" : "OFF");
    add_boolean(sheet, label, is_on);
}

void show_yes_no(struct sheet *sheet, const char *label, bool is_so)
{
    print_field(sheet, label, "=", is_so ? "YES" : "NO");
    add_boolean(sheet, label, is_so);
}

void show_word(struct sheet *sheet, const char *word, bool is_so)
{
    print_field(sheet, is_so ? "" : "NO", "", word);
    add_boolean(sheet, word, is_so);
}

void show_kept(struct sheet *sheet, const struct recon_record *record,
               const struct operand_spec *specs)
{
    for (const struct operand_spec *spec = specs; spec->keywords != NULL; spec++) {
        struct kept_operand kept;
        if (spec->label == NULL)
            continue;
        bool is_given = kept_operand_find(record->operands, spec->keywords, &kept);
        if (spec->use == KEEPS_SWITCH) {
            show_yes_no(sheet, spec->label,
                        is_given && text_find_word(spec->keywords, kept.keyword) == 0);
        } else if (is_given) {
            struct buffer value = {0};
            buffer_add(&value, kept.value, kept.length);
            show_text(sheet, spec->label,
                      spec->use == KEEPS_WORD ? kept.keyword : buffer_text(&value));
            buffer_free(&value);
        } else if (spec->initial != NULL) {
            show_text(sheet, spec->label, spec->initial);
        }
    }
    show_break(sheet);
}

static void print_cell(struct sheet *sheet, const struct table *table, size_t index,
                       const char *text)
{
    listing_print(sheet->listing, index + 1 < table->width ? "  %-10s" : "  %s\n", text);
}

void show_table(struct sheet *sheet, const struct table *table)
{
    show_break(sheet);
    for (size_t i = 0; i < table->width; i++)
        print_cell(sheet, table, i, table->columns[i].label);
    if (sheet->json != NULL)
        json_begin_array(sheet->json, table->key);
}

void show_row(struct sheet *sheet, const struct table *table, const char *const *cells)
{
    for (size_t i = 0; i < table->width; i++)
        print_cell(sheet, table, i, cells[i]);
    if (sheet->json == NULL)
        return;
    json_begin_object(sheet->json, NULL);
    for (size_t i = 0; i < table->width; i++)
        json_text(sheet->json, table->columns[i].key, cells[i]);
    json_end(sheet->json);
}

void show_table_end(struct sheet *sheet)
{
    if (sheet->json != NULL)
        json_end(sheet->json);
}
