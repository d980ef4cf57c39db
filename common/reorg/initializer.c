#include "reorg/initializer.h"

#include "base/text.h"
#include "database/load/loader.h"
#include "database/parts.h"
#include "io/path.h"
#include "recon/authorization.h"

#include <inttypes.h>
#include <string.h>

enum {
    BATCH_FILES = 96, /* each takes two descriptors: its shadow's, and the old file's */
    PATIENCE_SECONDS = 60
};

struct batch_entry {
    size_t index;
    struct loader *loader; /* NULL in a dry run */
    struct partition_contents old;
};

struct initializer_state {
    struct initializer *initializer;
    struct selected_master *master;
    char codepage[CODEPAGE_NAME_SIZE]; /* of any partition of that master; or empty */
    struct publication publication;
    struct batch_entry entries[BATCH_FILES];
    size_t entry_count;
};

bool initializer_select(struct initializer *initializer, const char *name, bool takes_all,
                        struct error *err)
{
    return selection_add(&initializer->selection, initializer->env, initializer->library, name,
                         takes_all, err);
}

static bool check_partition(struct environment *env, const struct dbd *master,
                            const struct partition *partition, struct error *err)
{
    struct partition_letters letters = partition_letters(master);
    for (const char *letter = letters.text; *letter != '\0'; letter++) {
        struct partition_dd dd = partition_dd(partition->name, *letter);
        const struct dd_value *file = NULL;
        if (!dbrc_authorize(env->dbrc, partition->name, dd.text, USE_LOAD, err) ||
            !dbrc_find_file(env->dbrc, partition->name, dd.text, &file, err))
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

bool initializer_check(const struct initializer *initializer, struct error *err)
{
    for (size_t number = 0; number < initializer->selection.master_count; number++) {
        const struct selected_master *master = &initializer->selection.masters[number];
        const struct partitions *partitions = &master->partitions;
        for (size_t i = 0; i < partitions->count + partitions->disabled_count; i++)
            if (master->choices[i] != CHOICE_NONE &&
                !check_partition(initializer->env, partitions->master, &partitions->list[i], err))
                return false;
    }
    return true;
}

static bool measure(const struct initializer_state *run, size_t index,
                    struct partition_contents *contents, struct error *err)
{
    const struct partition *partition = &run->master->partitions.list[index];
    struct partition_letters letters = partition_letters(run->master->partitions.master);
    *contents = (struct partition_contents){0};
    for (const char *letter = letters.text; *letter != '\0'; letter++) {
        const struct dd_value *file = NULL;
        struct file_status status;
        struct header header;
        if (!dbrc_find_file(run->initializer->env->dbrc, partition->name,
                            partition_dd(partition->name, *letter).text, &file, err))
            return false;
        if (file == NULL || file->kind != DD_PATH || !path_get_status(file->path, &status) ||
            status.size == 0)
            continue;
        contents->bytes += status.size;
        if (header_peek(file->path, &header)) {
            contents->segments += organization_count(run->master->partitions.master, &header);
        } else {
            contents->is_unreadable = true;
        }
    }
    return true;
}

/* Whether the partition is still to be initialized, by RECON as it was last read. */
static bool is_wanted(const struct initializer_state *run, size_t index)
{
    const struct partitions *partitions = &run->master->partitions;
    struct recon_record record;
    return run->master->choices[index] == CHOICE_ALWAYS ||
           (recon_get(
                &run->initializer->env->dbrc->recon->catalog,
                recon_key(RECON_PARTITION, partitions->master->name, partitions->list[index].name),
                &record) &&
            (record.flags & FLAG_INIT_NEEDED) != 0);
}

static void tell(const struct initializer_state *run, size_t index, bool is_initialized,
                 const struct partition_contents *old)
{
    const struct partitions *partitions = &run->master->partitions;
    const struct initialization entry = {partitions->master, &partitions->list[index],
                                         is_initialized, old};
    run->initializer->observer(run->initializer->observer_context, &entry);
}

static void pass_over(struct initializer_state *run, size_t index)
{
    run->master->choices[index] = CHOICE_NONE;
    sink_say(run->initializer->env->sink, MSG_PARTITION_INITIALIZED,
             "partition %s of %s has lost PINIT since the step began, and is left alone",
             run->master->partitions.list[index].name, run->master->partitions.master->name);
    tell(run, index, false, NULL);
}

static void report_entry(struct initializer_state *run, const struct batch_entry *entry)
{
    const struct partition_contents *old = &entry->old;
    bool is_done = entry->loader != NULL;
    char loss[128] = "";
    if (old->is_unreadable)
        text_append(loss, sizeof loss,
                    ", discarding %" PRIu64 " bytes whose segments cannot be counted", old->bytes);
    else if (old->segments > 0)
        text_append(loss, sizeof loss, ", discarding %" PRIu64 " segment%s in %" PRIu64 " bytes",
                    old->segments, plural(old->segments), old->bytes);
    sink_say(run->initializer->env->sink, MSG_PARTITION_INITIALIZED,
             "partition %s of %s %s initialized%s", run->master->partitions.list[entry->index].name,
             run->master->partitions.master->name, is_done ? "has been" : "would be",
             loss[0] != '\0' ? loss : "; it held no segments");
    tell(run, entry->index, is_done, old);
    run->master->choices[entry->index] = CHOICE_NONE;
    run->initializer->initialized++;
    run->initializer->discarded += old->segments;
}

/* Whoever has locked a partition with PINIT is about to clear it, so it is worth a wait. */
static struct loader *open_loader(struct initializer_state *run, size_t index, struct error *err)
{
    struct environment *env = run->initializer->env;
    const struct load_request request = {.name = run->master->partitions.list[index].name,
                                         .target.codepage =
                                             run->codepage[0] != '\0' ? run->codepage : NULL};
    const uint64_t wait_seconds = env->dds->options.wait_seconds;
    if (run->master->choices[index] == CHOICE_IF_NEEDED && run->initializer->is_patient)
        env->dds->options.wait_seconds = PATIENCE_SECONDS;
    struct loader *loader =
        loader_open(env, run->initializer->library, &request, &run->publication, err);
    env->dds->options.wait_seconds = wait_seconds;
    return loader;
}

/* PINIT is read again under the partition's lock: another job may have loaded it meanwhile. */
static bool add_entry(struct initializer_state *run, size_t index, struct error *err)
{
    struct recon *recon = run->initializer->env->dbrc->recon;
    struct batch_entry *entry = &run->entries[run->entry_count++];
    *entry = (struct batch_entry){.index = index};
    if (!recon_refresh(recon, err))
        return false;
    if (is_wanted(run, index) && !run->initializer->is_dry_run) {
        entry->loader = open_loader(run, index, err);
        if (entry->loader == NULL || !recon_refresh(recon, err))
            return false;
    }
    if (is_wanted(run, index))
        return measure(run, index, &entry->old, err) &&
               (entry->loader == NULL || loader_finish(entry->loader, err));

    const struct file *files[MAX_DATA_SETS] = {0};
    for (size_t set = 0; entry->loader != NULL && set < loader_part(entry->loader, 0)->set_count;
         set++)
        files[set] = loader_part(entry->loader, 0)->files[set];
    loader_close(entry->loader);
    for (size_t set = 0; set < MAX_DATA_SETS; set++)
        publication_withdraw(&run->publication, files[set]);
    run->entry_count--;
    pass_over(run, index);
    return true;
}

static bool record_batch(struct recon *recon, void *context, struct error *err)
{
    const struct initializer_state *run = context;
    for (const struct batch_entry *entry = run->entries; entry < run->entries + run->entry_count;
         entry++) {
        if (!is_wanted(run, entry->index))
            return fail(err, MSG_PARTITION_CHANGED,
                        "partition %s was given NOPINIT while it was being initialized",
                        run->master->partitions.list[entry->index].name);
        if (!loader_record(recon, entry->loader, err))
            return false;
    }
    return true;
}

/* Initializes the next batch of selected partitions, from `*next` on, in one commit. */
static bool run_batch(struct initializer_state *run, size_t *next, struct error *err)
{
    struct environment *env = run->initializer->env;
    const struct partitions *partitions = &run->master->partitions;
    size_t room = BATCH_FILES / strlen(partition_letters(partitions->master).text);
    bool ok = true;
    for (; ok && room > 0 && *next < partitions->count; ++*next) {
        if (run->master->choices[*next] == CHOICE_NONE)
            continue;
        sink_progress(env->sink, "initializing partitions", *next, partitions->count);
        ok = add_entry(run, *next, err);
        room--;
    }
    ok = ok && (run->entry_count == 0 || run->initializer->is_dry_run ||
                recon_update(env->dbrc->recon, &run->publication, record_batch, run, err));
    for (size_t i = 0; i < run->entry_count; i++) {
        if (ok)
            report_entry(run, &run->entries[i]);
        loader_close(run->entries[i].loader);
    }
    run->entry_count = 0;
    publication_close(&run->publication);
    return ok;
}

static bool run_master(struct initializer_state *run, struct error *err)
{
    const struct partitions *partitions = &run->master->partitions;
    size_t next = 0;
    while (next < partitions->count && run->master->choices[next] == CHOICE_NONE)
        next++;
    if (next == partitions->count) {
        sink_say(run->initializer->env->sink, MSG_PARTITION_INITIALIZED,
                 "no partition of %s needs to be initialized", partitions->master->name);
        return true;
    }
    bool ok = true;
    parts_find_codepage(run->initializer->env, partitions->master, run->codepage);
    while (ok && next < partitions->count)
        ok = run_batch(run, &next, err);
    return ok;
}

static void report_left(struct environment *env, const struct selected_master *master)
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
        sink_say(env->sink, MSG_PARTITIONS_LEFT,
                 "the step did not finish %zu partition%s of %s, starting with %s", left,
                 plural(left), master->partitions.master->name, first);
}

bool initializer_run(struct initializer *initializer, struct error *err)
{
    struct initializer_state run = {.initializer = initializer};
    bool ok = true;
    for (size_t i = 0; i < initializer->selection.master_count; i++) {
        run.master = &initializer->selection.masters[i];
        ok = ok && run_master(&run, err);
        report_left(initializer->env, run.master);
    }
    return ok;
}
