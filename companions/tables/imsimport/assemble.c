#include "base/text.h"
#include "dataset/unload_writer.h"
#include "import.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <inttypes.h>
#include <string.h>

struct assembly {
    struct import *import;
    struct record_writer writer;
    struct tally tally;
    uint8_t path[LONGEST_PATH]; /* of the latest row that has its parent */
    size_t length;
    uint64_t line;
};

static size_t path_element_length(const struct dbd_segment *type)
{
    return 1 + segment_key_length(type) + (has_occurrence_numbers(type) ? OCCURRENCE_SIZE : 0);
}

/*
 * Appends NAME=value for each key column of a table and its ancestors, with the values in a path.
 * Returns the rest of the path.
 */
static const uint8_t *describe_path(const struct table *table, const uint8_t *path, char *text,
                                    size_t size)
{
    const struct dbd_segment *type = table->type;
    const uint8_t *key =
        (table->parent != NULL ? describe_path(table->parent, path, text, size) : path) + 1;
    for (const struct column *column = table->columns;
         column < table->columns + table->column_count; column++) {
        char value[UTF8_MAX_LENGTH * MAX_KEY_LENGTH + 256];
        struct decoded decoded;
        if (!column->is_key || column_is_inherited(table, column))
            continue;
        const uint8_t *bytes =
            key + (column->role == COLUMN_FIELD ? column->offset - table->start - type->key->offset
                                                : segment_key_length(type));
        /* A number with its top bit set was not in the row (see UNNUMBERED in gather.c). */
        if (column->role == COLUMN_OCCURRENCE && bytes[0] >= 0x80)
            continue;
        if (codec_decode(&column->codec, bytes, value, &decoded) != FIT_EXACT || decoded.is_special)
            decoded.length = codec_put_literal(bytes, column->codec.type.length, value);
        text_append(text, size, "%s%s=%.*s", text[0] != '\0' ? ", " : "", column->name,
                    (int)decoded.length, value);
    }
    return key - 1 + path_element_length(type);
}

static void refuse(struct assembly *assembly, const struct table *table,
                   const struct sort_record *record, enum message_id id)
{
    const struct table_file *file = &assembly->import->files[table->type->code];
    struct error fault;
    char keys[512] = "";
    (void)describe_path(id == MSG_ROW_REPEATS ? table : table->parent, record->key, keys,
                        sizeof keys);
    if (id == MSG_ROW_ORPHAN)
        error_set(&fault, id,
                  "no %s has %s" HINT "add the parent, or correct the keys; if the parent's _BYTES "
                  "has a key's bytes, its children need their K item too",
                  table->type->parent->name, keys);
    else if (id == MSG_ROW_REPEATS)
        error_set(&fault, id, "the key %s repeats that of line %" PRIu64, keys, assembly->line);
    else
        error_set(&fault, id, "%s has POINTER=NOTWIN, but this is a second one under %s",
                  table->type->name, keys);
    error_locate(
        &fault, "%s, line %" PRIu64 ", column %" PRIu32, file->path,
        get48(record->data + SORTED_LINE),
        (uint32_t)larger(id == MSG_ROW_REPEATS ? file->own_key_place : file->key_place, 1));
    import_note_fault(assembly->import, &fault);
}

/*
 * A parent's path is a prefix of its children's, and sorts before them. So if the row's parent
 * exists, its path is a prefix of the latest path that was accepted.
 */
static inline bool place_row(struct assembly *assembly, const struct table *table,
                             const struct sort_record *record)
{
    const struct dbd_segment *type = table->type;
    size_t parent_length = record->key_length - path_element_length(type);
    if (assembly->length < parent_length ||
        memcmp(assembly->path, record->key, parent_length) != 0) {
        refuse(assembly, table, record, MSG_ROW_ORPHAN);
        return false;
    }
    bool has_twin = assembly->length > parent_length && assembly->path[parent_length] == type->code;
    if (has_twin && memcmp(assembly->path, record->key, record->key_length) == 0) {
        refuse(assembly, table, record, MSG_ROW_REPEATS);
        return false;
    }
    if (has_twin && type->twins == TWINS_NONE && type->parent != NULL)
        refuse(assembly, table, record, MSG_TWIN_FORBIDDEN);
    memcpy(assembly->path, record->key, record->key_length);
    assembly->length = record->key_length;
    assembly->line = get48(record->data + SORTED_LINE);
    return true;
}

static bool write_rows(struct assembly *assembly, struct error *err)
{
    struct import *import = assembly->import;
    for (struct sort_record record; sort_next(import->sort, &record, err);) {
        if (record.key == NULL)
            return true;
        const struct table *table = import->tables.by_code[record.data[SORTED_CODE]];
        if (!place_row(assembly, table, &record) || import->faults > 0)
            continue;
        const struct segment segment = {.type = table->type,
                                        .data = record.data + SORTED_SEGMENT,
                                        .length = (uint32_t)record.data_length - SORTED_SEGMENT,
                                        .delete_byte = record.data[SORTED_DELETE_BYTE],
                                        .subset_marks = record.data[SORTED_SUBSETS],
                                        .stamp = get64(record.data + SORTED_STAMP)};
        tally_add(&assembly->tally, &segment);
        if (!unload_write_segment(&assembly->writer, &segment, NULL, err))
            break;
        if (assembly->tally.total % PROGRESS_INTERVAL == 0)
            listing_progress(&import->step->listing, "writing the unload", assembly->tally.total,
                             0);
    }
    return false;
}

bool import_assemble(struct import *import, const struct file *file, struct error *err)
{
    const struct dbd *dbd = import->tables.dbd;
    const struct writer_plan plan = {.file = file,
                                     .chunk_size = writer_chunk_size(import->step->env.memory, 1)};
    struct assembly assembly = {.import = import};
    bool ok = output_open(&assembly.writer.output, &plan, err) &&
              unload_write_header(&assembly.writer, dbd, err) && write_rows(&assembly, err);
    tally_end_record(&assembly.tally);
    ok = ok &&
         (import->faults > 0 || unload_write_trailer(&assembly.writer, dbd, &assembly.tally, err));
    output_close(&assembly.writer.output);
    return ok;
}
