#include "selection.h"

#include "base/text.h"
#include "step/step.h"
#include "table/floating.h"
#include "table/numeral.h"

#include <stdlib.h>
#include <string.h>

enum { ADMITS_LOWER = 1, ADMITS_EQUAL = 2, ADMITS_HIGHER = 4 };

struct criterion {
    struct criterion *next;
    const struct column *column;
    unsigned admitted;
    const char *value;
    uint8_t *bytes; /* the value as the field would store it; NULL if it is compared as a number */
};

static bool read_segments(struct export *export, const char *names, struct error *err)
{
    for (; *names != '\0'; names += strspn(names, ", ")) {
        size_t length = strcspn(names, ", ");
        const struct table *table = tables_find(&export->tables, "--segments", names, length, err);
        if (table == NULL)
            return false;
        export->sheets[table->type->code].is_selected = true;
        names += length;
    }
    return true;
}

/*
 * Finds SEGMENT.COLUMN or COLUMN. A bare name is not looked for among inherited columns, or a key
 * would be ambiguous between its own table and those of all its dependents.
 */
static struct sheet *find_column(struct export *export, const char *name, size_t length,
                                 const struct column **column, struct error *err)
{
    const char *period = memchr(name, '.', length);
    const struct table *named =
        period != NULL ? tables_find(&export->tables, "--where", name, (size_t)(period - name), err)
                       : NULL;
    const char *own = period != NULL ? period + 1 : name;
    struct sheet *found = NULL;
    if (period != NULL && named == NULL)
        return NULL;
    for (size_t code = 1; code <= export->tables.dbd->code_count; code++) {
        const struct table *table = export->tables.by_code[code];
        const struct column *match = table_find_column(table, own, length - (size_t)(own - name));
        if (match == NULL || match->role == COLUMN_BYTES ||
            (named != NULL ? table != named : column_is_inherited(table, match)))
            continue;
        if (found != NULL) {
            error_set(err, MSG_USAGE, "--where: both %s and %s have a column %s" HINT "write %s.%s",
                      sheet_table(found)->type->name, table->type->name, match->name,
                      table->type->name, match->name);
            return NULL;
        }
        found = &export->sheets[code];
        *column = match;
    }
    if (found == NULL)
        error_set(err, MSG_USAGE,
                  "--where: there is no column '%.*s'" HINT
                  "--show 1 prints the columns, as the layout options make them",
                  (int)length, name);
    return found;
}

static const char *read_operator(const char *at, unsigned *admitted)
{
    static const struct {
        const char *text;
        unsigned admitted;
    } operators[] = {{"<=", ADMITS_LOWER | ADMITS_EQUAL},
                     {">=", ADMITS_HIGHER | ADMITS_EQUAL},
                     {"<>", ADMITS_LOWER | ADMITS_HIGHER},
                     {"!=", ADMITS_LOWER | ADMITS_HIGHER},
                     {"==", ADMITS_EQUAL},
                     {"=", ADMITS_EQUAL},
                     {"<", ADMITS_LOWER},
                     {">", ADMITS_HIGHER}};
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        *admitted = operators[i].admitted;
        if (text_starts_with(at, operators[i].text))
            return at + strlen(operators[i].text);
    }
    return NULL;
}

static bool read_value(struct arena *arena, const char *text, struct criterion *condition,
                       struct error *err)
{
    const struct codec *codec = &condition->column->codec;
    size_t length = strlen(text);
    struct numeral number;
    uint64_t bits = 0;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    size_t quotes =
        length >= 2 && (text[0] == '\'' || text[0] == '"') && text[length - 1] == text[0];
    const char *value = condition->value =
        arena_copy(arena, text + quotes, length -= 2 * quotes, err);
    if (value == NULL)
        return false;
    if (quotes == 0 && (strcasestr(value, " AND ") != NULL || strcasestr(value, " OR ") != NULL))
        return fail(err, MSG_USAGE,
                    "a --where has one condition" HINT
                    "give --where once for each that must hold, or quote the value");
    if (codec->type.kind == VALUE_FLOAT && !codec_is_literal(codec, value, length))
        return float_parse((struct float_form){8, false}, value, length, &bits, err);
    if (codec_is_number(codec) &&
        !(condition->column->role == COLUMN_FIELD && codec_is_literal(codec, value, length)))
        return numeral_parse(value, length, (int32_t)strlen(value + strcspn(value, ".")), &number,
                             err);
    condition->bytes = arena_allocate(arena, codec->type.length, err);
    return condition->bytes != NULL &&
           codec_encode(codec, value, length, condition->bytes, &length, err);
}

