/*
 * DFSURDB0, Database Recovery: rebuilds one data set from an image copy, an accumulation and logs.
 *
 * The starting point is called the base. It is an image copy, or else the data set itself, if that
 * has been restored by other means. The result is always written to a shadow (recovery/forward.h),
 * and replaces the data set only after every check has passed, in one commit with RECON's record.
 * If the old file has commits that the result should have had, it is kept
 * (database/lineage/displacement.h).
 *
 * request.c reads the S statement. registry.c checks the base and the logs against RECON, and
 * records the recovery. area.c chooses which data set of a DEDB area is restored.
 */
#include "area.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "database/definition.h"
#include "database/lineage/displacement.h"
#include "database/organization.h"
#include "registry.h"

#include <inttypes.h>

struct recovery {
    struct step *step;
    struct request request;
    struct definition definition;
    struct layout layout;
    size_t ordinal;
    const struct dd_value *target;
    struct area_target area; /* zeroed unless the data set is an area */
    struct publication publication;
    const struct file *file;
    struct input input;
    struct image_reader image;
    struct data_set restored;
    struct recovery_base base;
    struct base_position position;
    struct accumulator *accumulator;
};

static bool open_target(struct recovery *recovery, struct library *library, struct error *err)
{
    struct step *step = recovery->step;
    struct request *request = &recovery->request;
    if (!definition_plan_for(&step->env, library, request->database, request->dd,
                             &recovery->definition, &recovery->layout, err) ||
        !definition_find_set(&recovery->layout, request->database, request->dd, &recovery->ordinal,
                             err))
        return false;
    if (!(organization_of(recovery->layout.dbd)->has_copies
              ? area_target_choose(step, &recovery->layout, &recovery->area, &recovery->target, err)
              : definition_find_file(&step->env, &recovery->layout, recovery->ordinal,
                                     CLAIM_DATA_SET, &recovery->target, err)))
        return false;
    const struct set_layout *set = &recovery->layout.sets[recovery->ordinal];
    text_copy(request->database, sizeof request->database, set->database);
    recovery->file = dd_create_claimed(&step->dds, recovery->target, SHADOW_EXCLUSIVE,
                                       &recovery->publication, err);
    return recovery->file != NULL &&
           definition_check_replaceable(&recovery->step->env, recovery->target, set, err) &&
           area_target_lock_others(step, &recovery->area, err) &&
           dbrc_authorize(&step->dbrc, set->database, set->dd, USE_RECOVERY, err);
}

/* The output of dfsurul0 may hold several data sets. */
static bool find_image(struct recovery *recovery, const struct dd *dd, struct error *err)
{
    struct image_reader *reader = &recovery->image;
    const struct request *request = &recovery->request;
    bool has_image = false;
    if (!dd_open_input(&recovery->step->dds, dd, &recovery->input, err) ||
        !image_reader_open(reader, &recovery->input, &has_image, err))
        return false;
    if (!has_image)
        return fail(err, MSG_COPY_DAMAGED, "%s is empty", dd->values[0].label);
    const struct header first = reader->image.header;
    while (!image_is_of(&reader->image, request->database, request->dd, recovery->ordinal)) {
        if (reader->image.is_reorganized &&
            !(image_restore(reader, &recovery->step->sink, recovery->step->env.memory, NULL, NULL,
                            NULL, err) &&
              image_reader_open(reader, &recovery->input, &has_image, err)))
            return false;
        if (!has_image || !reader->image.is_reorganized)
            return fail(err, MSG_COPY_WRONG, "%s is a copy of %s of %s, not of %s of %s",
                        dd->values[0].label, first.dd, first.database, request->dd,
                        request->database);
    }
    recovery->base = (struct recovery_base){
        .header = &reader->image.header, .label = reader->label, .image = reader};
    return reader->image.taken_at <= request->until ||
           fail(err, MSG_COPY_WRONG,
                "%s was taken at %s, after the time to recover to" HINT "use an earlier copy",
                reader->label, timestamp_format(reader->image.taken_at).text);
}

static bool open_base(struct recovery *recovery, struct error *err)
{
    struct data_set *set = &recovery->restored;
    const struct dd *dd = NULL;
    if (!dd_find(&recovery->step->dds, recovery->request.copy_dd, &dd, err))
        return false;
    if (dd == NULL && !recovery->request.uses_no_copy)
        return dd_require(&recovery->step->dds, recovery->request.copy_dd, err) != NULL;
    if (dd != NULL && !dd_is_dummy(dd) && recovery->request.uses_no_copy)
        return fail(err, MSG_SYNTAX,
                    "the S statement says that no image copy is used, but %s is given" HINT
                    "make it DUMMY, or clear column 63",
                    dd->values[0].label);
    if (dd != NULL && !dd_is_dummy(dd))
        return find_image(recovery, dd, err);
    if (!file_open(&set->file, recovery->target->path, FILE_READ, recovery->target->label, err) ||
        !data_set_attach(set, MIB, err)) {
        error_set_hint(
            err,
            "with no image copy, the data set itself is the base, and must have been restored");
        return false;
    }
    recovery->base = (struct recovery_base){
        .header = &set->header, .label = set->file.label, .pager = set->pager};
    return !is_area(&set->header) || area_check_restored(set, err);
}

