#include "database/dedb/mirroring.h"

#include "base/text.h"
#include "database/definition.h"
#include "store/mirrors.h"

#include <inttypes.h>

bool mirroring_find(struct environment *env, const struct layout *layout, enum claim_kind use,
                    struct area_copies *copies, struct error *err)
{
    if (!dbrc_list_copies(env->dbrc, layout->dbd->name, layout->sets[0].dd, copies, err))
        return false;
    if (copies->count == 0) {
        dd_set_missing_data_set(env->dds, layout->sets[0].dd, err);
        return false;
    }
    for (size_t i = 0; i < copies->count; i++)
        if (!definition_claim_file(env, copies->list[i].file, copies->list[i].name, use, err))
            return false;
    return true;
}

/* A copy that is being considered. */
struct candidate {
    struct mirror mirror;
    struct header header;
    struct error fault;
    bool is_sound;
};

static bool examine(const struct dd_value *value, enum file_mode mode, struct candidate *candidate)
{
    struct mirror *mirror = &candidate->mirror;
    struct error *err = &candidate->fault;
    mirror->path = value->path;
    if (!data_set_lock_file(&mirror->file, value->path, mode, value->label, err) ||
        !header_read(&mirror->file, &candidate->header, err))
        return false;
    struct block_format format = header_block_format(&candidate->header);
    return !is_area(&candidate->header) ||
           (data_set_check_size(&mirror->file, &candidate->header, err) &&
            mirror_read_errors(mirror, &format, err));
}

static bool is_later(const struct header *one, const struct header *other)
{
    return identity_equal(&one->load, &other->load) ? one->update_count > other->update_count
                                                    : one->loaded_at > other->loaded_at;
}

/*
 * Refuses copies that disagree without one being simply behind, since no choice between them is
 * safe.
 */
static bool check_peer(struct candidate *candidate, const struct candidate *latest,
                       struct error *err)
{
    const struct header *own = &candidate->header;
    const struct header *best = &latest->header;
    const char *label = candidate->mirror.file.label;
    if (!text_equal(own->database, best->database) || !text_equal(own->dd, best->dd))
        return fail(err, MSG_WRONG_DATA_SET, "%s is %s of %s, but its copy %s is %s of %s", label,
                    own->dd, own->database, latest->mirror.file.label, best->dd, best->database);
    if (is_later(best, own))
        candidate->is_sound =
            fail(&candidate->fault, MSG_COPY_REFUSED, "%s has missed updates that %s has", label,
                 latest->mirror.file.label);
    else if (own->update_stamp != best->update_stamp || !identity_equal(&own->load, &best->load))
        return fail(err, MSG_OTHER_LOAD,
                    "%s has had other updates than its copy %s" HINT
                    "make the wrong one unavailable with CHANGE.ADS",
                    label, latest->mirror.file.label);
    return true;
}

static bool choose(struct candidate *candidates, size_t count, struct error *err)
{
    const struct candidate *latest = NULL;
    for (const struct candidate *each = candidates; each < candidates + count; each++) {
        if (!each->is_sound &&
            (each->fault.id == MSG_LOCKED || error_is_fatal(&each->fault) || count == 1)) {
            *err = each->fault;
            return false;
        }
        if (each->is_sound && (latest == NULL || is_later(&each->header, &latest->header)))
            latest = each;
    }
    if (latest == NULL) {
        *err = candidates[0].fault;
        return false;
    }
    for (size_t i = 0; i < count; i++)
        if (candidates[i].is_sound && !check_peer(&candidates[i], latest, err))
            return false;
    return true;
}

static void warn(struct environment *env, const struct error *warning)
{
    sink_alert(env->sink, warning);
    sink_degrade(env->sink, SEVERITY_WARNING);
}

static void refuse(struct environment *env, const struct candidate *candidate)
{
    struct error warning;
    error_set(&warning, MSG_COPY_REFUSED, "a copy is not used: %s", candidate->fault.text);
    warn(env, &warning);
}

