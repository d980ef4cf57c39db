/*
 * imsimport: turns a table for each segment type into an HD unload.
 *
 * The rows may come in any order. gather.c encodes each row as a segment, and sorts it under its
 * path from the root. That order is the hierarchical order, so assemble.c can check each row
 * against the one before it, and write the unload in one pass. import.h describes the sort records.
 *
 * Below gather.c, text_file.c converts a file to UTF-8, csv.c splits CSV into fields, and
 * csv_table.c and jsonl_table.c match the fields to columns (reader.h).
 *
 * A faulty row does not stop the import, so that one run reports many faults. But the unload is
 * published only if there is none, and the hierarchy is checked only if every row could be encoded.
 */
#include "base/text.h"
#include "database/parts.h"
#include "dd/claim.h"
#include "dd/work_files.h"
#include "import.h"
#include "schema/library.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/program.h"
#include "step/step.h"
#include "step/table_options.h"

#include <inttypes.h>

static bool check_faults(const struct import *import, struct error *err)
{
    json_number(&import->step->statistics, "faulty_rows", import->faults);
    return import->faults == 0 ||
           fail(err, MSG_IMPORT_REFUSED, "%" PRIu64 " row%s faulty, so no unload was written",
                import->faults, import->faults == 1 ? " is" : "s are");
}

static void report(const struct import *import)
{
    struct step *step = import->step;
    const struct dbd *dbd = import->tables.dbd;
    uint64_t total = 0;
    json_text(&step->statistics, "database", dbd->name);
    json_text(&step->statistics, "codepage", import->settings.codepage);
    json_begin_array(&step->statistics, "tables");
    listing_print(&step->listing, "%-8s %14s  %s\n", "TABLE", "ROWS", "FILE");
    for (size_t code = 1; code <= dbd->code_count; code++) {
        const struct table_file *file = &import->files[code];
        listing_print(&step->listing, "%-8s %14" PRIu64 "  %s\n", dbd->by_code[code]->name,
                      file->rows, file->path != NULL ? file->path : "none");
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "segment", dbd->by_code[code]->name);
        json_number(&step->statistics, "rows", file->rows);
        json_end(&step->statistics);
        total += file->rows;
    }
    json_end(&step->statistics);
    json_number(&step->statistics, "rows", total);
    listing_print(&step->listing, "\n");
    step_say(step, MSG_LAYOUT_NOTE, "the unload has %" PRIu64 " segment%s, with text in %s", total,
             plural(total), import->settings.codepage);
    if (total == 0) {
        step_say(step, MSG_NO_SEGMENTS, "the tables have no rows, so a reload would empty %s",
                 dbd->name);
        step_raise(step, RC_WARNING);
    }
}

static bool plan(struct import *import, struct error *err)
{
    struct step *step = import->step;
    if (import->directory == NULL)
        return fail(err, MSG_USAGE,
                    "--in DIRECTORY is missing" HINT
                    "name the directory that has a file SEGMENT.csv for each segment type");
    struct library *library = library_open(&step->dds, &step->sink, err);
    const struct dbd *dbd = library != NULL ? library_require_dbd(library, step->name, err) : NULL;
    if (dbd != NULL && access_is_index(dbd->access))
        return fail(err, MSG_UNSUPPORTED,
                    "%s is an index" HINT
                    "import the database that it indexes, and build it from that",
                    dbd->name);
    if (dbd == NULL)
        return false;
    struct table_options options;
    char present[CODEPAGE_NAME_SIZE];
    parts_find_codepage(&step->env, dbd, present);
    return table_options_read(step, &options, err) &&
           table_settings_read(&options, dbd, import->directory, present, &import->settings, err) &&
           tables_plan(&import->tables, &options, dbd, &import->settings, err) &&
           import_find_files(import, err);
}

static bool run(struct step *step, struct error *err)
{
    struct import import = {.step = step, .directory = step_option(step, "in")};
    struct publication publication = {0};
    const struct file *file =
        plan(&import, err) ? dd_create_required(&step->dds, "DFSURGU1", &publication, err) : NULL;
    import.sort = file != NULL ? dd_open_sort(&step->dds, step->env.memory / 4 * 3, err) : NULL;
    bool ok = import.sort != NULL;
    for (size_t code = 1; ok && code <= import.tables.dbd->code_count; code++)
        ok = import.files[code].path == NULL || import_gather(&import, code, err);
    ok = ok && (import.faults > 0 || import_assemble(&import, file, err)) &&
         check_faults(&import, err) && publication_commit(&publication, err);
    if (ok)
        report(&import);
    sort_close(import.sort);
    publication_close(&publication);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"DFSURGU1", DD_OUTPUT, "the unload, for dfsurgl0"},
    {"SORTWKnn", DD_INPUT, "directories for the sort's work files (optional)"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"in", "DIRECTORY", "has a file SEGMENT.csv, .tsv or .jsonl for each segment type"},
    TABLE_OPTIONS,
    {0},
};

static const struct program IMSIMPORT = {
    .name = "imsimport",
    .summary = "turn CSV or JSON lines into an HD unload",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .return_codes = "0 written, 4 no rows, 16 failed",
    .example = "imsimport LIBRARY --in examples/library/tables DFSURGU1=first.unload",
    .failure_code = RC_SEVERE,
    .run = run,
};

int main(int argc, char **argv)
{
    return step_main(&IMSIMPORT, argc, argv);
}
