#include "request.h"

#include "base/text.h"
#include "dataset/work.h"
#include "dd/claim.h"
#include "step/statements.h"

#include <inttypes.h>

static bool read_snap(struct request *request, const struct operand *operand, struct error *err)
{
    if (text_find_word("STATUS", operand->value.text) >= 0) {
        request->snaps_failures = true;
        return true;
    }
    if (request->snap_count == MOST_SNAPS)
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "there are more than %d SNAP statements with a number", MOST_SNAPS);
    return value_number(&operand->value, "SNAP", 1, 9999999, &request->snaps[request->snap_count++],
                        err);
}

static bool read_card(struct step *step, const struct operands *card, void *context,
                      struct error *err)
{
    struct request *request = context;
    const struct operand *first = &card->list[0];
    int choice = 0;
    if (text_equal(first->keyword, "RSTRT"))
        return statement_restart(card, &request->restart, err);
    if (card->count > 1)
        return fail_at(err, card->list[1].place, MSG_SYNTAX,
                       "each statement needs a line of its own");
    if (text_equal(first->keyword, "SNAP"))
        return read_snap(request, first, err);
    if (text_find_word("CHKPT", operand_word(first)) < 0)
        return text_find_word("ABEND", operand_word(first)) >= 0 ||
               statement_unknown(step, first, "CHKPT RSTRT SNAP ABEND", err);
    if (first->keyword[0] != '\0' && !value_choice(&first->value, "CHKPT", "YES NO", &choice, err))
        return false;
    request->takes_checkpoints = choice == 0;
    return true;
}

static bool wants_snaps(const struct request *request)
{
    return request->snaps_failures || request->snap_count > 0;
}

bool read_request(struct step *step, struct request *request, struct error *err)
{
    return statements_for_each_card(step, "SYSIN", STATEMENTS_OPTIONAL, read_card, request, err) &&
           (!wants_snaps(request) || dd_require(&step->dds, "SNAPDD", err) != NULL);
}

void snap_update(struct request *request, uint64_t number, const uint8_t *record, size_t length,
                 const struct error *failure)
{
    static const char *const names[SIDES][3] = {{"FIRST", "LAST", "COUNT"},
                                                {"PARENT", "FORWARD", "BACKWARD"}};
    bool is_wanted = failure != NULL && request->snaps_failures;
    for (size_t i = 0; i < request->snap_count; i++)
        is_wanted = is_wanted || request->snaps[i] == number;
    if (!is_wanted || length < UPDATE_KEY)
        return;
    bool is_child = record[UPDATE_SIDE] == SIDE_CHILD;
    buffer_print(&request->snapped,
                 "RECORD %" PRIu64 "  DATABASE %d  DATA SET %d  RBA %" PRIu64 "  LOGICAL %s",
                 number, (get16(record + UPDATE_DATA_SET) >> UPDATE_SET_BITS) + 1,
                 get16(record + UPDATE_DATA_SET) % (1 << UPDATE_SET_BITS) + 1,
                 get48(record + UPDATE_ADDRESS), is_child ? "CHILD" : "PARENT");
    for (size_t i = 0; i < 3; i++)
        buffer_print(&request->snapped, "  %s=%" PRIu64, names[is_child][i],
                     get48(record + UPDATE_VALUES + i * ADDRESS_SIZE));
    buffer_print(&request->snapped, "\n  %s\n", failure != NULL ? failure->text : "APPLIED");
}

bool write_snaps(struct step *step, struct request *request, struct error *err)
{
    const struct dd *dd = NULL;
    bool ok = !wants_snaps(request) ||
              (dd_find(&step->dds, "SNAPDD", &dd, err) &&
               (dd == NULL || dd_write_whole(&step->dds, &dd->values[0], &request->snapped, err)));
    buffer_free(&request->snapped);
    return ok;
}
