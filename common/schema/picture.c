#include "schema/picture.h"

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct symbols {
    uint32_t digits;
    uint32_t characters; /* all that take a position, digits too */
    int32_t scale;
    bool has_sign;
    bool has_point;
    bool is_text;
    bool is_wide;
};

enum cobol_usage cobol_usage_of(const char *word)
{
    static const char *const words[] = {[USAGE_DISPLAY] = "DISPLAY",
                                        [USAGE_BINARY] =
                                            "BINARY COMP COMP-4 COMPUTATIONAL COMPUTATIONAL-4",
                                        [USAGE_NATIVE] = "COMP-5 COMPUTATIONAL-5",
                                        [USAGE_PACKED] = "COMP-3 COMPUTATIONAL-3 PACKED-DECIMAL",
                                        [USAGE_SHORT_FLOAT] = "COMP-1 COMPUTATIONAL-1",
                                        [USAGE_LONG_FLOAT] = "COMP-2 COMPUTATIONAL-2",
                                        [USAGE_POINTER] = "POINTER INDEX",
                                        [USAGE_WIDE] = "NATIONAL DISPLAY-1"};
    for (size_t usage = USAGE_DISPLAY; usage < COUNT_OF(words); usage++)
        if (text_find_word(words[usage], word) >= 0)
            return (enum cobol_usage)usage;
    return USAGE_UNSTATED;
}

/*
 * P is a digit that is not stored. Before the 9s it is a zero after the point, which raises the
 * scale; after them it is a zero before the point, which lowers it. Returns false for a bad symbol.
 */
static bool count_symbol(struct symbols *symbols, char symbol, uint32_t count)
{
    bool scales_down = symbol == 'P' && symbols->digits == 0;
    symbols->has_point = symbols->has_point || symbol == 'V' || scales_down;
    symbols->has_sign = symbols->has_sign || symbol == 'S';
    if (symbol == '9')
        symbols->digits += count;
    if (scales_down || (symbol == '9' && symbols->has_point))
        symbols->scale += (int32_t)count;
    else if (symbol == 'P')
        symbols->scale -= (int32_t)count;
    if (strchr("SVP", symbol) != NULL)
        return true;
    symbols->characters += count;
    symbols->is_text = symbols->is_text || symbol != '9';
    symbols->is_wide = symbols->is_wide || symbol == 'N' || symbol == 'G';
    return strchr("9XANGZB0/,.+-*$CRDE", symbol) != NULL;
}

static bool count_symbols(const char *picture, struct symbols *symbols, struct error *err)
{
    for (const char *at = picture; *at != '\0';) {
        char symbol = (char)toupper((unsigned char)*at++);
        unsigned long count = 1;
        if (*at == '(') {
            char *end = NULL;
            count = isdigit((unsigned char)at[1]) ? strtoul(at + 1, &end, 10) : 0;
            if (count == 0 || *end != ')')
                return fail(err, MSG_COPYBOOK_ERROR,
                            "PICTURE %s has no count between its parentheses", picture);
            at = end + 1;
        }
        if (count > MAX_SEGMENT_LENGTH || symbols->characters > MAX_SEGMENT_LENGTH ||
            abs(symbols->scale) > MAX_SEGMENT_LENGTH)
            return fail(err, MSG_COPYBOOK_ERROR, "PICTURE %s is longer than a segment can be",
                        picture);
        if (!count_symbol(symbols, symbol, (uint32_t)count))
            return fail(err, MSG_COPYBOOK_ERROR, "PICTURE %s has a symbol that COBOL does not",
                        picture);
    }
    return symbols->characters > 0 ||
           fail(err, MSG_COPYBOOK_ERROR, "PICTURE %s takes no bytes", picture);
}

static bool describe_number(const char *picture, const struct symbols *symbols,
                            enum cobol_usage usage, struct value_type *type, struct error *err)
{
    bool is_binary = usage == USAGE_BINARY || usage == USAGE_NATIVE;
    uint32_t most = is_binary ? 18 : MOST_DIGITS;
    if (symbols->digits > most || abs(symbols->scale) > MOST_DIGITS)
        return fail(err, MSG_COPYBOOK_ERROR,
                    "PICTURE %s has more than the %u digits of its usage" HINT
                    "make it PIC X, of as many bytes",
                    picture, (unsigned)most);
    type->digits = symbols->digits;
    type->scale = symbols->scale;
    type->is_signed = symbols->has_sign;
    type->is_native = usage == USAGE_NATIVE;
    type->kind = is_binary ? VALUE_INTEGER : usage == USAGE_PACKED ? VALUE_PACKED : VALUE_ZONED;
    type->sign_leads = type->sign_leads && type->is_signed && type->kind == VALUE_ZONED;
    type->sign_is_separate = type->sign_is_separate && type->is_signed && type->kind == VALUE_ZONED;
    if (is_binary)
        type->length = type->digits <= 4 ? 2 : type->digits <= 9 ? 4 : 8;
    else
        type->length =
            usage == USAGE_PACKED ? type->digits / 2 + 1 : type->digits + type->sign_is_separate;
    return true;
}

bool picture_describe(const char *picture, enum cobol_usage usage, struct value_type *type,
                      struct error *err)
{
    struct symbols symbols = {0};
    if (usage == USAGE_SHORT_FLOAT || usage == USAGE_LONG_FLOAT || usage == USAGE_POINTER) {
        *type = (struct value_type){usage == USAGE_POINTER ? VALUE_BYTES : VALUE_FLOAT,
                                    usage == USAGE_LONG_FLOAT ? 8 : 4, .is_native = true};
        return picture == NULL ||
               fail(err, MSG_COPYBOOK_ERROR, "an item of this usage has no PICTURE");
    }
    if (picture == NULL)
        return fail(err, MSG_COPYBOOK_ERROR, "this item has neither a PICTURE nor items under it");
    if (!count_symbols(picture, &symbols, err))
        return false;
    bool is_wide = symbols.is_wide || usage == USAGE_WIDE;
    if (!symbols.is_text && !is_wide)
        return describe_number(picture, &symbols, usage, type, err);
    *type = (struct value_type){.kind = is_wide ? VALUE_BYTES : VALUE_TEXT,
                                .length = symbols.characters * (is_wide ? 2 : 1)};
    return usage == USAGE_UNSTATED || usage == USAGE_DISPLAY || usage == USAGE_WIDE ||
           fail(err, MSG_COPYBOOK_ERROR, "PICTURE %s is not a number, which its usage needs",
                picture);
}
