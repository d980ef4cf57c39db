#include "table/planner.h"

#include "base/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { LENGTH_FIELD_SIZE = 2 };

struct column *planner_add_column(struct planner *planner, struct error *err)
{
    struct table *table = planner->table;
    if (table->column_count == MOST_COLUMNS) {
        error_set(err, MSG_LAYOUT_MISFIT,
                  "%s would have more than %d columns" HINT
                  "describe its largest array as one field",
                  table->type->name, MOST_COLUMNS);
        return NULL;
    }
    struct column *columns =
        arena_extend(planner->arena, table->columns, table->column_count, sizeof *columns, err);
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

bool planner_name_column(struct planner *planner, struct column *column, const char *qualifier,
                         const char *name, struct error *err)
{
    char *tried = NULL;
    for (size_t attempt = 0; tried == NULL || tried[0] == '\0' ||
                             table_find_column(planner->table, tried, strlen(tried)) != NULL;
         attempt++) {
        tried = attempt == 0   ? arena_print(planner->arena, err, "%s", name)
                : attempt == 1 ? arena_print(planner->arena, err, "%s_%s", qualifier, name)
                               : arena_print(planner->arena, err, "%s_%s_%zu", qualifier, name,
                                             planner->table->column_count + attempt - 2);
        if (tried == NULL)
            return false;
        tidy_name(tried);
    }
    column->name = tried;
    column->name_hash = column_name_hash(tried, strlen(tried));
    return true;
}

bool planner_make_codec(struct planner *planner, struct value_type type, struct codec *codec,
                        struct error *err)
{
    *codec = (struct codec){type, planner->table->charset, planner->machine};
    if (type.encoding == NULL)
        return true;
    const struct charset *own = charset_cache_get(planner->charsets, type.encoding, err);
    if (own != NULL)
        codec->charset = own;
    else
        codec->type =
            (struct value_type){.kind = VALUE_BYTES, .length = type.length}; /* as for UTF-16 */
    return own != NULL || err->id == MSG_CODEPAGE;
}

static bool add_made_up(struct planner *planner, enum column_role role, const char *name,
                        struct error *err)
{
    struct column *column = planner_add_column(planner, err);
    if (column == NULL)
        return false;
    column->role = role;
    column->is_key = role == COLUMN_OCCURRENCE;
    column->codec = (struct codec){{.kind = role == COLUMN_BYTES ? VALUE_TEXT : VALUE_INTEGER,
                                    .length = role == COLUMN_LENGTH ? 2 : 6},
                                   planner->table->charset,
                                   MACHINE_ZOS};
    return planner_name_column(planner, column, planner->table->type->name, name, err);
}

static bool inherit_keys(struct planner *planner, struct error *err)
{
    const struct table *parent = planner->table->parent;
    for (size_t i = 0; parent != NULL && i < parent->column_count; i++) {
        const struct column *key = &parent->columns[i];
        if (!key->is_key)
            continue;
        struct column *column = planner_add_column(planner, err);
        if (column == NULL)
            return false;
        *column = (struct column){key->name,   key->name_hash, key->role,     key->codec,
                                  key->offset, key->level,     .is_key = true};
        if (key->role == COLUMN_FIELD && !column_is_inherited(parent, key))
            column->offset -= parent->type->key->offset;
    }
    planner->first_own = planner->table->column_count;
    return true;
}

/* A field that is just the LL shows the length. */
static bool add_length(struct planner *planner, struct error *err)
{
    struct table *table = planner->table;
    for (struct column *column = table->columns + planner->first_own;
         column < table->columns + table->column_count; column++) {
        if (column->role == COLUMN_FIELD && column->offset == table->start &&
            column->codec.type.length == LENGTH_FIELD_SIZE && column->choice == NULL) {
            column->role = COLUMN_LENGTH;
            column->codec.type =
                (struct value_type){.kind = VALUE_INTEGER, .length = LENGTH_FIELD_SIZE};
            return true;
        }
    }
    return add_made_up(planner, COLUMN_LENGTH, "_LENGTH", err);
}

/* Each byte counts the columns over it, up to 2. The bytes of a case may have none in a given row.
 */
static void count_claims(struct planner *planner, uint8_t *claims)
{
    struct table *table = planner->table;
    struct column *end = table->columns + table->column_count;
    memset(claims, 1, table->start + (table->type->is_variable ? LENGTH_FIELD_SIZE : 0));
    for (struct column *column = table->columns + planner->first_own; column < end; column++) {
        uint8_t *own = claims + column->offset;
        const size_t length = column->role == COLUMN_FIELD ? column->codec.type.length : 0;
        /* A view's cell may be empty, so even its bytes beyond an overlap must go in _BYTES. */
        for (size_t i = 0; i < length && column->choice == NULL; i++)
            column->is_view = column->is_view || own[i] > 0;
        memset(own, column->is_view || column->choice != NULL ? 2 : 1, length);
    }
    for (struct column *column = table->columns + planner->first_own; column < end; column++) {
        column->is_shared = column->role == COLUMN_FIELD &&
                            memchr(claims + column->offset, 2, column->codec.type.length) != NULL;
        table->has_shared_bytes = table->has_shared_bytes || column->is_shared;
        table->has_cases = table->has_cases || column->choice != NULL;
    }
}

/* The next field of the key that starts at an offset; the first one declared, of several. */
static struct column *find_key_part(const struct planner *planner, uint32_t offset, uint32_t end)
{
    const struct table *table = planner->table;
    for (struct column *column = table->columns + planner->first_own;
         column < table->columns + table->column_count; column++)
        if (column->role == COLUMN_FIELD && column->offset == offset &&
            offset + column->codec.type.length <= end && column->choice == NULL &&
            column->element == 0)
            return column;
    return NULL;
}

/* The key is the fields that fill it exactly, or else the DBD's field as one more column. */
static bool find_key(struct planner *planner, struct error *err)
{
    struct table *table = planner->table;
    const struct dbd_field *key = table->type->key;
    const uint32_t start = table->start + key->offset;
    const uint32_t end = start + key->length;
    uint32_t reached = start;
    if (table->array_count > 0 && table->arrays[0].offset < end)
        return fail(err, MSG_LAYOUT_MISFIT,
                    "the layout of %s has an array whose size varies before the end of the key",
                    table->type->name);
    for (const struct column *part = NULL; (part = find_key_part(planner, reached, end)) != NULL;)
        reached += part->codec.type.length;
    for (uint32_t at = start; reached == end && at < end;) {
        struct column *part = find_key_part(planner, at, end);
        part->is_key = true;
        at += part->codec.type.length;
    }
    struct column *column = reached == end ? NULL : planner_add_column(planner, err);
    if (column == NULL)
        return reached == end;
    column->offset = start;
    column->is_key = true;
    return planner_make_codec(planner, field_value_type(key), &column->codec, err) &&
           planner_name_column(planner, column, table->type->name, key->external_name, err);
}

static bool list_loose_bytes(struct planner *planner, const uint8_t *claims, struct error *err)
{
    struct table *table = planner->table;
    for (uint32_t at = table->start; at < table->image_size; at++) {
        table->undescribed += claims[at] == 0 && at < table->end;
        if (claims[at] == 1)
            continue;
        if (table->loose_count == 0 || claims[at - 1] == 1) {
            table->loose = arena_extend(planner->arena, table->loose, table->loose_count,
                                        sizeof *table->loose, err);
            if (table->loose == NULL)
                return false;
            table->loose[table->loose_count++].offset = at;
        }
        table->loose[table->loose_count - 1].length++;
    }
    return true;
}

static bool map_image(struct planner *planner, struct error *err)
{
    struct table *table = planner->table;
    table->image_size = table->end + (table->array_count > 0 ? table->type->max_length : 0);
    uint8_t *claims = arena_allocate(planner->arena, table->image_size + 1, err);
    uint8_t *blanks = arena_allocate(planner->arena, table->image_size + 1, err);
    if (claims == NULL || blanks == NULL)
        return false;
    table->blank_image = memset(blanks, table->charset->blank, table->image_size);
    for (const struct column *column = table->columns + table->column_count;
         column-- > table->columns;)
        if (column->role == COLUMN_FIELD)
            memset(blanks + column->offset, column->codec.charset->blank,
                   column->codec.type.length);
    count_claims(planner, claims);
    return list_loose_bytes(planner, claims, err);
}

/* The layout of a variable segment may start after its LL. */
static bool check_length(struct planner *planner, const struct item *record, struct error *err)
{
    const struct dbd_segment *type = planner->table->type;
    planner->shift =
        type->is_variable && record->type.length + LENGTH_FIELD_SIZE == type->max_length
            ? LENGTH_FIELD_SIZE
            : 0;
    return record->type.length + planner->shift == type->max_length ||
           fail(err, MSG_LAYOUT_MISFIT,
                "%s describes %" PRIu32 " bytes, but segment %s has %s%" PRIu32 HINT
                "check that it is the copybook of this segment; FILLER makes up for bytes that it "
                "lacks",
                record->place.source, record->type.length, type->name,
                type->is_variable ? "up to " : "", type->max_length);
}

bool planner_run(struct planner *planner, const struct item *record, struct error *err)
{
    struct table *table = planner->table;
    const struct dbd_segment *type = table->type;
    char occurrence[NAME_SIZE + 16] = "";
    text_append(occurrence, sizeof occurrence, "%s_OCCURRENCE", type->name);
    table->start =
        table->parent != NULL ? table->parent->start + segment_key_length(type->parent) : 0;
    table->end = table->start + type->max_length;
    return check_length(planner, record, err) && inherit_keys(planner, err) &&
           (!has_occurrence_numbers(type) ||
            add_made_up(planner, COLUMN_OCCURRENCE, occurrence, err)) &&
           planner_flatten(planner, record, err) &&
           (!type->is_variable || add_length(planner, err)) &&
           (type->key == NULL || find_key(planner, err)) &&
           add_made_up(planner, COLUMN_BYTES, "_BYTES", err) && map_image(planner, err);
}
