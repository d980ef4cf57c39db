#include "script.h"

#include "base/text.h"
#include "command.h"
#include "runtime.h"

#include <inttypes.h>
#include <string.h>

struct flow {
    struct page page;
    const struct job *job;
    const struct item *ifs[DEEPEST_NESTING]; /* those that are open */
    size_t depth;
};

/* A test of the job's code, or of any abend, takes note of all failures before it. */
static bool sees_all_abends(const struct condition *condition)
{
    for (size_t i = 0; i < condition->count; i++) {
        const struct term *term = &condition->terms[i];
        if (term->kind == TERM_ABEND || (term->kind == TERM_CODE && term->step == NULL))
            return true;
    }
    return false;
}

static void add_tested_steps(struct page *page, const struct condition *condition)
{
    for (size_t i = 0; i < condition->count; i++) {
        if (condition->terms[i].kind == TERM_CODE && condition->terms[i].step != NULL) {
            page_add(page, " ");
            page_word(page, condition->terms[i].step);
        }
    }
}

static void add_step_test(struct page *page, const char *function, const char *step)
{
    page_add(page, "%s ", function);
    page_word(page, step);
}

static void add_cond_test(struct page *page, const struct term *term)
{
    if (term->step != NULL)
        add_step_test(page, "step_rc", term->step);
    else
        page_add(page, "any_rc");
    page_comparison(page, term->relation, term->number);
}

static void add_term(struct page *page, const struct term *term)
{
    static const char *const signs[] = {
        [TERM_OPEN] = "{ ", [TERM_CLOSE] = "; }", [TERM_AND] = " && ", [TERM_OR] = " || "};
    page_add(page, "%s", term->is_negated ? "! " : "");
    if (term->kind >= TERM_OPEN) {
        page_add(page, "%s", signs[term->kind]);
    } else if (term->kind == TERM_RUN) {
        add_step_test(page, "step_rc", term->step);
        page_comparison(page, IS_AT_LEAST, 0);
    } else if (term->kind == TERM_ABEND && term->step != NULL) {
        add_step_test(page, "abended", term->step);
    } else if (term->kind == TERM_ABEND) {
        page_add(page, "test -n \"$abends\"");
    } else if (term->step != NULL) {
        add_cond_test(page, term);
    } else {
        page_add(page, "test \"$highest\"");
        page_comparison(page, term->relation, term->number);
    }
}

static void write_stop(struct page *page, const struct error *problem)
{
    page_line(page, "stop ");
    page_word(page, problem->text);
    page_add(page, "\n");
}

static void write_heading(struct page *page, const struct item *item, const char *what)
{
    char lead[40] = "";
    text_append(lead, sizeof lead, " Line %" PRIu32 ": %s", item->place.line,
                item->kind == ITEM_IF ? "IF " : "step ");
    page_comment(page, lead, what);
}

static bool has_guarded_step(const struct item *item)
{
    for (int depth = 0; depth >= 0;) {
        item++;
        depth += (item->kind == ITEM_IF) - (item->kind == ITEM_END_IF);
        if (item->kind == ITEM_STEP && item->condition.after_abend == ABEND_BYPASSES)
            return true;
    }
    return false;
}

static void write_if(struct flow *flow, const struct item *item)
{
    struct page *page = &flow->page;
    flow->ifs[flow->depth++] = item;
    write_heading(page, item, item->text);
    if (item->problem != NULL)
        write_stop(page, item->problem);
    if (sees_all_abends(&item->condition) && has_guarded_step(item))
        page_line(page, "tested%zu=$abends\n", flow->depth);
    page_line(page, "if %s", item->problem != NULL ? "false" : "");
    for (size_t i = 0; item->problem == NULL && i < item->condition.count; i++)
        add_term(page, &item->condition.terms[i]);
    page_then(page);
}

/* An abend bypasses a step, unless the step's COND or an IF around it has tested that failure. */
static void write_guard(struct flow *flow, const struct condition *cond)
{
    struct page *page = &flow->page;
    if (cond->after_abend == ABEND_BYPASSES) {
        page_line(page, "if no_abend");
        for (size_t i = 0; i < flow->depth; i++) {
            if (sees_all_abends(&flow->ifs[i]->condition))
                page_add(page, " \"$tested%zu\"", i + 1);
            else
                add_tested_steps(page, &flow->ifs[i]->condition);
        }
        add_tested_steps(page, cond);
    } else {
        page_line(page, "if %s", cond->after_abend == ABEND_ONLY ? "test -n \"$abends\"" : "true");
    }
    for (size_t i = 0; i < cond->count; i++) {
        page_add(page, " && ! ");
        add_cond_test(page, &cond->terms[i]);
    }
    page_then(page);
}

