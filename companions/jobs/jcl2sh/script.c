/*
 * Writes the job's flow of control. Each step becomes an `if` whose condition, the guard, applies
 * JCL's rules for bypassing it. The script keeps the labels of the steps that have abended in
 * $abends, and a step is normally bypassed if that list has a step whose failure no condition has
 * tested. An IF that tests for any failure saves the list in $testedN, N being its depth, so that
 * the steps inside are bypassed only by abends that come later.
 */
#include "script.h"

#include "base/text.h"
#include "command.h"
#include "runtime.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

struct script_writer {
    struct emitter out;
    const struct job *job;
    const struct job_item *ifs[DEEPEST_NESTING]; /* those that are open */
    size_t depth;
};

/* Whether a condition has an ABEND test or tests the job's RC, and so covers any earlier abend. */
static bool sees_all_abends(const struct condition *condition)
{
    for (size_t i = 0; i < condition->count; i++) {
        const struct term *term = &condition->terms[i];
        if (term->kind == TERM_ABEND || (term->kind == TERM_CODE && term->step == NULL))
            return true;
    }
    return false;
}

static void add_tested_steps(struct emitter *out, const struct condition *condition)
{
    for (size_t i = 0; i < condition->count; i++) {
        if (condition->terms[i].kind == TERM_CODE && condition->terms[i].step != NULL) {
            emit_text(out, " ");
            emit_word(out, condition->terms[i].step);
        }
    }
}

static void add_step_test(struct emitter *out, const char *function, const char *step)
{
    emit_text(out, "%s ", function);
    emit_word(out, step);
}

static void add_cond_test(struct emitter *out, const struct term *term)
{
    if (term->step != NULL)
        add_step_test(out, "step_rc", term->step);
    else
        emit_text(out, "any_rc");
    emit_comparison(out, term->relation, term->number);
}

static void add_term(struct emitter *out, const struct term *term)
{
    static const char *const signs[] = {
        [TERM_OPEN] = "{ ", [TERM_CLOSE] = "; }", [TERM_AND] = " && ", [TERM_OR] = " || "};
    emit_text(out, "%s", term->is_negated ? "! " : "");
    if (term->kind >= TERM_OPEN) {
        emit_text(out, "%s", signs[term->kind]);
    } else if (term->kind == TERM_RUN) {
        add_step_test(out, "step_rc", term->step);
        emit_comparison(out, IS_AT_LEAST, 0);
    } else if (term->kind == TERM_ABEND && term->step != NULL) {
        add_step_test(out, "abended", term->step);
    } else if (term->kind == TERM_ABEND) {
        emit_text(out, "test -n \"$abends\"");
    } else if (term->step != NULL) {
        add_cond_test(out, term);
    } else {
        emit_text(out, "test \"$highest\"");
        emit_comparison(out, term->relation, term->number);
    }
}

static void write_stop(struct emitter *out, const struct error *problem)
{
    emit_line(out, "stop ");
    emit_word(out, problem->text);
    emit_text(out, "\n");
}

static void write_heading(struct emitter *out, const struct job_item *item, const char *what)
{
    char lead[40] = "";
    text_append(lead, sizeof lead, " Line %" PRIu32 ": %s", item->place.line,
                item->kind == ITEM_IF ? "IF " : "step ");
    emit_comment(out, lead, what);
}

/* Whether the IF at `item` holds a step that an abend would bypass. */
static bool has_guarded_step(const struct job_item *item)
{
    for (int depth = 0; depth >= 0;) {
        item++;
        depth += (item->kind == ITEM_IF) - (item->kind == ITEM_END_IF);
        if (item->kind == ITEM_STEP && item->condition.after_abend == ABEND_BYPASSES)
            return true;
    }
    return false;
}

static void write_if(struct script_writer *writer, const struct job_item *item)
{
    struct emitter *out = &writer->out;
    assert(writer->depth < DEEPEST_NESTING);
    writer->ifs[writer->depth++] = item;
    write_heading(out, item, item->text);
    if (item->problem != NULL)
        write_stop(out, item->problem);
    if (sees_all_abends(&item->condition) && has_guarded_step(item))
        emit_line(out, "tested%zu=$abends\n", writer->depth);
    emit_line(out, "if %s", item->problem != NULL ? "false" : "");
    for (size_t i = 0; item->problem == NULL && i < item->condition.count; i++)
        add_term(out, &item->condition.terms[i]);
    emit_then(out);
}

