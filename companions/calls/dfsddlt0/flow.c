#include "flow.h"

#include "base/interrupt.h"
#include "base/text.h"
#include "call.h"
#include "report.h"
#include "settings.h"

#include <string.h>

struct loop {
    const struct script_card *card; /* the STAK card, or NULL outside a loop */
    size_t start;
    uint32_t turns_left;
};

static bool is_start(const struct columns *columns)
{
    return text_equal(columns_text(columns, FUNCTION_COLUMN, FUNCTION_COLUMN + 4).text, "START");
}

/* Moves past the next START card, and returns whether there was one. */
static bool skip_to_start(struct card_reader *reader)
{
    for (const struct script_card *card; (card = reader_peek(reader)) != NULL;) {
        struct columns columns = script_columns(card);
        reader->next++;
        if (card->type == CARD_CALL && is_start(&columns))
            return true;
    }
    return false;
}

static bool perform_control(struct card_reader *reader, const struct columns *columns,
                            struct loop *loop, struct error *err)
{
    if (has_function(columns, "SKIP")) {
        if (reader_peek(reader) != NULL && !skip_to_start(reader))
            return faulty(err, columns, FUNCTION_COLUMN,
                          "this SKIP has no START, so no later card was run");
    } else if (has_function(columns, "STAK")) {
        uint32_t turns = 1;
        if (loop->card != NULL)
            return faulty(err, columns, FUNCTION_COLUMN, "STAK cannot be nested");
        if (!columns_number(columns, 5, 8, &turns, err))
            return false;
        if (turns == 0)
            return faulty(err, columns, 5, "the repeat count must be from 1 to 9999");
        *loop = (struct loop){columns->card, reader->next, turns};
    } else if (has_function(columns, "END")) {
        if (loop->card == NULL)
            return faulty(err, columns, FUNCTION_COLUMN, "END follows no STAK");
        if (--loop->turns_left > 0)
            reader->next = loop->start;
        else
            loop->card = NULL;
    }
    return true;
}

static bool write_to_console(struct session *session, const struct columns *columns,
                             struct error *err)
{
    struct column_text text =
        columns_text(columns, columns->at[4] == 'R' ? 5 : 4, CONTINUATION_COLUMN);
    struct error message;
    error_set(&message, MSG_DECK_CONSOLE, "%s", text.text + strspn(text.text, " "));
    if (!printer_flush(&session->printer, err))
        return false;
    step_report(session->step, &message);
    return true;
}

static bool perform_card(struct session *session, const struct script_card *card, struct loop *loop,
                         struct error *err)
{
    struct columns columns = script_columns(card);
    if (card->type == CARD_COMPARE)
        return perform_lone_compare(session, err);
    if (card->type == CARD_CALL && !has_function(&columns, "STAK END SKIP") && !is_start(&columns))
        return perform_call(session, err);
    session->reader.next++;
    switch (card->type) {
    case CARD_CALL:
        return perform_control(&session->reader, &columns, loop, err);
    case CARD_STATUS:
        return settings_read_status(session, &columns, err);
    case CARD_OPTIONS:
        return settings_read_options(session, &columns, err);
    case CARD_CONSOLE:
        return write_to_console(session, &columns, err);
    case CARD_ABEND:
        return fail_at(err, card->place, MSG_DECK_ABEND,
                       "the deck asks for an abend, so the run is backed out to its last commit");
    case CARD_COMMENT:
        report_comment(session, card);
        return true;
    case CARD_CALL_COMMENT:
        buffer_add(&session->comments, &(size_t){session->reader.next - 1}, sizeof(size_t));
        return buffer_check(&session->comments, err);
    case CARD_UNKNOWN:
        return faulty(
            err, &columns, 1,
            "column 1 gives no type of card" HINT
            "the types are S, L, E, U, T, N, O, WTO, WTOR and ABEND; N makes a card a remark");
    default:
        return true;
    }
}

static void note_fault(struct session *session, const struct error *fault)
{
    session->totals.faulty_cards++;
    report_message(session, fault);
    /* A faulty card does not change the return code, so it must be seen even under --quiet. */
    step_alert(session->step, fault);
}

bool perform_cards(struct session *session, struct error *err)
{
    struct loop loop = {0};
    for (const struct script_card *card;
         session->ending == ENDING_NONE && (card = reader_peek(&session->reader)) != NULL;) {
        if (interrupt_check(err) && perform_card(session, card, &loop, err))
            continue;
        if (err->id != MSG_CARD_FAULTY)
            return false;
        note_fault(session, err);
    }
    if (loop.card != NULL && session->ending == ENDING_NONE) {
        error_set(err, MSG_CARD_FAULTY, "this STAK has no END, so its cards were run only once");
        error_at(err, loop.card->place);
        note_fault(session, err);
    }
    return true;
}
