/*
 * From a database's name to its DBD, its layout, the text of its structure, and the files that its
 * DDs name.
 */
#ifndef DATABASE_DEFINITION_H
#define DATABASE_DEFINITION_H

#include "database/environment.h"
#include "dd/claim.h"
#include "recon/authorization.h"
#include "schema/library.h"
#include "store/data_set.h"
#include "store/hd/layout.h"

struct definition {
    const struct dbd *dbd;
    const struct dd_value *files[MAX_DATA_SETS];
    struct buffer structure;
};

struct plan_operations {
    /* Fails unless the DBD describes one part that can be stored. */
    bool (*check_whole)(const struct environment *env, const struct dbd *dbd, struct error *err);
    /* As definition_plan_for; NULL if the organization does not divide a database. */
    bool (*plan_part)(struct environment *env, struct library *library, const struct dbd *dbd,
                      const char *dd, struct definition *definition, struct layout *layout,
                      struct error *err);
};

/* The DBD of a name, which may be a partition's. */
const struct dbd *definition_require_dbd(struct environment *env, struct library *library,
                                         const char *name, struct error *err);

/*
 * Fills in the layout and the structure, which the caller frees, even on failure. The name of a
 * HIDAM database's primary index stands for that database, whose last data set it is.
 */
bool definition_plan(struct environment *env, struct library *library, const char *name,
                     struct definition *definition, struct layout *layout, struct error *err);

/* As definition_plan, but for a DEDB or a HALDB it takes the area or partition that has the DD. */
bool definition_plan_for(struct environment *env, struct library *library, const char *name,
                         const char *dd, struct definition *definition, struct layout *layout,
                         struct error *err);

/* Claims the value of a data set's DD, which must be a file. */
bool definition_claim_file(struct environment *env, const struct dd_value *file, const char *dd,
                           enum claim_kind use, struct error *err);

/* Finds and claims the file of one data set. */
bool definition_find_file(struct environment *env, const struct layout *layout, size_t set,
                          enum claim_kind use, const struct dd_value **file, struct error *err);

/* Plans a database, and finds and claims all its files. The name of a primary index is refused. */
bool definition_read(struct environment *env, struct library *library, const char *name,
                     enum claim_kind use, struct definition *definition, struct layout *layout,
                     struct error *err);

/* Finds the data set that a DBD, which may be the layout's primary index, calls by a DD name. */
bool definition_find_set(const struct layout *layout, const char *database, const char *dd,
                         size_t *set, struct error *err);

/* Asks DBRC about each data set. */
bool definition_authorize(struct environment *env, const struct layout *layout, enum usage usage,
                          struct error *err);

/* Refuses to replace a file that is another database's data set. */
bool definition_check_replaceable(struct environment *env, const struct dd_value *value,
                                  const struct set_layout *set, struct error *err);

/* Refuses a data set that was not made as this one of the definition. */
bool definition_check_data_set(const struct definition *definition, const struct layout *layout,
                               size_t ordinal, struct data_set *set, struct error *err);

/*
 * As definition_check_data_set, for a file that was just restored from the copy that `label` names.
 */
bool definition_check_file(const struct definition *definition, const struct layout *layout,
                           size_t ordinal, const struct file *file, const char *label,
                           struct error *err);

#endif
