/*
 * Measures how well the segments of a database, a partition or an area are placed, and how well a
 * reorganization would place them. docs/reorganization.md defines the figures.
 */
#ifndef REORG_SURVEY_H
#define REORG_SURVEY_H

#include "database/database.h"
#include "store/hd/layout.h"

enum figure { FIGURE_SCATTER, FIGURE_OVERFLOW, FIGURE_FREE_SPACE, FIGURES };

/* Figures are in hundredths of a percent. */
enum { WHOLE = 10000 };

/* Where a segment lies. */
struct segment_location {
    size_t set;
    uint64_t block;
    uint32_t size; /* with its prefix */
    uint64_t home; /* the block of its root's anchor point; 0 in an indexed database */
};

/* Is called for each segment in hierarchic order, except for SDEPs and the entries of a PSINDEX. */
typedef bool survey_observer(void *context, const struct segment *segment,
                             const struct segment_location *location, struct error *err);

struct survey {
    survey_observer *observer; /* or NULL */
    void *context;
    uint64_t roots;
    uint64_t segments;
    /* The figures as they are, and as a reorganization would leave them. */
    uint32_t now[FIGURES];
    uint32_t after[FIGURES];
    uint64_t sizes_after[MAX_DATA_SETS]; /* of each data set, in bytes */
};

/* The caller sets the first two members, and zeroes the rest. Fails on damage. */
bool survey_database(struct database *database, struct survey *survey, struct error *err);

#endif
