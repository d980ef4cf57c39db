/* Exit routines: shared objects in the directories of the STEPLIB DD, and nowhere else. */
#ifndef DD_STEPLIB_H
#define DD_STEPLIB_H

#include "dd/table.h"
#include "io/module.h"
#include "io/path.h"

/* Finds NAME.so (in any case); `path` is empty if STEPLIB has no such file. */
bool steplib_locate(struct dd_table *dds, const char *name, struct path *path, struct error *err);

/* Loads `symbol` from NAME.so (in any case); `function` is NULL if STEPLIB has no such file. */
bool steplib_find(struct dd_table *dds, const char *name, const char *symbol,
                  module_function **function, struct error *err);

#endif
