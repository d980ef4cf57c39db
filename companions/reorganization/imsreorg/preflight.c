/*
 * The space that a reorganization needs is added up for each file system: the shadows, the image
 * copies and, unless they are small, the sorts.
 *
 * A rough estimate reads only the headers, and errs on the high side. An exact one surveys the data
 * (reorg/survey.h), which takes a whole pass. So the exact one is made only if the rough one does
 * not fit, or if --if-needed or --dry-run wants the survey anyway.
 */
#include "preflight.h"

#include "database/dedb/formatter.h"
#include "dd/work_files.h"
#include "recon/former.h"
#include "schema/relations.h"
#include "store/dedb/sdep.h"
#include "store/index_entry.h"

#include <inttypes.h>

/* The most that a parent or a child takes in the sorts of a resolution, beside its keys. */
enum { RESOLUTION_RECORD = 96 };

struct volume {
    struct volume *next;
    const char *directory; /* the first that was found on this file system */
    uint64_t device;
    uint64_t needed;
};

struct estimate {
    struct step *step;
    struct reorganization *job;
    const struct thresholds *thresholds;
    bool is_exact;
    bool is_printed;
    struct volume *volumes;
    uint64_t counts[MAX_SEGMENT_TYPES + 1]; /* of the latest database, by code */
    uint64_t sorted;                        /* bytes, in all sorts together */
};

static bool add_need(struct estimate *estimate, const char *directory, uint64_t size,
                     struct error *err)
{
    struct arena *arena = &estimate->step->arena;
    struct file_status status;
    struct volume **link = &estimate->volumes;
    if (!path_get_status(directory, &status))
        return system_failure(err, "examine", directory);
    while (*link != NULL && (*link)->device != status.device)
        link = &(*link)->next;
    if (*link == NULL && (*link = arena_allocate(arena, sizeof **link, err)) != NULL)
        **link = (struct volume){.directory = arena_print(arena, err, "%s", directory),
                                 .device = status.device};
    if (*link == NULL || (*link)->directory == NULL)
        return false;
    (*link)->needed += size;
    return true;
}

static bool add_file(struct estimate *estimate, const struct dd_value *file, const char *action,
                     uint64_t size, struct error *err)
{
    struct path resolved;
    if (estimate->is_printed)
        listing_print(&estimate->step->listing, "  %-16s %15" PRIu64 " bytes  %s\n", action, size,
                      file->label);
    return path_resolve(&resolved, file->path, file->label, err) &&
           add_need(estimate, path_directory(resolved.text).text, size, err);
}

static bool add_data_set(struct estimate *estimate, const struct database *database, size_t set,
                         const char *action, uint64_t size, struct error *err)
{
    const char *copies = estimate->job->rewrite.copy_directory;
    bool ok = database->copies.count > 0 ||
              add_file(estimate, database->definition.files[set], action, size, err);
    for (size_t i = 0; ok && i < database->copies.count; i++)
        ok = !database->copies.list[i].is_available ||
             add_file(estimate, database->copies.list[i].file, action, size, err);
    return ok && (copies == NULL || add_need(estimate, copies, size, err));
}

static bool count_segment(void *context, const struct segment *segment,
                          const struct segment_location *location, struct error *err)
{
    (void)location;
    (void)err;
    ((struct estimate *)context)->counts[segment->type->code]++;
    return true;
}

/* The largest factor by which the new DBD lengthens a segment type; at least 1. */
static double growth(const struct dbd *old, const struct dbd *dbd)
{
    double most = 1;
    for (size_t code = 1; code <= old->code_count; code++) {
        const struct dbd_segment *type = dbd_find_segment(dbd, old->by_code[code]->name);
        double ratio = type != NULL && !type->is_variable
                           ? (double)type->max_length / old->by_code[code]->max_length
                           : 1;
        most = ratio > most ? ratio : most;
    }
    return most;
}

/*
 * The rough size allows for a load that fills only half of each block, and on top of that for the
 * free blocks and the free percentage of FRSPC.
 */
