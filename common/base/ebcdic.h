/* IBM1047, built in because names in IBM's files and EBCDIC sources need it on every system. */
#ifndef BASE_EBCDIC_H
#define BASE_EBCDIC_H

#include "base/capacities.h"

#include <stdint.h>

enum { EBCDIC_BLANK = 0x40, EBCDIC_NEW_LINE = 0x15, EBCDIC_LINE_FEED = 0x25 };

/* IBM1047 has exactly the characters of ISO 8859-1. */
uint8_t ebcdic_to_latin1(uint8_t byte);
uint8_t ebcdic_from_latin1(uint8_t character);

/* Names are stored blank-padded. Reading shows anything unprintable as '?'. */
void ebcdic_put_name(uint8_t to[NAME_LENGTH], const char *name);
void ebcdic_get_name(char name[NAME_SIZE], const uint8_t from[NAME_LENGTH]);

#endif
