#include "gathering.h"

#include "base/text.h"
#include "database/haldb/indirect_entries.h"
#include "database/haldb/load_rules.h"
#include "database/walk.h"
#include "io/lock.h"
#include "step/step.h"

#include <inttypes.h>

/* A former partition may have the name of a present one, which then stands for both. */
static bool add_scope(struct redistribution *work, const struct database *old, bool is_settled,
                      struct error *err)
{
    const struct header *header = store_header(&old->store);
    struct scope scope = partition_scope(old->dbd, header);
    if (is_settled)
        scope.segment_count = database_segment_count(old);
    if (header_is_empty(header))
        scope.codepage[0] = '\0'; /* it may have been made with any */
    return coverage_find(&work->coverage, scope.name) != NULL ||
           coverage_add(&work->coverage, &scope, err);
}

struct database *gathering_open(struct redistribution *work, size_t part, struct error *err)
{
    struct job *job = work->job;
    const bool is_settled = work->is_settled[part];
    struct database *old = database_open_prepared(
        parts_prepare(&job->parts, part, is_settled ? USE_REORGANIZATION : USE_LOAD, err), err);
    if (old == NULL ||
        (database_hand_over(old, &job->publication, err) && add_scope(work, old, is_settled, err)))
        return old;
    database_close(old);
    return NULL;
}

struct placing {
    struct redistribution *work;
    const struct codepage *codepage;
    size_t part; /* of the latest root */
};

static bool place(struct placing *placing, const struct segment *segment, struct error *err)
{
    struct redistribution *work = placing->work;
    work->sorted_bytes += segment->length;
    return (segment->type->parent != NULL ||
            partitions_place(work->partitions, segment_key(segment), placing->codepage,
                             &placing->part, err)) &&
           root_sort_add(work->sort, &(struct placed_segment){*segment, placing->part, {0}}, err);
}

static bool sort_records(struct redistribution *work, struct database *old, struct error *err)
{
    struct placing placing = {work, &old->store.codepage, 0};
    struct segment segment = {0};
    struct walk walk = {0};
    bool ok = walk_open(&walk, old, err);
    while (ok && (ok = walk_next(&walk, &segment, err)) && segment.type != NULL)
        ok = place(&placing, &segment, err);
    walk_close(&walk);
    return ok;
}

/* Whether its records are in the files of a former partition of its name, as after a new DSNPREFX.
 */
static bool is_renamed(const struct redistribution *work, const char *name)
{
    const struct inheritance *settled = &work->job->formers->settled;
    for (size_t i = 0; i < settled->count; i++)
        if (text_equal(settled->list[i].former.name, name))
            return true;
    return false;
}

/* For a partition that is replaced without being read. Any claim on its files as inputs is given
 * up. */
static bool release_files(struct redistribution *work, size_t part, bool locks, struct error *err)
{
    struct job *job = work->job;
    const char *name = work->partitions->list[part].name;
    const struct partition_letters letters = partition_letters(job->parts.dbd);
    for (const char *letter = letters.text; *letter != '\0'; letter++) {
        const struct dd_value *value = NULL;
        struct file file = {0};
        if (!dbrc_find_file(&job->step->dbrc, name, partition_dd(name, *letter).text, &value, err))
            return false;
        claim_release(&job->step->dds, value->path);
        const uint64_t deadline = dd_lock_deadline(&job->step->dds);
        while (locks && !published_open(&file, value->path, FILE_UPDATE, value->label, err) &&
               err->id != MSG_JOURNAL_LOST)
            if (!lock_should_retry(deadline, err))
                return false;
        const bool ok = !file.is_open || publication_inherit_lock(&job->publication, &file, err);
        file_close(&file);
        if (!ok)
            return false;
    }
    return true;
}

/* Files that are missing for no such reason are a loss, which a move must not make final. */
static bool gather_partition(struct redistribution *work, size_t part, struct error *err)
{
    struct step *step = work->job->step;
    const char *name = work->partitions->list[part].name;
    if (is_renamed(work, name) && formers_outrank_files(step, work->partitions->master_name, name))
        return release_files(work, part, true, err);
    struct database *old = gathering_open(work, part, err);
    const bool ok = old != NULL
                        ? sort_records(work, old, err)
                        : err->id == MSG_NOT_LOADED &&
                              (is_renamed(work, name) || partition_is_new(&step->dbrc, name)) &&
                              release_files(work, part, false, err);
    database_close(old);
    return ok;
}

static bool gather_former(struct redistribution *work, const struct recon_record *former,
                          struct error *err)
{
    struct step *step = work->job->step;
    struct database *old = database_open_former(&step->env, work->job->parts.dbd, former, err);
    const bool ok = old != NULL && add_scope(work, old, false, err) && sort_records(work, old, err);
    if (ok)
        step_say(
            step, MSG_REORGANIZATION_NOTE,
            "%" PRIu64
            " segment%s from the former partition %s; its files, such as %s, are left as they are",
            database_segment_count(old), database_segment_count(old) == 1 ? " comes" : "s come",
            former->key.name, store_label(&old->store, 0));
    database_close(old);
    return ok;
}

struct indexing {
    struct placing placing;
    const struct store *store;
    struct indirect_path path;
};

static bool add_entry(void *context, const struct segment *source, struct error *err)
{
    struct indexing *indexing = context;
    const struct indexer *indexer = indexing->placing.work->indexer;
    uint8_t entry[MAX_ENTRY_LENGTH];
    uint8_t data[MAX_ENTRY_LENGTH];
    bool has_entry = false;
    indirect_path_enter(&indexing->path, indexing->store, source);
    if (!indirect_make_entry(&indexing->path, indexer, source, entry, &has_entry, err))
        return false;
    if (!has_entry)
        return true;
    const struct segment segment = entry_as_segment(indexer->index->index_dbd, entry, data);
    return place(&indexing->placing, &segment, err);
}

static bool index_partition(struct redistribution *work, const struct part_list *indexed,
                            size_t part, struct error *err)
{
    struct step *step = work->job->step;
    if (partition_is_new(&step->dbrc, parts_name(indexed, part)))
        return true;
    struct database *database = parts_open(indexed, part, err);
    if (database == NULL)
        return false;
    struct indexing indexing = {{work, &database->store.codepage, 0}, .store = &database->store};
    const bool ok = cursor_for_each(&database->store, add_entry, &indexing, err);
    database_close(database);
    return ok;
}

/*
 * The old index is locked first, and never read, since it may be damaged. From then on no commit
 * can change what it should hold, so each partition of the database is let go as soon as it is
 * read.
 */
static bool gather_entries(struct redistribution *work, struct error *err)
{
    struct job *job = work->job;
    struct part_list indexed;
    struct scope whole = {0};
    text_copy(whole.codepage, sizeof whole.codepage, work->codepage);
    bool ok =
        coverage_add(&work->coverage, &whole, err) &&
        parts_read(&job->step->env, job->library, work->indexer->index->dbd->name, &indexed, err);
    for (size_t part = 0; ok && part < work->partitions->count; part++)
        ok = release_files(work, part, true, err);
    for (size_t part = 0; ok && part < indexed.count; part++)
        ok = index_partition(work, &indexed, part, err);
    return ok;
}

bool gathering_fill(struct redistribution *work, struct error *err)
{
    if (work->indexer != NULL)
        return gather_entries(work, err);
    for (size_t part = 0; part < work->partitions->count; part++)
        if (!work->is_settled[part] && !gather_partition(work, part, err))
            return false;
    for (size_t i = 0; i < work->job->formers->count; i++)
        if (!gather_former(work, &work->job->formers->waiting[i], err))
            return false;
    return true;
}
