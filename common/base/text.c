#include "base/text.h"

#include "base/bytes.h"
#include "base/capacities.h"

#include <assert.h>
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

bool text_copy(char *to, size_t size, const char *from)
{
    assert(size > 0);
    size_t length = strnlen(from, size - 1);
    memcpy(to, from, length);
    to[length] = '\0';
    return from[length] == '\0';
}

bool text_append(char *to, size_t size, const char *format, ...)
{
    size_t used = strlen(to);
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(to + used, size - used, format, arguments);
    va_end(arguments);
    return length < size - used;
}

void text_to_upper(char *text)
{
    for (; *text != '\0'; text++)
        if (*text >= 'a' && *text <= 'z')
            *text = (char)(*text - 'a' + 'A');
}

bool text_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

bool text_alike(const char *a, const char *b)
{
    return strcasecmp(a, b) == 0;
}

bool text_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static const char *next_word(const char *words)
{
    words += strcspn(words, " ");
    return words + strspn(words, " ");
}

int text_find_word(const char *words, const char *word)
{
    size_t length = strlen(word);
    for (int position = 0; *words != '\0'; position++, words = next_word(words))
        if (strcspn(words, " ") == length && strncasecmp(words, word, length) == 0)
            return position;
    return -1;
}

const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

bool text_is_name(const char *text, size_t length)
{
    if (length == 0 || length > NAME_LENGTH)
        return false;
    for (size_t i = 0; i < length; i++)
        if (!isalnum((unsigned char)text[i]) && text[i] != '@' && text[i] != '#' && text[i] != '$')
            return false;
    return true;
}

/* Returns the first character after the digits, or NULL if there are none or too many. */
static const char *scan_number(const char *text, uint64_t *number)
{
    const char *at = text;
    for (*number = 0; isdigit((unsigned char)*at); at++) {
        uint64_t digit = (uint64_t)(*at - '0');
        if (*number > (UINT64_MAX - digit) / 10)
            return NULL;
        *number = *number * 10 + digit;
    }
    return at == text ? NULL : at;
}

bool text_to_number(const char *text, uint64_t *number)
{
    const char *end = scan_number(text, number);
    return end != NULL && *end == '\0';
}

bool text_to_size(const char *text, uint64_t *size)
{
    const char *suffix = scan_number(text, size);
    if (suffix == NULL || *suffix == '\0')
        return suffix != NULL;
    int position = text_find_word("K KB KIB M MB MIB G GB GIB T TB TIB", suffix);
    if (position < 0)
        return false;
    int shift = 10 * (position / 3 + 1);
    if (*size > UINT64_MAX >> shift)
        return false;
    *size <<= shift;
    return true;
}

static int digit_value(char digit)
{
    return isdigit((unsigned char)digit) ? digit - '0' : toupper((unsigned char)digit) - 'A' + 10;
}

bool text_get_hexadecimal(const char *digits, size_t length, uint8_t *bytes)
{
    for (size_t i = 0; i < length; i++, digits += 2) {
        if (!isxdigit((unsigned char)digits[0]) || !isxdigit((unsigned char)digits[1]))
            return false;
        bytes[i] = (uint8_t)(digit_value(digits[0]) << 4 | digit_value(digits[1]));
    }
    return true;
}

bool text_to_bytes(const char *digits, uint8_t *bytes, size_t capacity, size_t *length)
{
    *length = smaller(strlen(digits) / 2, capacity);
    return strlen(digits) == 2 * *length && text_get_hexadecimal(digits, *length, bytes);
}

void text_put_hexadecimal(char *to, const uint8_t *bytes, size_t length)
{
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < length; i++) {
        *to++ = digits[bytes[i] >> 4];
        *to++ = digits[bytes[i] & 0xF];
    }
}

size_t text_put_number(char *to, uint64_t number)
{
    size_t length = 1;
    for (uint64_t bound = 10; length < 20 && number >= bound; bound *= 10)
        length++;
    for (size_t i = length; i-- > 0; number /= 10)
        to[i] = (char)('0' + number % 10);
    return length;
}

enum { LONGEST_COMPARED = 31 };

/* The Levenshtein distance, computed with one row of the matrix at a time. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t row[LONGEST_COMPARED + 1];
    size_t b_length = strnlen(b, LONGEST_COMPARED);
    for (size_t j = 0; j <= b_length; j++)
        row[j] = j;
    for (size_t i = 0; a[i] != '\0'; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b_length; j++) {
            size_t replaced = diagonal + (a[i] != b[j - 1]);
            diagonal = row[j];
            row[j] = smaller(replaced, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

void nearest_offer(struct nearest *nearest, const char *blank_separated_candidates)
{
    for (const char *at = blank_separated_candidates; *at != '\0'; at = next_word(at)) {
        char candidate[sizeof nearest->best] = "";
        text_copy(candidate, smaller(sizeof candidate, strcspn(at, " ") + 1), at);
        size_t distance = edit_distance(nearest->wanted, candidate);
        if (nearest->best[0] == '\0' || distance < nearest->distance) {
            nearest->distance = distance;
            text_copy(nearest->best, sizeof nearest->best, candidate);
        }
    }
}

bool nearest_is_close(const struct nearest *nearest)
{
    return nearest->best[0] != '\0' && nearest->distance <= 2;
}

size_t utf8_encode(uint32_t code_point, char to[UTF8_MAX_LENGTH])
{
    if (code_point < 0x80) {
        to[0] = (char)code_point;
        return 1;
    }
    size_t length = code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6)
        to[i] = (char)(0x80 | (code_point & 0x3F));
    to[0] = (char)(0xFF00U >> length | code_point);
    return length;
}

size_t utf8_decode(const char *from, size_t available, uint32_t *code_point)
{
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t first = (uint8_t)from[0];
    *code_point = first;
    if (first < 0x80)
        return 1;
    size_t length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    if (first < 0xC0 || first > 0xF4 || length > available)
        return 0;

    uint32_t value = first & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (((uint8_t)from[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | ((uint8_t)from[i] & 0x3F);
    }
    if (value < lowest[length] || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000))
        return 0;
    *code_point = value;
    return length;
}
