#include "files.h"

#include "base/text.h"
#include "dd/claim.h"
#include "dd/work_files.h"
#include "io/path.h"
#include "lines.h"
#include "sql.h"
#include "step/step.h"

static const struct file *create(struct export *export, const char *name, const char *extension,
                                 struct error *err)
{
    struct step *step = export->step;
    const char *path =
        arena_print(&step->arena, err, "%s/%s.%s", export->request.directory, name, extension);
    const struct dd_value value = {DD_PATH, path, path};
    return path != NULL && claim_value(&step->dds, &value, CLAIM_OUTPUT, err) != NULL
               ? dd_create_claimed(&step->dds, &value, SHADOW_SEQUENTIAL, &export->publication, err)
               : NULL;
}

static const char *extension_of(enum table_format format)
{
    return format == FORMAT_CSV ? "csv" : "jsonl";
}

static bool open_sheet(struct export *export, struct sheet *sheet, size_t chunk_size,
                       struct error *err)
{
    const struct table *table = sheet_table(sheet);
    const enum table_format format = export->request.format;
    if (format != FORMAT_SQL)
        sheet->file = create(export, table->type->name, extension_of(format), err);
    else if (sql_check_table(table, export->request.dialect, err) &&
             dd_open_scratch(&export->step->dds, &sheet->scratch, err))
        sheet->file = &sheet->scratch;
    if (sheet->file == NULL ||
        !output_open(&sheet->output,
                     &(struct writer_plan){.file = sheet->file,
                                           .chunk_size = chunk_size,
                                           .is_scratch = format == FORMAT_SQL},
                     err))
        return false;
    if (format != FORMAT_CSV)
        return true;
    sheet->line = arena_allocate(&export->step->arena, csv_line_size(table), err);
    return sheet->line != NULL && csv_write_header(sheet, err);
}

static bool is_left_over(const struct export *export, const char *name)
{
    enum table_format format;
    struct error unused;
    if (!is_table_file(name, &format))
        return false;
    const char *extension = strrchr(name, '.');
    const struct table *table =
        tables_find(&export->tables, "", name, (size_t)(extension - name), &unused);
    return table != NULL && !(export->sheets[table->type->code].is_selected &&
                              text_starts_with(name, table->type->name) &&
                              text_equal(extension + 1, extension_of(export->request.format)));
}

/*
 * Refuses a directory with a table of this database that the export would not replace. An import
 * would read that older table together with the new ones, and with their settings.
 */
static bool check_directory(struct export *export, struct error *err)
{
    struct directory directory;
    if (!directory_read(&directory, export->request.directory, &export->step->arena, err))
        return false;
    for (size_t i = 0; i < directory.count; i++)
        if (is_left_over(export, directory.names[i]))
            return fail(err, MSG_TABLE_LEFT_OVER,
                        "%s/%s is a table that this export would not replace, so an import would "
                        "mix it with the new ones",
                        export->request.directory, directory.names[i]);
    return true;
}

bool files_open(struct export *export, struct error *err)
{
    const size_t count = export->tables.dbd->code_count;
    /* With many tables, chunks are smaller than the writer would choose. */
    size_t chunk_size = writer_chunk_size(export->step->env.memory, count);
    while (chunk_size > 8 * KIB && 8 * chunk_size * count > export->step->env.memory)
        chunk_size /= 2;
    bool ok = path_make_directory(export->request.directory, err) &&
              (export->request.format == FORMAT_SQL || check_directory(export, err));
    for (size_t code = 1; ok && code <= count; code++)
        ok = !export->sheets[code].is_selected ||
             open_sheet(export, &export->sheets[code], chunk_size, err);
    return ok;
}

bool files_write_row(struct export *export, struct sheet *sheet, struct error *err)
{
    struct buffer *line = &export->text;
    if (export->request.format == FORMAT_CSV)
        return csv_write_row(sheet, !export->request.settings.has_raw_text, err);
    buffer_truncate(line, 0);
    if (export->request.format == FORMAT_JSONL)
        jsonl_add_row(line, &sheet->row);
    else
        sql_add_row(line, &sheet->row, export->request.dialect);
    return buffer_check(line, err) && output_write(&sheet->output, line->bytes, line->length, err);
}

bool files_publish(struct export *export, struct error *err)
{
    const struct request *request = &export->request;
    bool ok = true;
    for (size_t code = 1; ok && code <= export->tables.dbd->code_count; code++)
        ok = !export->sheets[code].is_selected || output_flush(&export->sheets[code].output, err);
    if (ok && request->format == FORMAT_SQL) {
        const struct file *script = create(export, "load", "sql", err);
        ok = script != NULL && sql_write_script(export, script, err);
    } else if (ok) {
        ok = table_settings_write(&export->step->dds, export->tables.dbd, request->directory,
                                  &request->settings, &export->publication, err);
    }
    return ok && publication_commit(&export->publication, err);
}

void files_close(struct export *export)
{
    for (size_t code = 1; export->sheets != NULL && code <= export->tables.dbd->code_count;
         code++) {
        output_close(&export->sheets[code].output);
        file_close(&export->sheets[code].scratch);
    }
    publication_close(&export->publication);
    buffer_free(&export->text);
}
