/*
 * DFSURGL0, HD Reorganization Reload: loads a database from an HD unload.
 *
 * This file passes segments from the library's reader (dataset/unload_reader.h) to its loader
 * (database/load/loader.h). If the database has direct logical pointers or secondary indexes, the
 * load also writes the work file DFSURWF1 for the steps that follow. The new data sets and the work
 * file are published together, after the whole input has been read and has agreed with its
 * trailers. Until then the old database stays as it is.
 *
 * statements.c reads SYSIN, breakdown.c counts a HALDB's input by partition, and report.c prints
 * the statistics.
 */
#include "base/text.h"
#include "database/load/loader.h"
#include "database/organization.h"
#include "reorg/load_work.h"
#include "report.h"
#include "statements.h"

static bool copy_segments(struct step *step, const struct input *input,
                          struct unload_reader *reader, struct loader *loader,
                          struct breakdown *breakdown, struct error *err)
{
    for (uint64_t count = 0;; count++) {
        struct segment segment;
        if (!unload_read(reader, &segment, err))
            return false;
        if (segment.type == NULL)
            return breakdown_add(breakdown, reader, &segment, err) && loader_finish(loader, err);
        if (!loader_add(loader, &segment, unload_origin(reader), err) ||
            !breakdown_add(breakdown, reader, &segment, err))
            return false;
        if (count % PROGRESS_INTERVAL == 0)
            listing_progress(&step->listing, "reading the unload", input->position,
                             input->total_size);
    }
}

static bool load_and_publish(struct step *step, const struct request *request, struct input *input,
                             struct coverage *coverage, struct loader *loader,
                             struct load_work *work, struct error *err)
{
    const struct dbd *dbd = loader_dbd(loader);
    struct unload_reader *reader =
        unload_reader_open(&step->sink, input, dbd, step_option(step, "no-trailer") != NULL, err);
    if (reader == NULL)
        return false;

    struct origin origin;
    struct breakdown breakdown;
    coverage->wants_digests = dbrc_active(&step->dbrc) != NULL;
    unload_gather_coverage(reader, coverage);
    bool ok = breakdown_start(&breakdown, step, dbd, request, coverage, err) &&
              copy_segments(step, input, reader, loader, &breakdown, err) &&
              load_work_finish(work, err) && loader_publish(loader, err);
    if (ok) {
        load_work_report(work, &step->env, dbd);
        report_success(step, reader, &breakdown);
    } else if (loader_blames(loader, &origin)) {
        unload_locate(reader, origin, err);
    } else if (err->id == MSG_UNLOAD_COUNTS) {
        /* The table shows which segment types differ from the trailer. */
        report_statistics(step, reader, &breakdown);
        step_raise(step, RC_ERROR);
    }
    breakdown_close(&breakdown);
    unload_reader_close(reader);
    return ok;
}

static bool read_size(const struct step *step, uint64_t *size, struct error *err)
{
    const char *text = step_option(step, "size");
    return text == NULL || (text_to_size(text, size) && *size > 0) ||
           fail(err, MSG_USAGE, "--size takes a size such as 64M or 2G, not '%s'", text);
}

static bool reload(struct step *step, struct error *err)
{
    struct request statements = {0};
    const struct dd *unload =
        read_statements(step, &statements, err) ? dd_require(&step->dds, "DFSUINPT", err) : NULL;
    struct library *library = unload != NULL ? library_open(&step->dds, &step->sink, err) : NULL;
    struct input input;
    uint64_t area_size = 0;
    if (library == NULL || !read_size(step, &area_size, err) ||
        !dd_open_input(&step->dds, unload, &input, err))
        return false;

    struct coverage coverage = {0};
    const struct load_request request = {
        .name = step->name,
        .source = {.supplier = SUPPLIER_UNLOAD,
                   .coverage = &coverage,
                   .size = input.total_size,
                   .is_unsorted = step_option(step, "sort") != NULL},
        .target = {.only_part = statements.partition[0] != '\0' ? statements.partition : NULL,
                   .area_size = area_size}};
    struct load_work work = {0};
    struct publication publication = {0};
    struct loader *loader = loader_open(&step->env, library, &request, &publication, err);
    bool ok = loader != NULL &&
              (!organization_of(loader_dbd(loader))->has_direct_pointers ||
               load_work_add(&work, &step->env, library, loader, false, &publication, err)) &&
              load_and_publish(step, &statements, &input, &coverage, loader, &work, err);
    load_work_close(&work);
    loader_close(loader);
    publication_close(&publication);
    coverage_free(&coverage);
    input_close(&input);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source, with the structure to load"},
    {"DFSUINPT", DD_INPUT, "the unload"},
    {"(DD1)", DD_OUTPUT, "each data set that the DBD names, and a HIDAM database's index"},
    {"SYSIN", DD_INPUT, "statements (optional)"},
    {"DFSURCDS", DD_INPUT, "from dfsurpr0 (with logical relationships or secondary indexes)"},
    {"DFSURWF1", DD_OUTPUT, "the work file for dfsurg10 (likewise)"},
    {"STEPLIB", DD_INPUT, "directories of exit routines (optional)"},
    {"SORTWKnn", DD_INPUT, "directories for the sort's work files (optional)"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"sort", NULL, "sort the records by root key, as from HDAM to HIDAM"},
    {"no-trailer", NULL, "accept an unload that has no trailer"},
    {"size", "SIZE", "the size of each area of a DEDB (default: keep that of its SDEP part)"},
    {0},
};

static const struct program DFSURGL0 = {
    .name = "dfsurgl0",
    .summary = "load a database from an HD unload",
    .title = "HIERARCHICAL DIRECT DB REORG RELOAD",
    .function = "DR",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .statements = "  STAT=DET|SUM  with or without (the default) a report for each partition\n"
                  "  STAGING  accepted; it changes nothing\n"
                  "  ILDSINGLE=name  load only this partition of a HALDB\n"
                  "  NOILDS, ILDSMULTI  accepted; the ILDS is always built\n",
    .return_codes = "0 reloaded, 4 no segments or old files kept, 8 counts differ, 16 failed",
    .example = "IMS_HOME=/srv/ims dfsurgl0 LIBRARY DFSUINPT=from-mainframe.dat",
    .failure_code = RC_SEVERE,
    .run = reload,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURGL0, argc, argv);
}
