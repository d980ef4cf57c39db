/* The listing of one call. */
#include "base/text.h"
#include "report.h"

#include <inttypes.h>
#include <string.h>

enum {
    SEGMENT_COLUMN = 15,
    FIELD_COLUMN = 29,
    OPERATOR_COLUMN = 45,
    VALUE_COLUMN = 58,
    VALUE_WIDTH = 36,
    BRACKET_COLUMN = 14,
    BRACKET_WIDTH = 100,
    KEY_COLUMN = 59,
    KEY_WIDTH = 52
};

/* What is left of an SSA to print. */
struct ssa_cursor {
    struct session *session;
    const uint8_t *at;
    size_t left;
};

/* The character at an offset, or a blank past the end or if it is not ASCII. */
static char cursor_peek(const struct ssa_cursor *cursor, size_t offset)
{
    uint32_t character = offset < cursor->left
                             ? cursor->session->alphabet.codepage.characters[cursor->at[offset]]
                             : ' ';
    return (char)(character > ' ' && character <= '~' ? character : ' ');
}

static void cursor_name(const struct ssa_cursor *cursor, char name[NAME_SIZE])
{
    size_t length = 0;
    for (; length < NAME_LENGTH && cursor_peek(cursor, length) != ' '; length++)
        name[length] = cursor_peek(cursor, length);
    name[length] = '\0';
}

static void cursor_skip(struct ssa_cursor *cursor, size_t length)
{
    length = smaller(length, cursor->left);
    cursor->at += length;
    cursor->left -= length;
}

/* Prints a label and the next bytes, which go on in further lines if they are many. */
static void cursor_print(struct ssa_cursor *cursor, size_t column, const char *label, size_t length,
                         size_t width)
{
    struct printer *printer = &cursor->session->printer;
    length = smaller(length, cursor->left);
    printer_put(printer, column, "%s", label);
    for (size_t done = 0; done < length; done += width) {
        if (done > 0)
            printer_end_line(printer);
        printer_put_bytes(printer, column + strlen(label), cursor->at + done,
                          smaller(width, length - done), &cursor->session->alphabet.codepage);
    }
    cursor_skip(cursor, length);
}

/*
 * After an unknown field or a value of the wrong length, the rest of the SSA is printed as it is.
 */
static void print_conditions(struct ssa_cursor *cursor, size_t pcb, const char *segment)
{
    for (bool goes_on = true; goes_on;) {
        char field[NAME_SIZE];
        cursor_name(cursor, field);
        size_t length =
            pcb != IO_PCB ? dli_field_length(cursor->session->dli, pcb, segment, field) : 0;
        cursor_print(cursor, FIELD_COLUMN, "FIELD=", NAME_LENGTH, NAME_LENGTH);
        cursor_print(cursor, OPERATOR_COLUMN, "OPER=", 2, 2);
        char end = (char)(length > 0 ? cursor_peek(cursor, length) : ' ');
        goes_on = strchr("*&+|#", end) != NULL;
        cursor_print(cursor, VALUE_COLUMN,
                     "VALUE=", goes_on || end == ')' ? length + 1 : cursor->left, VALUE_WIDTH);
        printer_end_line(&cursor->session->printer);
    }
}

static void print_ssa(struct session *session, size_t pcb, const struct buffer *ssa)
{
    struct ssa_cursor cursor = {session, (const uint8_t *)ssa->bytes, ssa->length};
    while (cursor.left > 0 && cursor.at[cursor.left - 1] == session->alphabet.blank)
        cursor.left--;
    char segment[NAME_SIZE];
    cursor_name(&cursor, segment);
    cursor_print(&cursor, SEGMENT_COLUMN, "SEG=", NAME_LENGTH, NAME_LENGTH);
    bool has_codes = cursor_peek(&cursor, 0) == '*';
    if (has_codes) {
        cursor_skip(&cursor, 1);
        size_t length = 0;
        bool has_key = false;
        for (; strchr(" (", cursor_peek(&cursor, length)) == NULL; length++)
            has_key = has_key || cursor_peek(&cursor, length) == 'C';
        cursor_print(&cursor, FIELD_COLUMN, "COMND=", has_key ? cursor.left : length,
                     LINE_WIDTH - FIELD_COLUMN - strlen("COMND="));
    }
    bool is_qualified = cursor_peek(&cursor, 0) == '(';
    if (has_codes || !is_qualified)
        printer_end_line(&session->printer);
    if (!is_qualified)
        return;
    cursor_skip(&cursor, 1);
    print_conditions(&cursor, pcb, segment);
}

static void print_function(struct session *session, const struct request *request, size_t pcb)
{
    printer_put(&session->printer, 1, "CALL=%s", request->function);
    for (size_t i = 0; i < request->ssa_count; i++)
        print_ssa(session, pcb, &request->ssas[i]);
    if (request->ssa_count == 0)
        printer_end_line(&session->printer);
}

static void print_bracketed(struct session *session, const char *label, const uint8_t *bytes,
                            size_t length)
{
    struct printer *printer = &session->printer;
    printer_put(printer, 1, "%s", label);
    do {
        size_t part = smaller(length, BRACKET_WIDTH);
        printer_put(printer, BRACKET_COLUMN, "(%*s)", (int)part, "");
        printer_put_bytes(printer, BRACKET_COLUMN + 1, bytes, part, &session->alphabet.codepage);
        printer_end_line(printer);
        bytes += part;
        length -= part;
    } while (length > 0);
}

