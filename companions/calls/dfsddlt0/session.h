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

enum ending { ENDING_NONE, ENDING_REQUESTED, ENDING_LIMIT };

struct session {
    struct step *step;
    struct dli *dli;
    struct printer printer;
    struct reader reader;
    struct settings settings;
    struct alphabet alphabet; /* of the call at hand */
    struct area area;
    char function[5];       /* of the latest call */
    struct buffer comments; /* the indexes of the T cards that wait for their call */
    bool holds_compare;
    struct reader held; /* at that compare */
    bool takes_symbolic_checkpoints;
    struct totals totals;
    enum ending ending;
};

/* Each of these fails with MSG_CARD_FAULTY if it is only the card that is wrong. */

void settings_start(struct session *session);
bool settings_read_status(struct session *session, const struct columns *columns,
                          struct error *err);
bool settings_read_options(struct session *session, const struct columns *columns,
                           struct error *err);

/* Reads the call whose function card is next, and makes it. */
bool perform_call(struct session *session, struct error *err);
/* Reads an E statement that follows no call. */
bool perform_lone_compare(struct session *session, struct error *err);

/* Runs the cards until their end, or until a compare ends the run. Faulty ones are only reported.
 */
bool perform_cards(struct session *session, struct error *err);

#endif
