#include "command.h"

#include "allocation.h"
#include "base/bytes.h"
#include "base/text.h"
#include "step/program.h"

#include <inttypes.h>

enum { ABEND_CODE = 16 };

static bool is_data_set(const struct allocation *allocation)
{
    return !allocation->is_omitted && allocation->data_name.medium >= MEDIUM_TEMPORARY &&
           !allocation_is_library(allocation);
}

static bool is_extended(const struct job_step *step, const struct allocation *allocation)
{
    return step->work >= WORK_UTILITY && is_data_set(allocation) &&
           allocation->status == STATUS_MOD && allocation->normal != DISPOSITION_DELETE &&
           allocation->data_name.member == NULL;
}

/* The programs print these to standard output unless told otherwise. */
static bool is_listing(const struct job_step *step, const struct allocation *allocation)
{
    return allocation->data_name.medium == MEDIUM_SYSOUT && step->work == WORK_UTILITY &&
           text_find_word("SYSPRINT SYSOUT PRINTDD", allocation->dd) >= 0;
}

static bool is_streamed(const struct allocation *allocation)
{
    return allocation->data_name.medium == MEDIUM_SYSOUT &&
           text_find_word("SYSPRINT SYSOUT", allocation->dd) >= 0;
}

static void write_call(struct page *page, const char *function, const struct data_name *name)
{
    page_line(page, "%s ", function);
    page_file(page, name);
}

static void add_scratch(struct page *page, const struct job_step *step, const char *dd)
{
    char name[64] = "";
    text_append(name, sizeof name, "%s.%s+all", step->label, dd);
    page_file(page, &(struct data_name){.medium = MEDIUM_TEMPORARY, .name = name});
}

static void write_allocation(struct page *page, const struct job_step *step,
                             const struct allocation *allocation)
{
    const struct data_name *name = &allocation->data_name;
    if (name->medium == MEDIUM_IN_STREAM && step->work >= WORK_UTILITY && !allocation->is_omitted) {
        write_call(page, "in_stream", name);
        page_data(page, allocation->data, allocation->data_count);
    } else if (is_data_set(allocation) && allocation->is_partitioned &&
               allocation->status != STATUS_OLD &&
               (allocation->normal != DISPOSITION_DELETE || name->member != NULL)) {
        write_call(page, "mkdir -p",
                   &(struct data_name){.medium = name->medium, .name = name->name});
        page_add(page, " || stop 'the library cannot be created'\n");
    } else if (is_data_set(allocation) && allocation->status == STATUS_NEW &&
               name->medium == MEDIUM_PERMANENT) {
        write_call(page, "must_be_new", name);
        page_add(page, "\n");
    }
}

/* How many statements, from this one on, an application must get as one file; else 0. */
static size_t count_joined(const struct job_step *step, size_t first)
{
    const struct allocation *list = step->allocations + first;
    size_t count = 0;
    if (step->work != WORK_APPLICATION || allocation_is_library(list) ||
        text_equal(list->dd, "IMSLOGR"))
        return 0;
    for (; first + count < step->allocation_count && text_equal(list[count].dd, list->dd) &&
           !list[count].is_omitted;
         count++)
        ;
    return count > 1 ? count : 0;
}

static void write_joins(struct page *page, const struct job_step *step)
{
    for (size_t i = 0; i < step->allocation_count;) {
        size_t count = count_joined(step, i);
        for (size_t part = 0; part < count; part++) {
            if (part == 0)
                page_line(page, "cat");
            page_add(page, " ");
            page_file(page, &step->allocations[i + part].data_name);
        }
        if (count > 0) {
            page_add(page, " >");
            add_scratch(page, step, step->allocations[i].dd);
            page_add(page, " || stop 'a concatenation cannot be read'\n");
        }
        i += larger(count, 1);
    }
}

static void begin_argument(struct page *page, const char *dd)
{
    page_add(page, " \\\n");
    page_line(page, "    ");
    page_word(page, dd);
    page_add(page, "=");
}

static void add_value(struct page *page, const struct job_step *step,
                      const struct allocation *allocation)
{
    if (is_streamed(allocation)) {
        page_add(page, "-");
    } else if (is_extended(step, allocation)) {
        page_add(page, "\"$(extension ");
        page_file(page, &allocation->data_name);
        page_add(page, " ");
        add_scratch(page, step, allocation->dd);
        page_add(page, ")\"");
    } else {
        page_value(page, &allocation->data_name);
    }
}

/* The programs pass over a library that does not exist, and go on to the site's own. */
static void add_libraries(struct page *page, const struct job_step *step, const char *dd,
                          bool is_always_given)
{
    size_t at = step_find_dd(step, dd);
    if (at == step->allocation_count && !is_always_given)
        return;
    for (; at < step->allocation_count && text_equal(step->allocations[at].dd, dd); at++) {
        struct data_name name = step->allocations[at].data_name;
        name.member = NULL;
        if (name.medium != MEDIUM_DUMMY) {
            begin_argument(page, dd);
            page_value(page, &name);
        }
    }
    begin_argument(page, dd);
    page_add(page, "\"${DD_%s:-$IMS_HOME/%s}\"", dd, dd);
}

