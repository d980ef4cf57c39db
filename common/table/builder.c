#include "table/builder.h"

#include "base/text.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { LENGTH_FIELD_SIZE = 2 };

struct column *table_builder_add_column(struct table_builder *builder, struct error *err)
{
    struct table *table = builder->table;
    if (table->column_count == MOST_COLUMNS) {
        error_set(err, MSG_LAYOUT_MISFIT,
                  "%s would have more than %d columns" HINT
                  "describe its largest array as one field",
                  table->type->name, MOST_COLUMNS);
        return NULL;
    }
    struct column *columns =
        arena_extend(builder->arena, table->columns, table->column_count, sizeof *columns, err);
    if (columns == NULL)
        return NULL;
    table->columns = columns;
    columns[table->column_count] = (struct column){.level = table->type->level};
    return &columns[table->column_count++];
}

/* Names become headers and SQL identifiers, so they keep to letters, digits and underscores. */
static void tidy_name(char *name)
{
    char *to = name;
    for (const char *at = name; *at != '\0'; at++)
        if (*at != ':')
            *to++ = (char)(isalnum((unsigned char)*at) || (unsigned char)*at >= 0x80 ||
                                   strchr("#$", *at) != NULL
                               ? *at
                               : '_');
    *to = '\0';
}

bool table_builder_name_column(struct table_builder *builder, struct column *column,
                               const char *qualifier, const char *name, struct error *err)
{
    char *tried = NULL;
    for (size_t attempt = 0; tried == NULL || tried[0] == '\0' ||
                             table_find_column(builder->table, tried, strlen(tried)) != NULL;
         attempt++) {
        tried = attempt == 0   ? arena_print(builder->arena, err, "%s", name)
                : attempt == 1 ? arena_print(builder->arena, err, "%s_%s", qualifier, name)
                               : arena_print(builder->arena, err, "%s_%s_%zu", qualifier, name,
                                             builder->table->column_count + attempt - 2);
        if (tried == NULL)
            return false;
        tidy_name(tried);
    }
    column->name = tried;
    column->name_hash = column_name_hash(tried, strlen(tried));
    return true;
}

bool table_builder_make_codec(struct table_builder *builder, struct value_type type,
                              struct codec *codec, struct error *err)
{
    *codec = (struct codec){type, builder->table->charset, builder->machine};
    if (type.encoding == NULL)
        return true;
    const struct charset *own = charset_cache_get(builder->charsets, type.encoding, err);
    if (own != NULL)
        codec->charset = own;
    else
        codec->type = (struct value_type){.kind = VALUE_BYTES, .length = type.length};
    return own != NULL || err->id == MSG_CODEPAGE;
}

static bool add_synthetic_column(struct table_builder *builder, enum column_role role,
                                 const char *name, struct error *err)
{
    struct column *column = table_builder_add_column(builder, err);
    if (column == NULL)
        return false;
    column->role = role;
    column->is_key = role == COLUMN_OCCURRENCE;
    column->codec = (struct codec){{.kind = role == COLUMN_BYTES ? VALUE_TEXT : VALUE_INTEGER,
                                    .length = role == COLUMN_LENGTH ? 2 : 6},
                                   builder->table->charset,
                                   MACHINE_ZOS};
    return table_builder_name_column(builder, column, builder->table->type->name, name, err);
}

static bool inherit_keys(struct table_builder *builder, struct error *err)
{
    const struct table *parent = builder->table->parent;
    for (size_t i = 0; parent != NULL && i < parent->column_count; i++) {
        const struct column *key = &parent->columns[i];
        if (!key->is_key)
            continue;
        struct column *column = table_builder_add_column(builder, err);
        if (column == NULL)
            return false;
        *column = (struct column){key->name,   key->name_hash, key->role,     key->codec,
                                  key->offset, key->level,     .is_key = true};
        /* The parent's image has its whole segment, where this image has only the parent's key. */
        if (key->role == COLUMN_FIELD && !column_is_inherited(parent, key))
            column->offset -= parent->type->key->offset;
    }
    builder->first_own = builder->table->column_count;
    return true;
}

/* A field that covers exactly the LL becomes the length column. Otherwise _LENGTH is added. */
static bool add_length(struct table_builder *builder, struct error *err)
{
    struct table *table = builder->table;
    for (struct column *column = table->columns + builder->first_own;
         column < table->columns + table->column_count; column++) {
        if (column->role == COLUMN_FIELD && column->offset == table->start &&
            column->codec.type.length == LENGTH_FIELD_SIZE && column->choice == NULL) {
            column->role = COLUMN_LENGTH;
            column->codec.type =
                (struct value_type){.kind = VALUE_INTEGER, .length = LENGTH_FIELD_SIZE};
            return true;
        }
    }
    return add_synthetic_column(builder, COLUMN_LENGTH, "_LENGTH", err);
}

/*
 * Sets each byte of `coverage` to say how the image's byte is described: 0 by no column, 1 by one
 * ordinary column, and 2 by a view or a case, whose cell may be empty in any given row. The
 * ancestors' keys and the LL count as 1. A column that overlaps an earlier one becomes a view.
 */
static void compute_coverage(struct table_builder *builder, uint8_t *coverage)
{
    struct table *table = builder->table;
    struct column *end = table->columns + table->column_count;
    memset(coverage, 1, table->start + (table->type->is_variable ? LENGTH_FIELD_SIZE : 0));
    for (struct column *column = table->columns + builder->first_own; column < end; column++) {
        uint8_t *own = coverage + column->offset;
        const size_t length = column->role == COLUMN_FIELD ? column->codec.type.length : 0;
        /* A view's cell may be empty, so even its bytes beyond an overlap must go in _BYTES. */
        for (size_t i = 0; i < length && column->choice == NULL; i++)
            column->is_view = column->is_view || own[i] > 0;
        memset(own, column->is_view || column->choice != NULL ? 2 : 1, length);
    }
    for (struct column *column = table->columns + builder->first_own; column < end; column++) {
        column->is_shared = column->role == COLUMN_FIELD &&
                            memchr(coverage + column->offset, 2, column->codec.type.length) != NULL;
        table->has_shared_bytes = table->has_shared_bytes || column->is_shared;
        table->has_cases = table->has_cases || column->choice != NULL;
    }
}

