/*
 * dbdgen: checks DBD sources, and shows their hierarchies.
 *
 * It generates nothing, since every program compiles DBD source when it needs it. All the named
 * sources are compiled and added to the library first, so that they can refer to each other. tree.c
 * then prints each, and references.c checks it against the DBDs that it names.
 *
 * --to-haldb writes new sources. conversion.c decides whether the set of databases can be
 * converted, rewriting.c edits the statements of one source, psindex.c works out the new layout of
 * an index's segment, and draft.c turns an edited statement back into cards.
 */
#include "conversion.h"
#include "dd/claim.h"
#include "references.h"
#include "schema/dbd_compile.h"
#include "schema/drawing.h"
#include "step/output/json.h"
#include "step/program.h"
#include "step/reports/sources.h"
#include "step/step.h"
#include "tree.h"

#include <stdlib.h>

/* A source with errors is reported and leaves `dbd` NULL; the others are still checked. */
static bool compile_file(struct step *step, const char *file, struct dd_value *source,
                         const struct dbd **dbd, struct error *err)
{
    struct diagnostics *diagnostics = diagnostics_open_file(step, file, source, err);
    if (diagnostics == NULL)
        return false;
    *dbd = dbd_compile(&step->dds, &step->sink, source, diagnostics);
    diagnostics_report(step, diagnostics, source);
    free(diagnostics);
    return true;
}

static bool write_drawing(struct step *step, const struct dbd *const *dbds, size_t count,
                          struct error *err)
{
    const char *file = step_option(step, "svg");
    if (file == NULL || step->return_code >= RC_ERROR)
        return true;
    struct dd_value value;
    struct buffer svg = {0};
    draw_databases(&svg, dbds, count);
    bool ok = dd_resolve_value(&step->dds, "--svg", file, &value, err) &&
              dd_write_whole(&step->dds, &value, &svg, err);
    buffer_free(&svg);
    return ok;
}

static bool check_sources(struct step *step, struct error *err)
{
    struct library *library = library_open(&step->dds, &step->sink, err);
    const struct dbd **dbds =
        arena_allocate(&step->arena, step->file_count * sizeof(const struct dbd *), err);
    struct dd_value *sources =
        arena_allocate(&step->arena, step->file_count * sizeof *sources, err);
    if (library == NULL || dbds == NULL || sources == NULL)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < step->file_count; i++) {
        if (!compile_file(step, step->files[i], &sources[count], &dbds[count], err) ||
            (dbds[count] != NULL && !library_add(library, dbds[count], err)))
            return false;
        count += dbds[count] != NULL;
    }

    json_begin_array(&step->statistics, "databases");
    for (size_t i = 0; i < count; i++) {
        print_tree(step, dbds[i]);
        check_references(step, library, dbds[i]);
    }
    json_end(&step->statistics);
    const char *directory = step_option(step, "to-haldb");
    return write_drawing(step, dbds, count, err) &&
           (directory == NULL || step->return_code >= RC_ERROR ||
            convert_to_haldb(step, library, dbds, sources, count, directory, err));
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of related DBDs and COPY members (optional)"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"svg", "FILE", "draw the hierarchies as SVG"},
    {"to-haldb", "DIR", "write the sources there, converted to HALDB"},
    {0},
};

static const struct program DBDGEN = {
    .name = "dbdgen",
    .summary = "check DBD sources and show their hierarchies",
    .operands = OPERANDS_FILES,
    .dds = DDS,
    .options = OPTIONS,
    .return_codes = "0 sound, 4 warnings, 8 errors, 16 bad command line",
    .example = "dbdgen LIBRARY.dbd LIBINDEX.dbd --svg library.svg",
    .failure_code = RC_ERROR,
    .run = check_sources,
};

int main(int argc, char **argv)
{
    return step_main(&DBDGEN, argc, argv);
}
