/* Strings, names and numbers, in no locale's terms. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/attributes.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* These two truncate the result to fit in `size` bytes, and return false if they had to. */
bool text_copy(char *to, size_t size, const char *from);
bool text_append(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

void text_to_upper(char *text);
bool text_equal(const char *a, const char *b);
bool text_alike(const char *a, const char *b); /* ignoring case */
bool text_starts_with(const char *text, const char *prefix);
/* The index of `word` in a blank-separated list of words, ignoring case; -1 if it is absent. */
int text_find_word(const char *words, const char *word);
/* "s" unless the count is 1. */
const char *plural(uint64_t count);

/* One to eight letters, digits, @, # or $. */
bool text_is_name(const char *text, size_t length);

/* Decimal digits only; false on anything else, or on overflow. */
bool text_to_number(const char *text, uint64_t *number);
/* A number with an optional K, M, G or T. */
bool text_to_size(const char *text, uint64_t *size);
/* Pairs of hexadecimal digits, to at most `capacity` bytes. */
bool text_to_bytes(const char *digits, uint8_t *bytes, size_t capacity, size_t *length);

/* Reads exactly `length` bytes from hexadecimal digits, which need not be terminated. */
bool text_get_hexadecimal(const char *digits, size_t length, uint8_t *bytes);

/* These two write no terminator. text_put_number returns the number of digits, at most 20. */
void text_put_hexadecimal(char *to, const uint8_t *bytes, size_t length);
size_t text_put_number(char *to, uint64_t number);

/* Finds the candidate that a misspelt word most likely meant. */
struct nearest {
    const char *wanted;
    char best[32]; /* empty until a candidate is offered */
    size_t distance;
};

void nearest_offer(struct nearest *nearest, const char *blank_separated_candidates);
/* Whether the best candidate is within two edits of the wanted word, and so worth suggesting. */
bool nearest_is_close(const struct nearest *nearest);

enum { UTF8_MAX_LENGTH = 4 };

size_t utf8_encode(uint32_t code_point, char to[UTF8_MAX_LENGTH]);
/* The length of the character at `from`, or 0 if it is not valid UTF-8. */
size_t utf8_decode(const char *from, size_t available, uint32_t *code_point);

#endif
