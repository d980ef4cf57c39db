/* Examines the file that a new data set of an area is about to replace. */
#ifndef FASTPATH_OLD_FILE_H
#define FASTPATH_OLD_FILE_H

#include "dd/value.h"
#include "store/hd/layout.h"

enum old_file_kind {
    OLD_FILE_NONE,    /* no file, or one that starts with zeros, as if only given a size */
    OLD_FILE_AREA,    /* a data set of this area */
    OLD_FILE_OTHER,   /* a data set of another area or database */
    OLD_FILE_UNKNOWN, /* a data set with a damaged header, or any other file */
};

struct old_file {
    enum old_file_kind kind;
    uint64_t size;        /* of the file */
    struct header header; /* of a data set */
};

/* The caller holds the file's lock. */
bool old_file_examine(const struct dd_value *file, const struct set_layout *area,
                      struct old_file *old, struct error *err);

/* Whether it is a data set with segments, or with entries of an index. */
bool old_file_has_data(const struct old_file *old);

/* Refuses another area's or database's data set, unless that is an empty area. */
bool old_file_check_other(const struct old_file *old, const struct dd_value *file,
                          struct error *err);

#endif
