/* The data sets of a DEDB area, as RECON has them. */
#ifndef RECON_AREA_COPIES_H
#define RECON_AREA_COPIES_H

#include "dd/dd.h"
#include "recon/recon.h"

enum { MAX_REGISTERED_COPIES = 7 };

struct area_copy {
    char name[NAME_SIZE]; /* ADDN */
    const struct dd_value *file;
    bool is_available;
};

struct area_copies {
    size_t count;
    struct area_copy list[MAX_REGISTERED_COPIES];
};

/*
 * In the order of their registration. An area that is not registered has one, which is available
 * and named by the area's DD; or none, if that is missing. Nothing is claimed.
 */
bool dbrc_list_copies(struct dbrc *dbrc, const char *database, const char *area,
                      struct area_copies *copies, struct error *err);

/*
 * Within a change to RECON. Each mask has bit n for the copy at index n of the list. Those of
 * `current` become available; those of `missed` become unavailable until they are made again.
 */
bool recon_mark_copies(struct recon *recon, const char *database, const char *area,
                       unsigned current, unsigned missed, struct error *err);

#endif
