#include "request.h"

#include "base/text.h"
#include "reorg/planning.h"
#include "step/statements.h"

static bool is_on_scan_list(const struct control *control, size_t database, const char *segment)
{
    for (size_t i = 0; i < SIDES * control->relationship_count; i++) {
        const struct planned_end *end = &control->relationships[i / SIDES].ends[i % SIDES];
        if (end->database == database && plan_scans(control, end) &&
            text_equal(end->segment, segment))
            return true;
    }
    return false;
}

static bool read_scan(struct step *step, struct request *request, const struct operands *card,
                      struct error *err)
{
    char database[NAME_SIZE] = "";
    char segment[NAME_SIZE] = "";
    int method = 0;
    if (card->count < 2 || card->count > 3)
        return fail_at(err, card->list[0].place, MSG_SYNTAX,
                       "the form is DBS=database,segment or DBS=database,segment,SEQ");
    if (!value_name(&card->list[0].value, "the database", database, err) ||
        !value_name(&card->list[1].value, "the segment", segment, err) ||
        (card->count == 3 &&
         !value_choice(&card->list[2].value, "the method", "SEQ SEG", &method, err)))
        return false;
    size_t number = control_find_database(&request->control, database);
    if (!is_on_scan_list(&request->control, number, segment))
        return fail_at(err, card->list[0].place, MSG_PLAN_DIFFERS,
                       "%s of %s is not on the scan list of DFSURCDS" HINT
                       "use the cards that dfsurpr0 punched, or none",
                       segment, database);
    if (request->segments == NULL)
        request->segments = arena_allocate(
            &step->arena, request->control.database_count * sizeof *request->segments, err);
    if (request->segments == NULL)
        return false;
    buffer_print(&request->segments[number], "%s ", segment);
    return buffer_check(&request->segments[number], err);
}

static bool read_card(struct step *step, const struct operands *card, void *context,
                      struct error *err)
{
    struct request *request = context;
    const struct operand *first = &card->list[0];
    if (text_equal(first->keyword, "DBS"))
        return read_scan(step, request, card, err);
    if (text_equal(first->keyword, "RSTRT"))
        return statement_restart(card, &request->restart, err);
    if (card->count > 1)
        return fail_at(err, card->list[1].place, MSG_SYNTAX,
                       "each statement needs a line of its own");
    if (text_equal(first->keyword, "CHKPT"))
        return text_find_word("NO", first->value.text) >= 0 ||
               value_number(&first->value, "CHKPT", 1, UINT32_MAX, &request->interval, err);
    return text_find_word("ABEND", operand_word(first)) >= 0 ||
           statement_unknown(step, first, "DBS CHKPT RSTRT ABEND", err);
}

bool read_request(struct step *step, struct request *request, struct error *err)
{
    return control_load(&step->dds, &request->control, err) &&
           statements_for_each_card(step, "SYSIN", STATEMENTS_OPTIONAL, read_card, request, err);
}

bool request_scans(const struct request *request, size_t database)
{
    return request->segments != NULL ? request->segments[database].length > 0
                                     : request->control.databases[database].role == ROLE_SCANNED;
}

void request_free(struct request *request)
{
    for (size_t i = 0; request->segments != NULL && i < request->control.database_count; i++)
        buffer_free(&request->segments[i]);
}
