#include "outlook.h"

#include "database/dedb/formatter.h"
#include "dd/work_files.h"
#include "recon/former.h"
#include "redistribution.h"
#include "schema/relations.h"
#include "store/dedb/sdep.h"
#include "store/index_entry.h"

#include <inttypes.h>

/* The most that a parent or a child takes in the sorts of a resolution, beside its keys. */
enum { RESOLUTION_RECORD = 96 };

struct volume {
    struct volume *next;
    const char *directory; /* the first on it */
    uint64_t device;
    uint64_t needed;
};

/* A rough one needs no pass over the data, and errs on the high side. */
struct outlook {
    struct job *job;
    const struct thresholds *thresholds;
    bool is_exact;
    bool is_printed;
    struct volume *volumes;
    uint64_t counts[MAX_SEGMENT_TYPES + 1]; /* of the latest database, by code */
    uint64_t sorted;
};

static bool add_need(struct outlook *outlook, const char *directory, uint64_t size,
                     struct error *err)
{
    struct arena *arena = &outlook->job->step->arena;
    struct file_status status;
    struct volume **link = &outlook->volumes;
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

static bool add_file(struct outlook *outlook, const struct dd_value *file, const char *action,
                     uint64_t size, struct error *err)
{
    struct path resolved;
    if (outlook->is_printed)
        listing_print(&outlook->job->step->listing, "  %-16s %15" PRIu64 " bytes  %s\n", action,
                      size, file->label);
    return path_resolve(&resolved, file->path, file->label, err) &&
           add_need(outlook, path_directory(resolved.text).text, size, err);
}

static bool add_data_set(struct outlook *outlook, const struct database *database, size_t set,
                         const char *action, uint64_t size, struct error *err)
{
    const char *copies = outlook->job->copy_directory;
    bool ok = database->copies.count > 0 ||
              add_file(outlook, database->definition.files[set], action, size, err);
    for (size_t i = 0; ok && i < database->copies.count; i++)
        ok = !database->copies.list[i].is_available ||
             add_file(outlook, database->copies.list[i].file, action, size, err);
    return ok && (copies == NULL || add_need(outlook, copies, size, err));
}

static bool count_segment(void *context, const struct segment *segment, const struct berth *berth,
                          struct error *err)
{
    (void)berth;
    (void)err;
    ((struct outlook *)context)->counts[segment->type->code]++;
    return true;
}

/* How much longer the new DBD makes the segments that it lengthens most. */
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

/* A load may leave half of each block empty, and then FRSPC's part. */
static uint64_t size_after(const struct outlook *outlook, const struct database *database,
                           const struct survey *survey, size_t set)
{
    const struct header *header = store_set_header(&database->store, set);
    const struct set_layout *layout = &database->store.layout.sets[set];
    const uint64_t size = header->block_count * header->block_size;
    if (outlook->is_exact || is_area(header))
        return outlook->is_exact ? survey->sizes_after[set] : size;
    return size * (layout->free_block_interval != 0 ? 4 : 2) * 100 /
           (100 - smaller(layout->free_percent, 99));
}

static bool add_indexes(struct outlook *outlook, const struct database *database,
                        const struct dbd *dbd, struct error *err)
{
    struct job *job = outlook->job;
    struct relations relations = {0};
    bool ok =
        job_is_divided(job) || relations_add(&relations, job->library, dbd, &job->step->arena, err);
    for (const struct secondary_index *index = relations.indexes;
         ok && index < relations.indexes + relations.index_count; index++) {
        const struct dbd_segment *source =
            dbd_find_segment(database->dbd, index->lchild->xdfld->source->name);
        const struct entry_layout layout = entry_layout_of(index->index_dbd);
        const uint64_t count = !outlook->is_exact ? database_segment_count(database)
                               : source != NULL   ? outlook->counts[source->code]
                                                  : 0;
        struct database *files =
            database_prepare(&job->step->env, job->library, index->name, USE_READ, err);
        ok = files != NULL && add_data_set(outlook, files, 0, "rebuild",
                                           count * entry_length(&layout) * 21 / 20 +
                                               4 * (uint64_t)files->store.layout.sets[0].block_size,
                                           err);
        outlook->sorted += count * entry_length(&layout);
        database_close(files);
    }
    return ok;
}

static void add_sorts(struct outlook *outlook, const struct database *database, uint64_t size)
{
    const struct dbd *dbd = database->dbd;
    if (outlook->job->source_count > 0 || store_header(&database->store)->is_randomized_by_exit)
        outlook->sorted += size;
    for (size_t code = 1; code <= dbd->code_count && !job_is_divided(outlook->job); code++)
        if (segment_is_logical_child(dbd->by_code[code]) ||
            segment_is_logical_parent(dbd->by_code[code]))
            outlook->sorted +=
                (outlook->is_exact ? outlook->counts[code] : database_segment_count(database)) *
                (RESOLUTION_RECORD + 2 * segment_concatenated_key_length(dbd->by_code[code]));
}

static bool decide(struct outlook *outlook, const char *name, const struct survey *survey)
{
    struct step *step = outlook->job->step;
    json_begin_object(&step->statistics, NULL);
    bool is_needed = verdict_report(step, name, survey, outlook->thresholds);
    json_end(&step->statistics);
    return is_needed;
}

/* An area has the size that its new statement gives it, and keeps that of its SDEP part. */
static bool add_new_area(struct outlook *outlook, const struct dbd *dbd, size_t area,
                         struct error *err)
{
    struct job *job = outlook->job;
    struct layout layout;
    struct area_copies copies;
    layout_plan_area(&layout, dbd, area);
    bool ok = dbrc_list_copies(&job->step->dbrc, dbd->name, dbd->data_sets[area].dd, &copies, err);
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
        ok = add_file(outlook, file, "reorganize", size, err);
    }
    return ok && (job->copy_directory == NULL || add_need(outlook, job->copy_directory, size, err));
}

