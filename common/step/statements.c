#include "step/statements.h"

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

bool statements_read_all(struct step *step, const char *dd_name, enum statement_need need,
                         struct deck *deck, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find(&step->dds, dd_name, &dd, err))
        return false;
    for (size_t i = 0; dd != NULL && i < dd->count; i++)
        if (!deck_read(&step->dds, &step->sink, &dd->values[i], &step->arena, deck, err))
            return false;
    if (dd != NULL || need == STATEMENTS_OPTIONAL)
        return true;
    struct dd_value standard_input;
    return dd_resolve_value(&step->dds, dd_name, "-", &standard_input, err) &&
           deck_read(&step->dds, &step->sink, &standard_input, &step->arena, deck, err);
}

bool statements_read(struct step *step, const char *dd_name, enum statement_need need,
                     struct deck *deck, struct error *err)
{
    *deck = (struct deck){0};
    if (!statements_read_all(step, dd_name, need, deck, err))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < deck->count; i++) {
        const char *start = deck->cards[i].text + strspn(deck->cards[i].text, " ");
        if (start[0] != '\0' && start[0] != '*')
            deck->cards[kept++] = deck->cards[i];
    }
    deck->count = kept;
    if (kept == 0 && need == STATEMENTS_REQUIRED)
        return fail(err, MSG_SYNTAX,
                    "%s holds no statement" HINT
                    "give statements on standard input or as %s=file; --help lists them",
                    dd_name, dd_name);
    return true;
}

/* Whether the operands go on after the blanks at `at`, rather than a comment. */
static bool blanks_are_inside(const char *at, char before)
{
    const char *after = at + strspn(at, " ");
    return *after != '\0' && (strchr(",=)", *after) != NULL || strchr(",=(", before) != NULL);
}

/* Refuses a comment that looks like an operand, which would otherwise be ignored in silence. */
static bool check_comment(const struct card *card, const char *comment, struct error *err)
{
    comment += strspn(comment, " ");
    size_t word = strcspn(comment, "=( ");
    bool has_value = comment[word + strspn(comment + word, " ")] == '=' ||
                     (comment[word] == '(' && isdigit((unsigned char)comment[word + 1]));
    if (has_value && text_is_name(comment, smaller(word, NAME_LENGTH)))
        return fail_at(err, card_place(card, comment), MSG_SYNTAX,
                       "'%s' follows a blank, where it would be a comment" HINT
                       "join operands with a comma, or put each statement on its own line",
                       comment);
    return true;
}

void statement_note_overruling(struct step *step, const struct operands *operands, unsigned *seen)
{
    for (size_t i = 0; i < operands->count; i++) {
        const char *keyword = operands->list[i].keyword;
        const int index = text_find_word("CHKPT RSTRT STAT", keyword);
        if (index < 0)
            continue;
        if ((*seen >> index & 1) != 0)
            step_say(step, MSG_IGNORED, "this %s overrules the one before", keyword);
        *seen |= 1U << index;
    }
}

bool statement_parse(struct step *step, const struct card *card, struct operands *operands,
                     struct error *err)
{
    listing_print(&step->listing, "  %s\n", card->text);
    struct field field = {0};
    const char *at = card->text + strspn(card->text, " ");
    struct place place = card_place(card, at);
    char before = '\0';
    for (bool quoted = false; *at != '\0'; at++, place.column++) {
        quoted ^= *at == '\'';
        if (*at == ' ' && !quoted && at[-1] != ' ' && !blanks_are_inside(at, before))
            break;
        if (*at != ' ' || quoted) {
            field_add(&field, at, 1, place);
            before = *at;
        }
    }
    bool ok = operands_parse(&field, &step->arena, operands, err) && check_comment(card, at, err);
    field_free(&field);
    return ok;
}