static bool read_condition(struct export *export, const char *text, struct error *err)
{
    struct arena *arena = &export->step->arena;
    struct criterion *condition = arena_allocate(arena, sizeof *condition, err);
    const char *name = text + strspn(text, " ");
    size_t length = strcspn(name, " <>=!");
    if (condition == NULL)
        return false;
    const char *value =
        read_operator(name + length + strspn(name + length, " "), &condition->admitted);
    if (value == NULL || length == 0)
        return fail(err, MSG_USAGE,
                    "--where takes a column, one of = != < <= > >=, and a value; not '%s'", text);
    struct sheet *sheet = find_column(export, name, length, &condition->column, err);
    if (sheet == NULL)
        return false;
    if (!read_value(arena, value + strspn(value, " "), condition, err)) {
        error_locate(err, "--where '%s'", text);
        err->id = err->id == MSG_VALUE_MISFIT ? MSG_USAGE : err->id;
        return false;
    }
    condition->next = sheet->conditions;
    sheet->conditions = condition;
    return true;
}

bool selection_read(struct export *export, struct error *err)
{
    const struct step *step = export->step;
    bool ok = true;
    for (size_t code = 1; code <= export->tables.dbd->code_count; code++)
        export->sheets[code].is_selected = step_option(step, "segments") == NULL;
    for (const struct option_value *option = step->options;
         ok && option < step->options + step->option_count; option++)
        ok = text_equal(option->spec->name, "segments")
                 ? read_segments(export, option->text, err)
                 : !text_equal(option->spec->name, "where") ||
                       read_condition(export, option->text, err);
    return ok;
}

static int compare(const struct row *row, const struct criterion *condition,
                   const struct cell *cell)
{
    const struct codec *codec = &condition->column->codec;
    char text[LONGEST_FLOAT_TEXT];
    if (cell->length == strlen(condition->value) &&
        memcmp(cell->text, condition->value, cell->length) == 0)
        return 0;
    if (condition->bytes != NULL)
        return memcmp(row->image + condition->column->offset, condition->bytes, codec->type.length);
    if (codec->type.kind != VALUE_FLOAT)
        return numeral_compare_texts(cell->text, cell->length, condition->value,
                                     strlen(condition->value));
    *(char *)mempcpy(text, cell->text, cell->length) = '\0';
    double difference = strtod(text, NULL) - strtod(condition->value, NULL);
    return (difference > 0) - (difference < 0);
}

/* A cell that is absent, or invalid in a comparison of numbers, satisfies only "not equal". */
bool selection_admits(const struct sheet *sheet)
{
    for (const struct criterion *condition = sheet->conditions; condition != NULL;
         condition = condition->next) {
        const struct cell *cell =
            &sheet->row.cells[condition->column - sheet_table(sheet)->columns];
        bool has_value =
            cell->state == CELL_VALUE || (cell->state == CELL_LITERAL && condition->bytes != NULL);
        int order = has_value ? compare(&sheet->row, condition, cell) : 0;
        unsigned outcome = order < 0 ? ADMITS_LOWER : order == 0 ? ADMITS_EQUAL : ADMITS_HIGHER;
        if (has_value ? (condition->admitted & outcome) == 0
                      : condition->admitted != (ADMITS_LOWER | ADMITS_HIGHER))
            return false;
    }
    return true;
}
