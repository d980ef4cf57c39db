#include "step/setup.h"

#include "step/guard.h"

#include <stdlib.h>

static void on_message(void *step, const struct error *message, bool is_urgent)
{
    (is_urgent ? step_alert : step_report)(step, message);
}

static void on_progress(void *context, const char *activity, uint64_t done, uint64_t total)
{
    struct step *step = context;
    listing_progress(&step->listing, activity, done, total);
}

static void on_count(void *context, const char *name, uint64_t number)
{
    struct step *step = context;
    json_number(&step->statistics, name, number);
}

static void on_severity(void *step, enum severity severity)
{
    static const int codes[] = {
        [SEVERITY_NOTE] = RC_OK, [SEVERITY_WARNING] = RC_WARNING, [SEVERITY_ERROR] = RC_ERROR};
    step_raise(step, codes[severity]);
}

/* An environment variable that is empty counts as unset. */
static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

void step_begin(struct step *step, const struct program *program)
{
    step->program = program;
    step->sink = (struct sink){step, on_message, on_progress, on_count, on_severity};
    step->dds = (struct dd_table){
        .arena = &step->arena,
        .options = {.home = variable("IMS_HOME"), .temporary_directory = variable("TMPDIR")},
        .guard = step_guard(step)};
    step->dbrc = (struct dbrc){.arena = &step->arena, .dds = &step->dds, .sink = &step->sink};
    step->env = (struct environment){.arena = &step->arena,
                                     .dds = &step->dds,
                                     .sink = &step->sink,
                                     .dbrc = &step->dbrc,
                                     .codepages.usual = variable("IMS_CODEPAGE"),
                                     .program = program->name};
}

void step_release(struct step *step)
{
    dbrc_close(&step->dbrc);
    listing_free(&step->listing);
    buffer_free(&step->messages.text);
    buffer_free(&step->statistics.text);
    arena_free(&step->arena);
}
