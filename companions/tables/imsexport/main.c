/*
 * imsexport: writes a database, or an unload of one, as a table for each segment type.
 *
 * It makes one pass over the segments, in hierarchical order (source.c). The table layer turns a
 * segment into a row, which also has the keys of the segment's ancestors (table/row.h). All that
 * the export keeps for one segment type is called a sheet, as in a workbook (sheet.h).
 *
 * request.c reads the options, and selection.c applies --segments and --where. lines.c and sql.c
 * format rows, and files.c writes the files, which appear together or not at all. A value that is
 * invalid for its type does not stop the export; report.c counts such values for a warning.
 */
#include "base/text.h"
#include "database/load/sequence.h"
#include "files.h"
#include "lines.h"
#include "report.h"
#include "selection.h"
#include "source.h"
#include "step/program.h"
#include "step/step.h"
#include "step/table_options.h"

#include <inttypes.h>
#include <string.h>

/* The place in the hierarchy that the pass has reached. */
struct position {
    struct trail trail;
    struct key_path key_path;
    uint64_t occurrences[MAX_LEVELS + 1]; /* by level: the number among twins with an equal key */
    size_t rejected; /* the level of a segment that --where has left out, with all below it; or 0 */
    uint64_t records;
    uint64_t orphans; /* SDEPs whose root has been deleted */
};

static bool plan(struct export *export, const struct segment_source *source, struct error *err)
{
    struct step *step = export->step;
    struct table_settings *settings = &export->request.settings;
    struct table_options options;
    char present[CODEPAGE_NAME_SIZE];
    parts_find_codepage(&step->env, source->dbd, present);
    if (!table_options_read(step, &options, err) ||
        !table_settings_read(&options, source->dbd, NULL, present, settings, err))
        return false;
    if (source_codepage(source) != NULL)
        text_copy(settings->codepage, sizeof settings->codepage, source_codepage(source));
    if (tables_plan(&export->tables, &options, source->dbd, settings, err))
        export->sheets = arena_allocate(
            &step->arena, (source->dbd->code_count + 1) * sizeof *export->sheets, err);
    for (size_t code = 1; export->sheets != NULL && code <= source->dbd->code_count; code++) {
        struct sheet *sheet = &export->sheets[code];
        const struct table *table = export->tables.by_code[code];
        sheet->columns =
            arena_allocate(&step->arena, table->column_count * sizeof *sheet->columns, err);
        if (sheet->columns == NULL || !row_open(&sheet->row, table, &step->arena, err))
            return false;
    }
    return export->sheets != NULL && selection_read(export, err);
}

static inline bool advance(struct position *position, const struct segment *segment,
                           const struct codepage *codepage, struct error *err)
{
    const struct dbd_segment *type = segment->type;
    const struct trail *trail = &position->trail;
    bool repeats =
        has_occurrence_numbers(type) && trail->depth >= type->level &&
        trail->types[type->level] == type &&
        memcmp(segment_key(segment), trail->keys[type->level], segment_key_length(type)) == 0;
    position->occurrences[type->level] = repeats ? position->occurrences[type->level] + 1 : 1;
    position->rejected = position->rejected < type->level ? position->rejected : 0;
    key_path_enter(&position->key_path, segment, 0);
    return sequence_check_hierarchy(&position->trail, segment, codepage, err);
}

/* Sets `is_over` at the root after the last that --show wants. */
static inline bool export_segment(struct export *export, struct position *position,
                                  const struct segment *segment, bool *is_over, struct error *err)
{
    const size_t level = segment->type->level;
    struct sheet *sheet = &export->sheets[segment->type->code];
    *is_over =
        level == 1 && export->request.shown > 0 && position->records == export->request.shown;
    if (*is_over || position->rejected != 0)
        return true;
    if (sheet->is_selected || sheet->conditions != NULL) {
        memcpy(sheet->row.occurrences, position->occurrences, sizeof position->occurrences);
        row_decode(&sheet->row, segment, position->key_path.key,
                   export->request.format == FORMAT_SQL);
    }
    position->rejected = sheet->conditions == NULL || selection_admits(sheet) ? 0 : level;
    position->records += level == 1 && position->rejected == 0;
    if (!sheet->is_selected || position->rejected != 0)
        return true;
    if (export->request.shown > 0)
        tree_print_row(&export->step->listing, &export->text, &sheet->row);
    return report_count_row(export, sheet, &position->trail, err) &&
           (export->request.shown > 0 || files_write_row(export, sheet, err));
}

static bool export_segments(struct export *export, struct segment_source *source, struct error *err)
{
    const struct codepage *codepage = &export->tables.by_code[1]->charset->codepage;
    struct position position = {0};
    struct segment segment;
    for (bool is_over = false; !is_over;) {
        if (!source_next(source, &segment, err))
            return false;
        if (segment.type == NULL)
            break;
        if (segment_is_orphan(&segment)) {
            position.orphans++;
        } else if (!advance(&position, &segment, codepage, err)) {
            source_locate(source, err);
            return false;
        } else if (!export_segment(export, &position, &segment, &is_over, err)) {
            return false;
        }
    }
    if (position.orphans > 0) {
        step_say(export->step, MSG_SEGMENTS_LEFT_OUT,
                 "%" PRIu64
                 " sequential dependent%s whose root has been deleted can have no row" HINT
                 "dbfumsc0 delivers them",
                 position.orphans, plural(position.orphans));
        step_raise(export->step, RC_WARNING);
    }
    return true;
}

static bool run(struct step *step, struct error *err)
{
    struct export export = {.step = step};
    struct segment_source source = {0};
    bool ok = read_request(step, &export.request, err) && source_open(&source, step, err) &&
              plan(&export, &source, err) &&
              (export.request.shown > 0 || files_open(&export, err)) &&
              export_segments(&export, &source, err) &&
              (export.request.shown > 0 || files_publish(&export, err));
    if (ok)
        report_export(&export);
    files_close(&export);
    source_close(&source);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"DFSUINPT", DD_INPUT, "an unload, to be read in place of the database (optional)"},
    {"(DD1)", DD_INPUT, "each data set that the DBD names, and a HIDAM database's index"},
    {"SORTWKnn", DD_INPUT, "a directory for the rows of an SQL script (optional)"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"out", "DIRECTORY", "where the tables go"},
    {"format", "csv|jsonl|sql", "their form (default csv)"},
    {"dialect", "sqlite|postgres", "of SQL"},
    {"show", "N", "print the first N database records instead"},
    {"segments", "NAME,...", "only these tables"},
    {"where", "CONDITION",
     "only rows such as 'AMOUNT >= 100', with their dependents; may be repeated"},
    TABLE_OPTIONS,
    {"no-trailer", NULL, "accept an unload that has no trailer"},
    {0},
};

static const struct program IMSEXPORT = {
    .name = "imsexport",
    .summary = "write a database or an unload as CSV, JSON lines or SQL",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .return_codes = "0 exported, 4 with invalid values, 16 failed",
    .example = "imsexport DBPAUTP0 DFSUINPT=from-mainframe.dat --out tables --copybook "
               "PAUTSUM0=CIPAUSMY.cpy",
    .failure_code = RC_SEVERE,
    .run = run,
};

int main(int argc, char **argv)
{
    return step_main(&IMSEXPORT, argc, argv);
}
