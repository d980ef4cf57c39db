/*
 * DFSURUL0, HISAM Reorganization Unload: images of reorganized HISAM and index data sets.
 *
 * The work is done here and not in the reload. Each statement (request.c) makes finished data sets
 * in work files: reorganize.c from an existing database or index, and build_index.c from the
 * entries in DFSURIDX. Their blocks are written to the output as images (store/image.h), which
 * dfsurrl0 only has to restore. No database is changed.
 *
 * An operation that fails does not stop the others. An output that could not be written whole is
 * *spoiled*, and is not published.
 */
#include "recon/history.h"
#include "result.h"
#include "store/image.h"

/* The images of all operations that name the same DDs follow each other in one output. */
struct output_file {
    struct output_file *next;
    const char *names[MAX_COPIES];
    struct copies copies;
    bool is_spoiled;
};

struct unload_run {
    struct step *step;
    struct library *library;
    struct request request;
    struct output_file *outputs;
};

static struct output_file *open_output(struct unload_run *run, const char *first,
                                       const char *second, struct error *err)
{
    struct output_file **place = &run->outputs;
    for (; *place != NULL; place = &(*place)->next)
        if (text_equal((*place)->names[0], first) && text_equal((*place)->names[1], second) &&
            !(*place)->is_spoiled)
            return *place;
    struct output_file *output = *place = arena_allocate(&run->step->arena, sizeof *output, err);
    if (output == NULL)
        return NULL;
    *output =
        (struct output_file){.names = {first, second},
                             .copies = step_copies(run->step, SEVERITY_WARNING, SEVERITY_WARNING)};
    output->is_spoiled = !copies_open(&output->copies, first, second, err);
    for (size_t i = 0; i < output->copies.count && !output->is_spoiled; i++) {
        const struct dd *dd = output->copies.list[i].dd;
        output->is_spoiled = dd != NULL && !history_check_unload(&run->step->dbrc, dd->values, err);
    }
    return output->is_spoiled ? NULL : output;
}

static bool write_images(struct output_file *output, const struct operation_result *result,
                         bool has_statistics, struct error *err)
{
    for (size_t i = 0; i < result->count && !output->is_spoiled; i++) {
        struct image image;
        output->is_spoiled = !image_begin(&image, &result->headers[i], err);
        image.is_reorganized = true;
        image.images_left = (uint8_t)(result->count - 1 - i);
        image.type_count = has_statistics ? result->dbd->code_count : 0;
        for (size_t code = 1; code <= image.type_count; code++)
            image.counts[code] = result->tally.types[code].count;
        output->is_spoiled = output->is_spoiled ||
                             !image_write(&image, result->files[i], NULL, &output->copies, err);
    }
    return !output->is_spoiled;
}

static bool run_operation(struct unload_run *run, const struct operation *operation,
                          bool only_extracted, struct error *err)
{
    struct operation_result result = {0};
    bool ok = operation->action == ACTION_UNLOAD
                  ? reorganize(run->step, run->library, operation, &result, err)
                  : build_index(run->step, run->library, &run->request, operation, only_extracted,
                                &result, err);
    struct output_file *output =
        !ok              ? NULL
        : only_extracted ? open_output(run, "DFSEXTDS", "", err)
                         : open_output(run, operation->outputs[0], operation->outputs[1], err);
    ok = output != NULL && write_images(output, &result, operation->wants_statistics, err);
    if (ok && !only_extracted)
        report_result(run->step, operation, &result);
    loader_close(result.loader);
    file_close(&result.scratch);
    return ok;
}

static void report_failure(struct step *step, const struct error *err)
{
    step_report(step, err);
    step_raise(step, error_is_mishap(err) ? RC_ERROR : RC_WARNING);
}

static bool unload(struct step *step, struct error *err)
{
    struct unload_run run = {.step = step, .library = library_open(&step->dds, &step->sink, err)};
    bool ok = run.library != NULL && read_request(step, &run.request, err);
    json_begin_array(&step->statistics, "operations");
    for (size_t i = 0; ok && i < run.request.count; i++) {
        const struct operation *operation = &run.request.operations[i];
        if ((operation->action != ACTION_EXTRACT || run_operation(&run, operation, true, err)) &&
            run_operation(&run, operation, false, err))
            continue;
        error_at(err, operation->place);
        ok = err->id != MSG_INTERRUPTED;
        if (ok)
            report_failure(step, err);
    }
    json_end(&step->statistics);
    for (struct output_file *output = run.outputs; output != NULL; output = output->next) {
        if (ok && !output->is_spoiled && !copies_publish(&output->copies, err))
            report_failure(step, err);
        copies_close(&output->copies);
    }
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "statements"},
    {"(DD1)", DD_INPUT, "the data sets to reorganize, or a shared index to merge into"},
    {"(work)", DD_INPUT, "dfsurg10's DFSURIDX, under the name in the X statement"},
    {"(copy)", DD_OUTPUT, "each copy of the unload, under the name in the statement"},
    {"DFSEXTDS", DD_OUTPUT, "the unload of an extracted index"},
    {"SORTWKnn", DD_INPUT, "directories for work files (optional)"},
    {0},
};

static const struct program DFSURUL0 = {
    .name = "dfsurul0",
    .summary = "unload a HISAM database or an index, or build a secondary index's unload",
    .title = "HIERARCHICAL INDEXED SEQUENTIAL DATA BASE REORGANIZATION UNLOAD",
    .function = "SU",
    .dds = DDS,
    .statements =
        "  R1 dbd dd copy                 reorganize; R2 takes two copies\n"
        "  X1 dbd dd copy work            build a secondary index\n"
        "  X1Rdbd dd copy work constant   replace one index of a shared one; X1E extracts it\n"
        "  CHANGE=(KSCISZ=n,ESCISZ=n)     block sizes for a statement with CHNG=CARD\n"
        "  OPTIONS=(STATS|NSTAT)\n",
    .return_codes = "0 done, 4 an operation failed, 8 failed, 12 both, 16 no statements",
    .example = "echo 'X1 NAMEIDX NAMEKSDS OUT WORK' | dfsurul0 WORK=idx OUT=name.unload",
    .failure_code = RC_ERROR,
    .adds_return_codes = true,
    .rewrites_backups = true,
    .run = unload,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURUL0, argc, argv);
}
