/* The call deck: SYSIN with SYSIN2 merged in, and each card as its 80 columns. */
#ifndef DFSDDLT0_SCRIPT_H
#define DFSDDLT0_SCRIPT_H

#include "step/step.h"
#include "text/cards.h"

enum {
    CARD_COLUMNS = 80,
    FUNCTION_COLUMN = 10,
    TEXT_COLUMN = 16,
    CONTINUATION_COLUMN = 72,
    TEXT_WIDTH = CONTINUATION_COLUMN - TEXT_COLUMN
};

enum card_type {
    CARD_IGNORED, /* N, a period, or the delimiter of JCL */
    CARD_BLANK,
    CARD_STATUS,       /* S */
    CARD_CALL,         /* L */
    CARD_COMPARE,      /* E */
    CARD_COMMENT,      /* U */
    CARD_CALL_COMMENT, /* T: listed only with the next call */
    CARD_OPTIONS,      /* O */
    CARD_CONSOLE,      /* WTO and WTOR */
    CARD_PUNCH,        /* CTL */
    CARD_ABEND,
    CARD_UNKNOWN
};

struct script_card {
    const char *text; /* UTF-8, or a record of 80 EBCDIC bytes */
    struct place place;
    enum card_type type;
    bool is_record;
};

struct script {
    struct script_card *cards;
    size_t count;
};

struct columns {
    uint32_t at[CARD_COLUMNS + 1]; /* Unicode, from index 1 */
    const struct script_card *card;
    bool is_too_long;
};

/* Some columns as UTF-8, without trailing blanks. */
struct column_text {
    char text[4 * CARD_COLUMNS + 1];
};

/* Fails on a deck that cannot be run at all. */
bool script_read(struct step *step, struct script *script, struct error *err);

struct columns script_columns(const struct script_card *card);
struct column_text columns_text(const struct columns *columns, uint32_t first, uint32_t last);
bool columns_are_blank(const struct columns *columns, uint32_t first, uint32_t last);
/* Leaves `number` alone if the columns are blank. */
bool columns_number(const struct columns *columns, uint32_t first, uint32_t last, uint32_t *number,
                    struct error *err);
/* Fails unless the column is blank or holds one of the characters. */
bool columns_check_choice(const struct columns *columns, uint32_t column, const char *choices,
                          struct error *err);
struct place columns_place(const struct columns *columns, uint32_t column);

/* Sets MSG_CARD_FAULTY at a column, and is false. The run goes on after such an error. */
#define faulty(err, columns, column, ...) \
    fail_at(err, columns_place(columns, column), MSG_CARD_FAULTY, __VA_ARGS__)

#endif