static bool has_new_areas(const struct job *job)
{
    return job->parts.dbd->access == ACCESS_DEDB && job->source_count > 0;
}

/* `is_chosen` is NULL for one that is reorganized whatever its figures. */
static bool add_reorganized(struct outlook *outlook, struct database *database, const char *name,
                            bool *is_chosen, struct error *err)
{
    struct job *job = outlook->job;
    struct survey survey = {.observer = count_segment, .context = outlook};
    const struct dbd *dbd =
        definition_require_dbd(&job->step->env, job->library, database->dbd->name, err);
    uint64_t total = 0;
    memset(outlook->counts, 0, sizeof outlook->counts);
    if (dbd == NULL || (outlook->is_exact && !survey_database(database, &survey, err)))
        return false;
    if (is_chosen != NULL && outlook->thresholds != NULL &&
        !(*is_chosen = decide(outlook, name, &survey)))
        return true;
    for (size_t set = 0; set < database->store.layout.set_count; set++) {
        uint64_t size = (uint64_t)((double)size_after(outlook, database, &survey, set) *
                                   growth(database->dbd, dbd));
        if (set == 0 && dbd->randomizer.blocks > database->dbd->randomizer.blocks)
            size = larger(size, (uint64_t)dbd->randomizer.blocks *
                                    store_header(&database->store)->block_size);
        if (!has_new_areas(job) && !add_data_set(outlook, database, set, "reorganize", size, err))
            return false;
        total += size;
    }
    add_sorts(outlook, database, total);
    return add_indexes(outlook, database, dbd, err);
}

static bool add_relative(struct outlook *outlook, const struct planned_database *planned,
                         struct error *err)
{
    struct job *job = outlook->job;
    struct database *database =
        database_open(&job->step->env, job->old_library, planned->name, err);
    bool ok = database != NULL && (planned->role == ROLE_SCANNED ||
                                   add_reorganized(outlook, database, planned->name, NULL, err));
    for (size_t set = 0;
         ok && planned->role == ROLE_SCANNED && set < database->store.layout.set_count; set++) {
        const struct header *header = store_set_header(&database->store, set);
        ok = add_data_set(outlook, database, set, "update a copy",
                          header->block_count * header->block_size, err);
        outlook->sorted += header->segment_count * RESOLUTION_RECORD;
    }
    database_close(database);
    return ok;
}

static uint64_t size_of(const char *path)
{
    struct file_status status;
    return path_get_status(path, &status) ? status.size : 0;
}

/* Where the records will go is not known without reading them, so each file is taken to keep its
 * size. */
