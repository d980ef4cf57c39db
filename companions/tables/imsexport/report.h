/* The counts of an export, and the values that their types cannot hold. */
#ifndef IMSEXPORT_REPORT_H
#define IMSEXPORT_REPORT_H

#include "schema/trail.h"
#include "sheet.h"

/* Counts the sheet's row, whose segment is the last of the trail. */
bool report_count_row(struct export *export, struct sheet *sheet, const struct trail *trail,
                      struct error *err);

void report_export(struct export *export);

#endif
