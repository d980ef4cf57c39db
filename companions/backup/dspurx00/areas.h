/* The data sets of a DEDB area: INIT.ADS, CHANGE.ADS and DELETE.ADS. */
#ifndef DSPURX00_AREAS_H
#define DSPURX00_AREAS_H

#include "show.h"

extern const struct command_spec AREA_COMMANDS[];

/* Shows the list of an area's data sets, as part of the area's record. */
void area_show_copies(struct record_printer *printer, const struct recon_key *area);

/*
 * The DSN that dfsurdb0 restores by default: the first available data set of the area, or else the
 * first. Returns NULL, with the error set, if the area has none.
 */
const char *area_recovery_dsn(const struct catalog *catalog, const struct recon_key *area,
                              struct error *err);

#endif
