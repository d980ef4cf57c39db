/*
 * The one place that answers, for every step that replaces a database, a partition or an area:
 * would this discard commits? If so, the old files are kept, as dd/keep.h describes.
 *
 *   A load from an unload of ours does if no unload in its input holds the old content.
 *   A load from any other unload is a refresh, which takes the old content's place, and never does.
 *   An initialization does unless an unload that still exists holds the old content. Then the next
 *   load answers for that content in its turn.
 *   A program's load is as an initialization, except over an earlier one that has had no commit.
 *   A recovery does if the old file is sound and the result lacks its content, unless that dates
 *   from after the time to recover to.
 *
 * recon/lineage.h says what "holds" means. Where the files are gone, or are older than RECON says,
 * RECON's content counts too, and the step warns although it may have nothing to keep.
 */
#ifndef DATABASE_LINEAGE_DISPLACEMENT_H
#define DATABASE_LINEAGE_DISPLACEMENT_H

#include "database/environment.h"
#include "database/lineage/inheritance.h"

/*
 * What RECON is to learn when one content succeeds another, so that later steps can judge their own
 * losses.
 */
struct succession {
    struct unit unit;
    struct data_state before; /* the old content, or zeros */
    struct data_state after;
    struct data_state origin; /* of the fork to record, or zeros */
    uint64_t origin_flags;
    bool is_setback; /* of a partition: see recon/setbacks.h */
    struct inheritance inheritance;
};

/* Comes once the whole input has been read. Refuses an unload that RECON has as another database's.
 */
bool displace_by_load(const struct displaced *old, const struct supply *supply,
                      const struct header *header, struct succession *succession,
                      struct error *err);

/* Keeps a partition's files whatever they hold, since another's are of no use without them. */
bool displace_along(const struct displaced *old, struct error *err);

enum image_use {
    IMAGE_RECOVERED, /* a full recovery, or the reload of a HISAM database */
    IMAGE_REWOUND,   /* a recovery to a time */
    IMAGE_PUT_BACK,  /* a kept file */
};

/* For a data set that comes whole, with this header. `until` goes with IMAGE_REWOUND. */
bool displace_by_image(const struct displaced *old, const struct header *header, enum image_use use,
                       uint64_t until, struct succession *succession, struct error *err);

/* Within a change to RECON. */
bool succession_record(struct recon *recon, const struct succession *succession, struct error *err);

#endif
