/* What is in a file that a new data set of an area is about to replace. */
#ifndef FASTPATH_OCCUPANT_H
#define FASTPATH_OCCUPANT_H

#include "dd/dd.h"
#include "store/hd/layout.h"

enum occupancy {
    OCCUPANT_NONE,    /* no file, or one that was only given a size */
    OCCUPANT_AREA,    /* a data set of this area */
    OCCUPANT_OTHER,   /* a data set of another area or database */
    OCCUPANT_UNKNOWN, /* a data set with a damaged header, or any other file */
};

struct occupant {
    enum occupancy kind;
    uint64_t size;        /* of the file */
    struct header header; /* of a data set */
};

/* The caller holds the file's lock. */
bool occupant_examine(const struct dd_value *file, const struct set_layout *area,
                      struct occupant *occupant, struct error *err);

/* Whether it is a data set with segments, or with entries of an index. */
bool occupant_has_data(const struct occupant *occupant);

/* Refuses another area's or database's data set, unless that is an empty area. */
bool occupant_check_other(const struct occupant *occupant, const struct dd_value *file,
                          struct error *err);

#endif
