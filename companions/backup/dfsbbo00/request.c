#include "request.h"

#include "base/text.h"
#include "step/statements.h"

#include <string.h>

enum keyword { ABEND, ABENDMSG, ACTIVE, COLDSTART, READBACK, NOREADBACK, BYPASS, CHKPT, KEYWORDS };
#define KEYWORD_LIST "ABEND ABENDMSG ACTIVE COLDSTART READBACK NOREADBACK BYPASS CHKPT"

enum { ID_COLUMN = 7 };

/* An id that starts in IBM's column 7 may contain blanks. Any id keeps its case. */
static bool read_checkpoint(const struct card *card, const struct words *words,
                            struct request *request, struct error *err)
{
    if (words->count < 2)
        return fail_at(err, card->place, MSG_SYNTAX, "CHKPT needs the id of a checkpoint");
    const char *id = card_from(card, words->list[1].place.column);
    size_t length = strcspn(id, " ");
    if (length > CHECKPOINT_ID_SIZE)
        return fail_at(err, words->list[1].place, MSG_SYNTAX,
                       "a checkpoint's id has at most 8 characters");
    if (words->list[1].place.column == ID_COLUMN &&
        card_character(card, ID_COLUMN + CHECKPOINT_ID_SIZE) == ' ')
        length = CHECKPOINT_ID_SIZE;
    text_copy(request->checkpoint, length + 1, id);
    for (length = strlen(request->checkpoint); request->checkpoint[length - 1] == ' '; length--)
        request->checkpoint[length - 1] = '\0';
    return true;
}

static bool read_card(struct step *step, const struct card *card, struct request *request,
                      unsigned counts[KEYWORDS], struct error *err)
{
    struct words words;
    int choice = 0;
    if (!statement_words(step, card, 1, UINT32_MAX, &words, err) ||
        !value_choice(&words.list[0], "a statement", KEYWORD_LIST, &choice, err))
        return false;
    counts[choice]++;
    if (choice == CHKPT)
        return read_checkpoint(card, &words, request, err);
    if (choice == ABEND || choice == ABENDMSG)
        step_say(step, MSG_IGNORED, "%s is ignored: the exit status is always the return code",
                 words.list[0].text);
    if (choice == READBACK || choice == NOREADBACK)
        step_say(step, MSG_IGNORED,
                 "%s is ignored: the log is read once and sorted, within --memory",
                 words.list[0].text);
    if (choice != BYPASS)
        return true;
    const char *check = words.count > 1 ? words.list[1].text : "";
    if (text_find_word("LOGVER SEQVER", check) < 0)
        return fail_at(err, card->place, MSG_SYNTAX, "BYPASS takes LOGVER or SEQVER");
    if (text_equal(check, "LOGVER"))
        request->bypasses_recon = true;
    else
        step_say(step, MSG_IGNORED,
                 "BYPASS SEQVER is ignored: a log with a gap cannot be backed out");
    return true;
}

bool read_request(struct step *step, struct request *request, struct error *err)
{
    struct deck deck;
    unsigned counts[KEYWORDS] = {0};
    *request = (struct request){.failure_code = RC_BAD_STATEMENT};
    if (!statements_read(step, "SYSIN", STATEMENTS_OPTIONAL, &deck, err))
        return false;
    for (size_t i = 0; i < deck.count; i++)
        if (!read_card(step, &deck.cards[i], request, counts, err))
            return false;
    const char *conflict = counts[CHKPT] > 1                             ? "two CHKPT statements"
                           : counts[ACTIVE] > 0 && counts[COLDSTART] > 0 ? "ACTIVE and COLDSTART"
                           : counts[READBACK] > 0 && counts[NOREADBACK] > 0
                               ? "READBACK and NOREADBACK"
                               : NULL;
    request->failure_code = conflict != NULL ? RC_CONFLICT : RC_WRONG_LOG_TYPE;
    if (conflict != NULL)
        return fail(err, MSG_SYNTAX, "SYSIN has %s, which conflict" HINT "leave one out", conflict);
    return counts[ACTIVE] + counts[COLDSTART] == 0 ||
           fail(err, MSG_UNSUPPORTED,
                "%s is for the log of an online system, and all logs here are batch logs" HINT
                "leave it out",
                counts[ACTIVE] > 0 ? "ACTIVE" : "COLDSTART");
}
