/* What the DBD of a HALDB must be like. */
#ifndef HALDB_DEFINITION_H
#define HALDB_DEFINITION_H
#include "schema/dbd.h"

/* Refuses what a HALDB cannot have here. */
bool haldb_check_definition(const struct dbd *dbd, struct error *err);

#endif
