/* --segments and --where. */
#ifndef IMSEXPORT_SELECTION_H
#define IMSEXPORT_SELECTION_H

#include "sheet.h"

/* Gives the sheets their selection and their conditions. */
bool selection_read(struct export *export, struct error *err);

/* Whether the sheet's row meets all its conditions. */
bool selection_admits(const struct sheet *sheet);

#endif
