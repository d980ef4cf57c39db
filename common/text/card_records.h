/*
 * Splits cards that have run together. Private to text/.
 *
 * A deck of fixed 80-byte records has no line ends. Read as one long line, all but its first card
 * would pass for a comment. The file's length is no reliable sign of such a deck, because an editor
 * may add a final line end or trim the last card, and a conversion to UTF-8 makes an accented
 * letter two bytes. So each long line is tested for whether it divides into plausible cards.
 */
#ifndef TEXT_CARD_RECORDS_H
#define TEXT_CARD_RECORDS_H

#include "base/buffer.h"

enum { CARD_WIDTH = 80 };

/*
 * Inserts the missing line ends into UTF-8 text. Fails if the text is one long comment line that
 * does not divide into cards, since statements are probably hidden in it.
 */
bool records_restore(struct buffer *text, struct error *err);

#endif
