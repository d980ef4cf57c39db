/* The area data sets (ADS) of a DEDB area, which are identical copies, as RECON lists them. */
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
 * Lists the copies in the order of their registration. Anything but a registered area has one copy,
 * which is available and has the DD's name, or none if its file is nowhere named. No file is
 * claimed.
 */
bool dbrc_list_copies(struct dbrc *dbrc, const char *database, const char *area,
                      struct area_copies *copies, struct error *err);

/*
 * Within a change: makes the copies in `current` available, and those in `missed` unavailable until
 * they are recreated. Each mask has bit n for the copy at index n of the list.
 */
bool recon_mark_copies(struct recon *recon, const char *database, const char *area,
                       unsigned current, unsigned missed, struct error *err);

#endif
