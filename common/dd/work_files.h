/* Where work spills to: the SORTWKnn directories, else the temporary one. */
#ifndef DD_WORK_FILES_H
#define DD_WORK_FILES_H
#include "dd/dd.h"
#include "io/file.h"
#include "sort/sort.h"

/* Puts the directories for work files in a sort's plan. There is always at least one. */
bool dd_find_work_directories(struct dd_table *dds, struct sort_plan *plan, struct error *err);
/* Opens a sort that uses `memory` bytes, and spills to those directories. */
struct sort *dd_open_sort(struct dd_table *dds, uint64_t memory, struct error *err);
/* Opens a file without a name, in the first of those directories. */
bool dd_open_scratch(struct dd_table *dds, struct file *file, struct error *err);

#endif
