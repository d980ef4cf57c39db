/* What a step has learnt of the whole database, for the recommendation and the page. */
#ifndef DFSPRSUR_FINDINGS_H
#define DFSPRSUR_FINDINGS_H

#include "database/parts.h"
#include "step/reports/verdict.h"
#include "tally.h"

enum { LONGEST_RECORDS = 5 };

/* The findings for one partition or area, or for a database that is not divided. */
struct part_findings {
    const char *name;
    struct survey survey;
    bool is_needed;       /* a figure calls for a reorganization */
    uint64_t home_blocks; /* 0 unless it is randomized */
    uint64_t home_blocks_wanted;
    uint32_t overflow_floor; /* see crowding.h */
};

struct long_record {
    struct key_text key;
    uint64_t segments; /* 0 in an unused element */
    uint64_t bytes;
    size_t blocks;
};

struct findings {
    const struct part_list *part_list;
    struct thresholds thresholds;
    struct part_findings *parts;
    struct record_tally records;            /* all of them, whatever the statements pick */
    uint64_t counts[MAX_SEGMENT_TYPES + 1]; /* by code */
    uint64_t file_bytes;
    struct long_record longest[LONGEST_RECORDS];
};

#endif
