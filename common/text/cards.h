/* The one card reader, for definitions and control statements alike. */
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

/* Whether a time stamp is free of the fault that timestamp_check_local finds. */
bool check_local_time(const char *text, struct place place, struct error *err);

struct card {
    const char *text; /* UTF-8, with tabs expanded; no sequence number and no trailing blanks */
    struct place place;
    bool had_tabs;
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
 * end-of-data card at the file's end is dropped.
 */
bool deck_read(struct dd_table *dds, const struct sink *sink, const struct dd_value *value,
               struct arena *arena, struct deck *deck, struct error *err);

/* The same for bytes that have been read. `source` names them, and must outlive the deck. */
bool deck_parse(const struct buffer *raw, const char *source, struct arena *arena,
                struct deck *deck, struct error *err);

/* Warns of the first character from card `first` on that was guessed, and may be more than a
 * comment. deck_read does so itself. */
void deck_note_guess(const struct sink *sink, const struct deck *deck, size_t first);

/* The text from a column on; empty past the card's end. */
const char *card_from(const struct card *card, uint32_t column);
/* The place of a character of the card's text. */
struct place card_place(const struct card *card, const char *at);

#endif
