/* Which of an area's data sets a recovery restores, and what becomes of the others. */
#ifndef DFSURDB0_AREA_H
#define DFSURDB0_AREA_H

#include "recon/area_copies.h"
#include "step/step.h"
#include "store/data_set.h"
#include "store/hd/layout.h"

/*
 * It is left zeroed for a data set that is not an area. Locking, reporting and closing then do
 * nothing.
 */
struct area_target {
    struct area_copies copies;
    size_t chosen;
    struct file others[MAX_REGISTERED_COPIES];
};

/*
 * Claims all the area's data sets, and chooses the one to restore. It prefers one whose DD is
 * given, then one that is available, and then the earliest.
 */
bool area_target_choose(struct step *step, const struct layout *layout, struct area_target *area,
                        const struct dd_value **file, struct error *err);

/*
 * Locks the other data sets, so that no job can use the area through one of them during the
 * recovery.
 */
bool area_target_lock_others(struct step *step, struct area_target *area, struct error *err);

/* The ADDN of the chosen data set. */
static inline const char *area_target_name(const struct area_target *area)
{
    return area->copies.list[area->chosen].name;
}

void area_target_report(struct step *step, const struct area_target *area);
void area_target_close(struct area_target *area);

/* Refuses an area data set as the base if its list of write errors is not empty. */
bool area_check_restored(const struct data_set *set, struct error *err);

#endif
