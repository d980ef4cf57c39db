/*
 * imsundo: puts back the files that a step has kept, all or none.
 *
 * A step that would lose data by replacing a file keeps that file under a longer name (dd/keep.h).
 * This program copies each kept file to a shadow of its original name, commits the shadows
 * together, and only then removes the kept files. The files that it replaces are kept in turn if
 * they may have data of their own. data_sets.c has what only database data sets need: the checks
 * against the DBD and RECON, and RECON's records.
 */
#include "base/text.h"
#include "data_sets.h"
#include "dd/claim.h"
#include "dd/keep.h"
#include "io/attributes.h"
#include "step/output/json.h"
#include "step/program.h"
#include "step/step.h"

#include <string.h>

/* The last KEPT_MARK in the file's name. It is NULL if there is none, or if no name precedes it. */
static const char *find_mark(const char *path)
{
    const char *mark = NULL;
    for (const char *at = path_name(path); (at = strstr(at, KEPT_MARK)) != NULL; at++)
        mark = at;
    return mark != path_name(path) ? mark : NULL;
}

static bool open_kept(struct step *step, struct kept_file *kept, struct error *err)
{
    const char *mark = find_mark(kept->path);
    if (mark == NULL)
        return fail(err, MSG_NOT_A_KEPT_FILE, "%s is no kept file: its name lacks " KEPT_MARK,
                    kept->path);
    const char *target = arena_copy(&step->arena, kept->path, (size_t)(mark - kept->path), err);
    kept->target = (struct dd_value){DD_PATH, target, target};
    if (target == NULL || !claim_path(&step->dds, kept->path, kept->path, CLAIM_INPUT, err) ||
        !published_settle(target, target, err) ||
        !published_open(&kept->file, kept->path, FILE_READ, kept->path, err))
        return false;
    if (!kept->file.is_open)
        return fail(err, MSG_NOT_A_KEPT_FILE,
                    "%s does not exist" HINT "it may have been put back already", kept->path);
    kept->is_data_set = path_holds_format(kept->path, &DATA_SET_FORMAT);
    return !kept->is_data_set || header_read(&kept->file, &kept->header, err);
}

/*
 * For a kept unload or SCANCOPY. We cannot tell what the file that now has its name is worth, so
 * that file is always kept in turn.
 */
static bool keep_successor(struct step *step, struct publication *publication,
                           const struct kept_file *kept, struct error *err)
{
    struct error loss;
    error_set(&loss, MSG_ONLY_COPY, "%s had been written since", kept->target.path);
    return !path_exists(kept->target.path) ||
           dd_keep_replaced(&step->dds, publication, &kept->shadow, 1, &loss, err);
}

/* The kept file is copied, not renamed, so that it stays whole until the commit is durable. */
static bool prepare(struct step *step, struct publication *publication, struct kept_files *files,
                    struct kept_file *kept, struct error *err)
{
    struct file_status status;
    struct tag_text scan;
    if (!open_kept(step, kept, err) ||
        claim_value(&step->dds, &kept->target, kept->is_data_set ? CLAIM_DATA_SET : CLAIM_OUTPUT,
                    err) == NULL)
        return false;
    kept->shadow = dd_create_claimed(&step->dds, &kept->target,
                                     kept->is_data_set ? SHADOW_EXCLUSIVE : SHADOW_SEQUENTIAL,
                                     publication, err);
    if (kept->shadow == NULL ||
        !(kept->is_data_set ? data_set_admit(step, publication, files, kept, err)
                            : keep_successor(step, publication, kept, err)))
        return false;
    if (tag_read(kept->path, TAG_SCAN, &scan))
        (void)tag_write_open(kept->shadow, TAG_SCAN, scan.text);
    const bool ok =
        (file_get_status(&kept->file, &status) || system_failure(err, "examine", kept->path)) &&
        file_copy_start(&kept->file, kept->shadow, status.size, err) &&
        (path_exists(kept->target.path) || file_copy_attributes(kept->shadow, kept->path, err)) &&
        publication_park(publication, kept->shadow, err);
    file_close(&kept->file);
    return ok;
}

static bool report_and_remove(struct step *step, const struct kept_files *files, struct error *err)
{
    json_begin_array(&step->statistics, "files");
    for (const struct kept_file *kept = files->list; kept < files->list + files->count; kept++) {
        step_say(step, MSG_DISPLACEMENT_NOTE, "%s is back as it was", kept->target.path);
        json_text(&step->statistics, NULL, kept->target.path);
    }
    json_end(&step->statistics);
    for (const struct kept_file *kept = files->list; kept < files->list + files->count; kept++) {
        if (!path_remove(kept->path, err)) {
            error_set_hint(err, "all files are back; remove the kept ones by hand");
            return false;
        }
    }
    return true;
}

static bool check_one_step(const struct step *step, struct error *err)
{
    const char *first = find_mark(step->files[0]);
    for (size_t i = 1; first != NULL && i < step->file_count; i++) {
        const char *mark = find_mark(step->files[i]);
        if (mark != NULL && !text_equal(mark, first))
            return fail(err, MSG_NOT_A_KEPT_FILE,
                        "%s and %s were kept by different steps" HINT
                        "put back one step's files at a time, the latest first, as with *%s",
                        step->files[0], step->files[i], strcmp(mark, first) > 0 ? mark : first);
    }
    return true;
}

static bool put_back(struct step *step, struct error *err)
{
    struct publication publication = {0};
    struct kept_files files = {
        .list = arena_allocate(&step->arena, step->file_count * sizeof *files.list, err)};
    bool ok = files.list != NULL && check_one_step(step, err);
    for (; ok && files.count < step->file_count; files.count++) {
        files.list[files.count].path = step->files[files.count];
        ok = prepare(step, &publication, &files, &files.list[files.count], err);
    }
    ok = ok && data_sets_publish(step, &publication, &files, err) &&
         report_and_remove(step, &files, err);
    for (size_t i = 0; i < files.count; i++)
        file_close(&files.list[i].file);
    publication_close(&publication);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {0},
};

static const struct program IMSUNDO = {
    .name = "imsundo",
    .summary = "put back the files that a step has kept",
    .operands = OPERANDS_FILES,
    .dds = DDS,
    .return_codes = "0 put back, 4 and what stood in their place is kept in turn, 8 failed",
    .example = "imsundo /srv/ims/*.kept-2026354-021500-5c01e7",
    .failure_code = RC_ERROR,
    .run = put_back,
};

int main(int argc, char **argv)
{
    return step_main(&IMSUNDO, argc, argv);
}
