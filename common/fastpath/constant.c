#include "fastpath/constant.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NUMBER_DIGITS = 16 };

enum constant_kind constant_kind(const struct value *value)
{
    const char letter[] = {value->text[0], '\0'};
    if (value->is_quoted || letter[0] == '\0' || value->text[1] != '\'')
        return CONSTANT_NONE;
    return (enum constant_kind)(1 + text_find_word("X C P", letter));
}

bool constant_text(const struct value *value, const char *what, char text[CONSTANT_TEXT_SIZE],
                   struct error *err)
{
    if (constant_kind(value) == CONSTANT_NONE)
        return fail_at(err, value->place, MSG_SYNTAX, "%s takes X'...', C'...' or P'...', not %s",
                       what, value->text);
    size_t length = 0;
    const char *at = value->text + 2;
    for (; *at != '\0' && (at[0] != '\'' || at[1] == '\''); at += *at == '\'' ? 2 : 1) {
        if (length + 1 == CONSTANT_TEXT_SIZE)
            return fail_at(err, value->place, MSG_SYNTAX, "the value of %s is longer than %d bytes",
                           what, LONGEST_CONSTANT);
        text[length++] = *at;
    }
    text[length] = '\0';
    if (!text_equal(at, "'"))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s must end with its closing quote" HINT
                       "write a quote inside a value twice",
                       value->text);
    if (length == 0)
        return fail_at(err, value->place, MSG_SYNTAX, "the value of %s is empty", what);
    return true;
}

static bool pack(const char *text, struct constant *constant)
{
    const char *digits = text + (text[0] == '-' || text[0] == '+');
    size_t count = strlen(digits);
    char nibbles[2 * LONGEST_CONSTANT + 1] = "";
    return count > 0 && strspn(digits, "0123456789") == count &&
           text_append(nibbles, sizeof nibbles, "%s%s%c", count % 2 == 0 ? "0" : "", digits,
                       text[0] == '-' ? 'D' : 'C') &&
           text_to_bytes(nibbles, constant->bytes, LONGEST_CONSTANT, &constant->length);
}

bool constant_encode(const struct value *value, const char *what, const struct codepage *codepage,
                     struct constant *constant, struct error *err)
{
    char text[CONSTANT_TEXT_SIZE];
    constant->length = 0;
    if (!constant_text(value, what, text, err))
        return false;
    enum constant_kind kind = constant_kind(value);
    if (kind == CONSTANT_HEXADECIMAL &&
        !text_to_bytes(text, constant->bytes, LONGEST_CONSTANT, &constant->length))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s needs up to %d pairs of hexadecimal digits, not %s", what,
                       LONGEST_CONSTANT, value->text);
    if (kind == CONSTANT_PACKED && !pack(text, constant))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s needs decimal digits after an optional sign, not %s", what, value->text);
    if (kind == CONSTANT_CHARACTERS && codepage != NULL &&
        !codepage_encode(codepage, text, constant->bytes, LONGEST_CONSTANT, &constant->length,
                         err)) {
        error_at(err, value->place);
        return false;
    }
    return true;
}

bool constant_number(const struct value *value, const char *what, size_t least_digits,
                     uint64_t *number, struct error *err)
{
    size_t count = constant_kind(value) == CONSTANT_HEXADECIMAL
                       ? strspn(value->text + 2, "0123456789ABCDEFabcdef")
                       : 0;
    if (count == 0 || count < least_digits || count > MOST_NUMBER_DIGITS ||
        !text_equal(value->text + 2 + count, "'"))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s takes X'...' with %s %d hexadecimal digits, not %s", what,
                       least_digits == MOST_NUMBER_DIGITS ? "exactly" : "up to", MOST_NUMBER_DIGITS,
                       value->text);
    *number = strtoull(value->text + 2, NULL, 16);
    return true;
}
