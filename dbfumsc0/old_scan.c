#include "old_scan.h"

#include "dd/keep.h"
#include "recon/scans.h"

/* Lists the SDEPs that the job delivers, with one element for each task. */
static struct delivery *list_deliveries(const struct sdep_job *job, struct error *err)
{
    struct delivery *list =
        arena_allocate(&job->step->arena, (job->task_count + 1) * sizeof *list, err);
    for (size_t i = 0; list != NULL && i < job->task_count; i++) {
        const struct sdep_task *task = &job->tasks[i];
        list[i] =
            (struct delivery){get64(task->before.load.bytes), task->range.first.serial,
                              task->range.end.serial, store_data_set(&task->area->store, 0)->path};
    }
    return list;
}

/*
 * An old file without a tag could be the scan of any area. So it is assumed to hold each area's
 * oldest live SDEP, and is relied on if one of those has been scanned and is not scanned again now.
 */
static bool may_be_relied_on(const struct sdep_job *job, const struct delivery *again,
                             struct header *area)
{
    const struct dbd *dbd = job->dedb.dbd;
    for (size_t i = 0; i < dbd->data_set_count; i++) {
        if (!dbrc_peek(&job->step->dbrc, dbd->name, dbd->data_sets[i].dd, area))
            continue;
        const struct delivery oldest = {
            get64(area->load.bytes), 0,
            smaller(area->area.first_serial + 1, area->area.next_serial), NULL};
        if (scan_is_relied_on(oldest, area, again, job->task_count))
            return true;
    }
    return false;
}

static bool is_empty(const struct sdep_job *job)
{
    for (size_t i = 0; i < job->task_count; i++)
        if (range_count(&job->tasks[i].range) > 0)
            return false;
    return true;
}

bool old_scan_protect(const struct sdep_job *job, struct publication *publication,
                      const struct file *copy, struct error *err)
{
    const char *target = publication_target(publication, copy);
    const struct delivery *list = list_deliveries(job, err);
    struct file_status status;
    struct tag_text tag;
    struct error loss;
    struct header area;
    if (list == NULL || target == NULL)
        return list != NULL;
    scan_write_tag(copy, list, job->task_count);
    if (!path_get_status(target, &status) || status.size == 0)
        return true;
    if (tag_read(target, TAG_SCAN, &tag) ? scan_tag_is_relied_on(&tag, list, job->task_count, &area)
                                         : may_be_relied_on(job, list, &area))
        scan_describe_loss(copy->label, &area, &loss);
    else if (is_empty(job))
        error_set(&loss, MSG_ONLY_COPY,
                  "the output %s is empty, and is in place of a scan whose segments may have been "
                  "deleted" HINT "give each scan a file of its own, such as 'scan(+1)'",
                  copy->label);
    else
        return true;
    return dd_keep_replaced(&job->step->dds, publication, &copy, 1, &loss, err);
}
