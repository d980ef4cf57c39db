#include "command.h"

#include "allocation.h"
#include "base/bytes.h"
#include "base/text.h"
#include "step/program.h"

#include <assert.h>
#include <inttypes.h>

enum { ABEND_CODE = 16 };

static bool is_data_set(const struct allocation *allocation)
{
    return !allocation->is_omitted && allocation->data_name.medium >= MEDIUM_TEMPORARY &&
           !allocation_is_library(allocation);
}

/*
 * The programs replace their outputs. So for DISP=MOD on a file that has content, the program
 * writes a scratch file, which the script then appends.
 */
static bool is_appended_to(const struct job_step *step, const struct allocation *allocation)
{
    return step->kind >= STEP_UTILITY && is_data_set(allocation) &&
           allocation->status == STATUS_MOD && allocation->normal != DISPOSITION_DELETE &&
           allocation->data_name.member == NULL;
}

/* Whether the DD needs no argument, because a utility prints it to standard output anyway. */
static bool is_listing(const struct job_step *step, const struct allocation *allocation)
{
    return allocation->data_name.medium == MEDIUM_SYSOUT && step->kind == STEP_UTILITY &&
           text_find_word("SYSPRINT SYSOUT PRINTDD", allocation->dd) >= 0;
}

static bool is_streamed(const struct allocation *allocation)
{
    return allocation->data_name.medium == MEDIUM_SYSOUT &&
           text_find_word("SYSPRINT SYSOUT", allocation->dd) >= 0;
}

static void write_call(struct emitter *out, const char *function, const struct data_name *name)
{
    emit_line(out, "%s ", function);
    emit_path(out, name);
}

static void add_scratch(struct emitter *out, const struct job_step *step, const char *dd)
{
    char name[64] = "";
    text_append(name, sizeof name, "%s.%s+all", step->label, dd);
    emit_path(out, &(struct data_name){.medium = MEDIUM_TEMPORARY, .name = name});
}

static void write_allocation(struct emitter *out, const struct job_step *step,
                             const struct allocation *allocation)
{
    const struct data_name *name = &allocation->data_name;
    if (name->medium == MEDIUM_IN_STREAM && step->kind >= STEP_UTILITY && !allocation->is_omitted) {
        write_call(out, "in_stream", name);
        emit_in_stream_data(out, allocation->data, allocation->data_count);
    } else if (is_data_set(allocation) && allocation->is_partitioned &&
               allocation->status != STATUS_OLD &&
               (allocation->normal != DISPOSITION_DELETE || name->member != NULL)) {
        write_call(out, "mkdir -p",
                   &(struct data_name){.medium = name->medium, .name = name->name});
        emit_text(out, " || stop 'the library cannot be created'\n");
    } else if (is_data_set(allocation) && allocation->status == STATUS_NEW &&
               name->medium == MEDIUM_PERMANENT) {
        write_call(out, "must_be_new", name);
        emit_text(out, "\n");
    }
}

/*
 * An application gets a concatenation as one file, which the script joins first. Returns the number
 * of statements to join from `first` on, or 0 if there is nothing to join.
 */
static size_t count_joined(const struct job_step *step, size_t first)
{
    const struct allocation *list = step->allocations + first;
    size_t count = 0;
    if (step->kind != STEP_APPLICATION || allocation_is_library(list) ||
        text_equal(list->dd, "IMSLOGR"))
        return 0;
    for (; first + count < step->allocation_count && text_equal(list[count].dd, list->dd) &&
           !list[count].is_omitted;
         count++)
        ;
    return count > 1 ? count : 0;
}

static void write_joins(struct emitter *out, const struct job_step *step)
{
    for (size_t i = 0; i < step->allocation_count;) {
        size_t count = count_joined(step, i);
        for (size_t part = 0; part < count; part++) {
            if (part == 0)
                emit_line(out, "cat");
            emit_text(out, " ");
            emit_path(out, &step->allocations[i + part].data_name);
        }
        if (count > 0) {
            emit_text(out, " >");
            add_scratch(out, step, step->allocations[i].dd);
            emit_text(out, " || stop 'a concatenation cannot be read'\n");
        }
        i += larger(count, 1);
    }
}

