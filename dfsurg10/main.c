/*
 * DFSURG10, Database Prefix Resolution: turns work records into prefix updates and index entries.
 *
 * The input is the work files (dataset/work.h) of all the loads and scans of one reorganization.
 * work_files.c reads them. It copies index entries straight to DFSURIDX, and gives logical parents
 * and children to the library's resolver (reorg/resolver.h), which matches them. This file then
 * writes the resolver's updates to DFSURWF3, and report.c prints the counts.
 *
 * No database is changed. The two outputs are published together, and only if no work file is
 * missing or out of date and the matching has found no fault.
 */
#include "dd/claim.h"
#include "report.h"
#include "work_files.h"

/* DFSURWF3 gets a checkpoint record after this many updates, at which dfsurgp0 may commit. */
enum { CHECKPOINT_INTERVAL = 100000 };

/* DFSURIDX must be given if the plan has an index, but DUMMY only earns a warning. */
static bool open_index_output(struct resolution *resolution, struct error *err)
{
    struct step *step = resolution->step;
    const struct dd *dd = NULL;
    if (!dd_find(&step->dds, "DFSURIDX", &dd, err))
        return false;
    if (resolution->control.index_count > 0 && dd == NULL) {
        (void)dd_require(&step->dds, "DFSURIDX", err);
        error_set_hint(err, "index %s is to be built from it; add DFSURIDX=path",
                       resolution->control.indexes[0].name);
        return false;
    }
    if (resolution->control.index_count > 0 && dd_is_dummy(dd)) {
        step_say(step, MSG_RESOLUTION_WARNING,
                 "DFSURIDX is DUMMY, so the secondary indexes cannot be built" HINT
                 "run this step again with a file");
        step_raise(step, RC_WARNING);
    }
    resolution->has_index_output = dd != NULL && !dd_is_dummy(dd);
    if (!resolution->has_index_output)
        return true;
    const struct file *file =
        dd_create(&step->dds, dd, SHADOW_SEQUENTIAL, &resolution->publication, err);
    return file != NULL &&
           frame_writer_open(&resolution->entries, file, &INDEX_WORK_FORMAT, step->env.memory,
                             err) &&
           control_write(&resolution->control, &resolution->entries, err);
}

static bool write_checkpoint(struct resolution *resolution, struct error *err)
{
    uint8_t record[5] = {WORK_CHECKPOINT};
    put32(record + 1, resolution->update_count / CHECKPOINT_INTERVAL);
    return frame_put(&resolution->updates, record, sizeof record, err);
}

static bool write_updates(struct resolution *resolution, const struct file *file, struct error *err)
{
    struct frame_writer *writer = &resolution->updates;
    if (!frame_writer_open(writer, file, &UPDATES_FORMAT, resolution->step->env.memory, err) ||
        !sources_write(&resolution->sources, writer, err))
        return false;
    for (;;) {
        const uint8_t *update = NULL;
        size_t length = 0;
        if (!resolver_next_update(resolution->resolver, &update, &length, err))
            return false;
        if (update == NULL)
            return frame_writer_finish(writer, err);
        if (!frame_put(writer, update, length, err) ||
            (++resolution->update_count % CHECKPOINT_INTERVAL == 0 &&
             !write_checkpoint(resolution, err)))
            return false;
    }
}

static bool check_updates_kept(const struct resolution *resolution, struct error *err)
{
    const struct dd *dd = dd_require(&resolution->step->dds, "DFSURWF3", err);
    return dd != NULL &&
           (resolution->control.relationship_count == 0 || !dd_is_dummy(dd) ||
            fail(err, MSG_DD_MISSING,
                 "DFSURWF3 is DUMMY, but the logical relationships need it for dfsurgp0" HINT
                 "run this step again with a file"));
}

static bool resolve_and_publish(struct resolution *resolution, struct error *err)
{
    const struct file *file =
        dd_create_required(&resolution->step->dds, "DFSURWF3", &resolution->publication, err);
    if (file == NULL || !check_updates_kept(resolution, err) ||
        !open_index_output(resolution, err) || !read_work_files(resolution, err))
        return false;
    bool ok = resolver_match(resolution->resolver, !resolution->control.wants_summary, err) &&
              write_updates(resolution, file, err) &&
              (!resolution->has_index_output || frame_writer_finish(&resolution->entries, err)) &&
              publication_commit(&resolution->publication, err);
    if (ok || err->id == MSG_RESOLUTION_FAILED)
        report_resolution(resolution);
    return ok;
}

static bool resolve(struct step *step, struct error *err)
{
    struct resolution resolution = {.step = step};
    if (!control_load(&step->dds, &resolution.control, err) ||
        !sources_open(&resolution.sources, &resolution.control, &step->arena, err))
        return false;
    resolution.resolver =
        resolver_open(&step->env, &resolution.sources, step->env.memory / 16 * 15, err);
    bool ok = resolution.resolver != NULL && resolve_and_publish(&resolution, err);
    resolver_close(resolution.resolver);
    frame_writer_close(&resolution.updates);
    frame_writer_close(&resolution.entries);
    publication_close(&resolution.publication);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"DFSURCDS", DD_INPUT, "the control data set from dfsurpr0"},
    {"SORTIN", DD_INPUT, "each DFSURWF1 of the loads and scans; repeat it"},
    {"DFSURWF3", DD_OUTPUT, "the updates, for dfsurgp0"},
    {"DFSURIDX", DD_OUTPUT, "the index entries, for dfsurul0 (with secondary indexes)"},
    {"SORTWKnn", DD_INPUT, "directories for the sorts' work files (optional)"},
    {0},
};

static const struct program DFSURG10 = {
    .name = "dfsurg10",
    .summary = "match logical children with their parents after a load",
    .title = "DATABASE PREFIX RESOLUTION",
    .function = "PR",
    .dds = DDS,
    .parm_keywords = "SIZE FILSZ MSG OSCL CKPT",
    .return_codes = "0 resolved, 4 some parent has no child, 8 failed, 12 both, 16 wrong SIZE",
    .example = "dfsurg10 DFSURCDS=cds SORTIN=a.wf1 SORTIN=b.wf1 DFSURWF3=wf3 DFSURIDX=idx",
    .failure_code = RC_ERROR,
    .adds_return_codes = true,
    .run = resolve,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURG10, argc, argv);
}