bool statements_for_each_card(struct step *step, const char *dd_name, enum statement_need need,
                              card_handler *handler, void *context, struct error *err)
{
    struct deck deck;
    unsigned seen = 0;
    if (!statements_read(step, dd_name, need, &deck, err))
        return false;
    for (size_t i = 0; i < deck.count; i++) {
        struct operands operands;
        if (!statement_parse(step, &deck.cards[i], &operands, err))
            return false;
        statement_note_overruling(step, &operands, &seen);
        if (operands.count > 0 && !handler(step, &operands, context, err))
            return false;
    }
    return true;
}

struct operand_loop {
    operand_handler *handler;
    void *context;
};

static bool handle_each_operand(struct step *step, const struct operands *card, void *context,
                                struct error *err)
{
    const struct operand_loop *loop = context;
    for (size_t i = 0; i < card->count; i++)
        if (!loop->handler(step, &card->list[i], loop->context, err))
            return false;
    return true;
}

bool statements_for_each(struct step *step, const char *dd_name, enum statement_need need,
                         operand_handler *handler, void *context, struct error *err)
{
    return statements_for_each_card(step, dd_name, need, handle_each_operand,
                                    &(struct operand_loop){handler, context}, err);
}

bool statement_restart(const struct operands *card, uint32_t *checkpoint, struct error *err)
{
    const struct value *number = &card->list[0].value;
    if (value_is_empty(number) || card->count > 2 ||
        (card->count == 2 && card->list[1].keyword[0] != '\0'))
        return fail_at(err, card->list[0].place, MSG_SYNTAX,
                       "the form is RSTRT=number or RSTRT=number,volser");
    return text_find_word("NO", number->text) >= 0 ||
           value_number(number, "RSTRT", 1, INT32_MAX, checkpoint, err);
}

bool statement_words(struct step *step, const struct card *card, uint32_t first_column,
                     uint32_t last_column, struct words *words, struct error *err)
{
    listing_print(&step->listing, " %s\n", card->text);
    *words = (struct words){0};
    for (const char *at = card_from(card, first_column); words->count < COUNT_OF(words->list);
         at += strcspn(at, " ")) {
        at += strspn(at, " ");
        struct place place = card_place(card, at);
        if (*at == '\0' || place.column > last_column)
            break;
        char *word = arena_copy(&step->arena, at, strcspn(at, " "), err);
        if (word == NULL)
            return false;
        text_to_upper(word);
        words->list[words->count++] = (struct value){.text = word, .place = place};
    }
    return true;
}

char card_character(const struct card *card, uint32_t column)
{
    char character[2] = {*card_from(card, column)};
    if (character[0] == '\0')
        return ' ';
    text_to_upper(character);
    return character[0];
}

bool statement_options(const struct operand *operand, const struct option_word *words, size_t count,
                       struct error *err)
{
    char known[128] = "";
    for (size_t i = 0; i < count; i++)
        text_append(known, sizeof known, "%s%s", i > 0 ? " " : "", words[i].word);
    for (size_t i = 0; i < value_count(&operand->value); i++) {
        int choice = -1;
        if (!value_choice(value_item(&operand->value, i), "OPTIONS", known, &choice, err))
            return false;
        if (choice >= 0 && words[choice].flag != NULL)
            *words[choice].flag = words[choice].value;
    }
    return true;
}

bool statement_ignore_staging(struct step *step, const struct operand *operand)
{
    bool is_staging =
        operand->keyword[0] == '\0' && text_find_word("STAGING", operand->value.text) >= 0;
    if (is_staging)
        step_say(
            step, MSG_IGNORED,
            "STAGING is ignored: there is no catalog, and definitions always come from the IMS DD");
    return is_staging;
}

bool statement_unknown(const struct step *step, const struct operand *operand, const char *known,
                       struct error *err)
{
    return fail_at(err, operand->place, MSG_SYNTAX,
                   "%s has no statement '%s'" HINT "its statements are %s", step->program->name,
                   operand_word(operand), known);
}
