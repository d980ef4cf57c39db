#include "step/dedb/sdep_job.h"

#include "base/text.h"

#include <assert.h>

static bool find_definition(struct sdep_job *job, struct error *err)
{
    if (!dedb_open(job->step, job->step->name, &job->dedb, err))
        return false;
    const struct dbd *dbd = job->dedb.dbd;
    for (size_t code = 1; code <= dbd->code_count; code++)
        if (dbd->by_code[code]->is_sequential_dependent)
            job->sequential = dbd->by_code[code];
    if (job->sequential == NULL)
        return fail(err, MSG_NO_SDEP_TYPE, "DEDB %s has no sequential dependent segment type",
                    dbd->name);
    job->areas =
        arena_allocate(&job->step->arena, dbd->data_set_count * sizeof(struct database *), err);
    return job->areas != NULL;
}

bool sdep_job_read(struct step *step, const struct dedb_utility *utility, struct sdep_job *job,
                   struct error *err)
{
    *job = (struct sdep_job){.step = step};
    return find_definition(job, err) && requests_read(step, utility, job, &job->requests, err);
}

bool sdep_job_check(struct step *step, const struct area_request *request, void *context,
                    struct error *err)
{
    const struct sdep_job *job = context;
    (void)step;
    return dedb_find_area(job->dedb.dbd, request->area, request->place, NULL, err) &&
           bounds_check(request->options, job->sequential, err);
}

bool sdep_job_begin_update(struct sdep_job *job, enum update_kind kind, struct error *err)
{
    char name[NAME_SIZE];
    assert(job->task_count == 0);
    text_copy(name, sizeof name, job->step->program->name);
    text_to_upper(name);
    job->update = update_open(&job->step->env, name, kind, job->step->env.memory / 4, err);
    return job->update != NULL;
}

static struct database *open_area(struct sdep_job *job, const struct area_request *request,
                                  struct error *err)
{
    size_t number = 0;
    if (!dedb_find_area(job->dedb.dbd, request->area, request->place, &number, err))
        return NULL;
    if (job->areas[number] != NULL)
        return job->areas[number];
    /* The areas all stay open, so they divide the cache. Reading in order needs little of it. */
    const uint64_t cache = smaller(smaller(job->step->env.memory / 4, 16 * MIB) /
                                       smaller(job->requests.count, job->dedb.dbd->data_set_count),
                                   MIB + 64 * KIB);
    struct database *area =
        dedb_open_area(&job->step->env, &job->dedb, number,
                       job->update != NULL ? USE_REORGANIZATION : USE_READ, cache, err);
    if (area == NULL)
        return NULL;
    job->areas[number] = area;
    return job->update == NULL || update_add(job->update, area, err) ? area : NULL;
}

struct sdep_task *sdep_job_add(struct sdep_job *job, const struct area_request *request,
                               enum range_use use, struct error *err)
{
    assert(job->task_count < job->requests.count);
    struct sdep_task *task = &job->tasks[job->task_count];
    *task = (struct sdep_task){.request = request, .area = open_area(job, request, err)};
    if (task->area == NULL || !range_resolve(task->area, request->options, use, &task->range, err))
        return NULL;
    task->before = *store_header(&task->area->store);
    job->task_count++;
    return task;
}

bool sdep_job_plan(struct sdep_job *job, request_handler *add, struct error *err)
{
    job->tasks =
        arena_allocate(&job->step->arena, (job->requests.count + 1) * sizeof *job->tasks, err);
    return job->tasks != NULL && requests_run(job->step, &job->requests, add, job, err) &&
           (job->task_count > 0 ||
            fail(err, MSG_REQUESTS_DROPPED, "no request is run, because each has an error"));
}

void sdep_job_close(struct sdep_job *job)
{
    update_close(job->update);
    for (size_t i = 0; job->areas != NULL && i < job->dedb.dbd->data_set_count; i++)
        database_close(job->areas[i]);
}
