/* A table in CSV, as people and spreadsheets save it. */
#include "base/text.h"
#include "reader.h"
#include "table/tables.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_TITLE_LINES = 50, SPARE_FIELDS = 64 };

static void trim(struct csv_field *field)
{
    while (field->length > 0 && field->text[field->length - 1] == ' ')
        field->length--;
    for (; field->length > 0 && field->text[0] == ' '; field->length--)
        field->text++;
}

bool reader_refuse_name(const struct table *table, const char *name, size_t length,
                        enum message_id id, struct error *err)
{
    char wanted[64];
    struct nearest nearest = {.wanted = wanted};
    text_copy(wanted, smaller(sizeof wanted, length + 1), name);
    for (size_t i = 0; i < table->column_count; i++)
        nearest_offer(&nearest, table->columns[i].name);
    error_set(err, id,
              "%s has no column '%s'" HINT
              "give the --copybook that the export had, or remove the column",
              table->type->name, wanted);
    if (nearest_is_close(&nearest))
        error_set_hint(err, "did you mean %s?", nearest.best);
    return false;
}

/* How many of the next line's fields are columns; 0 unless it could be the header. */
static size_t count_headings(struct table_reader *reader, char delimiter)
{
    struct csv *csv = &reader->csv;
    struct error unused;
    size_t known = 0;
    csv_set_delimiter(csv, delimiter);
    if (!csv_read(csv, true, &unused))
        return 0;
    for (size_t i = 0; i < smaller(csv->count, csv->capacity); i++) {
        trim(&csv->fields[i]);
        known += table_find_column(reader->row.table, csv->fields[i].text, csv->fields[i].length) !=
                 NULL;
    }
    return known;
}

/*
 * Sets the delimiter under which the next line names the most columns, and returns how many those
 * are.
 */
static size_t choose_delimiter(struct table_reader *reader)
{
    size_t most = 0;
    char best = ',';
    reader->csv.is_padded = false;
    for (const char *delimiter = ",;\t|"; *delimiter != '\0'; delimiter++) {
        size_t known = count_headings(reader, *delimiter);
        best = (char)(known > most ? *delimiter : best);
        most = larger(most, known);
    }
    csv_set_delimiter(&reader->csv, best);
    return most;
}

static bool read_heading(struct table_reader *reader, size_t index, struct error *err)
{
    const struct table *table = reader->row.table;
    struct csv_field *field = &reader->csv.fields[index];
    trim(field);
    const struct column *column = reader->columns[index] =
        table_find_column(table, field->text, field->length);
    if (column == NULL)
        return field->length == 0 ||
               reader_refuse_name(table, field->text, field->length, MSG_TABLE_FAULTY, err);
    if (reader->places[column - table->columns] != 0)
        return fail(err, MSG_TABLE_FAULTY,
                    "%s is in the header twice" HINT "remove one of the two columns", column->name);
    reader->places[column - table->columns] = (uint32_t)index + 1;
    reader->least_count = column->role != COLUMN_BYTES ? index + 1 : reader->least_count;
    return true;
}

bool reader_lacks(const struct table_reader *reader, const struct column *column)
{
    const struct table *table = reader->row.table;
    if (reader->places[column - table->columns] != 0)
        return false;
    for (size_t i = 0; column->is_shared && i < table->column_count; i++) {
        const struct column *other = &table->columns[i];
        if (reader->places[i] != 0 && other->role == COLUMN_FIELD &&
            other->offset < column->offset + column->codec.type.length &&
            column->offset < other->offset + other->codec.type.length)
            return false;
    }
    return true;
}

static bool is_required(const struct table *table, const struct column *column)
{
    return column_is_inherited(table, column) ||
           (column->role == COLUMN_FIELD && (column->is_key || !column->is_view) &&
            column->choice == NULL && column->element == 0);
}

static bool read_header(struct table_reader *reader, struct error *err)
{
    const struct table *table = reader->row.table;
    struct csv *csv = &reader->csv;
    memset(reader->places, 0, table->column_count * sizeof *reader->places);
    reader->least_count = 0;
    reader->heading_count = smaller(csv->count, csv->capacity);
    csv->is_padded = true;
    for (size_t i = 1; i < reader->heading_count; i++)
        csv->is_padded = csv->is_padded && csv->fields[i].text[0] == ' ';
    for (size_t i = 0; i < reader->heading_count; i++) {
        if (!read_heading(reader, i, err)) {
            error_locate(err, "%s, line %" PRIu64 ", column %zu", reader->file.label, csv->line,
                         i + 1);
            return false;
        }
    }
    for (size_t i = 0; i < table->column_count; i++)
        if (is_required(table, &table->columns[i]) && reader_lacks(reader, &table->columns[i]))
            return fail(err, MSG_TABLE_FAULTY,
                        "%s, line %" PRIu64 ": the header lacks the column %s" HINT
                        "add it; imsexport writes a header with all of them",
                        reader->file.label, csv->line, table->columns[i].name);
    return true;
}

/*
 * The header may follow some lines of title. A line that names two columns is the header. A line
 * that names only one may be a title, so if it fails as a header, its error is reported only when
 * no later line succeeds.
 */
