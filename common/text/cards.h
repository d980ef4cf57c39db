/*
 * The one card reader, for definitions and control statements alike, and the main header of text/.
 *
 * A card is one line of a source, and a deck is a list of cards. Sources come from mainframes and
 * PCs by all sorts of transfers, so they are normalized in stages:
 * 1. encoding.c recognizes the encoding and the line ends, and produces UTF-8 with \n.
 * 2. card_records.c splits 80-column records that have no line ends between them.
 * 3. cards.c cuts the text into cards, expands tabs and drops sequence numbers.
 *
 * Continuation rules differ from one language to the next, so joining cards into statements is the
 * caller's job. operands.c then parses the operands of a statement in the assembler's syntax.
 *
 * Columns count characters, not bytes. Every card and every parsed value carries its place in the
 * source, so that a message can point at it.
 */
#ifndef TEXT_CARDS_H
#define TEXT_CARDS_H

#include "base/sink.h"
#include "dd/dd.h"
#include "dd/value.h"
#include "text/encoding.h"

/* Where something stands in a source. Lines and columns count from 1. */
struct place {
    const char *source;
    uint32_t line;
    uint32_t column;
};

/* Puts "source, line 3, column 16: " before the error's text. */
void error_at(struct error *err, struct place place);

/* Sets an error that has a place, and yields false. */
#define fail_at(err, place, ...) (error_set(err, __VA_ARGS__), error_at(err, place), false)

/* Calls timestamp_check_local, and adds the place to its error. */
bool check_local_time(const char *text, struct place place, struct error *err);

struct card {
    const char *text; /* UTF-8, with tabs expanded; no sequence number and no trailing blanks */
    struct place place;
    bool had_tabs; /* so its columns may not be those that the author saw */
};

#define LONGEST_SOURCE (32 * MIB)

/* A zeroed deck is empty. */
struct deck {
    struct card *cards;
    size_t count;
    enum text_encoding encoding;
    bool keeps_sequence_numbers; /* set before reading, to have columns 73-80 left in the text */
};

/*
 * Appends a file's cards, in whatever encoding and with whatever line ends they have. JCL's
 * end-of-data and null cards at the file's end become blank cards.
 */
bool deck_read(struct dd_table *dds, const struct sink *sink, const struct dd_value *value,
               struct arena *arena, struct deck *deck, struct error *err);

/* Like deck_read, for bytes in memory. `source` names them, and must outlive the deck. */
bool deck_parse(const struct buffer *raw, const char *source, struct arena *arena,
                struct deck *deck, struct error *err);

/*
 * A file that is not valid UTF-8 is read as Latin-1, which is a guess. This warns of the first
 * non-ASCII character, from card `first` on, for which a wrong guess could matter because it is not
 * in a comment. deck_read calls it; a caller of deck_parse must do so itself.
 */
void deck_note_guess(const struct sink *sink, const struct deck *deck, size_t first);

/* The text from a column on; empty past the card's end. */
const char *card_from(const struct card *card, uint32_t column);
/* The place of a character of the card's text. */
struct place card_place(const struct card *card, const char *at);

#endif
