#include "report.h"

#include "base/text.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/program.h"
#include "step/step.h"

#include <inttypes.h>

enum { MOST_BYTES_SHOWN = 32 };

static bool note_fault(struct export *export, struct sheet *sheet, size_t index,
                       const struct trail *trail, struct error *err)
{
    const struct table *table = sheet_table(sheet);
    const struct column *column = &table->columns[index];
    const struct codepage *codepage = &table->charset->codepage;
    struct column_counts *counts = &sheet->columns[index];
    char bytes[2 * MOST_BYTES_SHOWN + 4] = "";
    if (counts->faults++ > 0)
        return true;
    (void)codec_put_literal(sheet->row.image + column->offset,
                            smaller(column->codec.type.length, MOST_BYTES_SHOWN), bytes);
    counts->first_fault =
        arena_print(&export->step->arena, err, "%s%s, in row %" PRIu64 ", %s%s", bytes,
                    column->codec.type.length > MOST_BYTES_SHOWN ? "..." : "", sheet->rows,
                    describe_key(table->type, trail->keys[table->type->level], codepage).text,
                    trail_describe_root(trail, table->type->level, codepage).text);
    return counts->first_fault != NULL;
}

bool report_count_row(struct export *export, struct sheet *sheet, const struct trail *trail,
                      struct error *err)
{
    sheet->rows++;
    for (size_t i = 0; sheet->row.is_irregular && i < sheet_table(sheet)->column_count; i++) {
        const struct cell *cell = &sheet->row.cells[i];
        sheet->columns[i].has_literal =
            sheet->columns[i].has_literal || cell->state == CELL_LITERAL;
        if (cell->is_faulty && !note_fault(export, sheet, i, trail, err))
            return false;
    }
    return true;
}

static uint64_t report_faults(struct step *step, const struct sheet *sheet)
{
    const struct table *table = sheet_table(sheet);
    uint64_t total = 0;
    json_begin_array(&step->statistics, "invalid");
    for (size_t i = 0; i < table->column_count; i++) {
        const struct column_counts *counts = &sheet->columns[i];
        if (counts->faults == 0)
            continue;
        step_say(step, MSG_VALUE_INVALID,
                 "%s.%s has %" PRIu64 " value%s that its type cannot hold; the first is %s",
                 table->type->name, table->columns[i].name, counts->faults, plural(counts->faults),
                 counts->first_fault);
        step_raise(step, RC_WARNING);
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "column", table->columns[i].name);
        json_number(&step->statistics, "count", counts->faults);
        json_end(&step->statistics);
        total += counts->faults;
    }
    json_end(&step->statistics);
    return total;
}

void report_export(struct export *export)
{
    struct step *step = export->step;
    struct json *json = &step->statistics;
    uint64_t faults[MAX_SEGMENT_TYPES + 1] = {0};
    uint64_t all_rows = 0;
    uint64_t all_faults = 0;
    json_text(json, "database", export->tables.dbd->name);
    json_text(json, "codepage", export->request.settings.codepage);
    json_begin_array(json, "tables");
    listing_print(&step->listing, export->request.shown > 0 ? "\n" : "");
    for (size_t code = 1; code <= export->tables.dbd->code_count; code++) {
        const struct sheet *sheet = &export->sheets[code];
        const struct table *table = sheet_table(sheet);
        if (!sheet->is_selected)
            continue;
        if (2 * table->undescribed > table->type->max_length && sheet->rows > 0)
            step_say(
                step, MSG_LAYOUT_NOTE,
                "%" PRIu32 " of the %" PRIu32 " bytes of %s have no field, and are in _BYTES" HINT
                "--copybook %s=path makes columns of them",
                table->undescribed, table->type->max_length, table->type->name, table->type->name);
        json_begin_object(json, NULL);
        json_text(json, "segment", table->type->name);
        json_number(json, "rows", sheet->rows);
        faults[code] = report_faults(step, sheet);
        json_end(json);
        all_rows += sheet->rows;
        all_faults += faults[code];
    }
    json_end(json);
    json_number(json, "rows", all_rows);
    json_number(json, "invalid_values", all_faults);
    if (export->request.shown > 0)
        return;
    listing_print(&step->listing, "\n%-8s %8s %14s %15s\n", "TABLE", "COLUMNS", "ROWS",
                  "INVALID VALUES");
    for (size_t code = 1; code <= export->tables.dbd->code_count; code++)
        if (export->sheets[code].is_selected)
            listing_print(&step->listing, "%-8s %8zu %14" PRIu64 " %15" PRIu64 "\n",
                          export->tables.dbd->by_code[code]->name,
                          export->tables.by_code[code]->column_count, export->sheets[code].rows,
                          faults[code]);
    listing_print(&step->listing, "\n");
    step_say(step, MSG_LAYOUT_NOTE, "the tables are in %s, with text read as %s",
             export->request.directory, export->request.settings.codepage);
}
