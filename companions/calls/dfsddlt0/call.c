#include "call.h"

#include "base/clock.h"
#include "base/interrupt.h"
#include "base/text.h"
#include "report.h"

static bool read_compare(struct session *session, struct request *request, struct error *err)
{
    struct card_reader start = session->reader;
    if (request->compare_count == MOST_COMPARES)
        return fail_at(err, start.script->cards[session->reader.next++].place, MSG_CARD_FAULTY,
                       "the call has more than %d compares", MOST_COMPARES);
    struct compare *compare = &request->compares[request->compare_count++];
    if (!compare_read(compare, &session->reader, &session->alphabet, err))
        return false;
    if (!compare->is_of_data) {
        session->holds_compare = compare->is_held;
        session->held = start;
    }
    return true;
}

static bool read_data(struct session *session, struct request *request, struct error *err)
{
    struct columns columns;
    if (!reader_take(&session->reader, &columns, err))
        return false;
    if (request->data.count > 0)
        return faulty(err, &columns, FUNCTION_COLUMN,
                      "the call already has its data" HINT
                      "mark column 72 of the DATA card before this one, if the data goes on here");
    return data_read(&request->data, &session->reader, &columns, &session->alphabet, err);
}

/* The held card is read again for each call, whose database may have another code page. */
static bool add_held_compare(struct session *session, struct request *request, struct error *err)
{
    for (size_t i = 0; i < request->compare_count; i++)
        if (!request->compares[i].is_of_data)
            return true;
    struct card_reader reader = session->held;
    return !session->holds_compare || compare_read(&request->compares[request->compare_count++],
                                                   &reader, &session->alphabet, err);
}

static bool read_function(struct session *session, const struct columns *columns,
                          struct request *request, struct error *err)
{
    struct column_text function = columns_text(columns, FUNCTION_COLUMN, FUNCTION_COLUMN + 3);
    if (has_function(columns, "DATA CONT"))
        return faulty(err, columns, FUNCTION_COLUMN,
                      "this %s card belongs to no call" HINT
                      "does the card before it lack a mark in column 72?",
                      function.text);
    if (!text_copy(request->function, sizeof request->function,
                   function.text[0] != '\0' ? function.text : session->function) ||
        request->function[0] == '\0')
        return faulty(err, columns, FUNCTION_COLUMN, "columns 10-13 name no function");
    text_copy(session->function, sizeof session->function, request->function);
    return session->settings.has_selection ||
           faulty(err, columns, FUNCTION_COLUMN,
                  "no PCB is selected for this call" HINT "correct the S card before it");
}

static size_t pcb_for(const struct session *session, const struct request *request)
{
    return is_service_call(request->function) ? IO_PCB : session->settings.selected;
}

static bool read_request(struct session *session, struct request *request, struct error *err)
{
    struct card_reader *reader = &session->reader;
    struct columns columns;
    bool ok = reader_take(reader, &columns, err) && read_function(session, &columns, request, err);
    if (ok)
        alphabet_select(&session->alphabet, dli_codepage(session->dli, pcb_for(session, request)));
    ok = ok && request_read_call(request, reader, &columns, &session->alphabet, err);
    if (!ok)
        reader_abandon(reader);
    for (const struct script_card *card; (card = request_find_more(reader)) != NULL;) {
        if (!ok)
            reader->next++;
        else
            ok = card->type == CARD_COMPARE ? read_compare(session, request, err)
                                            : read_data(session, request, err);
        if (!ok)
            reader_abandon(reader);
    }
    return ok && add_held_compare(session, request, err);
}

static size_t gather_arguments(struct session *session, struct request *request,
                               struct argument *arguments)
{
    const struct data *data = &request->data;
    size_t count = 0;
    if (text_find_word("CHKP XRST", request->function) < 0) {
        for (; count < request->ssa_count; count++)
            arguments[count] = (struct argument){(uint8_t *)request->ssas[count].bytes,
                                                 request->ssas[count].length};
        return count;
    }
    /* The first piece is the checkpoint's id. */
    for (size_t i = 1; session->takes_symbolic_checkpoints && i < data->count; i++)
        arguments[count++] =
            (struct argument){session->area.bytes + data->pieces[i].offset, data->pieces[i].length};
    return count;
}

