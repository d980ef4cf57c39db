/* Control statements, from SYSIN or its like. */
#ifndef STEP_STATEMENTS_H
#define STEP_STATEMENTS_H

#include "step/step.h"
#include "text/operands.h"

enum statement_need {
    STATEMENTS_OPTIONAL,
    STATEMENTS_REQUIRED, /* standard input serves if the DD is not given */
};

/* Appends all of a DD's cards, for a language with comments of its own. */
bool statements_read_all(struct step *step, const char *dd_name, enum statement_need need,
                         struct deck *deck, struct error *err);

/* Reads a DD's cards, without blank ones and without comments, which start with *. */
bool statements_read(struct step *step, const char *dd_name, enum statement_need need,
                     struct deck *deck, struct error *err);

/*
 * Echoes a card in the listing and parses it as KEYWORD=value,... up to the comment that follows
 * a blank. Blanks that only pad a name, before a comma, are passed over.
 */
bool statement_parse(struct step *step, const struct card *card, struct operands *operands,
                     struct error *err);

/*
 * CHKPT, RSTRT and STAT have one value for the whole step, so a second draws a note. `seen` starts
 * as 0. The two loops below do this themselves.
 */
void statement_note_overruling(struct step *step, const struct operands *operands, unsigned *seen);

typedef bool operand_handler(struct step *step, const struct operand *operand, void *context,
                             struct error *err);

/* Reads and parses all statements of a DD, and hands over their operands one by one. */
bool statements_for_each(struct step *step, const char *dd_name, enum statement_need need,
                         operand_handler *handler, void *context, struct error *err);

typedef bool card_handler(struct step *step, const struct operands *card, void *context,
                          struct error *err);

/* As statements_for_each, but a whole statement at a time. Each has at least one operand. */
bool statements_for_each_card(struct step *step, const char *dd_name, enum statement_need need,
                              card_handler *handler, void *context, struct error *err);

/* Reads RSTRT=number,volser or RSTRT=NO. There are no volumes, so the serial is passed over. */
bool statement_restart(const struct operands *card, uint32_t *checkpoint, struct error *err);

/* The words of a fixed-column card, which may as well be blank-separated. */
struct words {
    struct value list[8]; /* in upper case */
    size_t count;
};

/* Echoes a card, and gathers the words that start from one column up to another. */
bool statement_words(struct step *step, const struct card *card, uint32_t first_column,
                     uint32_t last_column, struct words *words, struct error *err);

/* The character in a column, in upper case; a blank past the card's end. */
char card_character(const struct card *card, uint32_t column);

struct option_word {
    const char *word;
    bool *flag; /* NULL for one that changes nothing */
    bool value;
};

/* Reads OPTIONS=(word,...), and sets or clears the flag that each word stands for. */
bool statement_options(const struct operand *operand, const struct option_word *words, size_t count,
                       struct error *err);

/* If the operand is STAGING, notes that there is no catalog to stage from, and returns true. */
bool statement_ignore_staging(struct step *step, const struct operand *operand);
/* Refuses an operand that the program does not have; `known` is blank-separated. Returns false. */
bool statement_unknown(const struct step *step, const struct operand *operand, const char *known,
                       struct error *err);

#endif