static void write_program(struct page *page, const struct job_step *step)
{
    write_joins(page, step);
    page_line(page, "%s \"$@\"", step->program);
    if (step->parm != NULL || step->database != NULL) {
        page_add(page, step->parm != NULL ? " --parm " : " ");
        page_word(page, step->parm != NULL ? step->parm : step->database);
    }
    add_libraries(page, step, "STEPLIB", text_equal(step->program, "dfsrrc00"));
    add_libraries(page, step, "IMS", false);
    for (size_t i = 0; i < step->allocation_count; i += larger(count_joined(step, i), 1)) {
        const struct allocation *allocation = &step->allocations[i];
        if (allocation->is_omitted || allocation_is_library(allocation) ||
            is_listing(step, allocation))
            continue;
        begin_argument(page, allocation->dd);
        if (count_joined(step, i) > 0)
            add_scratch(page, step, allocation->dd);
        else
            add_value(page, step, allocation);
    }
    page_add(page, "\n");
}

static void write_action(struct page *page, const struct action *action)
{
    switch (action->kind) {
    case ACTION_DELETE:
    case ACTION_LIST:
        write_call(page, action->kind == ACTION_DELETE ? "delete_entry" : "list_entry",
                   &action->data_name);
        if (action->data_name.member != NULL) {
            page_add(page, " ");
            page_file(page, &action->data_name);
            page_add(page, ".*");
        }
        page_add(page, "\n");
        break;
    case ACTION_NOTHING:
        page_line(page, "set_lastcc 0 # %s has nothing to do\n", action->command);
        break;
    case ACTION_SET:
        page_line(page, "%s%" PRIu32 "\n", action->is_maximum ? "maxcc=" : "set_lastcc ",
                  action->number);
        if (action->number >= RC_SEVERE)
            page_line(page, "return\n");
        break;
    case ACTION_IF:
        page_line(page, "if [ \"$%s\"", action->is_maximum ? "maxcc" : "lastcc");
        page_comparison(page, action->relation, action->number);
        page_add(page, " ]");
        page_then(page);
        break;
    case ACTION_ELSE:
        page_else(page);
        break;
    case ACTION_END_IF:
        page_end_if(page);
        break;
    }
}

static void write_idcams(struct page *page, const struct job_step *step)
{
    page_line(page, "idcams() {\n");
    page->depth++;
    page_line(page, "maxcc=0\n");
    page_line(page, "set_lastcc 0\n");
    for (size_t i = 0; i < step->action_count; i++)
        write_action(page, &step->actions[i]);
    page->depth--;
    page_line(page, "}\n");
    page_line(page, "idcams\n");
}

static bool was_passed(const struct job *job, const struct item *item, const struct data_name *name)
{
    for (const struct item *earlier = job->items; earlier < item; earlier++) {
        for (size_t i = 0; i < earlier->step.allocation_count; i++) {
            const struct allocation *other = &earlier->step.allocations[i];
            if (other->normal == DISPOSITION_PASS && other->data_name.medium == MEDIUM_PERMANENT &&
                text_starts_with(name->name, other->data_name.name))
                return true;
        }
    }
    return false;
}

static void write_disposition(struct page *page, const struct job *job, const struct item *item,
                              const struct allocation *allocation)
{
    static const char *const statuses[] = {"old", "new", "mod"};
    static const char *const endings[] = {"keep", "pass", "delete"};
    const struct data_name *name = &allocation->data_name;
    if (is_extended(&item->step, allocation)) {
        write_call(page, "extend", name);
        page_add(page, " ");
        add_scratch(page, &item->step, allocation->dd);
        page_add(page, "\n");
    }
    /* The disposition of a member is that of its library, which is never removed. */
    if (!is_data_set(allocation) || name->member != NULL ||
        (allocation->status == STATUS_OLD && allocation->normal != DISPOSITION_DELETE &&
         allocation->abnormal != DISPOSITION_DELETE && !was_passed(job, item, name)))
        return;
    write_call(page, "dispose", name);
    page_add(page, " %s %s %s\n", statuses[allocation->status], endings[allocation->normal],
             endings[allocation->abnormal]);
}

static void write_sysout(struct page *page, const struct job_step *step,
                         const struct allocation *allocation)
{
    enum medium medium = allocation->data_name.medium;
    if ((medium != MEDIUM_SYSOUT && medium != MEDIUM_INTERNAL_READER) ||
        step->work < WORK_UTILITY || is_listing(step, allocation) || is_streamed(allocation))
        return;
    write_call(page, "sysout", &allocation->data_name);
    page_add(page, "\n");
    if (medium == MEDIUM_INTERNAL_READER) {
        write_call(page, "[ ! -s", &allocation->data_name);
        page_add(page, " ] || stop 'there is no internal reader for the job above'\n");
    }
}

void command_write(struct page *page, const struct job *job, const struct item *item)
{
    const struct job_step *step = &item->step;
    bool runs_program = step->work >= WORK_UTILITY;
    for (size_t i = 0; i < step->allocation_count; i++)
        write_allocation(page, step, &step->allocations[i]);
    if (runs_program)
        write_program(page, step);
    else if (step->work == WORK_IDCAMS)
        write_idcams(page, step);
    page_line(page, "ended ");
    page_word(page, step->label);
    page_add(page, runs_program ? " $?" : step->work == WORK_IDCAMS ? " \"$maxcc\"" : " 0");
    /* Backout has return codes of its own up to 124. */
    if (runs_program && !text_equal(step->program, "dfsbbo00"))
        page_add(page, " %d", ABEND_CODE);
    page_add(page, "\n");
    for (size_t i = 0; i < step->allocation_count; i++)
        write_disposition(page, job, item, &step->allocations[i]);
    for (size_t i = 0; i < step->allocation_count; i++)
        write_sysout(page, step, &step->allocations[i]);
}
