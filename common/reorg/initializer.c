#include "reorg/initializer.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "database/division.h"
#include "database/loader.h"
#include "io/path.h"
#include "recon/authorization.h"
#include "reorg/selection.h"

enum {
    BATCH_FILES = 96, /* each takes two descriptors: its shadow's, and the old file's */
    PATIENCE_SECONDS = 60
};

/* What the data sets of a partition hold. */
struct contents {
    uint64_t segments;
    uint64_t bytes;
    bool is_unreadable;
};

struct member {
    size_t index;
    struct loader *loader; /* NULL in a dry run */
    struct contents old;
};

struct run {
    const struct initializer *initializer;
    struct selected_master *master;
    char codepage[CODEPAGE_NAME_SIZE]; /* of any partition of that master; or empty */
    struct publication publication;
    struct member members[BATCH_FILES];
    size_t member_count;
    uint64_t initialized;
    uint64_t discarded;
};

static bool check_partition(struct step *step, const struct dbd *master,
                            const struct partition *partition, struct error *err)
{
    struct partition_letters letters = partition_letters(master);
    for (const char *letter = letters.text; *letter != '\0'; letter++) {
        struct partition_dd dd = partition_dd(partition->name, *letter);
        const struct dd_value *file = NULL;
        if (!dbrc_authorize(step, partition->name, dd.text, USE_LOAD, err) ||
            !dbrc_find_file(step, partition->name, dd.text, &file, err))
            return false;
        if (file != NULL && file->kind == DD_PATH &&
            !path_is_directory(path_directory(file->path).text))
            return fail(err, MSG_IO,
                        "the directory of %s does not exist" HINT
                        "make it, or give CHANGE.PART DBD(%s) PART(%s) another DSNPREFX",
                        file->label, master->name, partition->name);
    }
    return true;
}

static bool check_selected(const struct initializer *initializer, struct error *err)
{
    for (size_t number = 0; number < initializer->master_count; number++) {
        const struct selected_master *master = &initializer->masters[number];
        const struct partitions *partitions = &master->partitions;
        for (size_t i = 0; i < partitions->count + partitions->disabled_count; i++)
            if (master->choices[i] != CHOICE_NONE &&
                !check_partition(initializer->step, partitions->master, &partitions->list[i], err))
                return false;
    }
    return true;
}

static bool measure(const struct run *run, size_t index, struct contents *contents,
                    struct error *err)
{
    const struct partition *partition = &run->master->partitions.list[index];
    struct partition_letters letters = partition_letters(run->master->partitions.master);
    *contents = (struct contents){0};
    for (const char *letter = letters.text; *letter != '\0'; letter++) {
        const struct dd_value *file = NULL;
        struct file_status status;
        struct header header;
        if (!dbrc_find_file(run->initializer->step, partition->name,
                            partition_dd(partition->name, *letter).text, &file, err))
            return false;
        if (file == NULL || file->kind != DD_PATH || !path_get_status(file->path, &status) ||
            status.size == 0)
            continue;
        contents->bytes += status.size;
        if (header_peek(file->path, &header)) {
            bool is_index = run->master->partitions.master->access == ACCESS_PSINDEX;
            contents->segments += is_index ? header.tree.entry_count : header.segment_count;
        } else {
            contents->is_unreadable = true;
        }
    }
    return true;
}

/* By RECON as it was last read. */
static bool is_wanted(const struct run *run, size_t index)
{
    const struct partitions *partitions = &run->master->partitions;
    struct recon_record record;
    return run->master->choices[index] == CHOICE_ALWAYS ||
           (recon_get(
                &run->initializer->step->recon->catalog,
                recon_key(RECON_PARTITION, partitions->master->name, partitions->list[index].name),
                &record) &&
            (record.flags & FLAG_INIT_NEEDED) != 0);
}

static struct json *begin_entry(const struct run *run, size_t index, bool is_initialized)
{
    struct json *json = &run->initializer->step->statistics;
    json_begin_object(json, NULL);
    json_text(json, "database", run->master->partitions.master->name);
    json_text(json, "partition", run->master->partitions.list[index].name);
    json_number(json, "id", run->master->partitions.list[index].id);
    json_boolean(json, "initialized", is_initialized);
    return json;
}

static void pass_over(struct run *run, size_t index)
{
    run->master->choices[index] = CHOICE_NONE;
    step_say(run->initializer->step, MSG_PARTITION_INITIALIZED,
             "partition %s of %s has lost PINIT since the step began, and is left alone",
             run->master->partitions.list[index].name, run->master->partitions.master->name);
    json_end(begin_entry(run, index, false));
}

static void report_member(struct run *run, const struct member *member)
{
    const struct contents *old = &member->old;
    bool is_done = member->loader != NULL;
    char loss[128] = "";
    if (old->is_unreadable)
        text_append(loss, sizeof loss,
                    ", discarding %" PRIu64 " bytes whose segments cannot be counted", old->bytes);
    else if (old->segments > 0)
        text_append(loss, sizeof loss, ", discarding %" PRIu64 " segment%s in %" PRIu64 " bytes",
                    old->segments, plural(old->segments), old->bytes);
    step_say(run->initializer->step, MSG_PARTITION_INITIALIZED,
             "partition %s of %s %s initialized%s",
             run->master->partitions.list[member->index].name, run->master->partitions.master->name,
             is_done ? "has been" : "would be", loss[0] != '\0' ? loss : "; it held no segments");
    struct json *json = begin_entry(run, member->index, is_done);
    json_number(json, "old_segments", old->segments);
    json_number(json, "old_bytes", old->bytes);
    json_boolean(json, "was_readable", !old->is_unreadable);
    json_end(json);
    run->master->choices[member->index] = CHOICE_NONE;
    run->initialized++;
    run->discarded += old->segments;
}