static bool select_stream(void *context, struct change_stream *stream, struct error *err)
{
    const struct recovery *recovery = context;
    (void)err;
    stream->is_wanted = text_equal(stream->database, recovery->request.database) &&
                        text_equal(stream->dd, recovery->request.dd);
    stream->has_base = true;
    stream->floor = recovery->position.floor;
    stream->base = header_state(recovery->base.header);
    return true;
}

static bool read_changes(struct recovery *recovery, struct error *err)
{
    const struct dd *accumulation = NULL;
    const struct dd *logs = NULL;
    const struct accumulator_plan plan = {.until = recovery->request.until,
                                          .memory = recovery->step->env.memory / 4 * 3,
                                          .selector = select_stream,
                                          .context = recovery};
    recovery->accumulator = accumulator_open(&recovery->step->env, &plan, err);
    return recovery->accumulator != NULL &&
           dd_find(&recovery->step->dds, "DFSUCUM", &accumulation, err) &&
           dd_find(&recovery->step->dds, "DFSULOG", &logs, err) &&
           accumulator_read(recovery->accumulator, accumulation, logs, err);
}

static void report(const struct recovery *recovery, const struct header *result)
{
    struct step *step = recovery->step;
    uint64_t commits = result->update_count - recovery->base.header->update_count;
    step_say(step, MSG_COPY_NOTE,
             "%s of %s is recovered: %" PRIu64 " blocks, from %s and %" PRIu64 " later commit%s",
             recovery->request.dd, recovery->request.database, result->block_count,
             recovery->base.label, commits, plural(commits));
    area_target_report(step, &recovery->area);
    json_text(&step->statistics, "database", recovery->request.database);
    json_text(&step->statistics, "dd", recovery->request.dd);
    json_number(&step->statistics, "blocks", result->block_count);
    json_number(&step->statistics, "commits", commits);
}

static bool displace(struct recovery *recovery, const struct header *result,
                     struct succession *succession, struct error *err)
{
    const uint64_t until = recovery->request.until;
    const struct displaced old = {.env = &recovery->step->env,
                                  .layout = &recovery->layout,
                                  .set = recovery->ordinal,
                                  .publication = &recovery->publication,
                                  .shadows = &recovery->file,
                                  .count = 1};
    return displace_by_image(&old, result, until == END_OF_TIME ? IMAGE_RECOVERED : IMAGE_REWOUND,
                             until, succession, err);
}

static bool rebuild_and_publish(struct recovery *recovery, struct error *err)
{
    const struct request *request = &recovery->request;
    struct recon *recon = dbrc_registry(&recovery->step->dbrc, request->database, request->dd);
    struct header result;
    struct succession succession;
    bool ok =
        (recon == NULL || check_base(recon, request, &recovery->base, &recovery->position, err)) &&
        read_changes(recovery, err) &&
        recover_forward(&recovery->step->env, &recovery->base, recovery->accumulator,
                        recovery->file, &result, err) &&
        definition_check_file(&recovery->definition, &recovery->layout, recovery->ordinal,
                              recovery->file, recovery->base.label, err) &&
        displace(recovery, &result, &succession, err) &&
        (recon != NULL ? check_logs(recon, request, &recovery->position, recovery->accumulator,
                                    &result, err) &&
                             record_recovery(recon, request, area_target_name(&recovery->area),
                                             &result, &succession, &recovery->publication, err)
                       : publication_commit(&recovery->publication, err));
    if (ok)
        report(recovery, &result);
    return ok;
}

static bool recover(struct step *step, struct error *err)
{
    struct recovery recovery = {.step = step};
    struct library *library = library_open(&step->dds, &step->sink, err);
    bool ok = library != NULL && read_request(step, &recovery.request, err) &&
              open_target(&recovery, library, err) && open_base(&recovery, err) &&
              rebuild_and_publish(&recovery, err);
    accumulator_close(recovery.accumulator);
    data_set_close(&recovery.restored);
    input_close(&recovery.input);
    publication_close(&recovery.publication);
    area_target_close(&recovery.area);
    buffer_free(&recovery.definition.structure);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "the S statement"},
    {"DFSUDUMP", DD_INPUT, "the image copy; DUMMY if the data set is already restored"},
    {"DFSUCUM", DD_INPUT, "a change accumulation (optional)"},
    {"DFSULOG", DD_INPUT, "each log, oldest first; repeat it (optional)"},
    {"(DD1)", DD_OUTPUT, "the data set; for a registered area, the ADDN of the one to restore"},
    {"SORTWKnn", DD_INPUT, "directories for work files (optional)"},
    {"DFSUSNAP", DD_OUTPUT, "not used"},
    {"DFSVDUMP", DD_INPUT, "not used"},
    {0},
};

static const struct program DFSURDB0 = {
    .name = "dfsurdb0",
    .summary = "recover a data set from an image copy and logs",
    .title = "DATABASE DATA SET RECOVERY",
    .function = "RV",
    .operands = OPERANDS_OPTIONAL_NAME,
    .dds = DDS,
    .statements =
        "  S  dbd dd [copy] [time stamp]   the data set, the copy's DD, and the time to stop at\n",
    .return_codes = "0 recovered, 4 with a warning, 8 failed",
    .example = "echo 'S  LIBRARY LIBDATA' | dfsurdb0 LIBRARY DFSUDUMP='backup/libdata(0)'",
    .failure_code = RC_ERROR,
    .run = recover,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURDB0, argc, argv);
}
