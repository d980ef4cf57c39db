/* The life of a step, in the order that step/step.h describes. */
#include "base/interrupt.h"
#include "dd/claim.h"
#include "dd/dd.h"
#include "step/arguments.h"
#include "step/dds.h"
#include "step/help.h"
#include "step/reports/kept.h"
#include "step/setup.h"

/* A report has a publication of its own, so that it is published even when the work fails. */
struct report_file {
    struct publication publication;
    struct file *file;
    const struct claim *claim;
};

struct reports {
    struct report_file listing;
    struct report_file json;
};

static bool open_report(struct step *step, const struct dd_value *value, struct report_file *report,
                        struct error *err)
{
    report->claim = claim_value(&step->dds, value, CLAIM_REPORT, err);
    if (report->claim == NULL || !dd_claim_mentioned(step, value, err))
        return false;
    report->file =
        dd_create_claimed(&step->dds, value, SHADOW_SEQUENTIAL, &report->publication, err);
    return report->file != NULL;
}

/* Sends the program's main output to standard output, if its DD is not given. */
static bool default_standard_output(struct step *step, struct error *err)
{
    const char *name = step->program->standard_output;
    const struct dd *dd = NULL;
    if (name == NULL)
        return true;
    const char *argument = arena_print(&step->arena, err, "%s=-", name);
    return argument != NULL && dd_find(&step->dds, name, &dd, err) &&
           (dd != NULL || dd_add_argument(step, argument, err));
}

static bool open_listing(struct step *step, struct report_file *report, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find(&step->dds, "SYSPRINT", &dd, err))
        return false;
    if (dd == NULL || dd_is_standard_output(&dd->values[0])) {
        bool displaced = dd_has_data_on_standard_output(step);
        if (dd != NULL && displaced)
            return fail(err, MSG_DD_CONFLICT, "SYSPRINT cannot share standard output with data");
        displaced = displaced || (dd == NULL && step->program->hosts_application);
        listing_to_standard(&step->listing, displaced ? STANDARD_ERROR : STANDARD_OUTPUT,
                            step_option(step, "quiet") != NULL);
        return true;
    }
    if (!dd_check_single(dd, err) ||
        (!dd_is_dummy(dd) && !open_report(step, &dd->values[0], report, err)))
        return false;
    listing_to_file(&step->listing, report->file);
    return true;
}

static bool open_json(struct step *step, struct report_file *report, struct error *err)
{
    struct dd_value value;
    const char *text = step_option(step, "json");
    return text == NULL || (dd_resolve_value(&step->dds, "--json", text, &value, err) &&
                            (value.kind == DD_DUMMY || open_report(step, &value, report, err)));
}

/* A report must not be published over a file that the program has since tried to use. */
static bool is_safe_to_write(const struct report_file *report)
{
    return report->file != NULL && !report->claim->is_contested;
}

static bool write_json(struct step *step, struct report_file *report, struct error *err)
{
    if (!is_safe_to_write(report))
        return true;
    struct json json = {0};
    json_begin_object(&json, NULL);
    json_text(&json, "program", step->program->name);
    json_text(&json, "version", IMSUTILS_VERSION);
    json_number(&json, "return_code", (uint64_t)step->return_code);
    json_begin_array(&json, "messages");
    json_splice(&json, &step->messages);
    json_end(&json);
    json_begin_object(&json, "statistics");
    json_splice(&json, &step->statistics);
    json_end(&json);
    json_end(&json);
    buffer_add_text(&json.text, "\n");
    bool ok = buffer_check(&json.text, err) &&
              file_write_at(report->file, 0, json.text.bytes, json.text.length, err) &&
              publication_commit(&report->publication, err);
    buffer_free(&json.text);
    return ok;
}

static int listing_failure_code(const struct step *step, int usual)
{
    return step->program->listing_failure_code != 0 ? step->program->listing_failure_code : usual;
}

static void report_lost(struct step *step, int return_code, struct error *err)
{
    error_set_hint(err, "only this report is lost; the work itself ended with RC=%d",
                   step->return_code);
    listing_to_file(&step->listing, NULL);
    step_report(step, err);
    step_raise(step, return_code);
}

static void say_ended(struct step *step)
{
    const struct program *program = step->program;
    if (program->function != NULL)
        step_say(step, MSG_FUNCTION_ENDED, "FUNCTION %s HAS COMPLETED %s RC=%d", program->function,
                 step->return_code < RC_ERROR ? "NORMALLY" : "ABNORMALLY", step->return_code);
    else
        step_say(step, MSG_ENDED, "%s ended with RC=%d", program->name, step->return_code);
}

static void end_step(struct step *step, struct reports *reports)
{
    struct error err;
    interrupt_clear();
    if (!listing_finish(&step->listing, step->return_code == RC_OK, &err) ||
        (is_safe_to_write(&reports->listing) &&
         !publication_commit(&reports->listing.publication, &err)))
        report_lost(step, listing_failure_code(step, RC_ERROR), &err);
    if (!write_json(step, &reports->json, &err))
        report_lost(step, RC_ERROR, &err);
    publication_close(&reports->listing.publication);
    publication_close(&reports->json.publication);
}

static void run_step(struct step *step, struct reports *reports)
{
    struct error err;
    bool has_json = dd_fix_generations(&step->dds, &err) && default_standard_output(step, &err) &&
                    open_json(step, &reports->json, &err);
    if (!has_json || !open_listing(step, &reports->listing, &err)) {
        /* Nothing has been done, so the code is never a mere warning. */
        int code = has_json ? listing_failure_code(step, RC_SEVERE) : RC_SEVERE;
        step_report(step, &err);
        step_raise(step, code > RC_SEVERE ? code : RC_SEVERE);
        return;
    }
    listing_title(&step->listing, step->program->title);
    bool ok = step->program->run(step, &err);
    if (!ok) {
        step_report(step, &err);
        if (err.id == MSG_USAGE)
            step_raise(step, RC_SEVERE);
        else if (step->return_code < RC_ERROR)
            step_raise(step, step->program->failure_code);
        if (error_is_mishap(&err))
            step_raise(step, RC_ERROR);
    }
    step_report_kept(step, ok);
    dd_note_unknown(step, ok);
    say_ended(step);
}

int step_main(const struct program *program, int argc, char **argv)
{
    file_reserve_standard_streams();
    file_raise_open_limit();
    memory_keep_freed();
    interrupt_catch_signals();
    struct step step = {0};
    struct reports reports = {0};
    struct error err;
    step_begin(&step, program);
    if (!arguments_read(&step, argc, argv, &err)) {
        step_report(&step, &err);
        step_raise(&step, RC_SEVERE);
    } else if (step_option(&step, "help") != NULL || step_option(&step, "version") != NULL) {
        listing_to_standard(&step.listing, STANDARD_OUTPUT, false);
        help_print(&step);
    } else {
        run_step(&step, &reports);
    }
    end_step(&step, &reports);

    step_release(&step);
    return step.return_code;
}