bool mirroring_open(struct environment *env, const struct area_copies *copies, enum file_mode mode,
                    struct data_set *set, struct error *err)
{
    struct candidate candidates[MAX_AREA_COPIES] = {0};
    size_t count = 0;
    for (size_t i = 0; i < copies->count; i++) {
        if (!copies->list[i].is_available)
            continue;
        candidates[count].mirror.number = i;
        candidates[count].is_sound = examine(copies->list[i].file, mode, &candidates[count]);
        count++;
    }
    if (count == 0)
        return fail(err, MSG_NO_AREA_COPY,
                    "%s is unavailable in RECON, and its area has no copy that is available",
                    copies->list[0].file->label);
    set->mirrors = choose(candidates, count, err) ? allocate(sizeof *set->mirrors, err) : NULL;
    for (struct candidate *each = candidates; each < candidates + count; each++) {
        if (set->mirrors != NULL && each->is_sound) {
            set->mirrors->list[set->mirrors->count++] = each->mirror;
            continue;
        }
        if (set->mirrors != NULL)
            refuse(env, each);
        file_close(&each->mirror.file);
    }
    if (set->mirrors == NULL)
        return false;
    set->file = set->mirrors->list[0].file;
    set->path = set->mirrors->list[0].path;
    return true;
}

bool mirroring_confirm(struct environment *env, const struct layout *layout,
                       const struct area_copies *copies, struct error *err)
{
    const struct set_layout *set = &layout->sets[0];
    struct area_copies now = {0};
    if (copies->count > 0 && !dbrc_list_copies(env->dbrc, set->database, set->dd, &now, err))
        return false;
    for (size_t i = 0; i < MAX_REGISTERED_COPIES; i++) {
        const struct area_copy *old = &copies->list[i];
        if (old->is_available != now.list[i].is_available ||
            (old->is_available && !text_equal(old->file->path, now.list[i].file->path)))
            return fail(
                err, MSG_NOT_AUTHORIZED,
                "RECON's list of the data sets of area %s of %s changed while this job waited" HINT
                "run it again",
                set->dd, set->database);
    }
    return true;
}

struct missing {
    const struct set_layout *layout;
    unsigned copies;
};

static bool mark_missed(struct recon *recon, void *context, struct error *err)
{
    const struct missing *missing = context;
    return recon_mark_copies(recon, missing->layout->database, missing->layout->dd, 0,
                             missing->copies, err);
}

bool mirroring_record_missed(struct environment *env, const struct set_layout *layout,
                             const struct data_set *set, struct error *err)
{
    struct recon *recon =
        set->mirrors != NULL ? dbrc_registry(env->dbrc, layout->database, layout->dd) : NULL;
    struct missing missing = {layout, ~0U};
    struct recon_record record;
    bool is_news = false;
    if (recon == NULL)
        return true;
    for (size_t i = 0; i < set->mirrors->count; i++)
        if (!set->mirrors->list[i].is_stopped)
            missing.copies &= ~(1U << set->mirrors->list[i].number);
    struct recon_scan scan =
        recon_scan(&recon->catalog, RECON_AREA_COPY, layout->database, layout->dd);
    for (unsigned bit = 1; recon_next(&scan, &record); bit <<= 1)
        is_news = is_news || ((missing.copies & bit) != 0 && (record.flags & FLAG_MISSED) == 0);
    return !is_news || recon_update(recon, NULL, mark_missed, &missing, err);
}

void mirroring_report(struct environment *env, const struct data_set *set)
{
    for (size_t i = 0; set->mirrors != NULL && set->mirrors->count > 1 && i < set->mirrors->count;
         i++) {
        const struct mirror *mirror = &set->mirrors->list[i];
        struct error warning;
        if (mirror->is_stopped)
            error_set(&warning, MSG_COPY_FAULTY, "%s is stopped, because writes to it failed",
                      mirror->file.label);
        else if (mirror->bad_count > 0)
            error_set(&warning, MSG_COPY_FAULTY,
                      "%s lacks %zu CI%s that could not be written, such as CI %" PRIu64,
                      mirror->file.label, mirror->bad_count, plural(mirror->bad_count),
                      mirror->bad[0]);
        else if (mirror->read_errors > 0)
            error_set(&warning, MSG_COPY_FAULTY,
                      "%s is damaged or unreadable, first at CI %" PRIu64, mirror->file.label,
                      mirror->first_read_error);
        else
            continue;
        warn(env, &warning);
    }
}