static bool check_compares(struct session *session, struct request *request,
                           const struct feedback *feedback)
{
    bool is_equal = true;
    for (struct compare *compare = request->compares;
         compare < request->compares + request->compare_count; compare++) {
        compare->is_equal = compare_is_met(compare, feedback, &session->area);
        is_equal = is_equal && compare->is_equal;
        session->totals.equal += compare->is_equal;
        session->totals.unequal += !compare->is_equal;
        if (!compare->is_equal && compare->ends_run)
            session->ending = ENDING_REQUESTED;
    }
    uint32_t limit = session->settings.unequal_limit;
    if (!is_equal && session->ending == ENDING_NONE && limit > 0 &&
        session->totals.unequal >= limit)
        session->ending = ENDING_LIMIT;
    return is_equal;
}

static bool call_once(struct session *session, struct request *request, struct call *call,
                      struct error *err)
{
    bool commits = text_find_word("CHKP SYNC", call->function) >= 0;
    /* The listing is written out before a commit, so that no unlisted call can be committed. */
    if (!interrupt_check(err) ||
        !(commits ? printer_flush(&session->printer, err) : printer_check(&session->printer, err)))
        return false;
    int counted = text_find_word(COUNTED_FUNCTIONS, call->function);
    uint64_t start = clock_now();
    call->returned = 0;
    if (!dli_call(session->dli, call, err)) {
        report_failed_call(session, request);
        return false;
    }
    struct outcome outcome = {.call = call,
                              .feedback = dli_feedback(session->dli, call->pcb),
                              .microseconds = larger(clock_now(), start) - start};
    if (call->returned > 0)
        area_set_length(&session->area,
                        text_equal(call->function, "XRST")
                            ? larger(call->returned, session->area.length)
                            : call->returned,
                        session->alphabet.blank);
    session->totals.calls++;
    if (counted >= 0 && !text_equal(outcome.feedback->status, "AD"))
        session->totals.by_function[counted]++;
    outcome.is_equal = check_compares(session, request, outcome.feedback);
    report_call(session, request, &outcome);
    return !commits || printer_flush(&session->printer, err);
}

static bool make_calls(struct session *session, struct request *request, struct error *err)
{
    struct area *area = &session->area;
    bool restarts = text_equal(request->function, "XRST");
    session->takes_symbolic_checkpoints |= restarts;
    if (request->data.count > 0 || restarts)
        area_fill(area, &request->data, session->alphabet.blank);
    else if (area->blank != session->alphabet.blank)
        area_set_length(area, area->length, session->alphabet.blank);

    struct argument arguments[MOST_SSAS + MOST_PIECES];
    struct call call = {.pcb = pcb_for(session, request),
                        .area = {area->bytes, AREA_SIZE},
                        .arguments = arguments,
                        .argument_count = gather_arguments(session, request, arguments)};
    text_copy(call.function, sizeof call.function, request->function);
    if (request->data.is_undefined_record && text_equal(call.function, "ISRT") &&
        call.pcb != IO_PCB && dli_psb(session->dli)->pcbs[call.pcb].type == PCB_GSAM)
        call.area.length = area->length;
    for (uint32_t i = 0; i < request->repeats && session->ending == ENDING_NONE; i++) {
        if (!call_once(session, request, &call, err))
            return false;
        if (text_equal(dli_feedback(session->dli, call.pcb)->status, "GB"))
            break;
    }
    return true;
}

bool perform_call(struct session *session, struct error *err)
{
    struct request request = {0};
    const struct place place = reader_peek(&session->reader)->place;
    bool ok = read_request(session, &request, err);
    if (ok && !make_calls(session, &request, err)) {
        error_at(err, place);
        ok = false;
    }
    request_free(&request);
    buffer_truncate(&session->comments, 0);
    return ok;
}

bool perform_lone_compare(struct session *session, struct error *err)
{
    struct request request = {0};
    const struct place place = reader_peek(&session->reader)->place;
    /* Only its form is checked here, for which no database is to be opened. */
    alphabet_select(&session->alphabet, dli_codepage(session->dli, IO_PCB));
    bool ok =
        read_compare(session, &request, err) &&
        (request.compares[0].is_held ||
         fail_at(err, place, MSG_CARD_FAULTY,
                 "this compare follows no call" HINT
                 "put it after its call, or put H in column 2 to hold it for the calls to come"));
    if (!ok)
        reader_abandon(&session->reader);
    request_free(&request);
    return ok;
}