static void begin_argument(struct emitter *out, const char *dd)
{
    emit_text(out, " \\\n");
    emit_line(out, "    ");
    emit_word(out, dd);
    emit_text(out, "=");
}

static void add_value(struct emitter *out, const struct job_step *step,
                      const struct allocation *allocation)
{
    if (is_streamed(allocation)) {
        emit_text(out, "-");
    } else if (is_appended_to(step, allocation)) {
        emit_text(out, "\"$(extension ");
        emit_path(out, &allocation->data_name);
        emit_text(out, " ");
        add_scratch(out, step, allocation->dd);
        emit_text(out, ")\"");
    } else {
        emit_dd_value(out, &allocation->data_name);
    }
}

/*
 * Writes the job's libraries and then the site's default. The job's often do not exist on Linux,
 * which does no harm, since the programs skip a missing library.
 */
static void add_libraries(struct emitter *out, const struct job_step *step, const char *dd,
                          bool is_always_given)
{
    size_t at = step_find_dd(step, dd);
    if (at == step->allocation_count && !is_always_given)
        return;
    for (; at < step->allocation_count && text_equal(step->allocations[at].dd, dd); at++) {
        struct data_name name = step->allocations[at].data_name;
        name.member = NULL;
        if (name.medium != MEDIUM_DUMMY) {
            begin_argument(out, dd);
            emit_dd_value(out, &name);
        }
    }
    begin_argument(out, dd);
    emit_text(out, "\"${DD_%s:-$IMS_HOME/%s}\"", dd, dd);
}

static void write_program(struct emitter *out, const struct job_step *step)
{
    write_joins(out, step);
    emit_line(out, "%s \"$@\"", step->program);
    if (step->parm != NULL || step->database != NULL) {
        emit_text(out, step->parm != NULL ? " --parm " : " ");
        emit_word(out, step->parm != NULL ? step->parm : step->database);
    }
    add_libraries(out, step, "STEPLIB", text_equal(step->program, "dfsrrc00"));
    add_libraries(out, step, "IMS", false);
    for (size_t i = 0; i < step->allocation_count; i += larger(count_joined(step, i), 1)) {
        const struct allocation *allocation = &step->allocations[i];
        if (allocation->is_omitted || allocation_is_library(allocation) ||
            is_listing(step, allocation))
            continue;
        begin_argument(out, allocation->dd);
        if (count_joined(step, i) > 0)
            add_scratch(out, step, allocation->dd);
        else
            add_value(out, step, allocation);
    }
    emit_text(out, "\n");
}

static void write_action(struct emitter *out, const struct idcams_action *action)
{
    switch (action->kind) {
    case ACTION_DELETE:
    case ACTION_LIST:
        write_call(out, action->kind == ACTION_DELETE ? "delete_entry" : "list_entry",
                   &action->data_name);
        if (action->data_name.member != NULL) {
            emit_text(out, " ");
            emit_path(out, &action->data_name);
            emit_text(out, ".*");
        }
        emit_text(out, "\n");
        break;
    case ACTION_NOTHING:
        emit_line(out, "set_lastcc 0 # %s has nothing to do\n", action->command);
        break;
    case ACTION_SET:
        emit_line(out, "%s%" PRIu32 "\n", action->is_maxcc ? "maxcc=" : "set_lastcc ",
                  action->number);
        if (action->number >= RC_SEVERE)
            emit_line(out, "return\n");
        break;
    case ACTION_IF:
        emit_line(out, "if [ \"$%s\"", action->is_maxcc ? "maxcc" : "lastcc");
        emit_comparison(out, action->relation, action->number);
        emit_text(out, " ]");
        emit_then(out);
        break;
    case ACTION_ELSE:
        emit_else(out);
        break;
    case ACTION_END_IF:
        emit_end_if(out);
        break;
    }
}

