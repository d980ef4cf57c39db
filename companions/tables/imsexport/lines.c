#include "lines.h"

#include "step/output/json.h"
#include "step/output/listing.h"
#include "table/residue.h"

#include <string.h>

size_t csv_line_size(const struct table *table)
{
    size_t size = residue_text_size(table) + CELL_SLACK;
    for (size_t i = 0; i < table->column_count; i++)
        size += codec_text_size(&table->columns[i].codec) + sizeof "\"'\",";
    return size;
}

bool csv_write_header(struct sheet *sheet, struct error *err)
{
    const struct table *table = sheet_table(sheet);
    bool ok = true;
    for (size_t i = 0; ok && i < table->column_count; i++)
        ok = output_write(&sheet->output, table->columns[i].name, strlen(table->columns[i].name),
                          err) &&
             output_write(&sheet->output, i + 1 < table->column_count ? "," : "\n", 1, err);
    return ok;
}

/*
 * `is_guarded` puts an apostrophe first, so that a spreadsheet does not run the text as a formula.
 */
static char *put_escaped(const struct cell *cell, bool is_guarded, char *to)
{
    bool is_quoted = false;
    for (size_t i = 0; i < cell->length; i++)
        is_quoted =
            is_quoted || (uint8_t)cell->text[i] < ' ' || strchr("\",;|", cell->text[i]) != NULL;
    if (is_quoted)
        *to++ = '"';
    if (is_guarded)
        *to++ = '\'';
    for (size_t i = 0; i < cell->length; i++) {
        if (cell->text[i] == '"')
            *to++ = '"';
        *to++ = cell->text[i];
    }
    if (is_quoted)
        *to++ = '"';
    return to;
}

bool csv_write_row(struct sheet *sheet, bool guards_formulas, struct error *err)
{
    const struct table *table = sheet_table(sheet);
    char *to = sheet->line;
    for (size_t i = 0; i < table->column_count; i++) {
        const struct cell *cell = &sheet->row.cells[i];
        bool is_guarded = guards_formulas && table->columns[i].codec.type.kind == VALUE_TEXT &&
                          looks_like_formula(cell->text, cell->length);
        if (cell->is_special || is_guarded) {
            to = put_escaped(cell, is_guarded, to);
        } else {
            /* A copy of constant length is faster, and both buffers have the slack for it. */
            if (cell->length <= CELL_SLACK)
                memcpy(to, cell->text, CELL_SLACK);
            else
                memcpy(to, cell->text, cell->length);
            to += cell->length;
        }
        *to++ = ',';
    }
    to[-1] = '\n';
    return output_write(&sheet->output, sheet->line, (size_t)(to - sheet->line), err);
}

/* Many readers make every number a double, which must not round a decimal or a long integer. */
static bool is_json_number(const struct column *column)
{
    const struct value_type *type = &column->codec.type;
    return type->kind == VALUE_FLOAT ||
           (type->kind == VALUE_INTEGER && type->scale == 0 && type->length <= 6);
}

void jsonl_add_row(struct buffer *line, const struct row *row)
{
    for (size_t i = 0; i < row->table->column_count; i++) {
        const struct column *column = &row->table->columns[i];
        const struct cell *cell = &row->cells[i];
        bool is_string = cell->state == CELL_LITERAL || !is_json_number(column);
        buffer_add_text(line, i == 0 ? "{\"" : ",\"");
        buffer_add_text(line, column->name);
        buffer_add_text(line, "\":");
        if (cell->state == CELL_ABSENT) {
            buffer_add_text(line, "null");
        } else if (cell->is_special) {
            json_quote(line, cell->text, cell->length);
        } else {
            buffer_add(line, "\"", is_string);
            buffer_add(line, cell->text, cell->length);
            buffer_add(line, "\"", is_string);
        }
    }
    buffer_add_text(line, "}\n");
}

/* Text is quoted as in JSON, so that no control character reaches the terminal. */
void tree_print_row(struct listing *listing, struct buffer *scratch, const struct row *row)
{
    const struct table *table = row->table;
    int indent = 4 * (table->type->level - 1);
    size_t width = 0;
    for (size_t i = 0; i < table->column_count; i++)
        width = larger(width, column_is_inherited(table, &table->columns[i])
                                  ? 0
                                  : strlen(table->columns[i].name));
    listing_print(listing, "%s%*s%s\n", indent == 0 ? "\n" : "", indent, "", table->type->name);
    for (size_t i = 0; i < table->column_count; i++) {
        const struct column *column = &table->columns[i];
        const struct cell *cell = &row->cells[i];
        if (column_is_inherited(table, column) || cell->state == CELL_ABSENT)
            continue;
        buffer_truncate(scratch, 0);
        if (cell->state == CELL_VALUE && column->role == COLUMN_FIELD &&
            column->codec.type.kind == VALUE_TEXT)
            json_quote(scratch, cell->text, cell->length);
        else
            buffer_add(scratch, cell->text, cell->length);
        listing_print(listing, "%*s  %-*s  %s%s\n", indent, "", (int)width, column->name,
                      buffer_text(scratch), cell->is_faulty ? "  (invalid)" : "");
    }
}
