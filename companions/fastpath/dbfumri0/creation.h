/* Makes new copies of one area from those that are available. */
#ifndef DBFUMRI0_CREATION_H
#define DBFUMRI0_CREATION_H

#include "database/database.h"
#include "step/dedb/copy_names.h"

/* Fails unless each copy that the request names is registered and unavailable. */
bool creation_check(const struct area_request *request, const struct dbd *dbd,
                    const struct area_copies *copies, struct error *err);

/* The area is open for reading. The files and RECON change together, or not at all. */
bool creation_run(struct step *step, struct database *area, const struct area_request *request,
                  struct error *err);

#endif