static uint64_t size_after(const struct estimate *estimate, const struct database *database,
                           const struct survey *survey, size_t set)
{
    const struct header *header = store_set_header(&database->store, set);
    const struct set_layout *layout = &database->store.layout.sets[set];
    const uint64_t size = header->block_count * header->block_size;
    if (estimate->is_exact || is_area(header))
        return estimate->is_exact ? survey->sizes_after[set] : size;
    return size * (layout->free_block_interval != 0 ? 4 : 2) * 100 /
           (100 - smaller(layout->free_percent, 99));
}

static bool add_indexes(struct estimate *estimate, const struct database *database,
                        const struct dbd *dbd, struct error *err)
{
    const struct rewrite *rewrite = &estimate->job->rewrite;
    struct relations relations = {0};
    bool ok = rewrite_is_by_part(rewrite) ||
              relations_add(&relations, rewrite->library, dbd, &estimate->step->arena, err);
    for (const struct secondary_index *index = relations.indexes;
         ok && index < relations.indexes + relations.index_count; index++) {
        const struct dbd_segment *source =
            dbd_find_segment(database->dbd, index->lchild->xdfld->source->name);
        const struct entry_layout layout = entry_layout_of(index->index_dbd);
        const uint64_t count = !estimate->is_exact ? database_segment_count(database)
                               : source != NULL    ? estimate->counts[source->code]
                                                   : 0;
        struct database *files =
            database_prepare(&estimate->step->env, rewrite->library, index->name, USE_READ, err);
        ok = files != NULL && add_data_set(estimate, files, 0, "rebuild",
                                           count * entry_length(&layout) * 21 / 20 +
                                               4 * (uint64_t)files->store.layout.sets[0].block_size,
                                           err);
        estimate->sorted += count * entry_length(&layout);
        database_close(files);
    }
    return ok;
}

static void add_sorts(struct estimate *estimate, const struct database *database, uint64_t size)
{
    const struct dbd *dbd = database->dbd;
    if (estimate->job->rewrite.new_dbd_count > 0 ||
        store_header(&database->store)->is_randomized_by_exit)
        estimate->sorted += size;
    for (size_t code = 1; code <= dbd->code_count && !rewrite_is_by_part(&estimate->job->rewrite);
         code++)
        if (segment_is_logical_child(dbd->by_code[code]) ||
            segment_is_logical_parent(dbd->by_code[code]))
            estimate->sorted +=
                (estimate->is_exact ? estimate->counts[code] : database_segment_count(database)) *
                (RESOLUTION_RECORD + 2 * segment_concatenated_key_length(dbd->by_code[code]));
}

static bool decide(struct estimate *estimate, const char *name, const struct survey *survey)
{
    struct step *step = estimate->step;
    json_begin_object(&step->statistics, NULL);
    bool is_needed = verdict_report(step, name, survey, estimate->thresholds);
    json_end(&step->statistics);
    return is_needed;
}

/* An area gets the size that its new AREA statement gives, and its SDEP part keeps its size. */
static bool add_new_area(struct estimate *estimate, const struct dbd *dbd, size_t area,
                         struct error *err)
{
    const struct rewrite *rewrite = &estimate->job->rewrite;
    struct layout layout;
    struct area_copies copies;
    layout_plan_area(&layout, dbd, area);
    bool ok =
        dbrc_list_copies(&estimate->step->dbrc, dbd->name, dbd->data_sets[area].dd, &copies, err);
    uint64_t size = 0;
    for (size_t i = 0; ok && i < copies.count; i++) {
        const struct dd_value *file = copies.list[i].file;
        struct header old;
        if (!copies.list[i].is_available || file->path == NULL)
            continue;
        const uint64_t ring =
            header_peek(file->path, &old) && is_area(&old) && area_is_plausible(&old)
                ? sdep_capacity(&old) * old.block_size
                : 0;
        size = area_direct_size(&layout) + (layout.sequential_code == 0 ? 0
                                            : ring > 0                  ? ring
                                                                        : DEFAULT_SEQUENTIAL_SIZE);
        ok = add_file(estimate, file, "reorganize", size, err);
    }
    return ok && (rewrite->copy_directory == NULL ||
                  add_need(estimate, rewrite->copy_directory, size, err));
}

