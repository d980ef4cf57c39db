#include "request.h"

#include "base/text.h"

bool is_service_call(const char *function)
{
    return text_find_word("CHKP XRST ROLB ROLL ROLS SETS SETU SYNC LOG INIT INQY", function) >= 0;
}

/* IBM's column-specific SSA has blanks between its parts, which DL/I must not get. */
static bool is_column_specific(const struct columns *columns)
{
    return columns->at[24] == ' ' && columns->at[25] == '(' && columns->at[34] == ' ' &&
           columns->at[37] == ' ';
}

static bool add_ssa(struct request *request, const struct columns *columns,
                    const struct alphabet *alphabet, struct error *err)
{
    const uint32_t last = CONTINUATION_COLUMN - 1;
    if (has_function(columns, "CONT"))
        return request->ssa_count > 0 ? alphabet_encode(alphabet, columns, TEXT_COLUMN, last,
                                                        &request->ssas[request->ssa_count - 1], err)
                                      : faulty(err, columns, FUNCTION_COLUMN,
                                               "there is no SSA for this CONT card to continue");
    if (!columns_are_blank(columns, FUNCTION_COLUMN + 4, TEXT_COLUMN - 1))
        return faulty(err, columns, FUNCTION_COLUMN + 4,
                      "columns 14-15 must be blank" HINT
                      "the function is in columns 10-13, and an SSA starts in column 16");
    if (columns_are_blank(columns, TEXT_COLUMN, last))
        return true;
    if (request->ssa_count == MOST_SSAS)
        return faulty(err, columns, TEXT_COLUMN, "the call has more than %d SSAs", MOST_SSAS);
    struct buffer *ssa = &request->ssas[request->ssa_count++];
    if (!is_column_specific(columns))
        return alphabet_encode(alphabet, columns, TEXT_COLUMN, last, ssa, err);
    return alphabet_encode(alphabet, columns, TEXT_COLUMN, 23, ssa, err) &&
           alphabet_encode(alphabet, columns, 25, 33, ssa, err) &&
           alphabet_encode(alphabet, columns, 35, 36, ssa, err) &&
           alphabet_encode(alphabet, columns, 38, last, ssa, err);
}

bool request_read_call(struct request *request, struct card_reader *reader, struct columns *columns,
                       const struct alphabet *alphabet, struct error *err)
{
    request->repeats = 1;
    if (!columns_number(columns, 5, 8, &request->repeats, err))
        return false;
    if (request->repeats == 0)
        return faulty(err, columns, 5, "the repeat count must be from 1 to 9999");
    if (columns->at[9] != ' ')
        return faulty(err, columns, 9,
                      "this column must be blank" HINT
                      "the repeat count is in columns 5-8, and the function in 10-13");
    while (add_ssa(request, columns, alphabet, err)) {
        if (!is_continued(columns))
            return true;
        if (!reader_continue(reader, columns, err))
            return false;
        if (has_function(columns, "DATA"))
            return data_read(&request->data, reader, columns, alphabet, err);
    }
    return false;
}

const struct script_card *request_find_more(struct card_reader *reader)
{
    struct card_reader ahead = *reader;
    const struct script_card *card = reader_peek(&ahead);
    while (card != NULL && (card->type == CARD_COMMENT || card->type == CARD_CALL_COMMENT)) {
        ahead.next++;
        card = reader_peek(&ahead);
    }
    if (card == NULL || (card->type != CARD_COMPARE && card->type != CARD_CALL))
        return NULL;
    struct columns columns = script_columns(card);
    if (card->type == CARD_CALL && !has_function(&columns, "DATA"))
        return NULL;
    *reader = ahead;
    return card;
}

void request_free(struct request *request)
{
    for (size_t i = 0; i < request->ssa_count; i++)
        buffer_free(&request->ssas[i]);
    for (size_t i = 0; i < request->compare_count; i++)
        compare_free(&request->compares[i]);
    buffer_free(&request->data.bytes);
}