/* Whoever holds a partition with PINIT is about to clear it, so that wait needs no --wait. */
static struct loader *open_loader(struct run *run, size_t index, struct error *err)
{
    struct step *step = run->initializer->step;
    const struct load_request request = {.name = run->master->partitions.list[index].name,
                                         .codepage =
                                             run->codepage[0] != '\0' ? run->codepage : NULL};
    uint64_t wait_seconds = step->wait_seconds;
    if (run->master->choices[index] == CHOICE_IF_NEEDED && step_option(step, "wait") == NULL)
        step->wait_seconds = PATIENCE_SECONDS;
    struct loader *loader =
        loader_open(step, run->initializer->library, &request, &run->publication, err);
    step->wait_seconds = wait_seconds;
    return loader;
}

/* The flag is read again under the partition's lock: another job may have loaded it meanwhile. */
static bool add_member(struct run *run, size_t index, struct error *err)
{
    struct recon *recon = run->initializer->step->recon;
    struct member *member = &run->members[run->member_count++];
    *member = (struct member){.index = index};
    if (!recon_refresh(recon, err))
        return false;
    if (is_wanted(run, index) && !run->initializer->is_dry_run) {
        member->loader = open_loader(run, index, err);
        if (member->loader == NULL || !recon_refresh(recon, err))
            return false;
    }
    if (is_wanted(run, index))
        return measure(run, index, &member->old, err) &&
               (member->loader == NULL || loader_finish(member->loader, err));

    const struct file *files[MAX_DATA_SETS] = {0};
    for (size_t set = 0; member->loader != NULL && set < loader_set_count(member->loader); set++)
        files[set] = loader_file(member->loader, set);
    loader_close(member->loader);
    for (size_t set = 0; set < MAX_DATA_SETS; set++)
        publication_withdraw(&run->publication, files[set]);
    run->member_count--;
    pass_over(run, index);
    return true;
}

static bool record_batch(struct recon *recon, void *context, struct error *err)
{
    const struct run *run = context;
    for (const struct member *member = run->members; member < run->members + run->member_count;
         member++) {
        if (!is_wanted(run, member->index))
            return fail(err, MSG_PARTITION_CHANGED,
                        "partition %s was given NOPINIT while it was being initialized",
                        run->master->partitions.list[member->index].name);
        if (!loader_record(recon, member->loader, err))
            return false;
    }
    return true;
}

/* Deals with some of the selected partitions from `*next` on. */
static bool run_batch(struct run *run, size_t *next, struct error *err)
{
    struct step *step = run->initializer->step;
    const struct partitions *partitions = &run->master->partitions;
    size_t room = BATCH_FILES / strlen(partition_letters(partitions->master).text);
    bool ok = true;
    for (; ok && room > 0 && *next < partitions->count; ++*next) {
        if (run->master->choices[*next] == CHOICE_NONE)
            continue;
        listing_progress(&step->listing, "initializing partitions", *next, partitions->count);
        ok = add_member(run, *next, err);
        room--;
    }
    ok = ok && (run->member_count == 0 || run->initializer->is_dry_run ||
                recon_update(step->recon, &run->publication, record_batch, run, err));
    for (size_t i = 0; i < run->member_count; i++) {
        if (ok)
            report_member(run, &run->members[i]);
        loader_close(run->members[i].loader);
    }
    run->member_count = 0;
    publication_close(&run->publication);
    listing_flush(&step->listing);
    return ok;
}

static bool run_master(struct run *run, struct error *err)
{
    const struct partitions *partitions = &run->master->partitions;
    size_t next = 0;
    while (next < partitions->count && run->master->choices[next] == CHOICE_NONE)
        next++;
    if (next == partitions->count) {
        step_say(run->initializer->step, MSG_PARTITION_INITIALIZED,
                 "no partition of %s needs to be initialized", partitions->master->name);
        return true;
    }
    bool ok = true;
    division_find_codepage(run->initializer->step, partitions->master, run->codepage);
    while (ok && next < partitions->count)
        ok = run_batch(run, &next, err);
    return ok;
}

static void report_left(struct step *step, const struct selected_master *master)
{
    const char *first = NULL;
    size_t left = 0;
    for (size_t i = master->partitions.count; i-- > 0;) {
        if (master->choices[i] == CHOICE_NONE)
            continue;
        first = master->partitions.list[i].name;
        left++;
    }
    if (left > 0)
        step_say(step, MSG_PARTITIONS_LEFT,
                 "the step did not finish %zu partition%s of %s, starting with %s", left,
                 plural(left), master->partitions.master->name, first);
}

bool initializer_run(struct initializer *initializer, struct error *err)
{
    struct step *step = initializer->step;
    struct run run = {.initializer = initializer};
    if (!check_selected(initializer, err))
        return false;
    bool ok = true;
    json_begin_array(&step->statistics, "partitions");
    for (size_t i = 0; i < initializer->master_count; i++) {
        run.master = &initializer->masters[i];
        ok = ok && run_master(&run, err);
        report_left(step, run.master);
    }
    json_end(&step->statistics);
    json_number(&step->statistics, "partitions_initialized",
                initializer->is_dry_run ? 0 : run.initialized);
    json_number(&step->statistics, "segments_discarded",
                initializer->is_dry_run ? 0 : run.discarded);
    const char *mood = initializer->is_dry_run ? " TO BE" : "";
    listing_print(&step->listing,
                  "\nPARTITIONS%s INITIALIZED=%" PRIu64 "\nSEGMENTS%s DISCARDED=%" PRIu64 "\n\n",
                  mood, run.initialized, mood, run.discarded);
    return ok;
}
