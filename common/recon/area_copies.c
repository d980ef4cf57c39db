#include "recon/area_copies.h"

#include "base/text.h"
#include "recon/location.h"

/*
 * Refuses a DD with the area's own name, unless that is also an ADDN. The DD would be ignored, and
 * the job would use other files than its author meant.
 */
static bool check_no_area_dd(struct dbrc *dbrc, const char *area, const struct area_copies *copies,
                             struct error *err)
{
    const struct dd *given = NULL;
    for (size_t i = 0; i < copies->count; i++)
        if (text_equal(copies->list[i].name, area))
            return true;
    return dd_find_real(dbrc->dds, area, &given, err) &&
           (given == NULL ||
            fail(err, MSG_DSN_DIFFERS,
                 "%s is given, but a registered area has only the DD names of its data sets" HINT
                 "leave it out, or use an ADDN such as %s",
                 given->values[0].label, copies->list[0].name));
}

bool dbrc_list_copies(struct dbrc *dbrc, const char *database, const char *area,
                      struct area_copies *copies, struct error *err)
{
    struct recon *recon = NULL;
    struct recon_record record;
    *copies = (struct area_copies){0};
    if (!recon_find(dbrc, &recon, err))
        return false;
    const bool is_registered =
        recon != NULL &&
        recon_get(&recon->catalog, recon_key(RECON_DATA_SET, database, area), &record);
    if (!is_registered || (record.flags & FLAG_FAST_PATH) == 0) {
        const struct dd_value **file = &copies->list[0].file;
        text_copy(copies->list[0].name, NAME_SIZE, area);
        copies->list[0].is_available = true;
        bool ok = is_registered ? dbrc_find_registered(recon, &record, area, file, err)
                                : dbrc_find_unregistered(dbrc, area, file, err);
        copies->count = *file != NULL;
        return ok;
    }
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_AREA_COPY, database, area);
         copies->count < MAX_REGISTERED_COPIES && recon_next(&scan, &record);) {
        struct area_copy *copy = &copies->list[copies->count++];
        text_copy(copy->name, sizeof copy->name, record.members);
        copy->is_available = (record.flags & FLAG_UNAVAILABLE) == 0;
        if (!dbrc_find_registered(recon, &record, copy->name, &copy->file, err))
            return false;
    }
    if (copies->count > 0)
        return check_no_area_dd(dbrc, area, copies, err);
    return fail(err, MSG_NO_AREA_COPY,
                "area %s of %s is registered, but has no data set" HINT
                "add INIT.ADS DBD(%s) AREA(%s) ADDN(name) ADSN(file)",
                area, database, database, area);
}

bool recon_mark_copies(struct recon *recon, const char *database, const char *area,
                       unsigned current, unsigned missed, struct error *err)
{
    const uint64_t stale = FLAG_UNAVAILABLE | FLAG_MISSED;
    struct recon_record record;
    struct recon_scan scan = recon_scan(&recon->catalog, RECON_AREA_COPY, database, area);
    for (unsigned bit = 1; recon_next(&scan, &record); bit <<= 1) {
        uint64_t old = record.flags;
        record.flags = (current & bit) != 0  ? old & ~stale
                       : (missed & bit) != 0 ? old | stale
                                             : old;
        if (record.flags != old && !recon_put(&recon->catalog, &record, err))
            return false;
    }
    return true;
}
