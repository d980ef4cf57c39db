/*
 * Finds the SDEP that STARTROOT or STOPROOT stands for, with any STARTSEQ or STOPSEQ.
 *
 * Private to fastpath/.
 */
#ifndef FASTPATH_MARKER_H
#define FASTPATH_MARKER_H

#include "database/database.h"
#include "fastpath/bounds.h"
#include "store/dedb/sdep.h"

/* Gives the root's newest live SDEP that passes the test. bounds_check has accepted the bound. */
bool marker_find(struct database *area, const struct bound *bound, struct sdep *marker,
                 struct error *err);

#endif
