#include "reliance.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/attributes.h"
#include "step/keep.h"

/* Some SDEPs of an area, by their serial numbers. The tag has a line of "load first end path" for
 * each. */
struct delivery {
    uint64_t load; /* the start of its identity */
    uint64_t first;
    uint64_t end;
    const char *path;
};

static struct delivery delivery_of(const struct sdep_task *task)
{
    return (struct delivery){get64(task->before.load.bytes), task->range.first.serial,
                             task->range.end.serial, task->area->store.sets[0].path};
}

/* A list that is too long leaves the file without a tag, and so under the stricter rule below. */
static void write_tag(const struct sdep_job *job, const struct file *copy)
{
    struct tag_text tag = {"\n"};
    for (const struct sdep_task *task = job->tasks; task < job->tasks + job->task_count; task++) {
        const struct delivery delivery = delivery_of(task);
        struct path path;
        struct error unused;
        if (delivery.first < delivery.end &&
            !(path_resolve(&path, delivery.path, delivery.path, &unused) &&
              text_append(tag.text, sizeof tag.text, "%" PRIx64 " %" PRIx64 " %" PRIx64 " %s\n",
                          delivery.load, delivery.first, delivery.end, path.text)))
            return;
    }
    (void)tag_write_open(copy, TAG_SCAN, tag.text);
}

static bool is_delivered_again(const struct sdep_job *job, const struct delivery *old)
{
    for (const struct sdep_task *task = job->tasks; task < job->tasks + job->task_count; task++) {
        const struct delivery again = delivery_of(task);
        if (again.load == old->load && again.first <= old->first && again.end >= old->end)
            return true;
    }
    return false;
}

/* Whether LASTSCAN would delete some of these from the area, with no file to show for them. */
static bool is_relied_on(const struct sdep_job *job, struct delivery old, const struct header *area)
{
    if (get64(area->load.bytes) != old.load || area->area.scanned <= area->area.begin)
        return false;
    old.first = larger(old.first, area->area.first_serial);
    return old.first < old.end && !is_delivered_again(job, &old);
}

static bool is_tag_relied_on(const struct sdep_job *job, char *lines, struct header *area)
{
    for (char *line = NULL; (line = strsep(&lines, "\n")) != NULL;) {
        struct delivery old;
        old.load = strtoull(line, &line, 16);
        old.first = strtoull(line, &line, 16);
        old.end = strtoull(line, &line, 16);
        old.path = line + (*line == ' ');
        if (header_peek(old.path, area) && is_relied_on(job, old, area))
            return true;
    }
    return false;
}

/* A file without a tag may be that of any area that has been scanned, and is not scanned again. */
static bool may_be_relied_on(const struct sdep_job *job, struct header *area)
{
    const struct dbd *dbd = job->dedb.dbd;
    for (size_t i = 0; i < dbd->data_set_count; i++) {
        if (!dbrc_peek(job->step, dbd->name, dbd->data_sets[i].dd, area))
            continue;
        const struct delivery oldest = {
            get64(area->load.bytes), 0,
            smaller(area->area.first_serial + 1, area->area.next_serial), NULL};
        if (is_relied_on(job, oldest, area))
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

bool reliance_protect(const struct sdep_job *job, struct publication *publication,
                      const struct file *copy, struct error *err)
{
    const char *target = publication_target(publication, copy);
    struct file_status status;
    struct tag_text tag;
    struct error loss;
    struct header area;
    if (target == NULL)
        return true;
    write_tag(job, copy);
    if (!path_get_status(target, &status) || status.size == 0)
        return true;
    if (tag_read(target, TAG_SCAN, &tag) ? is_tag_relied_on(job, tag.text, &area)
                                         : may_be_relied_on(job, &area))
        error_set(&loss, MSG_ONLY_COPY,
                  "the output %s is in place of a scan of area %s, whose segments LASTSCAN will "
                  "delete" HINT "give each scan a file of its own, such as 'scan(+1)'",
                  copy->label, area.dd);
    else if (is_empty(job))
        error_set(&loss, MSG_ONLY_COPY,
                  "the output %s is empty, and is in place of a scan whose segments may have been "
                  "deleted" HINT "give each scan a file of its own, such as 'scan(+1)'",
                  copy->label);
    else
        return true;
    return step_keep(job->step, publication, &copy, 1, &loss, err);
}