static void print_segment(struct session *session, const struct request *request,
                          const struct outcome *outcome)
{
    const char *status = outcome->feedback->status;
    bool was_given = text_find_word("ISRT REPL DLET FLD", request->function) >= 0 ||
                     (is_service_call(request->function) && request->data.count > 0);
    bool was_returned = outcome->call->returned > 0 &&
                        (text_equal(status, "  ") || text_find_word("GA GK", status) >= 0);
    printer_end_line(&session->printer);
    if (session->area.length > 0 && (was_returned || (was_given && !text_equal(status, "AD"))))
        print_bracketed(session, "SEGMENT     =", session->area.bytes, session->area.length);
    else
        printer_line(&session->printer, "   NO SEGMENT RETURNED.");
    printer_end_line(&session->printer);
}

/* The fields of a PCB, as they are or as they are expected. */
struct pcb_line {
    const char *label;
    uint32_t level;
    const char *segment;
    const char *status;
    uint32_t key_length;
    const uint8_t *key;
    size_t shown_length;
};

static void print_pcb_line(struct session *session, const struct pcb_line *line)
{
    struct printer *printer = &session->printer;
    printer_put(printer, 1, "%s", line->label);
    if (line->level != ANY_NUMBER)
        printer_put(printer, 9, "LEV=%02" PRIu32, line->level);
    if (line->segment != NULL)
        printer_put(printer, 17, "SEG=%s", line->segment);
    printer_put(printer, 31, "RET CODE=%s", line->status);
    if (line->key_length != ANY_NUMBER)
        printer_put(printer, 44, "KFDB LEN=%04" PRIu32, line->key_length);
    if (line->shown_length > 0 && line->shown_length <= KEY_WIDTH) {
        printer_put(printer, KEY_COLUMN, "KEY FDB=(%*s)", (int)line->shown_length, "");
        printer_put_bytes(printer, KEY_COLUMN + strlen("KEY FDB=("), line->key, line->shown_length,
                          &session->alphabet.codepage);
    }
    printer_end_line(printer);
    if (line->shown_length > KEY_WIDTH)
        print_bracketed(session, "  KEY FDBK=", line->key, line->shown_length);
}

static void print_compare(struct session *session, const struct compare *compare,
                          const struct feedback *feedback)
{
    const uint8_t *bytes = (const uint8_t *)buffer_text(&compare->data.bytes);
    if (compare->is_of_data)
        print_bracketed(session, compare->is_equal ? "COMP        =" : "COMP NE     =", bytes,
                        compare->data.bytes.length);
    else
        print_pcb_line(session,
                       &(struct pcb_line){compare->is_equal ? "COMP" : "COMP NE", compare->level,
                                          compare->segment[0] != '\0' ? compare->segment : NULL,
                                          compare->status, compare->key_length, bytes,
                                          compare_key_length(compare, feedback)});
    if (compare->is_equal)
        return;
    printer_fill(&session->printer, '-');
    printer_end_line(&session->printer);
}

static void print_pcb(struct session *session, size_t pcb, const struct feedback *feedback)
{
    if (pcb == IO_PCB || dli_psb(session->dli)->pcbs[pcb].type == PCB_ALTERNATE)
        print_pcb_line(session, &(struct pcb_line){.label = "IOPCB",
                                                   .level = ANY_NUMBER,
                                                   .status = feedback->status,
                                                   .key_length = ANY_NUMBER});
    else
        print_pcb_line(session, &(struct pcb_line){"DBPCB", feedback->level, feedback->segment,
                                                   feedback->status, feedback->key_length,
                                                   feedback->key, feedback->key_length});
}

static bool applies(enum print_rule rule, const struct outcome *outcome)
{
    return rule == PRINT_ALWAYS || (rule == PRINT_IF_UNEQUAL && !outcome->is_equal);
}

static void print_comments(struct session *session)
{
    for (size_t at = 0; at < session->comments.length; at += sizeof(size_t)) {
        size_t index = 0;
        memcpy(&index, session->comments.bytes + at, sizeof index);
        report_comment(session, &session->reader.script->cards[index]);
    }
    buffer_truncate(&session->comments, 0);
}

void report_call(struct session *session, const struct request *request,
                 const struct outcome *outcome)
{
    const struct settings *settings = &session->settings;
    bool shows_compares = applies(settings->compare, outcome) && request->compare_count > 0;
    if (applies(settings->comments, outcome))
        print_comments(session);
    if (applies(settings->call, outcome) || applies(settings->segment, outcome) || shows_compares ||
        applies(settings->pcb, outcome)) {
        printer_fill(&session->printer, '.');
        printer_end_line(&session->printer);
    }
    if (applies(settings->call, outcome))
        print_function(session, request, outcome->call->pcb);
    if (applies(settings->segment, outcome))
        print_segment(session, request, outcome);
    /* The PCB's compare comes last, to stand above the PCB. */
    for (size_t i = 0; shows_compares && i < request->compare_count; i++)
        if (request->compares[i].is_of_data)
            print_compare(session, &request->compares[i], outcome->feedback);
    for (size_t i = 0; shows_compares && i < request->compare_count; i++)
        if (!request->compares[i].is_of_data)
            print_compare(session, &request->compares[i], outcome->feedback);
    if (applies(settings->pcb, outcome))
        print_pcb(session, outcome->call->pcb, outcome->feedback);
    if (applies(settings->timing, outcome))
        printer_line(&session->printer, "TIME OF CALL=%10" PRIu64 " MICROSECONDS",
                     outcome->microseconds);
}

void report_failed_call(struct session *session, const struct request *request)
{
    printer_fill(&session->printer, '.');
    printer_end_line(&session->printer);
    /*
     * After a failure DL/I cannot give the lengths of fields. IO_PCB keeps them from being asked
     * for.
     */
    print_function(session, request, IO_PCB);
}
