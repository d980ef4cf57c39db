/*
 * Measures how a database, a partition or an area lies, and how a reorganization would leave it.
 * docs/reorganization.md defines the figures.
 */
#ifndef REORG_SURVEY_H
#define REORG_SURVEY_H

#include "database/database.h"
#include "store/hd/layout.h"

enum figure { FIGURE_SCATTER, FIGURE_OVERFLOW, FIGURE_FREE_SPACE, FIGURES };

/* Figures are in hundredths of a percent. */
enum { WHOLE = 10000 };

/* Where a segment lies. */
struct berth {
    size_t set;
    uint64_t block;
    uint32_t size; /* with its prefix */
    uint64_t home; /* the block of its root's anchor point; 0 in an indexed database */
};

/* Hears of each direct segment, in hierarchic order. */
typedef bool survey_observer(void *context, const struct segment *segment,
                             const struct berth *berth, struct error *err);

struct survey {
    survey_observer *observer; /* or NULL */
    void *context;
    uint64_t roots;
    uint64_t segments;
    uint32_t now[FIGURES];
    uint32_t after[FIGURES];
    uint64_t sizes_after[MAX_DATA_SETS]; /* in bytes */
};

/* The caller sets the first two members, and zeroes the rest. Fails on damage. */
bool survey_database(struct database *database, struct survey *survey, struct error *err);

#endif
