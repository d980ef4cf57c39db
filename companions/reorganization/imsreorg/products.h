/* The new data sets: their check, their image copies, and their publication with RECON's records.
 */
#ifndef IMSREORG_PRODUCTS_H
#define IMSREORG_PRODUCTS_H

#include "job.h"

/* `neighbours` are all the new databases and indexes that it may have ties to. */
bool products_check(struct job *job, struct database *database, struct database *const *neighbours,
                    size_t count, struct error *err);
/* Takes note of a database's data sets, which are final, and copies them if ICOUT is given. */
bool products_add(struct job *job, const struct database *database, const char *action,
                  struct error *err);
/* Both, for a partition or an area, which is then closed. Takes NULL for one that has failed. */
bool products_accept_part(struct job *job, struct database *fresh, const char *action, bool parks,
                          struct error *err);
bool products_publish(struct job *job, struct error *err);
void products_close(struct job *job);

#endif
