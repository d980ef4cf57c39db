/* A statement: one card, and those that column 72 joins to it. */
#ifndef DFSDDLT0_STATEMENT_H
#define DFSDDLT0_STATEMENT_H

#include "alphabet.h"

struct card_reader {
    const struct script *script;
    size_t next;
};

/* The next card that is not ignored or blank, or NULL. It stays the next. */
const struct script_card *reader_peek(struct card_reader *reader);
/* Takes the card at which the reader stands, which belongs to an L or E statement. */
bool reader_take(struct card_reader *reader, struct columns *columns, struct error *err);
/* `columns` holds a card that is marked as continued. This takes the continuation in its place. */
bool reader_continue(struct card_reader *reader, struct columns *columns, struct error *err);
/* Passes over what is left of the statement that the card last taken belongs to. */
void reader_abandon(struct card_reader *reader);

bool is_continued(const struct columns *columns);
/* Whether columns 10-13 hold one of the blank-separated words. */
bool has_function(const struct columns *columns, const char *words);

enum { MOST_PIECES = 32, PATTERN_WIDTH = 50, LENGTH_FIELD_SIZE = 2 };

/* What one DATA card and its CONT cards give: a segment, or an area to checkpoint. */
struct piece {
    size_t offset;
    size_t length;
    bool has_length_field;
    bool checks_length_field;
};

/* The bytes of a DATA statement, in one or more pieces. A zeroed one is empty. */
struct data {
    struct buffer bytes;
    struct piece pieces[MOST_PIECES];
    size_t count;
    bool is_undefined_record;
    bool repeats; /* the pattern fills the I/O area from its offset on */
    size_t pattern_offset;
    uint8_t pattern[PATTERN_WIDTH];
};

/* Reads a DATA statement, of an L or an E card, whose first card has been taken. */
bool data_read(struct data *data, struct card_reader *reader, struct columns *columns,
               const struct alphabet *alphabet, struct error *err);

#endif
