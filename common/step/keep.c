#include "step/keep.h"

#include <inttypes.h>
#include <string.h>

#include "base/shell.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "io/path.h"

struct loss {
    enum message_id id;
    const char *text;
    const char *hint;
    const char **paths; /* under which its files are to be kept */
    size_t path_count;
};

struct losses {
    const char *suffix; /* one for the whole step, so that a pattern finds its files */
    struct loss *list;
    size_t count;
};

static struct losses *open_losses(struct step *step, struct error *err)
{
    struct identity random;
    if (step->losses != NULL)
        return step->losses;
    struct losses *losses = arena_allocate(&step->arena, sizeof *losses, err);
    if (losses == NULL || !identity_create(&random, err))
        return NULL;
    const struct time_text time = timestamp_format_exact(clock_now());
    losses->suffix = arena_print(&step->arena, err, KEPT_MARK "%.4s%.3s-%.2s%.2s%.2s-%06" PRIx32,
                                 time.text, time.text + 5, time.text + 9, time.text + 12,
                                 time.text + 15, get32(random.bytes) >> 8);
    step->losses = losses->suffix != NULL ? losses : NULL;
    return step->losses;
}

bool step_keep(struct step *step, struct publication *publication,
               const struct file *const *shadows, size_t count, const struct error *loss,
               struct error *err)
{
    struct arena *arena = &step->arena;
    if (step_option(step, "force") != NULL)
        return true;
    struct losses *losses = open_losses(step, err);
    struct loss *list =
        losses != NULL ? arena_extend(arena, losses->list, losses->count, sizeof *list, err) : NULL;
    if (list == NULL)
        return false;
    losses->list = list;
    struct loss added = {loss->id, arena_print(arena, err, "%s", loss->text),
                         arena_print(arena, err, "%s", loss->hint),
                         arena_allocate(arena, (count + 1) * sizeof *added.paths, err), 0};
    if (added.text == NULL || added.hint == NULL || added.paths == NULL)
        return false;
    for (size_t i = 0; i < count; i++) {
        const char *kept = NULL;
        if (publication_keeps(publication, shadows[i]))
            return true; /* another loss has it already */
        if (!publication_keep(publication, shadows[i], losses->suffix, &kept, err) ||
            (kept != NULL &&
             (added.paths[added.path_count++] = arena_print(arena, err, "%s", kept)) == NULL))
            return false;
    }
    list[losses->count++] = added;
    return true;
}

/* A HALDB may have thousands of files, so the command has a pattern for each directory. */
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
    if (loss == step->losses->list || !text_equal(loss->text, loss[-1].text))
        step_report(step, &warning);
    step_raise(step, RC_WARNING);
    for (size_t i = 0; i < loss->path_count; i++) {
        step_say(step, MSG_FILE_KEPT, "the old file is kept as %s", loss->paths[i]);
        json_text(&step->statistics, NULL, loss->paths[i]);
        add_pattern(command, loss->paths[i], step->losses->suffix);
    }
}

void step_report_kept(struct step *step, bool has_succeeded)
{
    struct buffer command = {0};
    struct error advice;
    if (step->losses == NULL)
        return;
    json_end_all(&step->statistics);
    json_begin_array(&step->statistics, "kept");
    for (const struct loss *loss = step->losses->list;
         loss < step->losses->list + step->losses->count; loss++)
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
