#include "request.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "recon/recovery_plan.h"
#include "step/statements.h"

#include <ctype.h>
#include <string.h>

enum { NAMES_COLUMN = 3, TIME_COLUMN = 31, FLAG_COLUMN = 63, LAST_COLUMN = 64 };

/* The time stamp is all the words that start with a digit or a sign. */
static bool read_rest(const struct words *words, struct request *request, struct error *err)
{
    char time[64] = "";
    struct place place = {0};
    for (const struct value *word = words->list + 2; word < words->list + words->count; word++) {
        bool is_flag = word->place.column >= FLAG_COLUMN ||
                       (strlen(word->text) == 1 && word + 1 == words->list + words->count &&
                        word > words->list + 2);
        if (strchr("0123456789+-", word->text[0]) != NULL) {
            place = time[0] == '\0' ? word->place : place;
            text_append(time, sizeof time, "%s%s", time[0] != '\0' ? " " : "", word->text);
        } else if (is_flag && text_find_word("C M D CD MD", word->text) >= 0) {
            request->uses_no_copy = word->text[0] != 'D';
        } else if (word != words->list + 2 || word->place.column >= TIME_COLUMN) {
            return fail_at(err, word->place, MSG_SYNTAX,
                           "'%s' is neither a time stamp nor a flag" HINT
                           "comments start in column 65",
                           word->text);
        } else if (!value_name(word, "the copy's DD", request->copy_dd, err)) {
            return false;
        }
    }
    if (!check_local_time(time, place, err))
        return false;
    if (time[0] != '\0' && !timestamp_parse(time, &request->until, NULL))
        return fail_at(err, place, MSG_SYNTAX,
                       "'%s' is not a time stamp" HINT
                       "the forms are yydddhhmmssthmiju+HHMM and yyyy.ddd hh:mm:ss.thmiju +HH:MM",
                       time);
    return true;
}

static bool read_selection(struct step *step, const struct card *card, struct request *request,
                           struct error *err)
{
    struct words words;
    if (!statement_words(step, card, NAMES_COLUMN, LAST_COLUMN, &words, err))
        return false;
    if (request->dd[0] != '\0')
        return fail_at(err, card->place, MSG_SYNTAX,
                       "a run recovers one data set, so it has one S statement" HINT
                       "run dfsurdb0 once for each");
    if (words.count < 2)
        return fail_at(err, card->place, MSG_SYNTAX,
                       "the S statement names the DBD, and then the DD to recover");
    return value_name(&words.list[0], "the DBD", request->database, err) &&
           value_name(&words.list[1], "the DD", request->dd, err) &&
           read_rest(&words, request, err);
}

static bool read_card(struct step *step, const struct card *card, struct request *request,
                      struct error *err)
{
    struct words words;
    if (card_character(card, 1) == 'S' && card_character(card, 2) == ' ')
        return read_selection(step, card, request, err);
    if (!statement_words(step, card, 1, 1, &words, err))
        return false;
    const char *word = words.count > 0 ? words.list[0].text : "";
    if (text_equal(word, "NOSEQCK") || (word[0] == 'M' && isdigit((unsigned char)word[1]))) {
        step_say(step, MSG_IGNORED,
                 "%s is ignored: the data set's own state says which changes follow it",
                 word[0] == 'M' ? "the M statement" : word);
        return true;
    }
    return text_equal(word, "ABEND") ||
           fail_at(err, card->place, MSG_SYNTAX,
                   "a statement starts in column 1 with S, M, ABEND or NOSEQCK");
}

bool read_request(struct step *step, struct request *request, struct error *err)
{
    struct deck deck;
    *request = (struct request){.copy_dd = "DFSUDUMP", .until = END_OF_TIME};
    if (!statements_read(step, "SYSIN", STATEMENTS_REQUIRED, &deck, err))
        return false;
    for (size_t i = 0; i < deck.count; i++)
        if (!read_card(step, &deck.cards[i], request, err))
            return false;
    if (request->dd[0] == '\0')
        return fail(err, MSG_SYNTAX, "SYSIN has no S statement" HINT "add one, as in 'S  dbd dd'");
    return step->name[0] == '\0' || text_equal(step->name, request->database) ||
           fail(err, MSG_SYNTAX, "the S statement names %s, but the command line names %s",
                request->database, step->name);
}
