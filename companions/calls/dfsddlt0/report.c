/* The listing around the calls. */
#include "report.h"

#include "base/text.h"
#include "base/timestamp.h"

#include <inttypes.h>
#include <string.h>

struct moment {
    char time[sizeof "hh.mm.ss.th"];
    char date[sizeof "yy.ddd"];
};

static struct moment now(void)
{
    struct time_text stamp = timestamp_format(clock_now());
    struct moment moment;
    text_copy(moment.date, sizeof moment.date, stamp.text);
    text_copy(moment.time, sizeof moment.time, stamp.text + sizeof moment.date);
    moment.time[2] = moment.time[5] = '.';
    return moment;
}

void report_heading(struct session *session)
{
    struct printer *printer = &session->printer;
    struct moment moment = now();
    printer_fill(printer, '*');
    printer_end_line(printer);
    printer_end_line(printer);
    printer_line(printer, "IMS   1510  TEST PROGRAM OUTPUT  ** BEGIN TEST ****TIME= %s DATE= %s",
                 moment.time, moment.date);
    printer_end_line(printer);
}

static void print_pcb(struct session *session, size_t pcb, const char *verb)
{
    const struct psb *psb = dli_psb(session->dli);
    bool is_coded = pcb != IO_PCB;
    printer_line(&session->printer, "%04zu OF %04zu  PCB %s = %-8s  DBD %s = %s",
                 is_coded ? pcb + 2 : 1, psb->pcb_count + 1, verb,
                 is_coded ? psb->pcbs[pcb].name : "IOPCB", verb,
                 is_coded ? psb->pcbs[pcb].database : "");
}

void report_selection(struct session *session)
{
    print_pcb(session, session->settings.selected, "SELECTED");
}

void report_all_pcbs(struct session *session)
{
    print_pcb(session, IO_PCB, "NAME");
    for (size_t i = 0; i < dli_psb(session->dli)->pcb_count; i++)
        print_pcb(session, i, "NAME");
}

void report_comment(struct session *session, const struct script_card *card)
{
    struct columns columns = script_columns(card);
    struct moment moment = now();
    printer_put(&session->printer, 1, "COMMENTS  %s", columns_text(&columns, 2, CARD_COLUMNS).text);
    printer_put(&session->printer, 90, "C  TIME=%s DATE=%s", moment.time, moment.date);
    printer_end_line(&session->printer);
}

static void print_wrapped(struct printer *printer, const char *label, const char *text)
{
    enum { MARGIN = 10, ROOM = LINE_WIDTH - MARGIN };
    for (; *text != '\0'; label = "") {
        size_t length = strlen(text);
        if (length > ROOM) {
            length = ROOM;
            while (length > ROOM / 2 && text[length] != ' ')
                length--;
        }
        printer_line(printer, "%-8s %.*s", label, (int)length, text);
        text += length + strspn(text + length, " ");
    }
}

void report_message(struct session *session, const struct error *message)
{
    print_wrapped(&session->printer, message_label(message->id), message->text);
    print_wrapped(&session->printer, "   hint:", message->hint);
}

static void print_counts(struct session *session)
{
    enum { FIRST_COLUMN = 21, WIDTH = 10 };
    struct printer *printer = &session->printer;
    const struct totals *totals = &session->totals;
    struct json *json = &session->step->statistics;
    printer_line(printer, "STATISTIC FOR DATA BASE CALL:");
    json_begin_object(json, "calls_by_function");
    const char *names = COUNTED_FUNCTIONS;
    for (size_t i = 0; i < COUNTED_FUNCTION_COUNT; i++) {
        char name[sizeof session->function];
        size_t length = strcspn(names, " ");
        text_copy(name, length + 1, names);
        names += length + strspn(names + length, " ");
        printer_put(printer, FIRST_COLUMN + i * WIDTH, "%*s", WIDTH, name);
        json_number(json, name, totals->by_function[i]);
    }
    json_end(json);
    printer_put(printer, FIRST_COLUMN + COUNTED_FUNCTION_COUNT * WIDTH, "%*s", WIDTH, "TOTAL");
    printer_end_line(printer);

    uint64_t sum = 0;
    for (size_t i = 0; i < COUNTED_FUNCTION_COUNT; i++) {
        printer_put(printer, FIRST_COLUMN + i * WIDTH, "%*" PRIu64, WIDTH, totals->by_function[i]);
        sum += totals->by_function[i];
    }
    printer_put(printer, FIRST_COLUMN + COUNTED_FUNCTION_COUNT * WIDTH, "%*" PRIu64, WIDTH, sum);
    printer_line(printer, "DL/I COUNTS BY CALL-");
    printer_line(printer,
                 "TOTAL NUMBER OF CALLS =%10" PRIu64 "  TOTAL NUMBER EQUAL COMPARES =%10" PRIu64
                 "  TOTAL NUMBER UNEQUAL COMPARES =%10" PRIu64,
                 totals->calls, totals->equal, totals->unequal);
    json_number(json, "calls", totals->calls);
    json_number(json, "equal_compares", totals->equal);
    json_number(json, "unequal_compares", totals->unequal);
    json_number(json, "faulty_cards", totals->faulty_cards);
}

void report_totals(struct session *session)
{
    struct printer *printer = &session->printer;
    struct moment moment = now();
    if (session->ending == ENDING_REQUESTED)
        printer_put(printer, 1, "RUN ABORTED BECAUSE ABORT REQUESTED IN COMPARE INPUT.");
    if (session->ending == ENDING_LIMIT)
        printer_put(printer, 1,
                    "RUN ABORTED BECAUSE THE LIMIT OF %" PRIu32 " UNEQUAL COMPARES WAS REACHED.",
                    session->settings.unequal_limit);
    printer_end_line(printer);
    printer_end_line(printer);
    print_counts(session);
    printer_end_line(printer);
    printer_line(printer, "PSB= %-8s  STOP TIME= %s DATE= %s", dli_psb(session->dli)->name,
                 moment.time, moment.date);
    printer_end_line(printer);
    printer_end_line(printer);
    printer_fill(printer, '*');
    printer_put(printer, 42, "END OF TEST   END OF TEST   END OF TEST");
    printer_end_line(printer);
    printer_end_line(printer);
    printer_fill(printer, '*');
    printer_end_line(printer);
    if (session->totals.faulty_cards > 0)
        printer_line(
            printer,
            "ERRORS WERE DETECTED WITHIN THE INPUT STREAM. REVIEW OUTPUT TO DETERMINE ERRORS.");
}
