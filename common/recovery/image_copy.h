/* Takes an image copy of one data set, and registers it. */
#ifndef RECOVERY_IMAGE_COPY_H
#define RECOVERY_IMAGE_COPY_H

#include "database/database.h"
#include "database/environment.h"
#include "store/image.h"

/* Refuses an output that RECON has as anything but a copy of this data set. */
bool image_copy_check_outputs(struct environment *env, const struct set_layout *set,
                              const struct copies *copies, struct error *err);

/*
 * Writes the image to the outputs, and publishes them. The data set is locked and `copies` is open.
 */
bool image_copy_take(const struct set_layout *set, const struct data_set *source,
                     struct copies *copies, struct image *image, struct error *err);
/*
 * Registers a published image. With `prunes`, the files of the copies that this retires are
 * deleted.
 */
bool image_copy_notify(struct recon *recon, const struct set_layout *set, const struct image *image,
                       const struct copies *copies, bool prunes, struct error *err);

/*
 * The steps of image_copy_notify, for a caller that registers a copy within a larger change to
 * RECON. The caller frees `retired`.
 */
struct copy_registration {
    struct recon_record record;
    const struct header *header;
    struct buffer retired; /* an array of the records of the copies that it retires */
};

/* A recon_change, whose context is a struct copy_registration. */
bool image_copy_register(struct recon *recon, void *registration, struct error *err);
/* Reports the retired copies, after the commit. With `prunes`, it deletes their files. */
bool image_copy_retire(const struct recon *recon, const struct copy_registration *registration,
                       bool prunes, struct error *err);

/* The record of an image, still without its files. */
struct recon_record image_copy_record(const struct image *image, const char *database,
                                      const char *dd);

#endif
