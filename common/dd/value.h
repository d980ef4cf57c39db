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
 * If the value is a (+n) whose file another job has made meanwhile, moves its path and label on to
 * a free generation, and returns true.
 */
bool dd_pass_taken_generation(struct dd_table *dds, const struct dd_value *value);
/* From here on the file of such a value is the step's own. */
void dd_keep_generation(struct dd_table *dds, const struct dd_value *value);
/* For an output: whether it is "-" or another name for the same. */
bool dd_is_standard_output(const struct dd_value *value);

/* Whether a text has the form base(0), base(+n) or base(-n). */
bool dd_names_generation(const char *text);

#endif
