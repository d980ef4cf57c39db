/*
 * Finds a DD by its name. A DD's texts are resolved into values (dd/value.h) when it is first asked
 * for, so a faulty DD harms only a job that uses it.
 */
#ifndef DD_DD_H
#define DD_DD_H

#include "base/capacities.h"
#include "dd/value.h"

struct dd {
    struct dd *next;
    char name[NAME_SIZE];
    const char **texts;      /* several make a concatenation */
    struct dd_value *values; /* NULL until they are worked out */
    size_t count;
    const struct error *fault; /* in place of the values: see dd_fix_generations */
    bool is_argument;          /* it is from the command line, not from a variable or a default */
    bool is_expected; /* the program knows the name, so it is not offered as a misspelling */
    bool was_asked_for;
};

/* Sets `dd` to NULL if it was not given. */
bool dd_find(struct dd_table *dds, const char *name, const struct dd **dd, struct error *err);
/* As dd_find, but DUMMY counts as not given. */
bool dd_find_real(struct dd_table *dds, const char *name, const struct dd **dd, struct error *err);
const struct dd *dd_require(struct dd_table *dds, const char *name, struct error *err);
/* The first value as it was given, for a DD that is never opened; or NULL. */
const char *dd_text(const struct dd_table *dds, const char *name);
/* For the IMS DD and data sets, which default to $IMS_HOME/name. */
bool dd_find_at_home(struct dd_table *dds, const char *name, const struct dd **dd,
                     struct error *err);
const struct dd *dd_require_at_home(struct dd_table *dds, const char *name, struct error *err);

/* Sets the error for a data set that is nowhere named. */
void dd_set_missing_data_set(const struct dd_table *dds, const char *name, struct error *err);

bool dd_is_dummy(const struct dd *dd);
/* Fails if the DD is a concatenation. */
bool dd_check_single(const struct dd *dd, struct error *err);

/* The time, on clock_elapsed, at which to stop waiting for a lock that is first tried now. */
uint64_t dd_lock_deadline(const struct dd_table *dds);

/* The rest is for whoever fills the table. */

/* Adds a DD, or one more file to its concatenation. `text` outlives the table. */
struct dd *dd_add(struct dd_table *dds, const char *name, const char *text, struct error *err);
/* Works out a DD's values, unless that has been done. */
bool dd_resolve(struct dd_table *dds, struct dd *dd, struct error *err);
/*
 * Resolves every DD that names a relative generation. This comes before the job creates any file,
 * so that base(0) stays the generation that was newest at the start, as in JCL. A DD that cannot be
 * resolved keeps its error until it is asked for.
 */
bool dd_fix_generations(struct dd_table *dds, struct error *err);

#endif
