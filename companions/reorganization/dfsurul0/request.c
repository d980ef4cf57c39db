#include "request.h"

#include "step/output/listing.h"
#include "step/program.h"
#include "step/statements.h"
#include "step/step.h"
#include "store/block.h"

#include <string.h>
#include <strings.h>

enum { NAMES_COLUMN = 4, LAST_NAME_COLUMN = 48, CONSTANT_COLUMN = 49 };

struct sysin_state {
    struct request *request;
    bool wants_statistics;
    uint32_t block_sizes[2]; /* of a CHANGE that waits for its statement */
    bool has_change;
    struct place change_place;
};

static bool read_action(const struct card *card, struct operation *operation, struct error *err)
{
    static const char letters[] = " MRE";
    const char *letter = strchr(letters, card_character(card, 3));
    bool is_index = card_character(card, 1) == 'X';
    if (card_character(card, 2) != '1' && card_character(card, 2) != '2')
        return fail_at(err, card_place(card, card_from(card, 2)), MSG_SYNTAX,
                       "column 2 is the number of copies, 1 or 2");
    if (letter == NULL || (!is_index && *letter != ' '))
        return fail_at(err, card_place(card, card_from(card, 3)), MSG_SYNTAX,
                       "column 3 is blank, or in an X statement M, R or E");
    operation->action =
        !is_index ? ACTION_UNLOAD : (enum action)larger((size_t)(letter - letters), ACTION_MERGE);
    return true;
}

/* The constant stands in column 49, or, if blanks separate the names, is the word after them. */
static bool read_constant(const struct card *card, const struct value *word,
                          struct operation *operation, struct error *err)
{
    const char *at = card_from(card, word != NULL ? word->place.column : CONSTANT_COLUMN);
    uint32_t character = 0;
    text_copy(operation->constant, utf8_decode(at, strlen(at), &character) + 1, at);
    if (character > ' ' && (word == NULL || strlen(word->text) == strlen(operation->constant)))
        return true;
    return fail_at(err, card_place(card, at), MSG_SYNTAX,
                   "R and E need the index's constant, one character, in column %d",
                   CONSTANT_COLUMN);
}

static bool read_names(struct step *step, const struct card *card, struct operation *operation,
                       struct error *err)
{
    char *names[5] = {operation->database, operation->data_set, operation->outputs[0]};
    size_t count = 3;
    struct words words;
    if (card_character(card, 2) == '2')
        names[count++] = operation->outputs[1];
    if (operation->action != ACTION_UNLOAD)
        names[count++] = operation->work_file;
    if (!statement_words(step, card, NAMES_COLUMN, LAST_NAME_COLUMN, &words, err))
        return false;
    if (words.count > 0 && text_starts_with(words.list[words.count - 1].text, "CHNG="))
        words.count--;

    bool has_constant = operation->action >= ACTION_REPLACE;
    if (words.count < count || words.count > count + (operation->action != ACTION_UNLOAD))
        return fail_at(err, card->place, MSG_SYNTAX,
                       "this statement takes %zu names, not %zu" HINT
                       "name the DBD, its DD, a DD for each copy, and for X the DD of the work "
                       "file; comments start in column 50",
                       count, words.count);
    for (size_t i = 0; i < count; i++)
        if (!value_name(&words.list[i], "a name", names[i], err))
            return false;
    if (!has_constant && words.count > count && strlen(words.list[count].text) > 1)
        return fail_at(err, words.list[count].place, MSG_SYNTAX,
                       "'%s' is one name too many" HINT "with two copies, column 2 is 2",
                       words.list[count].text);
    return !has_constant ||
           read_constant(card, words.count > count ? &words.list[count] : NULL, operation, err);
}

static bool read_operation(struct step *step, const struct card *card, struct sysin_state *state,
                           struct error *err)
{
    struct request *request = state->request;
    request->operations = arena_extend(&step->arena, request->operations, request->count,
                                       sizeof *request->operations, err);
    if (request->operations == NULL)
        return false;
    struct operation *operation = &request->operations[request->count++];
    operation->place = card->place;
    operation->wants_statistics = state->wants_statistics;
    operation->takes_card_sizes = strcasestr(card->text, "CHNG=CARD") != NULL;
    return read_action(card, operation, err) && read_names(step, card, operation, err);
}