static void write_idcams(struct emitter *out, const struct job_step *step)
{
    emit_line(out, "idcams() {\n");
    out->depth++;
    emit_line(out, "maxcc=0\n");
    emit_line(out, "set_lastcc 0\n");
    for (size_t i = 0; i < step->action_count; i++)
        write_action(out, &step->actions[i]);
    out->depth--;
    emit_line(out, "}\n");
    emit_line(out, "idcams\n");
}

static bool was_passed(const struct job *job, const struct job_item *item,
                       const struct data_name *name)
{
    for (const struct job_item *earlier = job->items; earlier < item; earlier++) {
        for (size_t i = 0; i < earlier->step.allocation_count; i++) {
            const struct allocation *other = &earlier->step.allocations[i];
            if (other->normal == DISPOSITION_PASS && other->data_name.medium == MEDIUM_PERMANENT &&
                text_starts_with(name->name, other->data_name.name))
                return true;
        }
    }
    return false;
}

static void write_disposition(struct emitter *out, const struct job *job,
                              const struct job_item *item, const struct allocation *allocation)
{
    static const char *const statuses[] = {"old", "new", "mod"};
    static const char *const endings[] = {"keep", "pass", "delete"};
    const struct data_name *name = &allocation->data_name;
    if (is_appended_to(&item->step, allocation)) {
        write_call(out, "extend", name);
        emit_text(out, " ");
        add_scratch(out, &item->step, allocation->dd);
        emit_text(out, "\n");
    }
    /* The disposition of a member is that of its library, which is never removed. */
    if (!is_data_set(allocation) || name->member != NULL ||
        (allocation->status == STATUS_OLD && allocation->normal != DISPOSITION_DELETE &&
         allocation->abnormal != DISPOSITION_DELETE && !was_passed(job, item, name)))
        return;
    write_call(out, "dispose", name);
    emit_text(out, " %s %s %s\n", statuses[allocation->status], endings[allocation->normal],
              endings[allocation->abnormal]);
}

static void write_sysout(struct emitter *out, const struct job_step *step,
                         const struct allocation *allocation)
{
    enum medium medium = allocation->data_name.medium;
    if ((medium != MEDIUM_SYSOUT && medium != MEDIUM_INTERNAL_READER) ||
        step->kind < STEP_UTILITY || is_listing(step, allocation) || is_streamed(allocation))
        return;
    write_call(out, "sysout", &allocation->data_name);
    emit_text(out, "\n");
    if (medium == MEDIUM_INTERNAL_READER) {
        write_call(out, "[ ! -s", &allocation->data_name);
        emit_text(out, " ] || stop 'there is no internal reader for the job above'\n");
    }
}

void command_write(struct emitter *out, const struct job *job, const struct job_item *item)
{
    const struct job_step *step = &item->step;
    bool runs_program = step->kind >= STEP_UTILITY;
    assert(item->kind == ITEM_STEP && item->problem == NULL);
    for (size_t i = 0; i < step->allocation_count; i++)
        write_allocation(out, step, &step->allocations[i]);
    if (runs_program)
        write_program(out, step);
    else if (step->kind == STEP_IDCAMS)
        write_idcams(out, step);
    emit_line(out, "ended ");
    emit_word(out, step->label);
    emit_text(out, runs_program ? " $?" : step->kind == STEP_IDCAMS ? " \"$maxcc\"" : " 0");
    /* dfsbbo00 has ordinary return codes up to 124, so 16 does not mean an abend there. */
    if (runs_program && !text_equal(step->program, "dfsbbo00"))
        emit_text(out, " %d", ABEND_CODE);
    emit_text(out, "\n");
    for (size_t i = 0; i < step->allocation_count; i++)
        write_disposition(out, job, item, &step->allocations[i]);
    for (size_t i = 0; i < step->allocation_count; i++)
        write_sysout(out, step, &step->allocations[i]);
}
