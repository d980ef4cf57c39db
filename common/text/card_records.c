#include "text/card_records.h"

#include <ctype.h>
#include <string.h>

/* A card is 80 characters if the deck was converted, and 80 bytes if it was padded afterwards. */
enum measure { BY_CHARACTERS, BY_BYTES, MEASURES };

struct line {
    const char *start;
    const char *end;
    bool is_alone; /* in its file */
};

/* Just after the card that starts here, or NULL if the line ends sooner. */
static const char *end_of_card(const char *at, const char *end, enum measure measure)
{
    size_t width = 0;
    for (; at < end; at++)
        if ((measure == BY_BYTES || ((uint8_t)*at & 0xC0) != 0x80) && width++ == CARD_WIDTH)
            return at;
    return width == CARD_WIDTH ? end : NULL;
}

static bool is_blank(const char *at, const char *end)
{
    return at + strspn(at, " \t") >= end;
}

/* Columns 73 to 80 are blank, or end in a sequence number. */
static bool ends_as_card(const char *end)
{
    const bool is_numbered = isdigit((unsigned char)end[-1]) && isdigit((unsigned char)end[-2]) &&
                             isdigit((unsigned char)end[-3]);
    return is_numbered || memcmp(end - 8, "        ", 8) == 0;
}

struct fit {
    bool is_whole;  /* the last card has its full width */
    bool is_padded; /* each of the others ends as a card does */
};

static struct fit try_measure(const struct line *line, enum measure measure)
{
    struct fit fit = {.is_padded = true};
    const char *at = line->start;
    for (; at != NULL && at < line->end; fit.is_whole = at == line->end) {
        at = end_of_card(at, line->end, measure);
        fit.is_padded = fit.is_padded && (at == NULL || at == line->end || ends_as_card(at));
    }
    return fit;
}

/* Among other lines, a long one is taken for cards only if it has every mark of them. */
static enum measure choose_measure(const struct line *line)
{
    const char *second = end_of_card(line->start, line->end, BY_BYTES);
    if (second == NULL || is_blank(second, line->end) ||
        memchr(line->start, '\t', CARD_WIDTH) != NULL)
        return MEASURES;
    const struct fit fits[] = {try_measure(line, BY_CHARACTERS), try_measure(line, BY_BYTES)};
    for (enum measure measure = 0; measure < MEASURES; measure++)
        if (fits[measure].is_whole && fits[measure].is_padded)
            return measure;
    for (enum measure measure = 0; line->is_alone && measure < MEASURES; measure++)
        if (fits[measure].is_whole)
            return measure;
    return line->is_alone && fits[BY_CHARACTERS].is_padded ? BY_CHARACTERS : MEASURES;
}

/* A deck that is one long comment cannot be meant, so its cards must have run together. */
static bool check_not_comment(const struct line *line, struct error *err)
{
    const char *second = end_of_card(line->start, line->end, BY_CHARACTERS);
    return !line->is_alone || line->start[0] != '*' || second == NULL ||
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
        line.is_alone = line.start == first && line.end[strspn(line.end, " \n")] == '\0';
        const enum measure measure = choose_measure(&line);
        ok = measure != MEASURES || check_not_comment(&line, err);
        for (const char *at = line.start, *next = NULL; next != line.end; at = next) {
            next = measure != MEASURES ? end_of_card(at, line.end, measure) : NULL;
            next = next != NULL ? next : line.end;
            buffer_add(&result, at, (size_t)(next - at));
            buffer_add_text(&result, "\n");
        }
    }
    buffer_free(text);
    *text = result;
    return ok && buffer_check(text, err);
}
