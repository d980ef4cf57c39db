/* IBM's reports, in the listing and in the --json file. */
#ifndef DFSPRSUR_REPORT_H
#define DFSPRSUR_REPORT_H

#include "tally.h"

/* The report of one statement: its partitions, and then its range. */
struct report {
    struct step *step;
    const struct store *store;
    const char *name;
    enum analysis analysis;
    const char *dd; /* of a TOAREA; else NULL */
    uint64_t partitions;
    struct json *json;   /* where the current section goes */
    struct json dropped; /* takes the partitions that are too many for the --json file */
};

enum section { SECTION_PARTITION, SECTION_RANGE };

/* The caller sets the first five members. Each report has one range, as its last section. */
void report_begin(struct report *report);
void report_begin_section(struct report *report, enum section section);
void report_end_section(struct report *report, enum section section);
/* Is also due for a report that a failure has cut short. */
void report_close(struct report *report);

/* What a section may hold. */
void report_blocks(struct report *report, enum section section, uint64_t low, uint64_t high);
void report_keys(struct report *report, const struct key *low, const struct key *high);
void report_total(struct report *report, const char *label, const char *key, uint64_t number);
void report_tally(struct report *report, const struct record_tally *tally);
void report_tenths(struct report *report, const struct tenths *tenths);

struct percent_text {
    char text[24];
};

/* With no zero before the point, as IBM prints it. */
struct percent_text percent_text(uint64_t thousandths);

#endif
