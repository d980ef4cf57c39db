#include "reorg/load_work.h"

#include "base/text.h"
#include "database/organization.h"
#include "schema/relations.h"

#include <inttypes.h>

static bool check_role(const struct control *control, const struct dbd *dbd, bool is_initial,
                       struct error *err)
{
    size_t number = control_find_database(control, dbd->name);
    enum database_role role =
        number < control->database_count ? control->databases[number].role : ROLE_SCANNED;
    if (role == ROLE_LOADED || (role == ROLE_REORGANIZED && !is_initial))
        return true;
    return fail(err, MSG_PLAN_DIFFERS,
                "DFSURCDS does not name %s under %s" HINT "run dfsurpr0 with DBIL=%s%s", dbd->name,
                is_initial ? "DBIL" : "DBIL or DBR", dbd->name,
                is_initial ? "" : ", or DBR for a plain reorganization");
}

static bool start_extracting(struct load_work *work, struct environment *env,
                             struct library *library, struct loader *loader, bool is_initial,
                             struct error *err)
{
    const struct extraction extraction = {
        &work->control, loader_dbd(loader), loader_codepage(loader),
        NULL,           frame_put,          &work->writer};
    if ((work->extractor == NULL && !control_load(env->dds, &work->control, err)) ||
        !check_role(&work->control, extraction.dbd, is_initial, err))
        return false;
    work->extractor = extractor_open(env, library, &extraction, err);
    loader_observe(loader, extractor_add, work->extractor);
    return work->extractor != NULL;
}

static bool explain_need(const struct dbd *dbd, struct error *err)
{
    if (err->id == MSG_DD_MISSING)
        error_set_hint(err,
                       "%s has logical relationships or secondary indexes: run dfsurpr0, then give "
                       "its DFSURCDS, and a file as DFSURWF1",
                       dbd->name);
    return false;
}

bool load_work_add(struct load_work *work, struct environment *env, struct library *library,
                   struct loader *loader, bool is_initial, struct publication *publication,
                   struct error *err)
{
    const struct dbd *dbd = loader_dbd(loader);
    const struct dd *dd = NULL;
    bool is_needed = organization_of(dbd)->has_direct_pointers &&
                     (dbd_has_relationships(dbd) || dbd_has_secondary_indexes(dbd));
    if (!dd_find_real(env->dds, "DFSURWF1", &dd, err))
        return false;
    if (is_needed &&
        !(start_extracting(work, env, library, loader, is_initial, err) &&
          (dd != NULL || fail(err, MSG_DD_MISSING, "DD DFSURWF1 is missing or DUMMY"))))
        return explain_need(dbd, err);
    if (dd == NULL)
        return true;

    /* With nothing to resolve the file is still made, for a job that hands it on to dfsurg10. */
    if (!work->is_written) {
        const struct file *file = dd_create(env->dds, dd, SHADOW_SEQUENTIAL, publication, err);
        work->is_written =
            file != NULL && frame_writer_open(&work->writer, file, &WORK_FORMAT, env->memory, err);
    }
    return work->is_written &&
           (!is_needed ||
            extractor_begin(work->extractor, &loader_part(loader, 0)->headers[0], err));
}

bool load_work_finish(struct load_work *work, struct error *err)
{
    return !work->is_written || frame_writer_finish(&work->writer, err);
}

void load_work_report(const struct load_work *work, struct environment *env, const struct dbd *dbd)
{
    if (work->extractor == NULL)
        return;
    uint64_t count = extractor_count(work->extractor);
    sink_count(env->sink, "work_records", count);
    sink_say(env->sink, MSG_RESOLUTION_NOTE,
             "DFSURWF1 has %" PRIu64 " record%s; %s now awaits dfsurg10%s%s", count, plural(count),
             dbd->name, dbd_has_relationships(dbd) ? ", then dfsurgp0" : "",
             dbd_has_secondary_indexes(dbd) ? ", then dfsurul0 and dfsurrl0" : "");
}

void load_work_close(struct load_work *work)
{
    frame_writer_close(&work->writer);
}
