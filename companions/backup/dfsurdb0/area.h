/* Which of an area's data sets a recovery restores, and what becomes of the others. */
#ifndef DFSURDB0_AREA_H
#define DFSURDB0_AREA_H

#include "recon/area_copies.h"
#include "step/step.h"
#include "store/data_set.h"
#include "store/hd/layout.h"

/* A zeroed one stands for a data set that is no area, and then the functions do nothing. */
struct area_target {
    struct area_copies copies;
    size_t chosen;
    struct file others[MAX_REGISTERED_COPIES];
};

/* Prefers one whose DD is given, then one that is available, then the earlier. Claims them all. */
bool area_target_choose(struct step *step, const struct layout *layout, struct area_target *area,
                        const struct dd_value **file, struct error *err);

/* No job may go on with the area through another of its data sets. */
bool area_target_lock_others(struct step *step, struct area_target *area, struct error *err);

/* Its ADDN. */
static inline const char *area_target_name(const struct area_target *area)
{
    return area->copies.list[area->chosen].name;
}

void area_target_report(struct step *step, const struct area_target *area);
void area_target_close(struct area_target *area);

/* Refuses as the base of a recovery a data set that lacks CIs. */
bool area_check_restored(const struct data_set *set, struct error *err);

#endif
