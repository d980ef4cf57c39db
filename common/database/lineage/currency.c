#include "database/lineage/currency.h"

#include "base/timestamp.h"
#include "recon/history.h"

struct sighting {
    const struct set_layout *layout;
    const struct header *header;
    bool needs_copy;
};

static enum currency compare(struct environment *env, const struct set_layout *layout,
                             const struct data_set *set, struct error *older)
{
    const struct recon *recon = dbrc_registry(env->dbrc, layout->database, layout->dd);
    uint64_t time = 0;
    const enum currency currency =
        recon != NULL
            ? history_compare(&recon->catalog, layout->database, layout->dd, &set->header, &time)
            : CURRENCY_UNKNOWN;
    if (currency == CURRENCY_OLDER)
        error_set(
            older, MSG_OUT_OF_DATE,
            "%s is older than RECON says: it lacks what RECON recorded at %s" HINT
            "put the right file back, or recover it with GENJCL.RECOV; to go on from this one, "
            "give NOTIFY.REORG DBD(%s) DDN(%s), and take an image copy",
            set->file.label, timestamp_format(time).text, layout->database, layout->dd);
    return currency;
}

bool currency_require(struct environment *env, const struct set_layout *layout,
                      const struct data_set *set, struct error *err)
{
    return compare(env, layout, set, err) != CURRENCY_OLDER;
}

static bool record_gap(struct recon *recon, void *context, struct error *err)
{
    const struct sighting *sighting = context;
    const struct set_layout *layout = sighting->layout;
    return lineage_see(recon, layout->database, layout->dd, sighting->header, 0, NULL, err) &&
           (!sighting->needs_copy ||
            history_require_copies(recon, layout->database, layout->dd, err));
}

static bool note_gap(struct environment *env, const struct set_layout *layout,
                     const struct data_set *set, enum usage usage, bool *has_gap, struct error *err)
{
    struct sighting sighting = {layout, &set->header,
                                dbrc_is_recoverable(env->dbrc, layout->database, layout->dd)};
    struct error warning;
    bool is_recorded = false;
    if (!recon_update_if_permitted(env->dbrc->recon, record_gap, &sighting, &is_recorded, err) ||
        (!is_recorded && usage > USE_APPLICATION_READ))
        return false;
    if (!sighting.needs_copy)
        return true;
    *has_gap = true;
    error_set(&warning, MSG_CHANGED_WITHOUT_DBRC,
              "%s has been changed without DBRC, so it needs an image copy", set->file.label);
    sink_alert(env->sink, &warning);
    return dbrc_authorize(env->dbrc, layout->database, layout->dd, usage, err);
}

bool currency_check(struct environment *env, const struct set_layout *layout,
                    const struct data_set *set, enum usage usage, bool *has_gap, struct error *err)
{
    const enum currency currency = compare(env, layout, set, err);
    if (currency == CURRENCY_NEWER)
        return note_gap(env, layout, set, usage, has_gap, err);
    if (currency != CURRENCY_OLDER)
        return true;
    if (usage > USE_APPLICATION_READ)
        return false;
    struct error warning = *err;
    warning.id = MSG_OLDER_THAN_RECON;
    sink_alert(env->sink, &warning);
    if (usage == USE_READ)
        sink_degrade(env->sink, SEVERITY_WARNING);
    return true;
}
