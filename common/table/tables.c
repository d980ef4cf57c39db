#include "table/tables.h"

#include "base/bytes.h"
#include "base/text.h"
#include "schema/copybook.h"
#include "table/builder.h"

#include <string.h>

const struct table *tables_find(const struct tables *tables, const char *option, const char *name,
                                size_t length, struct error *err)
{
    const struct dbd *dbd = tables->dbd;
    char wanted[2 * NAME_SIZE];
    struct nearest nearest = {.wanted = wanted};
    text_copy(wanted, smaller(sizeof wanted, length + 1), name);
    for (size_t code = 1; code <= dbd->code_count; code++) {
        if (text_alike(dbd->by_code[code]->name, wanted))
            return tables->by_code[code];
        nearest_offer(&nearest, dbd->by_code[code]->name);
    }
    error_set(err, MSG_USAGE, "%s: %s stores no segment '%s'" HINT "the nearest is %s", option,
              dbd->name, wanted, nearest.best);
    return NULL;
}

bool is_table_file(const char *name, enum table_format *format)
{
    const char *extension = strrchr(name, '.');
    int kind = extension != NULL ? text_find_word("jsonl csv tsv", extension + 1) : -1;
    *format = kind == 0 ? FORMAT_JSONL : FORMAT_CSV;
    return kind >= 0;
}

/*
 * Refuses a copybook of a variable segment that has the segment's full length but does not start
 * with the LL, since every field would be read two bytes early.
 */
static bool check_length_field(const struct dbd_segment *type, const struct item *record,
                               struct error *err)
{
    const struct item *first = record;
    while (first->children != NULL)
        first = first->children;
    bool is_decimal = first->type.kind == VALUE_PACKED || first->type.kind == VALUE_ZONED;
    return !type->is_variable || record->type.length != type->max_length || first->name == NULL ||
           (first->type.length == 2 && !is_decimal) ||
           fail_at(err, first->place, MSG_LAYOUT_MISFIT,
                   "%s lies over the LL of the variable segment %s" HINT
                   "the DBD's BYTES counts the LL: make the copybook 2 bytes shorter, or give the "
                   "LL an item of its own",
                   first->name, type->name);
}

static bool read_copybook(struct tables *tables, const char *text, const struct item **records,
                          struct error *err)
{
    struct dd_table *dds = tables->options.dds;
    size_t length = strcspn(text, "=");
    struct deck deck = {.keeps_sequence_numbers = true};
    struct dd_value value;
    if (text[length] != '=' || text[length + 1] == '\0')
        return fail(err, MSG_USAGE, "--copybook takes SEGMENT=path, not '%s'", text);
    const struct table *table = tables_find(tables, "--copybook", text, length, err);
    if (table == NULL)
        return false;
    const struct item **record = &records[table->type->code];
    if (*record != NULL)
        return fail(err, MSG_USAGE,
                    "--copybook names %s twice" HINT "join the two copybooks into one file",
                    table->type->name);
    if (dd_resolve_value(dds, "--copybook", text + length + 1, &value, err) &&
        deck_read(dds, tables->options.sink, &value, dds->arena, &deck, err))
        *record = copybook_compile(&deck, value.label, dds->arena, err);
    return *record != NULL && check_length_field(table->type, *record, err);
}

static bool plan_table(struct tables *tables, struct table *table, const struct item *record,
                       const char *codepage, struct error *err)
{
    const struct dbd_segment *type = table->type;
    struct table_builder builder = {.table = table,
                                    .charsets = &tables->charsets,
                                    .machine = tables->machine,
                                    .arena = tables->options.dds->arena};
    table->parent = type->parent != NULL ? tables->by_code[type->parent->code] : NULL;
    table->charset = charset_cache_get(&tables->charsets,
                                       type->encoding != NULL ? type->encoding : codepage, err);
    if (record == NULL && table->charset != NULL)
        record = items_from_dbd(type, builder.arena, err);
    return table->charset != NULL && record != NULL && table_builder_run(&builder, record, err);
}

bool tables_plan(struct tables *tables, const struct table_options *options, const struct dbd *dbd,
                 const struct table_settings *settings, struct error *err)
{
    const struct item *records[MAX_SEGMENT_TYPES + 1] = {0};
    const char *codepage = arena_print(options->dds->arena, err, "%s", settings->codepage);
    *tables = (struct tables){.options = *options,
                              .dbd = dbd,
                              .machine = settings->machine,
                              .charsets = {.arena = options->dds->arena}};
    if (dbd->access == ACCESS_LOGICAL || dbd->access == ACCESS_GSAM || dbd->code_count == 0)
        return fail(err, MSG_UNSUPPORTED,
                    "%s has ACCESS=%s, and so no segments of its own" HINT
                    "name a physical database",
                    dbd->name, access_name(dbd->access));
    bool ok = codepage != NULL;
    for (size_t code = 1; ok && code <= dbd->code_count; code++) {
        tables->by_code[code] = arena_allocate(options->dds->arena, sizeof(struct table), err);
        ok = tables->by_code[code] != NULL;
        if (ok)
            tables->by_code[code]->type = dbd->by_code[code];
    }
    for (size_t i = 0; ok && i < options->copybook_count; i++)
        ok = read_copybook(tables, options->copybooks[i], records, err);
    for (size_t code = 1; ok && code <= dbd->code_count; code++)
        ok = plan_table(tables, tables->by_code[code], records[code], codepage, err);
    return ok;
}

bool looks_like_formula(const char *text, size_t length)
{
    size_t at = 0;
    while (at < length && text[at] == '\'')
        at++;
    if (at < length && (text[at] == '\t' || text[at] == '\r' || text[at] == '\n'))
        return true;
    while (at < length && text[at] == ' ')
        at++;
    return at < length &&
           (text[at] == '=' || text[at] == '+' || text[at] == '-' || text[at] == '@');
}
