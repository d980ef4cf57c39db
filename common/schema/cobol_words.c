/*
 * In fixed format, columns 1-6 are the sequence area, column 7 is the indicator that marks comments
 * and continuations, the code is in columns 8-72, and columns 73-80 are ignored. Free format has no
 * such areas. A copybook seldom says which it is in, so the whole deck is taken as free if any line
 * looks impossible in fixed format.
 */
#include "schema/cobol_words.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { INDICATOR = 7, LAST_OF_CODE = 72, LAST_OF_CARD = 80, MOST_WORDS = 500000 };

static bool is_directive(const char *text)
{
    text += strspn(text, " 0123456789");
    return text_starts_with(text, ">>") || strncasecmp(text, "$SET", 4) == 0;
}

/*
 * Whether a line has a level number in the sequence area, followed by a name. A short sequence
 * number is not mistaken for one, since a level number follows it rather than a name.
 */
static bool starts_entry_early(const char *text)
{
    size_t start = strspn(text, " ");
    size_t digits = strspn(text + start, "0123456789");
    const char *next = text + start + digits + strspn(text + start + digits, " ");
    return start < INDICATOR - 1 && digits >= 1 && digits <= 2 && text[start + digits] == ' ' &&
           (isalpha((unsigned char)*next) || *next == ':') && next - text <= INDICATOR + 3;
}

/*
 * Whether a level number stands where fixed format puts it. If so, anything in the sequence area is
 * only a tag, such as a programmer's initials.
 */
static bool starts_entry_in_place(const struct card *card)
{
    const char *indicator = card_from(card, INDICATOR);
    const char *level = indicator + strspn(indicator, " ");
    return *indicator == ' ' && strspn(level, "0123456789") == 2 && level[2] == ' ' &&
           (level[0] <= '4' || text_starts_with(level, "66") || text_starts_with(level, "88"));
}

/* An asterisk before column 7 starts a comment, unless it starts a tag such as *CHG01. */
static bool is_early_comment(const struct card *card, bool is_free)
{
    bool is_tag =
        !is_free && card->text[0] == '*' && isalnum((unsigned char)card->text[1]) &&
        (starts_entry_in_place(card) || text_starts_with(card_from(card, INDICATOR), "     "));
    return card->text[strspn(card->text, " ")] == '*' && !is_tag;
}

static bool is_free_format(const struct deck *deck)
{
    for (const struct card *card = deck->cards; card < deck->cards + deck->count; card++) {
        char indicator = *card_from(card, INDICATOR);
        if (is_directive(card->text) && strcasestr(card->text, "SOURCE") != NULL)
            return strcasestr(card->text, "FREE") != NULL;
        if (card->text[strspn(card->text, " ")] == '*' || is_directive(card->text))
            continue;
        if ((starts_entry_early(card->text) && !starts_entry_in_place(card)) ||
            (indicator != '\0' && strchr(" */-Dd$", indicator) == NULL))
            return true;
    }
    return false;
}

/*
 * Returns the end of a line's code. In free format that is the line's end, unless columns 73-80
 * look like a sequence number. In fixed format it is column 72, unless the line runs past column 80
 * or has a final period after column 72, and the entry has not ended before that column.
 */
static const char *find_end(const struct card *card, bool is_free)
{
    const char *past = card_from(card, LAST_OF_CODE + 1);
    const char *end = past + strlen(past);
    bool is_code = *card_from(card, LAST_OF_CARD + 1) != '\0' || (end > past && end[-1] == '.');
    bool is_number =
        end - past == LAST_OF_CARD - LAST_OF_CODE && strspn(end - 3, "0123456789") == 3;
    const char *last = past;
    while (last > card->text && last[-1] == ' ')
        last--;
    bool is_complete = last > card->text && last < past && last[-1] == '.' &&
                       !isdigit((unsigned char)past[strspn(past, " ")]);
    return (is_free && !is_number) || (is_code && (is_free || !is_complete)) ? end : past;
}

static bool add_word(struct cobol_words *words, struct arena *arena, const struct card *card,
                     const char *text, size_t length, struct error *err)
{
    if (words->count == MOST_WORDS)
        return fail_at(err, card_place(card, text), MSG_PAST_LIMIT,
                       "the copybook has more than %d words" HINT
                       "give only the description of this segment",
                       MOST_WORDS);
    struct cobol_word word = {arena_copy(arena, text, length, err), card_place(card, text)};
    words->list = arena_extend(arena, words->list, words->count, sizeof word, err);
    if (word.text == NULL || words->list == NULL)
        return false;
    words->list[words->count++] = word;
    return true;
}

/*
 * Returns the end of a word, which may hold a literal with blanks. A literal that the line leaves
 * open ends with the line; its continuation starts with a quote and is read as another literal.
 */
static const char *skip_word(const char *at, const char *end)
{
    if (end - at > 5 && strncasecmp(at, "VALUE", 5) == 0 && (at[5] == '\'' || at[5] == '"'))
        return at + 5;
    for (char quote = '\0';
         at < end && (quote != '\0' || (*at != ' ' && !text_starts_with(at, "*>"))); at++)
        if (*at == quote)
            quote = '\0';
        else if (quote == '\0' && (*at == '\'' || *at == '"'))
            quote = *at;
    return at;
}

static bool is_open_literal(const char *start, const char *end)
{
    const char *first = start + strcspn(start, "'\"");
    size_t count = 0;
    for (const char *at = first; at < end; at++)
        count += *at == *first;
    return count % 2 == 1;
}

static bool split_line(const struct card *card, const char *at, const char *end,
                       struct arena *arena, struct cobol_words *words, struct error *err)
{
    struct card rest = *card; /* spares card_place from counting the whole line again */
    for (at += strspn(at, " "); at < end && !text_starts_with(at, "*>"); at += strspn(at, " ")) {
        const char *start = at;
        rest = (struct card){.text = start, .place = card_place(&rest, start)};
        const char *quote = start + strcspn(start, "'\"");
        at = skip_word(start, end);
        bool has_separator = strchr(".,;", at[-1]) != NULL && !is_open_literal(start, at);
        size_t length = quote < at ? 1 : (size_t)(at - start) - has_separator;
        if ((length > 0 &&
             !add_word(words, arena, &rest, quote < at ? quote : start, length, err)) ||
            (has_separator && at[-1] == '.' && !add_word(words, arena, &rest, at - 1, 1, err)))
            return false;
    }
    return true;
}

bool cobol_split(const struct deck *deck, struct arena *arena, struct cobol_words *words,
                 struct error *err)
{
    bool is_free = is_free_format(deck);
    for (const struct card *card = deck->cards; card < deck->cards + deck->count; card++) {
        const char *start = is_free ? card->text : card_from(card, INDICATOR + 1);
        const char *first = start + strspn(start, " ");
        const char *indicator = is_free ? " " : card_from(card, INDICATOR);
        if (is_directive(card->text) || *first == '*' || is_early_comment(card, is_free) ||
            strchr("*/Dd$", *indicator) != NULL)
            continue;
        if (*indicator == '-' && *first != '\'' && *first != '"')
            return fail_at(err, card_place(card, indicator), MSG_COPYBOOK_ERROR,
                           "only a literal may be continued" HINT "put the whole word on one line");
        if (!split_line(card, start, find_end(card, is_free), arena, words, err))
            return false;
    }
    return true;
}
