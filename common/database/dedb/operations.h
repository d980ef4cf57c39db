/* The tables that the files of this folder fill in. Private to database/dedb/. */
#ifndef DEDB_OPERATIONS_H
#define DEDB_OPERATIONS_H
#include "database/check/passes.h"
#include "database/load/state.h"

extern const struct load_operations DEDB_LOAD;
extern const struct check_operations DEDB_CHECK;

#endif
