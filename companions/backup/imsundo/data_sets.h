/* What it takes to put back a database data set: the checks, and RECON's records. */
#ifndef IMSUNDO_DATA_SETS_H
#define IMSUNDO_DATA_SETS_H

#include "database/lineage/displacement.h"
#include "dd/value.h"
#include "step/step.h"

struct kept_file {
    const char *path;
    struct file file;
    struct dd_value target;
    const struct file *shadow;

    bool is_data_set; /* the members below are set only if this is true */
    struct header header;
    bool is_registered;
    bool has_ties; /* it is the first data set of a database with relationships or indexes */
    struct succession succession;
};

struct kept_files {
    struct kept_file *list;
    size_t count;
    struct library *library; /* once a data set has needed it */
};

/*
 * Checks that a kept data set may replace its target, which the caller has locked. If the target
 * may have commits that the kept file lacks, the commit will keep the target in turn.
 */
bool data_set_admit(struct step *step, struct publication *publication, struct kept_files *files,
                    struct kept_file *kept, struct error *err);

/* Commits the publication, with RECON's records of the data sets that are registered. */
bool data_sets_publish(struct step *step, struct publication *publication, struct kept_files *files,
                       struct error *err);

#endif