/* The assembler's operands have no keywords inside parentheses, so these are taken apart here. */
static bool read_change(struct step *step, const struct card *card, struct sysin_state *state,
                        struct error *err)
{
    const char *start = strchr(card->text, '=') + 1;
    start += *start == '(';
    char *text = arena_copy(&step->arena, start, strcspn(start, ") "), err);
    if (text == NULL)
        return false;
    listing_print(&step->listing, " %s\n", card->text);
    state->has_change = true;
    state->change_place = card->place;
    while (text != NULL) {
        char *number = strsep(&text, ",");
        int keyword = text_find_word("KSCISZ ESCISZ KSREC ESREC", strsep(&number, "="));
        uint64_t size = 0;
        if (keyword < 0 || number == NULL || !text_to_number(number, &size) || size == 0 ||
            size > INT16_MAX || (keyword < 2 && size % BLOCK_UNIT != 0))
            return fail_at(err, card_place(card, start), MSG_SYNTAX,
                           "CHANGE takes KSCISZ and ESCISZ, which are multiples of %d, and KSREC "
                           "and ESREC, all up to %d",
                           BLOCK_UNIT, INT16_MAX);
        if (keyword < 2)
            state->block_sizes[keyword] = (uint32_t)size;
    }
    return true;
}

/* A CHANGE may stand just before its CHNG=CARD statement, or just after. */
static void assign_change(struct sysin_state *state)
{
    struct request *request = state->request;
    struct operation *latest = request->count > 0 ? &request->operations[request->count - 1] : NULL;
    if (!state->has_change || latest == NULL || !latest->takes_card_sizes)
        return;
    memcpy(latest->block_sizes, state->block_sizes, sizeof latest->block_sizes);
    memset(state->block_sizes, 0, sizeof state->block_sizes);
    latest->takes_card_sizes = state->has_change = false;
}

static bool read_card(struct step *step, const struct card *card, struct sysin_state *state,
                      struct error *err)
{
    const struct option_word options[] = {{"STATS", &state->wants_statistics, true},
                                          {"NSTAT", &state->wants_statistics, false},
                                          {"ABEND", NULL, false},
                                          {"ABENDOFF", NULL, false}};
    struct operands operands;
    if (card_character(card, 1) == 'R' || card_character(card, 1) == 'X')
        return read_operation(step, card, state, err);
    if (strncasecmp(card->text, "CHANGE=", strlen("CHANGE=")) == 0)
        return read_change(step, card, state, err);
    if (!statement_parse(step, card, &operands, err))
        return false;
    if (operands.count != 1 || !text_equal(operands.list[0].keyword, "OPTIONS"))
        return fail_at(err, card->place, MSG_SYNTAX,
                       "a statement starts in column 1 with R, X, CHANGE= or OPTIONS=");
    return statement_options(&operands.list[0], options, COUNT_OF(options), err);
}

bool read_request(struct step *step, struct request *request, struct error *err)
{
    struct sysin_state state = {.request = request, .wants_statistics = true};
    struct deck deck;
    if (!statements_read(step, "SYSIN", STATEMENTS_REQUIRED, &deck, err)) {
        step_raise(step, RC_SEVERE);
        return false;
    }
    for (size_t i = 0; i < deck.count; i++) {
        if (!read_card(step, &deck.cards[i], &state, err))
            return false;
        assign_change(&state);
    }
    for (size_t i = 0; i < request->count; i++)
        if (request->operations[i].takes_card_sizes)
            return fail_at(err, request->operations[i].place, MSG_SYNTAX,
                           "CHNG=CARD needs a CHANGE statement");
    if (state.has_change)
        return fail_at(err, state.change_place, MSG_SYNTAX,
                       "CHANGE needs a statement with CHNG=CARD");
    return request->count > 0 || fail(err, MSG_SYNTAX, "SYSIN has no R or X statement");
}
