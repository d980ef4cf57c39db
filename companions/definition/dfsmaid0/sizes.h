/* What segments take up in IMS, now and in a HALDB. */
#ifndef DFSMAID0_SIZES_H
#define DFSMAID0_SIZES_H

#include "schema/relations.h"

/* The occurrences of one segment type in some database records. */
struct amount {
    uint64_t segments;
    uint64_t data_bytes;
};

struct type_size {
    uint32_t prefix;
    uint32_t growth; /* how much longer the prefix is in a HALDB */
    bool is_virtual;
};

/* Types are numbered in the order of the DBD's source, which has virtual children too. */
struct sizes {
    size_t type_count;
    struct type_size types[MAX_SEGMENT_TYPES];
};

/* The columns of the report. */
struct figures {
    uint64_t segments;
    uint64_t bytes;
    uint64_t prefix_growth;
    uint64_t pairing_growth;
};

void sizes_plan(struct sizes *sizes, const struct dbd *dbd);
struct figures sizes_figure(const struct sizes *sizes, size_t type, struct amount amount);
/* The bytes that the segments would take in a HALDB. `amounts` has an element for each type. */
uint64_t sizes_total(const struct sizes *sizes, const struct amount *amounts);

#endif
