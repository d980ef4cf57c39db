/*
 * Turns the characters of cards into the bytes of a database. An alphabet is a code page with its
 * table inverted.
 */
#ifndef DFSDDLT0_ALPHABET_H
#define DFSDDLT0_ALPHABET_H

#include "base/codepage.h"
#include "script.h"

struct alphabet {
    struct codepage codepage;
    int16_t bytes[256]; /* of each Latin-1 character, or -1 */
    uint8_t blank;
};

/* Costs nothing if the alphabet is already that of the code page. */
void alphabet_select(struct alphabet *alphabet, const struct codepage *codepage);

/* Appends one byte for each column. */
bool alphabet_encode(const struct alphabet *alphabet, const struct columns *columns, uint32_t first,
                     uint32_t last, struct buffer *to, struct error *err);

/* Cuts the bytes, or pads them with blanks, to a length. */
void alphabet_fit(const struct alphabet *alphabet, struct buffer *bytes, size_t length);

#endif
