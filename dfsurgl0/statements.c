#include "statements.h"

#include "base/text.h"
#include "step/statements.h"

static bool read_operand(struct step *step, const struct operand *operand, void *context,
                         struct error *err)
{
    const char *word = operand_word(operand);
    struct request *request = context;
    int choice = -1;
    if (text_equal(word, "ILDSINGLE"))
        return operand->keyword[0] != '\0' && !value_is_empty(&operand->value) &&
                       request->partition[0] == '\0'
                   ? value_name(&operand->value, "ILDSINGLE", request->partition, err)
                   : fail_at(err, operand->place, MSG_UNSUPPORTED,
                             "ILDSINGLE is for one partition of a HALDB" HINT
                             "give ILDSINGLE=name, once");
    if (text_find_word("NOILDS ILDSMULTI", word) >= 0) {
        step_say(step, MSG_IGNORED,
                 "%s is ignored: a HALDB's ILDS is always built, from sorted entries", word);
        return true;
    }
    if (text_equal(operand->keyword, "STAT")) {
        bool ok = value_choice(&operand->value, "STAT", "DET SUM", &choice, err);
        request->is_detailed = choice == 0;
        return ok;
    }
    return statement_ignore_staging(step, operand) ||
           statement_unknown(step, operand, "STAT STAGING NOILDS ILDSINGLE ILDSMULTI", err);
}

bool read_statements(struct step *step, struct request *request, struct error *err)
{
    return statements_for_each(step, "SYSIN", STATEMENTS_OPTIONAL, read_operand, request, err);
}
