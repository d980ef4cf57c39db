/* The old files of a part that a step is about to replace, or displace. */
#ifndef LINEAGE_DISPLACED_H
#define LINEAGE_DISPLACED_H
#include "database/environment.h"
#include "io/publish.h"
#include "store/hd/layout.h"

/* The files that a step is about to replace. It holds their locks. */
struct displaced {
    struct environment *env;
    const struct layout *layout;
    size_t set; /* the data set that the first of them is */
    struct publication *publication;
    const struct file *const *shadows;
    size_t count;
};

#endif
