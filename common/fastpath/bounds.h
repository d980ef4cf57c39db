/*
 * The START and STOP commands of dbfumsc0 and dbfumdl0, as they were coded. Each request has two
 * bounds, either of which may be absent. fastpath/range.h resolves them against an area.
 */
#ifndef FASTPATH_BOUNDS_H
#define FASTPATH_BOUNDS_H

#include "fastpath/command.h"
#include "schema/dbd.h"

enum bound_kind { BOUND_NONE, BOUND_RBA, BOUND_ROOT, BOUND_TIME, BOUND_LAST_SCAN };

/* STARTSEQ or STOPSEQ: a comparison that chooses one SDEP of a root, which IBM calls the marker. */
struct marker_test {
    struct command command;        /* its name is NULL if none is coded */
    const struct dbd_field *field; /* set by bounds_check */
    bool takes_lower;
    bool takes_equal;
    bool takes_higher;
};

struct bound {
    enum bound_kind kind;
    struct command command;
    uint64_t number; /* for BOUND_RBA, cycle << 32 | RBA; for BOUND_TIME, a stamp */
    struct marker_test marker;
};

enum bound_side { BOUND_START, BOUND_STOP };

/* The handlers below take this as their context, so it must come first in a request's options. */
struct bounds {
    struct bound sides[2];
    struct place exclude; /* its source is NULL unless EXCLUDE is coded */
    bool is_by_position;  /* V5COMP */
    bool quits_block;     /* QUITCI */
};

/* What both programs have: the STOP commands, EXCLUDE, V5COMP, QUITCI, NSQCI and ALLFMNEW. */
extern const struct command_spec STOP_COMMANDS[];

/* The `code` of the command's spec is the bound_side that it sets. */
command_handler bound_read_rba, bound_read_root, bound_read_marker, bound_read_time,
    bound_read_store_clock, bound_read_last_scan;
/* For a command that is accepted and has no effect. */
command_handler command_ignore;

/* Checks a whole request's commands against each other, and against the SDEP type. */
bool bounds_check(struct bounds *bounds, const struct dbd_segment *sequential, struct error *err);

#endif
