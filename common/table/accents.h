/*
 * Composes a letter and a combining accent into one character. Text from macOS often has the two
 * apart (Unicode's form NFD), while most code pages have only the composed letter. Private to
 * table/.
 */
#ifndef TABLE_ACCENTS_H
#define TABLE_ACCENTS_H

#include <stdint.h>

enum { ACCENT_FIRST_BYTE = 0xCC }; /* of every supported accent, in UTF-8 */

/* Returns the composed character, or 0 if there is none. */
uint32_t accent_compose(uint32_t letter, uint32_t accent);

#endif