static bool add_redistributed(struct outlook *outlook, size_t part, struct error *err)
{
    struct job *job = outlook->job;
    const struct redistribution *work = job->redistribution;
    const struct partition_letters letters = partition_letters(job->parts.dbd);
    const char *name = parts_name(&job->parts, part);
    for (const char *letter = letters.text; *letter != '\0'; letter++) {
        const struct dd_value *file = NULL;
        if (!dbrc_find_file(&job->step->dbrc, name, partition_dd(name, *letter).text, &file, err))
            return false;
        uint64_t size = size_of(file->path);
        for (size_t i = 0; i < work->job->formers->count; i++) {
            const char *path =
                former_path(job->step->dbrc.recon, &work->job->formers->waiting[i], *letter, err);
            if (path == NULL)
                return false;
            size += size_of(path) / job->parts.count;
        }
        outlook->sorted += work->is_settled[part] ? 0 : size;
        if (!add_file(outlook, file,
                      work->indexer != NULL    ? "rebuild"
                      : work->is_settled[part] ? "reorganize"
                                               : "redistribute",
                      size, err) ||
            (job->copy_directory != NULL && !add_need(outlook, job->copy_directory, size, err)))
            return false;
    }
    return true;
}

static bool add_part(struct outlook *outlook, size_t part, struct error *err)
{
    struct job *job = outlook->job;
    struct database *database = parts_open(&job->parts, part, err);
    const bool ok =
        database != NULL && add_reorganized(outlook, database, parts_name(&job->parts, part),
                                            &job->is_chosen[part], err);
    database_close(database);
    return ok;
}

static bool add_all(struct outlook *outlook, struct error *err)
{
    struct job *job = outlook->job;
    struct sort_plan plan = {0};
    bool ok = true;
    outlook->volumes = NULL;
    outlook->sorted = 0;
    for (size_t part = 0; ok && part < job->parts.count; part++)
        ok = !job->is_chosen[part] ||
             (job->redistribution != NULL ? add_redistributed : add_part)(outlook, part, err);
    for (size_t i = 0; ok && has_new_areas(job) && i < job->sources->dbd->data_set_count; i++)
        ok = add_new_area(outlook, job->sources->dbd, i, err);
    for (size_t i = 1; ok && job->is_chosen[0] && i < job->control.database_count; i++)
        ok = add_relative(outlook, &job->control.databases[i], err);
    ok = ok && dd_find_work_directories(&job->step->dds, &plan, err);
    for (size_t i = 0;
         ok && outlook->sorted > job->step->env.memory / 8 && i < plan.directory_count; i++)
        ok = add_need(outlook, plan.directories[i], outlook->sorted / plan.directory_count, err);
    return ok;
}

static bool check_room(const struct outlook *outlook, struct error *err)
{
    for (const struct volume *volume = outlook->volumes; volume != NULL; volume = volume->next) {
        const uint64_t available = path_free_space(volume->directory);
        if (volume->needed > available)
            return fail(err, MSG_SPACE_SHORT,
                        "the file system of %s has %" PRIu64
                        " bytes free, but the reorganization needs about %" PRIu64,
                        volume->directory, available, volume->needed);
    }
    return true;
}

static void print_room(const struct outlook *outlook)
{
    struct step *step = outlook->job->step;
    json_begin_array(&step->statistics, "space");
    for (const struct volume *volume = outlook->volumes; volume != NULL; volume = volume->next) {
        const uint64_t available = path_free_space(volume->directory);
        step_say(step, MSG_REORGANIZATION_NOTE,
                 "the file system of %s needs about %" PRIu64 " bytes%s, and has %" PRIu64 " free",
                 volume->directory, volume->needed,
                 outlook->job->copy_directory != NULL ? ", image copies included" : "", available);
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "directory", volume->directory);
        json_number(&step->statistics, "needed", volume->needed);
        json_number(&step->statistics, "free", available);
        json_end(&step->statistics);
    }
    json_end(&step->statistics);
}

bool outlook_check(struct job *job, const struct thresholds *thresholds, bool is_dry_run,
                   struct error *err)
{
    struct outlook outlook = {.job = job,
                              .thresholds = thresholds,
                              .is_exact = thresholds != NULL || is_dry_run,
                              .is_printed = is_dry_run};
    if (thresholds != NULL)
        json_begin_array(&job->step->statistics, "surveys");
    bool ok = add_all(&outlook, err);
    if (thresholds != NULL)
        json_end(&job->step->statistics);
    if (ok && !outlook.is_exact && !check_room(&outlook, err)) {
        outlook.is_exact = true;
        ok = add_all(&outlook, err);
    }
    if (ok && is_dry_run)
        print_room(&outlook);
    return ok && check_room(&outlook, err);
}
