#include "deck.h"

#include "base/bytes.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <string.h>

enum { RESUME_COLUMN = 16, MARK_COLUMN = 72, SEQUENCE_WIDTH = 8 };

/* What is still open in the operand so far. */
struct operand_nesting {
    int parentheses;
    bool is_quoted;
};

/* Returns the end of the operand's text, which is at a blank or at `limit`. */
static const char *pass_operand(const char *at, const char *limit, struct operand_nesting *nesting)
{
    for (; at < limit && (*at != ' ' || nesting->is_quoted); at++) {
        nesting->is_quoted ^= *at == '\'';
        if (!nesting->is_quoted)
            nesting->parentheses += (*at == '(') - (*at == ')');
    }
    return at;
}

/*
 * A line typed on Linux may simply run through column 72. So a character there continues the
 * statement only if a list or a quotation is still open, and no more than a sequence field follows.
 */
static bool is_continued(const struct card *card, const char *start, struct operand_nesting nesting)
{
    const char *rest = card_from(card, MARK_COLUMN + 1);
    pass_operand(start, start + strlen(start), &nesting);
    return card_character(card, MARK_COLUMN) != ' ' && strlen(rest) <= SEQUENCE_WIDTH &&
           strpbrk(rest, ",()'") == NULL && (nesting.parentheses > 0 || nesting.is_quoted);
}

/* Within quotes, blanks from column 16 on are part of the key. */
static const char *start_of(const struct card *card, struct operand_nesting nesting)
{
    const size_t blanks = strspn(card->text, " ");
    return card->text + (nesting.is_quoted ? smaller(blanks, RESUME_COLUMN - 1) : blanks);
}

static bool join_cards(struct step *step, const struct deck *deck, size_t *next,
                       struct field *field, struct error *err)
{
    struct operand_nesting nesting = {0};
    for (bool goes_on = true; goes_on;) {
        const struct card *card = &deck->cards[(*next)++];
        const char *start = start_of(card, nesting);
        listing_print(&step->listing, "  %s\n", card->text);
        goes_on = is_continued(card, start, nesting);
        const char *limit = goes_on ? card_from(card, MARK_COLUMN) : start + strlen(start);
        const char *end = pass_operand(start, limit, &nesting);
        for (const char *at = start; at < end; at++)
            field_add(field, at, 1, card_place(card, at));
        if (goes_on && *next == deck->count)
            return fail_at(err, card_place(card, limit), MSG_SYNTAX,
                           "the statement is continued, but no card follows" HINT
                           "add the rest of it on the next line");
    }
    return true;
}

static bool read_statement(struct step *step, const struct deck *deck, size_t *next,
                           struct operands *operands, struct error *err)
{
    const struct card *card = &deck->cards[*next];
    const char *start = start_of(card, (struct operand_nesting){0});
    if (*start == '\0' || *start == '*' ||
        !is_continued(card, start, (struct operand_nesting){0})) {
        ++*next;
        return *start == '\0' || *start == '*' || statement_parse(step, card, operands, err);
    }
    struct field field = {0};
    const bool ok = join_cards(step, deck, next, &field, err) &&
                    operands_parse(&field, &step->arena, operands, err);
    field_free(&field);
    return ok;
}

bool deck_for_each(struct step *step, enum statement_need need, operand_handler *handler,
                   void *context, struct error *err)
{
    struct deck deck = {0};
    if (!statements_read_all(step, "SYSIN", need, &deck, err))
        return false;
    for (size_t next = 0; next < deck.count;) {
        struct operands operands = {0};
        if (!read_statement(step, &deck, &next, &operands, err))
            return false;
        for (size_t i = 0; i < operands.count; i++)
            if (!handler(step, &operands.list[i], context, err))
                return false;
    }
    return true;
}
