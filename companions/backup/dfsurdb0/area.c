#include "area.h"

#include "base/text.h"
#include "database/dedb/mirroring.h"
#include "io/lock.h"
#include "step/output/json.h"
#include "step/step.h"

#include <inttypes.h>

/* A mistake in a DD must not overwrite another area. */
static bool check_replaceable(const struct dd_value *file, const struct set_layout *set,
                              struct error *err)
{
    struct header header;
    if (header_peek(file->path, &header) && !text_equal(header.dd, set->dd))
        return fail(err, MSG_WRONG_DATA_SET,
                    "%s is %s of %s, not area %s" HINT
                    "name another file, or remove this one if it is no longer wanted",
                    file->label, header.dd, header.database, set->dd);
    return true;
}

bool area_target_choose(struct step *step, const struct layout *layout, struct area_target *area,
                        const struct dd_value **file, struct error *err)
{
    if (!mirroring_find(&step->env, layout, CLAIM_DATA_SET, &area->copies, err))
        return false;
    for (size_t i = 0, best = 0; i < area->copies.count; i++) {
        const struct dd *given = NULL;
        if (!dd_find_real(&step->dds, area->copies.list[i].name, &given, err))
            return false;
        size_t rank = (given != NULL ? 2U : 0U) + area->copies.list[i].is_available;
        if (rank > best) {
            best = rank;
            area->chosen = i;
        }
    }
    *file = area->copies.list[area->chosen].file;
    return check_replaceable(*file, &layout->sets[0], err);
}

/*
 * Only a lock conflict fails. A file that cannot be opened, as when its disk is gone, is passed
 * over.
 */
bool area_target_lock_others(struct step *step, struct area_target *area, struct error *err)
{
    uint64_t deadline = dd_lock_deadline(&step->dds);
    for (size_t i = 0; i < area->copies.count; i++) {
        const struct dd_value *other = area->copies.list[i].file;
        while (i != area->chosen &&
               !published_open(&area->others[i], other->path, FILE_UPDATE, other->label, err) &&
               err->id == MSG_LOCKED)
            if (!lock_should_retry(deadline, err))
                return false;
    }
    return true;
}

void area_target_report(struct step *step, const struct area_target *area)
{
    char others[MAX_REGISTERED_COPIES * NAME_SIZE] = "";
    for (size_t i = 0; i < area->copies.count; i++)
        if (i != area->chosen)
            text_append(others, sizeof others, " %s", area->copies.list[i].name);
    if (area->copies.count > 0)
        json_text(&step->statistics, "addn", area_target_name(area));
    if (area->copies.count > 1)
        step_say(step, MSG_RECON_NOTE,
                 "%s is restored and available; unavailable until dbfumri0 makes them again:%s",
                 area->copies.list[area->chosen].file->label, others);
}

void area_target_close(struct area_target *area)
{
    for (size_t i = 0; i < area->copies.count; i++)
        file_close(&area->others[i]);
}

/* A CI that could not be written has old data under a valid checksum, so only the list shows it. */
bool area_check_restored(const struct data_set *set, struct error *err)
{
    const struct block_format format = header_block_format(&set->header);
    struct mirror mirror = {.file = set->file};
    return mirror_read_errors(&mirror, &format, err) &&
           (mirror.bad_count == 0 ||
            fail(err, MSG_BLOCK_DAMAGED,
                 "%s lacks CI %" PRIu64
                 ", which could not be written, so it cannot be the base" HINT
                 "recover it from an image copy",
                 set->file.label, mirror.bad[0]));
}
