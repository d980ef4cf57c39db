/* A table with a flat JSON object on each line. */
#include "base/text.h"
#include "reader.h"

#include <string.h>

struct json_scanner {
    char *at;
    char *end;
};

static bool take(struct json_scanner *scanner, char wanted)
{
    while (scanner->at < scanner->end &&
           (*scanner->at == ' ' || *scanner->at == '\t' || *scanner->at == '\r'))
        scanner->at++;
    bool is_there = scanner->at < scanner->end && *scanner->at == wanted;
    scanner->at += is_there;
    return is_there;
}

static bool take_unit(struct json_scanner *scanner, uint32_t *unit)
{
    uint8_t bytes[2];
    if (scanner->end - scanner->at < 6 || scanner->at[0] != '\\' || scanner->at[1] != 'u' ||
        !text_get_hexadecimal(scanner->at + 2, 2, bytes))
        return false;
    *unit = get16(bytes);
    scanner->at += 6;
    return true;
}

static bool take_escape(struct json_scanner *scanner, uint32_t *character)
{
    static const char letters[] = "\"\\/bfnrt";
    const char *letter = scanner->at[1] != '\0' ? strchr(letters, scanner->at[1]) : NULL;
    uint32_t low = 0;
    if (letter != NULL) {
        *character = (uint8_t) "\"\\/\b\f\n\r\t"[letter - letters];
        scanner->at += 2;
        return true;
    }
    if (!take_unit(scanner, character) || (*character & 0xFC00) == 0xDC00)
        return false;
    if ((*character & 0xFC00) != 0xD800)
        return true;
    bool is_paired = take_unit(scanner, &low) && (low & 0xFC00) == 0xDC00;
    *character = 0x10000 + ((*character & 0x3FF) << 10 | (low & 0x3FF));
    return is_paired;
}

/* Reads a string whose opening quote has been taken, and unescapes it in place. */
static bool take_string(struct json_scanner *scanner, struct cell *cell)
{
    char *to = scanner->at;
    *cell = (struct cell){.text = to, .state = CELL_VALUE};
    while (scanner->at < scanner->end && *scanner->at != '"') {
        uint32_t character = 0;
        if (*scanner->at != '\\')
            *to++ = *scanner->at++;
        else if (take_escape(scanner, &character))
            to += utf8_encode(character, to);
        else
            return false;
    }
    cell->length = (uint32_t)(to - cell->text);
    return take(scanner, '"');
}

static bool take_value(struct json_scanner *scanner, struct cell *cell)
{
    if (take(scanner, '"'))
        return take_string(scanner, cell);
    bool is_null = scanner->end - scanner->at >= 4 && memcmp(scanner->at, "null", 4) == 0;
    size_t length = strspn(scanner->at, "0123456789+-.eE");
    *cell = (struct cell){.text = scanner->at,
                          .length = (uint32_t)length,
                          .state = is_null ? CELL_ABSENT : CELL_VALUE};
    scanner->at += is_null ? 4 : length;
    return is_null || length > 0;
}

/* Members usually come in the columns' order. */
static const struct column *find_column(const struct table *table, size_t guess,
                                        const struct cell *name)
{
    const struct column *column = guess < table->column_count ? &table->columns[guess] : NULL;
    return column != NULL && strlen(column->name) == name->length &&
                   memcmp(column->name, name->text, name->length) == 0
               ? column
               : table_find_column(table, name->text, name->length);
}

/*
 * A text member that is left out is taken as blank. For a key that is refused, since a blank key
 * would put the row in another place.
 */
static bool check_keys(const struct table_reader *reader, struct error *err)
{
    const struct table *table = reader->row.table;
    for (const struct column *column = table->columns; column->role != COLUMN_BYTES; column++)
        if (column->is_key && column->role == COLUMN_FIELD && reader_lacks(reader, column))
            return fail(err, MSG_VALUE_MISFIT, "the object lacks the key %s" HINT "add it",
                        column->name);
    return true;
}

static bool read_object(struct table_reader *reader, struct json_scanner *scanner,
                        struct error *err)
{
    const struct table *table = reader->row.table;
    const char *start = scanner->at;
    bool is_valid = take(scanner, '{');
    for (size_t i = 0; i < table->column_count; i++) {
        reader->row.cells[i] = (struct cell){.text = ""};
        reader->places[i] = 0;
    }
    uint32_t count = 0;
    for (; is_valid && !take(scanner, '}'); count++) {
        struct cell name;
        struct cell value;
        is_valid = (count == 0 || take(scanner, ',')) && take(scanner, '"') &&
                   take_string(scanner, &name) && take(scanner, ':') && take_value(scanner, &value);
        const struct column *column = is_valid ? find_column(table, count, &name) : NULL;
        if (is_valid && column == NULL)
            return reader_refuse_name(table, name.text, name.length, MSG_VALUE_MISFIT, err);
        if (is_valid && reader->places[column - table->columns] != 0)
            return fail(err, MSG_VALUE_MISFIT,
                        "%s is in the object twice" HINT "remove one of them", column->name);
        if (is_valid) {
            reader->places[column - table->columns] = count + 1;
            reader->row.cells[column - table->columns] = value;
        }
    }
    (void)take(scanner, '\n');
    if (is_valid && scanner->at == scanner->end)
        return count == table->column_count || check_keys(reader, err);
    return fail(err, MSG_VALUE_MISFIT,
                "at byte %zu, this is not a JSON object of strings, numbers and nulls" HINT
                "write one whole object on each line",
                (size_t)(scanner->at - start) + 1);
}

bool jsonl_table_next(struct table_reader *reader, struct error *err)
{
    struct text_file *file = &reader->file;
    for (;;) {
        struct json_scanner scanner = {file->next, rawmemchr(file->next, '\n')};
        if (scanner.end == file->end && !file->is_whole) {
            if (!text_file_fill(file, err))
                return false;
            continue;
        }
        reader->line = file->next < file->end ? file->line++ : 0;
        file->next = scanner.end + (scanner.end < file->end);
        (void)take(&scanner, '\n');
        if (reader->line == 0 || scanner.at < scanner.end)
            return reader->line == 0 || read_object(reader, &scanner, err);
    }
}
