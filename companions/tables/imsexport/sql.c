#include "sql.h"

#include "base/text.h"
#include "step/step.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    MOST_POSTGRES_COLUMNS = 1600,
    MOST_SQLITE_COLUMNS = 2000,
    MOST_POSTGRES_KEYS = 32,
    LONGEST_POSTGRES_NAME = 63,
    EXACT_DOUBLE_DIGITS = 15
};

bool sql_check_table(const struct table *table, enum dialect dialect, struct error *err)
{
    size_t most = dialect == DIALECT_POSTGRES ? MOST_POSTGRES_COLUMNS : MOST_SQLITE_COLUMNS;
    size_t keys = 0;
    if (table->column_count > most)
        return fail(err, MSG_LAYOUT_MISFIT,
                    "%s has %zu columns, and this dialect takes %zu" HINT
                    "give it a --copybook with fewer fields, or leave it out with --segments",
                    table->type->name, table->column_count, most);
    for (size_t i = 0; dialect == DIALECT_POSTGRES && i < table->column_count; i++) {
        keys += table->columns[i].is_key;
        if (strlen(table->columns[i].name) > LONGEST_POSTGRES_NAME || keys > MOST_POSTGRES_KEYS)
            return fail(
                err, MSG_LAYOUT_MISFIT,
                "at %s of %s: PostgreSQL takes names of %d bytes, and keys of %d columns" HINT
                "shorten the name, or describe the key as one field",
                table->columns[i].name, table->type->name, LONGEST_POSTGRES_NAME,
                MOST_POSTGRES_KEYS);
    }
    return true;
}

/*
 * PostgreSQL folds unquoted names to lower case, so only a lower-case name can be used without
 * quotes.
 */
static void add_name(struct buffer *text, const char *name, enum dialect dialect)
{
    buffer_add_text(text, "\"");
    size_t start = text->length;
    buffer_add_text(text, name);
    for (size_t i = start; dialect == DIALECT_POSTGRES && i < text->length; i++)
        text->bytes[i] = (char)tolower((unsigned char)text->bytes[i]);
    buffer_add_text(text, "\"");
}

/* A name that PostgreSQL reserves for a system column gets an underscore added. */
static void add_column_name(struct buffer *text, const char *name, enum dialect dialect)
{
    char changed[sizeof "TABLEOID_"] = "";
    if (dialect == DIALECT_POSTGRES &&
        text_find_word("TABLEOID XMIN XMAX CMIN CMAX CTID", name) >= 0)
        text_append(changed, sizeof changed, "%s_", name);
    add_name(text, changed[0] != '\0' ? changed : name, dialect);
}

/*
 * SQLite's shell reads by lines and drops carriage returns, so a text with control characters is
 * written in hexadecimal.
 */
static void add_sqlite_text(struct buffer *line, const struct cell *cell)
{
    bool has_control = false;
    for (size_t i = 0; cell->is_special && i < cell->length; i++)
        has_control = has_control || (uint8_t)cell->text[i] < ' ';
    buffer_add_text(line, has_control ? "CAST(X'" : "'");
    if (!cell->is_special && cell->state == CELL_VALUE)
        buffer_add(line, cell->text, cell->length);
    for (size_t i = 0; (cell->is_special || cell->state != CELL_VALUE) && i < cell->length; i++) {
        if (has_control)
            buffer_print(line, "%02X", (unsigned)(uint8_t)cell->text[i]);
        else
            buffer_add(line, cell->text[i] == '\'' ? "''" : cell->text + i,
                       cell->text[i] == '\'' ? 2 : 1);
    }
    buffer_add_text(line, has_control ? "' AS TEXT)" : "'");
}

static void add_postgres_text(struct buffer *line, const struct cell *cell)
{
    if (!cell->is_special)
        buffer_add(line, cell->text, cell->length);
    for (size_t i = 0; cell->is_special && i < cell->length; i++) {
        if ((uint8_t)cell->text[i] < ' ' || cell->text[i] == '\\')
            buffer_print(line, "\\%03o", (unsigned)cell->text[i]);
        else
            buffer_add(line, cell->text + i, 1);
    }
}