/* `is_chosen` is NULL for a database that is reorganized whatever its survey shows. */
static bool add_reorganized(struct estimate *estimate, struct database *database, const char *name,
                            bool *is_chosen, struct error *err)
{
    const struct rewrite *rewrite = &estimate->job->rewrite;
    struct survey survey = {.observer = count_segment, .context = estimate};
    const struct dbd *dbd =
        definition_require_dbd(&estimate->step->env, rewrite->library, database->dbd->name, err);
    uint64_t total = 0;
    memset(estimate->counts, 0, sizeof estimate->counts);
    if (dbd == NULL || (estimate->is_exact && !survey_database(database, &survey, err)))
        return false;
    if (is_chosen != NULL && estimate->thresholds != NULL &&
        !(*is_chosen = decide(estimate, name, &survey)))
        return true;
    for (size_t set = 0; set < database->store.layout.set_count; set++) {
        uint64_t size = (uint64_t)((double)size_after(estimate, database, &survey, set) *
                                   growth(database->dbd, dbd));
        if (set == 0 && dbd->randomizer.blocks > database->dbd->randomizer.blocks)
            size = larger(size, (uint64_t)dbd->randomizer.blocks *
                                    store_header(&database->store)->block_size);
        if (!reorganization_reloads_areas(estimate->job) &&
            !add_data_set(estimate, database, set, "reorganize", size, err))
            return false;
        total += size;
    }
    add_sorts(estimate, database, total);
    return add_indexes(estimate, database, dbd, err);
}

static bool add_relative(struct estimate *estimate, const struct planned_database *planned,
                         struct error *err)
{
    const struct rewrite *rewrite = &estimate->job->rewrite;
    struct database *database =
        database_open(&estimate->step->env, rewrite->old_library, planned->name, err);
    bool ok = database != NULL && (planned->role == ROLE_SCANNED ||
                                   add_reorganized(estimate, database, planned->name, NULL, err));
    for (size_t set = 0;
         ok && planned->role == ROLE_SCANNED && set < database->store.layout.set_count; set++) {
        const struct header *header = store_set_header(&database->store, set);
        ok = add_data_set(estimate, database, set, "update a copy",
                          header->block_count * header->block_size, err);
        estimate->sorted += header->segment_count * RESOLUTION_RECORD;
    }
    database_close(database);
    return ok;
}

static uint64_t size_of(const char *path)
{
    struct file_status status;
    return path_get_status(path, &status) ? status.size : 0;
}

/*
 * Where the records will go is not known without reading them. So each file is assumed to keep its
 * size, plus an equal share of the former partitions.
 */
static bool add_redistributed(struct estimate *estimate, size_t part, struct error *err)
{
    const struct rewrite *rewrite = &estimate->job->rewrite;
    const struct redistribution *work = &estimate->job->redistribution;
    const struct partition_letters letters = partition_letters(rewrite->parts.dbd);
    const char *name = parts_name(&rewrite->parts, part);
    for (const char *letter = letters.text; *letter != '\0'; letter++) {
        const struct dd_value *file = NULL;
        if (!dbrc_find_file(&estimate->step->dbrc, name, partition_dd(name, *letter).text, &file,
                            err))
            return false;
        uint64_t size = size_of(file->path);
        for (size_t i = 0; i < work->formers.count; i++) {
            const char *path =
                former_path(estimate->step->dbrc.recon, &work->formers.waiting[i], *letter, err);
            if (path == NULL)
                return false;
            size += size_of(path) / rewrite->parts.count;
        }
        estimate->sorted += work->moves.keeps_records[part] ? 0 : size;
        if (!add_file(estimate, file,
                      work->moves.indexer != NULL       ? "rebuild"
                      : work->moves.keeps_records[part] ? "reorganize"
                                                        : "redistribute",
                      size, err) ||
            (rewrite->copy_directory != NULL &&
             !add_need(estimate, rewrite->copy_directory, size, err)))
            return false;
    }
    return true;
}