static bool find_header(struct table_reader *reader, struct error *err)
{
    const struct table *table = reader->row.table;
    bool has_fault = false;
    for (size_t lines = 0; lines < MOST_TITLE_LINES; lines++) {
        struct error later;
        size_t known = choose_delimiter(reader);
        if (!(known > 0 ? csv_read(&reader->csv, false, err) : csv_skip_line(&reader->csv, err)))
            return false;
        if (known > 1)
            return read_header(reader, err);
        if (known == 1 && read_header(reader, has_fault ? &later : err))
            return true;
        has_fault = has_fault || known == 1;
    }
    return !has_fault &&
           fail(err, MSG_TABLE_FAULTY,
                "%s has no header: none of its first %d lines names a column of %s, such as %s" HINT
                "put the columns' names above the rows, and give the --copybook that they are from",
                reader->file.label, MOST_TITLE_LINES, table->type->name, table->columns[0].name);
}

bool csv_table_open(struct table_reader *reader, struct arena *arena, struct error *err)
{
    struct csv *csv = &reader->csv;
    *csv = (struct csv){.file = &reader->file,
                        .capacity = reader->row.table->column_count + SPARE_FIELDS};
    csv->fields = arena_allocate(arena, csv->capacity * sizeof *csv->fields, err);
    reader->columns = arena_allocate(arena, csv->capacity * sizeof(const struct column *), err);
    return csv->fields != NULL && reader->columns != NULL && find_header(reader, err);
}

/* Where semicolons separate the fields, a comma in a number is the decimal point. */
static inline struct cell make_cell(const struct table_reader *reader, const struct column *column,
                                    struct csv_field *field)
{
    if (column->codec.type.kind != VALUE_TEXT) {
        trim(field);
        char *comma = reader->csv.delimiter == ';' ? memchr(field->text, ',', field->length) : NULL;
        if (comma != NULL)
            *comma = '.';
    } else if (reader->undoes_guards && field->length > 0 && field->text[0] == '\'' &&
               looks_like_formula(field->text, field->length)) {
        field->text++;
        field->length--;
    }
    return (struct cell){.text = field->text, .length = field->length, .state = CELL_VALUE};
}

/*
 * Where semicolons or tabs separate the fields, 1.500 may mean fifteen hundred. A field with fewer
 * than three decimals would silently take it as 1.5, so such a value is refused.
 */
static bool check_thousands(struct row *row, struct error *err)
{
    for (size_t i = 0; i < row->table->column_count; i++) {
        const struct column *column = &row->table->columns[i];
        const struct cell *cell = &row->cells[i];
        if (cell->length < 5 || cell->text[cell->length - 4] != '.' ||
            cell->text[cell->length - 1] != '0' || column->role != COLUMN_FIELD ||
            !codec_is_number(&column->codec) || column->codec.type.kind == VALUE_FLOAT ||
            column->codec.type.scale >= 3)
            continue;
        size_t sign = cell->text[0] == '-' || cell->text[0] == '+';
        if (cell->length - sign <= 7 && cell->text[sign] >= '1' && cell->text[sign] <= '9') {
            row->culprit = column;
            return fail(err, MSG_VALUE_MISFIT,
                        "it may have a separator of thousands" HINT
                        "write it without one, and with no more decimals than the field has");
        }
    }
    return true;
}

static bool is_blank(const struct csv *csv)
{
    for (size_t i = 0; i < csv->count; i++) {
        struct csv_field field = i < csv->capacity ? csv->fields[i] : (struct csv_field){0};
        trim(&field);
        if (i >= csv->capacity ||
            (field.length > 0 && !(field.length == 1 && field.text[0] == '\x1A')))
            return false;
    }
    return csv->count > 0;
}

bool csv_table_next(struct table_reader *reader, struct error *err)
{
    struct csv *csv = &reader->csv;
    const struct column *first = reader->row.table->columns;
    do {
        if (!csv_read(csv, false, err))
            return false;
    } while (is_blank(csv));
    reader->line = csv->count > 0 ? csv->line : 0;
    if (csv->count > csv->capacity || (csv->count > 0 && csv->count < reader->least_count))
        return fail(err, MSG_VALUE_MISFIT,
                    "the row has %zu cell%s, but the header has %zu" HINT
                    "put quotes around a text that has a delimiter or a line break",
                    csv->count, plural(csv->count), reader->heading_count);
    for (size_t i = 0; csv->count > 0 && i < larger(csv->count, reader->heading_count); i++) {
        const struct column *column = i < reader->heading_count ? reader->columns[i] : NULL;
        if (column != NULL)
            reader->row.cells[column - first] = i < csv->count
                                                    ? make_cell(reader, column, &csv->fields[i])
                                                    : (struct cell){.text = ""};
        else if (i < csv->count && csv->fields[i].length > 0)
            return fail(err, MSG_VALUE_MISFIT,
                        "cell %zu has a value, but no heading" HINT
                        "put quotes around a text that has a delimiter",
                        i + 1);
    }
    return csv->count == 0 || (csv->delimiter != ';' && csv->delimiter != '\t') ||
           check_thousands(&reader->row, err);
}