/*
 * For SQLite a number is quoted too. A numeric column converts it, and a column of text keeps its
 * digits.
 */
static void add_value(struct buffer *line, const struct column *column, const struct cell *cell,
                      enum dialect dialect)
{
    bool is_sqlite = dialect == DIALECT_SQLITE;
    if (cell->state == CELL_ABSENT || (cell->state == CELL_LITERAL && !column->is_key)) {
        buffer_add_text(line, is_sqlite ? "NULL" : "\\N");
    } else if (column->codec.type.kind == VALUE_BYTES) {
        buffer_add_text(line, is_sqlite ? "X'" : "\\\\x");
        buffer_add(line, cell->text + 2, cell->length - 3 + is_sqlite);
    } else {
        (is_sqlite ? add_sqlite_text : add_postgres_text)(line, cell);
    }
}

void sql_add_row(struct buffer *line, const struct row *row, enum dialect dialect)
{
    const struct table *table = row->table;
    if (dialect == DIALECT_SQLITE)
        buffer_print(line, "INSERT INTO \"%s\" VALUES(", table->type->name);
    for (size_t i = 0; i < table->column_count; i++) {
        buffer_add(line, dialect == DIALECT_SQLITE ? "," : "\t", i > 0);
        add_value(line, &table->columns[i], &row->cells[i], dialect);
    }
    buffer_add_text(line, dialect == DIALECT_SQLITE ? ");\n" : "\n");
}

/*
 * An invalid value normally becomes NULL, which a key cannot be. So a key column with such a value
 * is declared as text, in its own table and in all that inherit it.
 */
static bool is_key_of_text(const struct export *export, const struct table *table,
                           const struct column *key)
{
    const struct dbd_segment *owner = table->type;
    while (owner->level > key->level)
        owner = owner->parent;
    for (size_t code = owner->code; key->is_key && code <= export->tables.dbd->code_count; code++) {
        const struct table *other = export->tables.by_code[code];
        const struct column *same = segment_is_under(other->type, owner)
                                        ? table_find_column(other, key->name, strlen(key->name))
                                        : NULL;
        if (same != NULL && export->sheets[code].columns[same - other->columns].has_literal)
            return true;
    }
    return false;
}

/* SQLite has no decimals: a double serves where it is exact, and text where it would not be. */
static void add_type(struct buffer *text, const struct value_type *type, enum dialect dialect)
{
    static const uint32_t binary_digits[] = {0, 3, 5, 8, 10, 13, 15, 17, 20};
    uint32_t stored = type->kind == VALUE_INTEGER ? binary_digits[type->length] : type->digits;
    uint32_t scale = type->scale > 0 ? (uint32_t)type->scale : 0;
    uint32_t digits =
        type->scale < 0 ? stored + (uint32_t)-type->scale : (uint32_t)larger(stored, scale);
    bool is_integer =
        scale == 0 &&
        (digits <= 18 || (type->kind == VALUE_INTEGER && type->is_signed && type->scale == 0));
    bool is_sqlite = dialect == DIALECT_SQLITE;
    if (type->kind == VALUE_BYTES)
        buffer_add_text(text, is_sqlite ? "BLOB" : "BYTEA");
    else if (type->kind == VALUE_FLOAT)
        buffer_add_text(text, "DOUBLE PRECISION");
    else if (type->kind == VALUE_TEXT || (is_sqlite && !is_integer && digits > EXACT_DOUBLE_DIGITS))
        buffer_add_text(text, "TEXT");
    else if (is_integer)
        buffer_add_text(text, digits <= 9 ? "INTEGER" : "BIGINT");
    else
        buffer_print(text, "NUMERIC(%" PRIu32 ",%" PRIu32 ")", digits, scale);
}

static void add_keys(struct buffer *text, const struct table *table, enum dialect dialect)
{
    const char *separator = "(";
    for (size_t i = 0; i < table->column_count; i++) {
        if (!table->columns[i].is_key)
            continue;
        buffer_add_text(text, separator);
        add_column_name(text, table->columns[i].name, dialect);
        separator = ", ";
    }
    buffer_add_text(text, ")");
}