static void write_step(struct flow *flow, const struct item *item)
{
    struct page *page = &flow->page;
    write_heading(page, item, item->step.label);
    write_guard(flow, &item->condition);
    if (item->problem != NULL)
        write_stop(page, item->problem);
    else
        command_write(page, flow->job, item);
    for (size_t i = 0; i < flow->job->condition.count; i++) {
        page_line(page, "if ");
        add_cond_test(page, &flow->job->condition.terms[i]);
        page_add(page, "; then exit \"$highest\"; fi # the job's COND\n");
    }
    page_end_if(page);
}

static void write_item(struct flow *flow, const struct item *item)
{
    struct page *page = &flow->page;
    if (item->precedes_restart) {
        if (item->kind == ITEM_STEP)
            page_comment(page, " RESTART passes over step ", item->step.label);
        return;
    }
    bool follows_command =
        item == flow->job->items || item[-1].kind == ITEM_STEP || item[-1].kind == ITEM_END_IF;
    if (follows_command && item->kind != ITEM_ELSE && item->kind != ITEM_END_IF)
        page_add(page, "\n");
    switch (item->kind) {
    case ITEM_COMMENT:
        page_comment(page, "*", item->text);
        break;
    case ITEM_STEP:
        write_step(flow, item);
        break;
    case ITEM_IF:
        write_if(flow, item);
        break;
    case ITEM_ELSE:
        page_else(page);
        break;
    case ITEM_END_IF:
        page_end_if(page);
        flow->depth--;
        break;
    }
}

/* Does nothing for a generation that has its variable, or that the steps never use. */
static void define_generation(struct page *page, const char *steps, const struct data_name *name)
{
    if (!name->is_generation)
        return;
    struct page line = {0};
    page_file(&line, name);
    bool is_used = strstr(steps, buffer_text(&line.text)) != NULL;
    buffer_truncate(&line.text, 0);
    page_generation(&line, name);
    page_add(&line, "=$(generation ");
    page_file(&line, &(struct data_name){.medium = MEDIUM_PERMANENT, .name = name->name});
    page_add(&line, " %d)\n", name->generation);
    if (is_used && page->text.length == 0)
        page_add(page,
                 "\n# Generations are counted once, so each is one file for the whole job.\n");
    if (is_used && strstr(buffer_text(&page->text), buffer_text(&line.text)) == NULL)
        page_add(page, "%s", buffer_text(&line.text));
    page->text.failed = page->text.failed || line.text.failed;
    buffer_free(&line.text);
}

bool script_write(const struct job *job, struct buffer *script, struct error *err)
{
    struct flow flow = {.job = job};
    struct page body = {0};
    struct page whole = {0};
    for (size_t i = 0; i < job->count; i++)
        write_item(&flow, &job->items[i]);
    const char *steps = buffer_text(&flow.page.text);
    for (const struct item *item = job->items; item < job->items + job->count; item++) {
        for (size_t i = 0; i < item->step.allocation_count; i++)
            define_generation(&body, steps, &item->step.allocations[i].data_name);
        for (size_t i = 0; i < item->step.action_count; i++)
            define_generation(&body, steps, &item->step.actions[i].data_name);
    }
    page_add(&body, "%s\nexit \"$highest\"\n", steps);

    page_add(&whole, "#!/bin/sh\n");
    page_comment(&whole,
                 job->name[0] != '\0' ? " Written by jcl2sh from job " : " Written by jcl2sh",
                 job->name);
    runtime_write(&whole.text, buffer_text(&body.text));
    buffer_add_text(&whole.text, buffer_text(&body.text));
    *script = whole.text;
    bool ok = buffer_check(&flow.page.text, err) && buffer_check(&body.text, err) &&
              buffer_check(script, err);
    buffer_free(&flow.page.text);
    buffer_free(&body.text);
    return ok;
}
