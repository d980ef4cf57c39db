/* Text from macOS often has an accent as a character of its own, after its letter. */
#ifndef TABLE_ACCENTS_H
#define TABLE_ACCENTS_H

#include <stdint.h>

enum { ACCENT_FIRST_BYTE = 0xCC }; /* in UTF-8 */

/* The one character for both; 0 if there is none. */
uint32_t accent_compose(uint32_t letter, uint32_t accent);

#endif
