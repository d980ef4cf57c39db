/*
 * jcl2sh: translates a job's JCL into a shell script.
 *
 * It works like a small compiler, with struct job (job.h) between its two halves.
 *
 * The front end starts at job_read (reader.c). statements.c turns cards into statements, and
 * parameters.c splits their operands. expansion.c replaces symbols and expands procedures, with
 * procedures.c and overrides.c, into a flat list of steps and IFs. Each of those is then
 * interpreted: its COND or expression by condition.c, its program by programs.c and idcams.c, and
 * its DDs by allocation.c.
 *
 * The back end starts at script_write (script.c), which writes the flow of control. command.c
 * writes each step's commands, runtime.c adds the shell functions that they call, and emitter.c
 * does the quoting.
 *
 * Three rules hold throughout:
 * - No text from the JCL can become a shell command (emitter.h), and no data set name can lead out
 *   of IMS_HOME (data_name_read).
 * - A step without a translation is never silently left out. The script stops when that step is due
 *   to run (parser.h).
 * - Only this file opens files. The front end reaches them through a struct job_environment.
 */
#include "base/text.h"
#include "dd/claim.h"
#include "io/attributes.h"
#include "io/path.h"
#include "reader.h"
#include "script.h"
#include "step/output/json.h"
#include "step/program.h"
#include "step/step.h"

#include <stdlib.h>
#include <string.h>

/* Appends a file, or a `member` of a directory if that is not NULL, to the deck if it exists. */
static bool read_if_found(struct step *step, const char *dd, const char *path, const char *member,
                          struct deck *deck, bool *found, struct error *err)
{
    struct dd_value value;
    *found = false;
    if (member != NULL && !path_is_directory(path))
        return true;
    if (member != NULL)
        path = arena_print(&step->arena, err, "%s(%s)", path, member);
    if (path == NULL || !dd_resolve_value(&step->dds, dd, path, &value, err))
        return false;
    *found = value.kind == DD_PATH && path_exists(value.path) && !path_is_directory(value.path);
    return !*found || deck_read(&step->dds, &step->sink, &value, &step->arena, deck, err);
}

static bool read_procedure(void *context, const char *name, struct deck *deck, bool *found,
                           struct error *err)
{
    struct step *step = context;
    const struct dd *dd = NULL;
    if (!dd_find_at_home(&step->dds, "PROCLIB", &dd, err))
        return false;
    for (size_t i = 0; dd != NULL && i < dd->count && !*found; i++)
        if (dd->values[i].kind == DD_PATH &&
            !read_if_found(step, "PROCLIB", dd->values[i].path, name, deck, found, err))
            return false;
    return true;
}

static bool read_data_set(void *context, const struct data_name *name, struct deck *deck,
                          bool *found, struct error *err)
{
    struct step *step = context;
    const char *home = getenv("IMS_HOME");
    if (home == NULL || home[0] == '\0')
        return true;
    const char *path = arena_print(&step->arena, err, "%s/%s", home, name->name);
    return path != NULL && read_if_found(step, "SYSIN", path, name->member, deck, found, err);
}

static bool read_symbols(struct step *step, struct parameters *symbols, struct error *err)
{
    for (size_t i = 0; i < step->option_count; i++) {
        const char *text = step->options[i].text;
        if (!text_equal(step->options[i].spec->name, "set"))
            continue;
        size_t length = strcspn(text, "=");
        /* A line break in a value would add a line to in-stream data. */
        if (text[length] != '=' || !text_is_name(text, length) || strchr(text, '\n') != NULL)
            return fail(err, MSG_USAGE, "--set takes NAME=value on one line, not '%s'", text);
        char *name = arena_copy(&step->arena, text, length, err);
        if (name == NULL)
            return false;
        text_to_upper(name);
        if (!symbols_define(symbols, (struct parameter){name, text + length + 1}, &step->arena,
                            err)) {
            err->id = err->id == MSG_JCL_UNTRANSLATED ? MSG_USAGE : err->id;
            return false;
        }
    }
    return true;
}

static bool publish_script(struct step *step, const struct job *job, struct error *err)
{
    struct buffer script = {0};
    struct publication publication = {0};
    struct file *file = script_write(job, &script, err)
                            ? dd_create_required(&step->dds, "SCRIPT", &publication, err)
                            : NULL;
    if (file != NULL)
        file_make_executable(file);
    bool ok = file != NULL && file_write_at(file, 0, script.bytes, script.length, err) &&
              publication_commit(&publication, err);
    publication_close(&publication);
    buffer_free(&script);
    return ok;
}

static void report(struct step *step, const struct job *job)
{
    size_t steps = 0;
    size_t translated = 0;
    json_begin_array(&step->statistics, "untranslated");
    for (const struct job_item *item = job->items; item < job->items + job->count; item++) {
        if (item->precedes_restart)
            continue;
        steps += item->kind == ITEM_STEP;
        translated += item->kind == ITEM_STEP && item->problem == NULL;
        if (item->problem == NULL)
            continue;
        step_alert(step, item->problem);
        step_raise(step, RC_WARNING);
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "step", item->kind == ITEM_STEP ? item->step.label : "");
        json_number(&step->statistics, "line", item->place.line);
        json_end(&step->statistics);
    }
    json_end(&step->statistics);
    json_number(&step->statistics, "steps", steps);
    step_say(step, MSG_JCL_TRANSLATED, "%zu of %zu step%s translated", translated, steps,
             plural(steps));
}

static bool translate(struct step *step, struct error *err)
{
    struct job_environment environment = {
        .context = step, .read_procedure = read_procedure, .read_data_set = read_data_set};
    struct deck deck = {.keeps_sequence_numbers = true};
    struct dd_value source;
    struct job job;
    if (step->file_count > 1)
        return fail(err, MSG_USAGE, "one job makes one script, but %zu files are named",
                    step->file_count);
    if (!read_symbols(step, &environment.symbols, err) ||
        !dd_resolve_value(&step->dds, "JCL", step->files[0], &source, err))
        return false;
    source.label = step->files[0];
    if (!deck_read(&step->dds, &step->sink, &source, &step->arena, &deck, err) ||
        !job_read(&deck, &environment, &step->arena, &job, err) || !publish_script(step, &job, err))
        return false;
    report(step, &job);
    return true;
}

static const struct dd_spec DDS[] = {
    {"SCRIPT", DD_OUTPUT, "the script (default: standard output)"},
    {"PROCLIB", DD_INPUT, "directories of cataloged procedures and INCLUDE groups (optional)"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"set", "NAME=VALUE", "give a symbol, such as SYSUID, a value; may be repeated"},
    {0},
};

static const struct program JCL2SH = {
    .name = "jcl2sh",
    .summary = "translate a job's JCL into a shell script",
    .operands = OPERANDS_FILES,
    .dds = DDS,
    .standard_output = "SCRIPT",
    .options = OPTIONS,
    .return_codes = "0 translated, 4 the script stops at a step, 8 no script, 16 bad command line",
    .example = "jcl2sh examples/orders/reorg.jcl SCRIPT=reorg.sh",
    .failure_code = RC_ERROR,
    .run = translate,
};

int main(int argc, char **argv)
{
    return step_main(&JCL2SH, argc, argv);
}