/* An abend bypasses a step, unless the step's COND or an IF around it has tested that failure. */
static void write_guard(struct script_writer *writer, const struct condition *cond)
{
    struct emitter *out = &writer->out;
    if (cond->after_abend == ABEND_BYPASSES) {
        emit_line(out, "if no_abend");
        for (size_t i = 0; i < writer->depth; i++) {
            if (sees_all_abends(&writer->ifs[i]->condition))
                emit_text(out, " \"$tested%zu\"", i + 1);
            else
                add_tested_steps(out, &writer->ifs[i]->condition);
        }
        add_tested_steps(out, cond);
    } else {
        emit_line(out, "if %s", cond->after_abend == ABEND_ONLY ? "test -n \"$abends\"" : "true");
    }
    for (size_t i = 0; i < cond->count; i++) {
        emit_text(out, " && ! ");
        add_cond_test(out, &cond->terms[i]);
    }
    emit_then(out);
}

static void write_step(struct script_writer *writer, const struct job_item *item)
{
    struct emitter *out = &writer->out;
    write_heading(out, item, item->step.label);
    write_guard(writer, &item->condition);
    if (item->problem != NULL)
        write_stop(out, item->problem);
    else
        command_write(out, writer->job, item);
    for (size_t i = 0; i < writer->job->condition.count; i++) {
        emit_line(out, "if ");
        add_cond_test(out, &writer->job->condition.terms[i]);
        emit_text(out, "; then exit \"$highest\"; fi # the job's COND\n");
    }
    emit_end_if(out);
}

static void write_item(struct script_writer *writer, const struct job_item *item)
{
    struct emitter *out = &writer->out;
    if (item->precedes_restart) {
        if (item->kind == ITEM_STEP)
            emit_comment(out, " RESTART passes over step ", item->step.label);
        return;
    }
    bool follows_command =
        item == writer->job->items || item[-1].kind == ITEM_STEP || item[-1].kind == ITEM_END_IF;
    if (follows_command && item->kind != ITEM_ELSE && item->kind != ITEM_END_IF)
        emit_text(out, "\n");
    switch (item->kind) {
    case ITEM_COMMENT:
        emit_comment(out, "*", item->text);
        break;
    case ITEM_STEP:
        write_step(writer, item);
        break;
    case ITEM_IF:
        write_if(writer, item);
        break;
    case ITEM_ELSE:
        emit_else(out);
        break;
    case ITEM_END_IF:
        emit_end_if(out);
        writer->depth--;
        break;
    }
}

/* Defines the variable with a generation's path, unless it is defined or no step uses it. */
static void define_generation(struct emitter *out, const char *steps, const struct data_name *name)
{
    if (!name->is_generation)
        return;
    struct emitter line = {0};
    emit_path(&line, name);
    bool is_used = strstr(steps, buffer_text(&line.text)) != NULL;
    buffer_truncate(&line.text, 0);
    emit_generation_variable(&line, name);
    emit_text(&line, "=$(generation ");
    emit_path(&line, &(struct data_name){.medium = MEDIUM_PERMANENT, .name = name->name});
    emit_text(&line, " %d)\n", name->generation);
    if (is_used && out->text.length == 0)
        emit_text(out,
                  "\n# Generations are counted once, so each is one file for the whole job.\n");
    if (is_used && strstr(buffer_text(&out->text), buffer_text(&line.text)) == NULL)
        emit_text(out, "%s", buffer_text(&line.text));
    out->text.failed = out->text.failed || line.text.failed;
    buffer_free(&line.text);
}

bool script_write(const struct job *job, struct buffer *script, struct error *err)
{
    struct script_writer writer = {.job = job};
    struct emitter body = {0};
    struct emitter whole = {0};
    for (size_t i = 0; i < job->count; i++)
        write_item(&writer, &job->items[i]);
    const char *steps = buffer_text(&writer.out.text);
    for (const struct job_item *item = job->items; item < job->items + job->count; item++) {
        for (size_t i = 0; i < item->step.allocation_count; i++)
            define_generation(&body, steps, &item->step.allocations[i].data_name);
        for (size_t i = 0; i < item->step.action_count; i++)
            define_generation(&body, steps, &item->step.actions[i].data_name);
    }
    emit_text(&body, "%s\nexit \"$highest\"\n", steps);

    emit_text(&whole, "#!/bin/sh\n");
    emit_comment(&whole,
                 job->name[0] != '\0' ? " Written by jcl2sh from job " : " Written by jcl2sh",
                 job->name);
    runtime_write(&whole.text, buffer_text(&body.text));
    buffer_add_text(&whole.text, buffer_text(&body.text));
    *script = whole.text;
    bool ok = buffer_check(&writer.out.text, err) && buffer_check(&body.text, err) &&
              buffer_check(script, err);
    buffer_free(&writer.out.text);
    buffer_free(&body.text);
    return ok;
}