static void add_definition(struct export *export, const struct table *table, struct buffer *text)
{
    const enum dialect dialect = export->request.dialect;
    const struct table *above = table->parent;
    buffer_add_text(text, "\nCREATE TABLE ");
    add_name(text, table->type->name, dialect);
    buffer_add_text(text, " (\n");
    for (const struct column *column = table->columns;
         column < table->columns + table->column_count; column++) {
        bool is_text = codec_is_number(&column->codec) && is_key_of_text(export, table, column);
        if (is_text && !column_is_inherited(table, column))
            step_say(
                export->step, MSG_LAYOUT_NOTE,
                "the key %s of %s is a column of text, since it has values that are no numbers",
                column->name, table->type->name);
        buffer_add_text(text, "    ");
        add_column_name(text, column->name, dialect);
        buffer_add_text(text, " ");
        add_type(text, is_text ? &(struct value_type){.kind = VALUE_TEXT} : &column->codec.type,
                 dialect);
        buffer_add_text(text, column->is_key ? " NOT NULL,\n" : ",\n");
    }
    buffer_add_text(text, "    PRIMARY KEY ");
    add_keys(text, table, dialect);
    while (above != NULL && !export->sheets[above->type->code].is_selected)
        above = above->parent;
    if (above != NULL) {
        buffer_add_text(text, ",\n    FOREIGN KEY ");
        add_keys(text, above, dialect);
        buffer_add_text(text, " REFERENCES ");
        add_name(text, above->type->name, dialect);
    }
    buffer_add_text(text, "\n);\n");
    if (dialect == DIALECT_POSTGRES) {
        buffer_add_text(text, "COPY ");
        add_name(text, table->type->name, dialect);
        buffer_add_text(text, " FROM stdin;\n");
    }
}

static bool write_text(struct output *output, struct buffer *text, struct error *err)
{
    bool ok = buffer_check(text, err) && output_write(output, text->bytes, text->length, err);
    buffer_truncate(text, 0);
    return ok;
}

static bool copy_rows(const struct sheet *sheet, struct output *output, struct error *err)
{
    for (uint64_t done = 0, size = output_offset(&sheet->output); done < size;) {
        uint8_t *room = output_reserve(output, err);
        size_t length = 0;
        if (room == NULL || !file_read_at(sheet->file, done, room,
                                          smaller(OUTPUT_MAX_RESERVE, size - done), &length, err))
            return false;
        if (length == 0)
            return fail(err, MSG_IO, "%s did not give back what was written to it",
                        sheet->file->label);
        output_advance(output, length);
        done += length;
    }
    return true;
}

bool sql_write_script(struct export *export, const struct file *file, struct error *err)
{
    const bool is_sqlite = export->request.dialect == DIALECT_SQLITE;
    struct buffer *text = &export->text;
    struct output output;
    bool ok =
        output_open(&output,
                    &(struct writer_plan){
                        .file = file, .chunk_size = writer_chunk_size(export->step->env.memory, 2)},
                    err);
    buffer_truncate(text, 0);
    buffer_print(text, "-- %s, for %s\nBEGIN;\n", export->tables.dbd->name,
                 is_sqlite ? "sqlite3\n.bail on\nPRAGMA foreign_keys = ON;"
                           : "psql\n\\set ON_ERROR_STOP on\nSET client_encoding = 'UTF8';");
    for (size_t code = 1; ok && code <= export->tables.dbd->code_count; code++) {
        const struct sheet *sheet = &export->sheets[code];
        if (!sheet->is_selected)
            continue;
        add_definition(export, sheet_table(sheet), text);
        ok = write_text(&output, text, err) && copy_rows(sheet, &output, err);
        buffer_add_text(text, is_sqlite ? "" : "\\.\n");
    }
    buffer_add_text(text, "\nCOMMIT;\n");
    ok = ok && write_text(&output, text, err) && output_flush(&output, err);
    output_close(&output);
    return ok;
}