/* Finds the first column that starts at `offset`, ends by `end`, and is present in every row. */
static struct column *find_key_part(const struct table_builder *builder, uint32_t offset,
                                    uint32_t end)
{
    const struct table *table = builder->table;
    for (struct column *column = table->columns + builder->first_own;
         column < table->columns + table->column_count; column++)
        if (column->role == COLUMN_FIELD && column->offset == offset &&
            offset + column->codec.type.length <= end && column->choice == NULL &&
            column->element == 0)
            return column;
    return NULL;
}

/*
 * Marks the columns that together cover the DBD's sequence field exactly. If there are no such
 * columns, the sequence field itself is added as one more column.
 */
static bool find_key(struct table_builder *builder, struct error *err)
{
    struct table *table = builder->table;
    const struct dbd_field *key = table->type->key;
    const uint32_t start = table->start + key->offset;
    const uint32_t end = start + key->length;
    uint32_t reached = start;
    if (table->array_count > 0 && table->arrays[0].offset < end)
        return fail(err, MSG_LAYOUT_MISFIT,
                    "the layout of %s has an array whose size varies before the end of the key",
                    table->type->name);
    for (const struct column *part = NULL; (part = find_key_part(builder, reached, end)) != NULL;)
        reached += part->codec.type.length;
    for (uint32_t at = start; reached == end && at < end;) {
        struct column *part = find_key_part(builder, at, end);
        part->is_key = true;
        at += part->codec.type.length;
    }
    struct column *column = reached == end ? NULL : table_builder_add_column(builder, err);
    if (column == NULL)
        return reached == end;
    column->offset = start;
    column->is_key = true;
    return table_builder_make_codec(builder, field_value_type(key), &column->codec, err) &&
           table_builder_name_column(builder, column, table->type->name, key->external_name, err);
}

static bool list_residue_spans(struct table_builder *builder, const uint8_t *coverage,
                               struct error *err)
{
    struct table *table = builder->table;
    for (uint32_t at = table->start; at < table->image_size; at++) {
        table->undescribed += coverage[at] == 0 && at < table->end;
        if (coverage[at] == 1)
            continue;
        if (table->residue_span_count == 0 || coverage[at - 1] == 1) {
            table->residue_spans =
                arena_extend(builder->arena, table->residue_spans, table->residue_span_count,
                             sizeof *table->residue_spans, err);
            if (table->residue_spans == NULL)
                return false;
            table->residue_spans[table->residue_span_count++].offset = at;
        }
        table->residue_spans[table->residue_span_count - 1].length++;
    }
    return true;
}

static bool map_image(struct table_builder *builder, struct error *err)
{
    struct table *table = builder->table;
    table->image_size = table->end + (table->array_count > 0 ? table->type->max_length : 0);
    uint8_t *coverage = arena_allocate(builder->arena, table->image_size + 1, err);
    uint8_t *blanks = arena_allocate(builder->arena, table->image_size + 1, err);
    if (coverage == NULL || blanks == NULL)
        return false;
    table->blank_image = memset(blanks, table->charset->blank, table->image_size);
    /* Go backwards, so that where columns overlap, the first one's blank prevails. */
    for (const struct column *column = table->columns + table->column_count;
         column-- > table->columns;)
        if (column->role == COLUMN_FIELD)
            memset(blanks + column->offset, column->codec.charset->blank,
                   column->codec.type.length);
    compute_coverage(builder, coverage);
    return list_residue_spans(builder, coverage, err);
}

/* The layout of a variable segment may start after its LL. */
static bool check_length(struct table_builder *builder, const struct item *record,
                         struct error *err)
{
    const struct dbd_segment *type = builder->table->type;
    builder->shift =
        type->is_variable && record->type.length + LENGTH_FIELD_SIZE == type->max_length
            ? LENGTH_FIELD_SIZE
            : 0;
    return record->type.length + builder->shift == type->max_length ||
           fail(err, MSG_LAYOUT_MISFIT,
                "%s describes %" PRIu32 " bytes, but segment %s has %s%" PRIu32 HINT
                "check that it is the copybook of this segment; FILLER makes up for bytes that it "
                "lacks",
                record->place.source, record->type.length, type->name,
                type->is_variable ? "up to " : "", type->max_length);
}

bool table_builder_run(struct table_builder *builder, const struct item *record, struct error *err)
{
    struct table *table = builder->table;
    const struct dbd_segment *type = table->type;
    assert(table->parent == NULL || table->parent->column_count > 0);
    char occurrence[NAME_SIZE + 16] = "";
    text_append(occurrence, sizeof occurrence, "%s_OCCURRENCE", type->name);
    table->start =
        table->parent != NULL ? table->parent->start + segment_key_length(type->parent) : 0;
    table->end = table->start + type->max_length;
    return check_length(builder, record, err) && inherit_keys(builder, err) &&
           (!has_occurrence_numbers(type) ||
            add_synthetic_column(builder, COLUMN_OCCURRENCE, occurrence, err)) &&
           table_builder_flatten(builder, record, err) &&
           (!type->is_variable || add_length(builder, err)) &&
           (type->key == NULL || find_key(builder, err)) &&
           add_synthetic_column(builder, COLUMN_BYTES, "_BYTES", err) && map_image(builder, err);
}
