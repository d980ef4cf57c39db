#include "text/card_records.h"

#include <ctype.h>
#include <string.h>

/*
 * A card is 80 characters wide if the deck was converted to UTF-8 after it was padded, and 80 bytes
 * wide if it was padded after the conversion. NO_UNIT means that a line is not to be split.
 */
enum width_unit { BY_CHARACTERS, BY_BYTES, NO_UNIT };

struct line {
    const char *start;
    const char *end;
    bool is_only_line; /* the file has no other line with text */
};

/* Returns the end of the card that starts at `at`, or NULL if less than a whole card is left. */
static const char *end_of_card(const char *at, const char *end, enum width_unit unit)
{
    size_t width = 0;
    for (; at < end; at++)
        if ((unit == BY_BYTES || ((uint8_t)*at & 0xC0) != 0x80) && width++ == CARD_WIDTH)
            return at;
    return width == CARD_WIDTH ? end : NULL;
}

static bool is_blank(const char *at, const char *end)
{
    return at + strspn(at, " \t") >= end;
}

/* Whether columns 73 to 80 of the card before `end` are blank, or end in a sequence number. */
static bool ends_as_card(const char *end)
{
    const bool is_numbered = isdigit((unsigned char)end[-1]) && isdigit((unsigned char)end[-2]) &&
                             isdigit((unsigned char)end[-3]);
    return is_numbered || memcmp(end - 8, "        ", 8) == 0;
}

struct card_fit {
    bool is_whole;  /* the last card has its full width */
    bool is_padded; /* every card but the last passes ends_as_card */
};

static struct card_fit try_unit(const struct line *line, enum width_unit unit)
{
    struct card_fit fit = {.is_padded = true};
    const char *at = line->start;
    for (; at != NULL && at < line->end; fit.is_whole = at == line->end) {
        at = end_of_card(at, line->end, unit);
        fit.is_padded = fit.is_padded && (at == NULL || at == line->end || ends_as_card(at));
    }
    return fit;
}

/*
 * Decides whether to split a line, and in which unit. In a file with other lines, a long line is
 * split only if it is both whole and padded. For a file's only line, one of the two is enough.
 */
static enum width_unit choose_unit(const struct line *line)
{
    const char *second = end_of_card(line->start, line->end, BY_BYTES);
    if (second == NULL || is_blank(second, line->end) ||
        memchr(line->start, '\t', CARD_WIDTH) != NULL)
        return NO_UNIT;
    const struct card_fit fits[] = {try_unit(line, BY_CHARACTERS), try_unit(line, BY_BYTES)};
    for (enum width_unit unit = 0; unit < NO_UNIT; unit++)
        if (fits[unit].is_whole && fits[unit].is_padded)
            return unit;
    for (enum width_unit unit = 0; line->is_only_line && unit < NO_UNIT; unit++)
        if (fits[unit].is_whole)
            return unit;
    return line->is_only_line && fits[BY_CHARACTERS].is_padded ? BY_CHARACTERS : NO_UNIT;
}

/* Nobody writes a deck that is one long comment, so such a deck's cards must have run together. */
static bool check_not_comment(const struct line *line, struct error *err)
{
    const char *second = end_of_card(line->start, line->end, BY_CHARACTERS);
    return !line->is_only_line || line->start[0] != '*' || second == NULL ||
           is_blank(second, line->end) ||
           fail(err, MSG_TEXT_INPUT,
                "this is one line of more than 80 columns, which starts as a comment" HINT
                "end each card with a line end, or make each exactly 80 columns wide");
}

bool records_restore(struct buffer *text, struct error *err)
{
    struct buffer result = {0};
    const char *first = buffer_text(text);
    bool ok = true;
    for (struct line line = {.start = first}; ok && *line.start != '\0';
         line.start = line.end + (*line.end == '\n')) {
        line.end = line.start + strcspn(line.start, "\n");
        line.is_only_line = line.start == first && line.end[strspn(line.end, " \n")] == '\0';
        const enum width_unit unit = choose_unit(&line);
        ok = unit != NO_UNIT || check_not_comment(&line, err);
        for (const char *at = line.start, *next = NULL; next != line.end; at = next) {
            next = unit != NO_UNIT ? end_of_card(at, line.end, unit) : NULL;
            next = next != NULL ? next : line.end;
            buffer_add(&result, at, (size_t)(next - at));
            buffer_add_text(&result, "\n");
        }
    }
    buffer_free(text);
    *text = result;
    return ok && buffer_check(text, err);
}
