#include "statements.h"

#include "base/bytes.h"
#include "base/text.h"
#include "step/statements.h"

#include <string.h>

/* A card, split after its first word. */
struct split_card {
    const char *start;    /* of the word, in the card */
    char word[NAME_SIZE]; /* in upper case; empty unless it is a valid name */
    int length;           /* how much of the word a message quotes */
    const char *rest;     /* what follows the word; empty if that is a comment */
};

static struct split_card split(const struct card *card)
{
    struct split_card parts = {.start = card->text + strspn(card->text, " ")};
    size_t length = strcspn(parts.start, " ");
    if (text_is_name(parts.start, length))
        text_copy(parts.word, length + 1, parts.start);
    text_to_upper(parts.word);
    parts.length = (int)smaller(length, 40);
    parts.rest = parts.start + length + strspn(parts.start + length, " ");
    if (parts.rest[0] == '*' || text_starts_with(parts.rest, "/*"))
        parts.rest = "";
    return parts;
}

/* A second word is not taken for a comment, since it may be meant as a name or a restriction. */
static bool read_name(const struct card *card, struct name_card *name, struct error *err)
{
    struct split_card parts = split(card);
    name->place = card_place(card, parts.start);
    if (parts.word[0] == '\0')
        return fail_at(err, name->place, MSG_SYNTAX,
                       "'%.*s' is not the name of a HALDB or of a partition" HINT
                       "put one bare name on each line, with no keyword or comma",
                       parts.length, parts.start);
    if (parts.rest[0] != '\0')
        return fail_at(
            err, card_place(card, parts.rest), MSG_SYNTAX,
            "'%.40s' follows the name %s" HINT
            "put one name on each line, and * before a comment; INITALL goes in DFSOVRDS",
            parts.rest, parts.word);
    text_copy(name->name, sizeof name->name, parts.word);
    return true;
}

bool read_names(struct step *step, struct name_cards *names, struct error *err)
{
    struct deck deck;
    *names = (struct name_cards){0};
    if (!statements_read(step, "SYSIN",
                         step->name[0] == '\0' ? STATEMENTS_REQUIRED : STATEMENTS_OPTIONAL, &deck,
                         err))
        return false;
    if (deck.count == 0)
        return true;
    step_say(step, MSG_UTILITY_HEADING, "SYSIN CONTROL CARDS");
    for (size_t i = 0; i < deck.count; i++)
        step_say(step, MSG_UTILITY_HEADING, "%s", deck.cards[i].text);
    step_say(step, MSG_UTILITY_HEADING, "END OF SYSIN CONTROL CARDS");

    names->list = arena_allocate(&step->arena, deck.count * sizeof *names->list, err);
    if (names->list == NULL)
        return false;
    for (; names->count < deck.count; names->count++)
        if (!read_name(&deck.cards[names->count], &names->list[names->count], err))
            return false;
    return true;
}

bool read_override(struct step *step, bool *takes_all, struct error *err)
{
    static const char *const spellings[] = {"DFSOVRDS", "DFS0VRDS"};
    *takes_all = false;
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        struct deck deck;
        if (!statements_read(step, spellings[i], STATEMENTS_OPTIONAL, &deck, err))
            return false;
        for (size_t k = 0; k < deck.count; k++) {
            struct split_card parts = split(&deck.cards[k]);
            if (!text_equal(parts.word, "INITALL") || parts.rest[0] != '\0')
                return fail_at(err, card_place(&deck.cards[k], parts.start), MSG_OVERRIDE_INVALID,
                               "'%.40s' is not INITALL, REASON=19", parts.start);
            *takes_all = true;
        }
    }
    return true;
}
