#include "base/text.h"
#include "import.h"
#include "io/path.h"
#include "reader.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_LISTED = 20, LONGEST_SHOWN = 40 };

/* Rows without an occurrence number follow those that have one, in the order of the file. */
#define UNNUMBERED (UINT64_C(1) << 47)

void import_note_fault(struct import *import, const struct error *fault)
{
    if (++import->faults <= MOST_LISTED)
        step_report(import->step, fault);
}

static bool adopt_file(struct import *import, const char *name, struct error *err)
{
    const char *extension = strrchr(name, '.');
    enum table_format format;
    const char *path = arena_print(&import->step->arena, err, "%s/%s", import->directory, name);
    if (!is_table_file(name, &format) || path == NULL)
        return path != NULL;
    const struct table *table =
        tables_find(&import->tables, path, name, (size_t)(extension - name), err);
    if (table == NULL) {
        err->id = MSG_TABLE_FAULTY;
        text_append(err->hint, sizeof err->hint,
                    "; rename the file, or move it out of the directory");
        return false;
    }
    struct table_file *file = &import->files[table->type->code];
    if (file->path != NULL)
        return fail(err, MSG_TABLE_FAULTY,
                    "both %s and %s are the table of %s" HINT
                    "move one of them out of the directory",
                    file->path, path, table->type->name);
    *file = (struct table_file){.path = path, .format = format};
    return true;
}

bool import_find_files(struct import *import, struct error *err)
{
    const struct dbd *dbd = import->tables.dbd;
    struct directory directory;
    bool ok = directory_read(&directory, import->directory, &import->step->arena, err);
    for (size_t i = 0; ok && i < directory.count; i++)
        ok = adopt_file(import, directory.names[i], err);
    if (ok && import->files[1].path == NULL)
        return fail(err, MSG_TABLE_FAULTY,
                    "%s has no table of the root" HINT "name it %s.csv or %s.jsonl",
                    import->directory, dbd->by_code[1]->name, dbd->by_code[1]->name);
    for (size_t code = 2; ok && code <= dbd->code_count; code++)
        if (import->files[code].path == NULL)
            step_say(import->step, MSG_LAYOUT_NOTE,
                     "%s has no table of %s, so the unload has none of these segments",
                     import->directory, dbd->by_code[code]->name);
    return ok;
}

static size_t put_path(const struct table_reader *reader, const struct table *table, uint8_t *to)
{
    const struct dbd_segment *type = table->type;
    const struct row *row = &reader->row;
    size_t length = table->parent != NULL ? put_path(reader, table->parent, to) : 0;
    to[length++] = type->code;
    if (type->key != NULL) {
        memcpy(to + length,
               row->image + table->start + (table == row->table ? type->key->offset : 0),
               type->key->length);
        length += type->key->length;
    }
    if (!has_occurrence_numbers(type))
        return length;
    put48(to + length, row->occurrences[type->level] != 0 ? row->occurrences[type->level]
                                                          : UNNUMBERED + reader->line);
    return length + OCCURRENCE_SIZE;
}

static bool sort_row(struct import *import, const struct table_reader *reader,
                     const struct segment *segment, struct error *err)
{
    uint8_t path[LONGEST_PATH];
    size_t length = put_path(reader, reader->row.table, path);
    uint8_t *record = sort_add(import->sort, length, SORTED_SEGMENT + segment->length, err);
    if (record == NULL)
        return false;
    uint8_t *data = mempcpy(record, path, length);
    data[SORTED_CODE] = segment->type->code;
    put48(data + SORTED_LINE, reader->line);
    data[SORTED_DELETE_BYTE] = segment->delete_byte;
    data[SORTED_SUBSETS] = segment->subset_marks;
    put64(data + SORTED_STAMP, segment->stamp);
    memcpy(data + SORTED_SEGMENT, segment->data, segment->length);
    return true;
}

static void locate(const struct table_reader *reader, struct error *err)
{
    const struct column *column = reader->row.culprit;
    if (column == NULL) {
        error_locate(err, "%s, line %" PRIu64, reader->file.label, reader->line);
        return;
    }
    size_t index = (size_t)(column - reader->row.table->columns);
    const struct cell *cell = &reader->row.cells[index];
    struct buffer shown = {0};
    if (reader->places[index] == 0) {
        error_locate(err, "%s, line %" PRIu64 ", which lacks %s", reader->file.label, reader->line,
                     column->name);
        return;
    }
    json_quote(&shown, cell->text, smaller(cell->length, LONGEST_SHOWN));
    error_locate(err, "%s, line %" PRIu64 ", column %" PRIu32 " (%s), %s%s", reader->file.label,
                 reader->line, reader->places[index], column->name, buffer_text(&shown),
                 cell->length > LONGEST_SHOWN ? "..." : "");
    buffer_free(&shown);
}

static void note_key_places(const struct table_reader *reader, struct table_file *file)
{
    const struct table *table = reader->row.table;
    for (size_t i = table->column_count; i-- > 0;) {
        if (table->columns[i].is_key)
            file->key_place = reader->places[i];
        if (table->columns[i].is_key && !column_is_inherited(table, &table->columns[i]))
            file->own_key_place = reader->places[i];
    }
}

static bool read_rows(struct import *import, struct table_reader *reader, struct table_file *file,
                      struct error *err)
{
    uint8_t data[MAX_SEGMENT_LENGTH];
    struct segment segment;
    for (;;) {
        reader->row.culprit = NULL;
        bool ok = file->format == FORMAT_CSV ? csv_table_next(reader, err)
                                             : jsonl_table_next(reader, err);
        if (ok && reader->line == 0)
            return true;
        if (file->rows++ == 0)
            note_key_places(reader, file);
        if (ok && row_encode(&reader->row, &segment, data, err)) {
            if (import->faults == 0 && !sort_row(import, reader, &segment, err))
                return false;
        } else if (err->id == MSG_VALUE_MISFIT) {
            locate(reader, err);
            import_note_fault(import, err);
        } else {
            return false;
        }
        if (file->rows % PROGRESS_INTERVAL == 0)
            listing_progress(&import->step->listing, file->path, reader->file.input.position,
                             reader->file.input.total_size);
    }
}

bool import_gather(struct import *import, size_t code, struct error *err)
{
    const struct table *table = import->tables.by_code[code];
    struct table_file *file = &import->files[code];
    struct arena arena = {0};
    struct table_reader reader = {
        .undoes_guards = !import->settings.has_raw_text,
        .places = arena_allocate(&arena, table->column_count * sizeof *reader.places, err)};
    bool ok = reader.places != NULL && row_open(&reader.row, table, &arena, err) &&
              text_file_open(&reader.file, import->step, file->path, err) &&
              (file->format != FORMAT_CSV || csv_table_open(&reader, &arena, err)) &&
              read_rows(import, &reader, file, err);
    text_file_close(&reader.file);
    arena_free(&arena);
    return ok;
}
