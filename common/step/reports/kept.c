#include "step/reports/kept.h"

#include "base/shell.h"
#include "base/text.h"
#include "dd/keep.h"
#include "io/path.h"

#include <string.h>

/*
 * A HALDB may have thousands of files, so the imsundo command gets one pattern for each directory.
 */
static void add_pattern(struct buffer *command, const char *path, const char *suffix)
{
    struct buffer word = {0};
    buffer_add_text(&word, " ");
    shell_quote(&word, path_directory(path).text);
    buffer_print(&word, "/*%s", suffix);
    if (strstr(buffer_text(command), buffer_text(&word)) == NULL)
        buffer_add_text(command, buffer_text(&word));
    buffer_free(&word);
}

static void report_loss(struct step *step, const struct loss *loss, struct buffer *command)
{
    struct error warning;
    error_set(&warning, loss->id, "%s" HINT "%s", loss->text, loss->hint);
    if (loss == step->dds.losses->list || !text_equal(loss->text, loss[-1].text))
        step_report(step, &warning);
    step_raise(step, RC_WARNING);
    for (size_t i = 0; i < loss->path_count; i++) {
        step_say(step, MSG_FILE_KEPT, "the old file is kept as %s", loss->paths[i]);
        json_text(&step->statistics, NULL, loss->paths[i]);
        add_pattern(command, loss->paths[i], step->dds.losses->suffix);
    }
}

void step_report_kept(struct step *step, bool has_succeeded)
{
    struct buffer command = {0};
    struct error advice;
    if (step->dds.losses == NULL)
        return;
    json_end_all(&step->statistics);
    json_begin_array(&step->statistics, "kept");
    /* A kept file exists only if its publication was committed. */
    for (const struct loss *loss = step->dds.losses->list;
         loss < step->dds.losses->list + step->dds.losses->count; loss++)
        if (loss->path_count > 0 ? path_exists(loss->paths[0]) : has_succeeded)
            report_loss(step, loss, &command);
    json_end(&step->statistics);
    if (command.length > 0) {
        error_set(&advice, MSG_FILE_KEPT,
                  "to put the kept files back: imsundo%s" HINT
                  "remove them if they are not wanted; --force would have discarded them",
                  buffer_text(&command));
        step_alert(step, &advice);
    }
    buffer_free(&command);
}
