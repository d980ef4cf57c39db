/*
 * Finds cards that have run together. A deck of 80-byte records has no line ends, and what an
 * editor or a conversion does to it changes its length: a closing line end, a trimmed last card, an
 * accent that takes two bytes. Read as one long line, all but its first card would pass for a
 * comment.
 */
#ifndef TEXT_CARD_RECORDS_H
#define TEXT_CARD_RECORDS_H

#include "base/buffer.h"

enum { CARD_WIDTH = 80 };

/* Puts in the missing line ends of UTF-8 text. Fails where it can tell only that some may be
 * missing. */
bool records_restore(struct buffer *text, struct error *err);

#endif
