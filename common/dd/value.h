/* The right-hand side of DDNAME=value. */
#ifndef DD_VALUE_H
#define DD_VALUE_H

#include "dd/table.h"

enum dd_kind { DD_PATH, DD_STANDARD, DD_DUMMY };

struct dd_value {
    enum dd_kind kind;
    const char *path;  /* with any member or generation worked out; NULL unless DD_PATH */
    const char *label; /* for messages, as "DFSUINPT (paut.dat)" */
};

/* Works out a path, -, DUMMY, library(MEMBER) or base(+1). `name` is the DD or option. */
bool dd_resolve_value(struct dd_table *dds, const char *name, const char *text,
                      struct dd_value *value, struct error *err);
/*
 * If the value is a (+n) whose file another job has created meanwhile, changes its path and label
 * in place to those of the next free generation, and returns true.
 */
bool dd_skip_taken_generation(struct dd_table *dds, const struct dd_value *value);
/* Says that this job creates the file of a (+n) value, so that its number no longer changes. */
void dd_fix_new_generation(struct dd_table *dds, const struct dd_value *value);
/* For an output: whether the value is "-" or a path such as /dev/stdout. */
bool dd_is_standard_output(const struct dd_value *value);

/* Whether a text has the form base(0), base(+n) or base(-n). */
bool dd_names_generation(const char *text);

#endif
