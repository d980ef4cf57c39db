/* KEYRANGE, FROMAREA and the whole database: picks the records, and reports them as they pass. */
#ifndef DFSPRSUR_RECORDS_H
#define DFSPRSUR_RECORDS_H

#include "report.h"

struct records {
    struct report report;
    const struct range_limits *limits;
    uint32_t sample;

    uint64_t in_range; /* records so far, whether sampled or not */
    bool is_taken;     /* the current record is in the range and in the sample */
    struct record_tally range;
    struct key first_key;
    struct key last_key;

    /* The current partition. */
    struct record_tally partition;
    struct tenths tenths;
    struct key partition_key;
    uint64_t partition_block;
};

/* The caller sets the first three members, and zeroes the rest. */
void records_begin(struct records *records);
void records_enter(struct records *records, const struct key *key, uint64_t home);
void records_add(struct records *records, const struct segment_location *location);
void records_leave(struct records *records, const struct footprint *footprint);
void records_finish(struct records *records);

#endif