static bool add_part(struct estimate *estimate, size_t part, struct error *err)
{
    const struct rewrite *rewrite = &estimate->job->rewrite;
    struct database *database = parts_open(&rewrite->parts, part, err);
    const bool ok =
        database != NULL && add_reorganized(estimate, database, parts_name(&rewrite->parts, part),
                                            &estimate->job->is_chosen[part], err);
    database_close(database);
    return ok;
}

static bool add_all(struct estimate *estimate, struct error *err)
{
    const struct reorganization *job = estimate->job;
    const struct rewrite *rewrite = &job->rewrite;
    struct sort_plan plan = {0};
    bool ok = true;
    estimate->volumes = NULL;
    estimate->sorted = 0;
    for (size_t part = 0; ok && part < rewrite->parts.count; part++)
        ok = !job->is_chosen[part] ||
             (job->redistribution.is_needed ? add_redistributed : add_part)(estimate, part, err);
    for (size_t i = 0;
         ok && reorganization_reloads_areas(job) && i < rewrite->new_dbds->dbd->data_set_count; i++)
        ok = add_new_area(estimate, rewrite->new_dbds->dbd, i, err);
    for (size_t i = 1; ok && job->is_chosen[0] && i < job->family.database_count; i++)
        ok = add_relative(estimate, &job->family.databases[i], err);
    ok = ok && dd_find_work_directories(&estimate->step->dds, &plan, err);
    for (size_t i = 0;
         ok && estimate->sorted > estimate->step->env.memory / 8 && i < plan.directory_count; i++)
        ok = add_need(estimate, plan.directories[i], estimate->sorted / plan.directory_count, err);
    return ok;
}

static bool check_room(const struct estimate *estimate, struct error *err)
{
    for (const struct volume *volume = estimate->volumes; volume != NULL; volume = volume->next) {
        const uint64_t available = path_free_space(volume->directory);
        if (volume->needed > available)
            return fail(err, MSG_SPACE_SHORT,
                        "the file system of %s has %" PRIu64
                        " bytes free, but the reorganization needs about %" PRIu64,
                        volume->directory, available, volume->needed);
    }
    return true;
}

static void print_room(const struct estimate *estimate)
{
    struct step *step = estimate->step;
    json_begin_array(&step->statistics, "space");
    for (const struct volume *volume = estimate->volumes; volume != NULL; volume = volume->next) {
        const uint64_t available = path_free_space(volume->directory);
        step_say(step, MSG_REORGANIZATION_NOTE,
                 "the file system of %s needs about %" PRIu64 " bytes%s, and has %" PRIu64 " free",
                 volume->directory, volume->needed,
                 estimate->job->rewrite.copy_directory != NULL ? ", image copies included" : "",
                 available);
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "directory", volume->directory);
        json_number(&step->statistics, "needed", volume->needed);
        json_number(&step->statistics, "free", available);
        json_end(&step->statistics);
    }
    json_end(&step->statistics);
}

bool preflight_check(struct step *step, struct reorganization *job,
                     const struct thresholds *thresholds, bool is_dry_run, struct error *err)
{
    struct estimate estimate = {.step = step,
                                .job = job,
                                .thresholds = thresholds,
                                .is_exact = thresholds != NULL || is_dry_run,
                                .is_printed = is_dry_run};
    if (thresholds != NULL)
        json_begin_array(&step->statistics, "surveys");
    bool ok = add_all(&estimate, err);
    if (thresholds != NULL)
        json_end(&step->statistics);
    if (ok && !estimate.is_exact && !check_room(&estimate, err)) {
        estimate.is_exact = true;
        ok = add_all(&estimate, err);
    }
    if (ok && is_dry_run)
        print_room(&estimate);
    return ok && check_room(&estimate, err);
}
