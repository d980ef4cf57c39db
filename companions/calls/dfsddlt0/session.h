/* The state of a run of a deck. */
#ifndef DFSDDLT0_SESSION_H
#define DFSDDLT0_SESSION_H

#include "printer.h"
#include "request.h"

enum print_rule { PRINT_NEVER, PRINT_ALWAYS, PRINT_IF_UNEQUAL };

/* What the S and O cards have set. */
struct settings {
    enum print_rule comments, call, compare, pcb, segment, timing;
    size_t selected;
    bool has_selection;     /* false after a faulty S card, lest calls go to the wrong database */
    uint32_t unequal_limit; /* 0 for none */
};

#define COUNTED_FUNCTIONS "GU GN GNP GHU GHN GHNP ISRT DLET REPL"
enum { COUNTED_FUNCTION_COUNT = 9 };

struct totals {
    uint64_t by_function[COUNTED_FUNCTION_COUNT];
    uint64_t calls, equal, unequal, faulty_cards;
};

/* Why the run stops early: an unequal compare asked for it, or there have been too many of them. */
enum ending { ENDING_NONE, ENDING_REQUESTED, ENDING_LIMIT };

struct session {
    struct step *step;
    struct dli *dli;
    struct printer printer;
    struct card_reader reader;
    struct settings settings;
    struct alphabet alphabet; /* for the database of the present call */
    struct area area;
    char function[5];        /* of the latest call */
    struct buffer comments;  /* the indexes of the T cards that wait for their call */
    bool holds_compare;      /* an E card with H applies to calls that have no PCB compare */
    struct card_reader held; /* stands at that card */
    bool takes_symbolic_checkpoints; /* the deck has called XRST */
    struct totals totals;
    enum ending ending;
};

#endif
