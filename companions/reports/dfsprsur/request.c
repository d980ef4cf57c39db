#include "request.h"

#include "base/text.h"
#include "deck.h"
#include "step/parm.h"

enum { LARGEST_PARTITION = 9999, LARGEST_SAMPLE = 1000 };

/* KEYRANGE, FROMAREA and TOAREA have the same numbers as in enum analysis. */
enum keyword { DBNAME, KEYRANGE, FROMAREA, TOAREA, SAMPLE, MODE };
static const char KEYWORDS[] = "DBNAME KEYRANGE FROMAREA TOAREA SAMPLE MODE";

const char *analysis_name(enum analysis analysis)
{
    static const char *const names[] = {"DATABASE", "KEYRANGE", "FROMAREA", "TOAREA"};
    return names[analysis];
}

static bool is_word(const struct value *value, const char *word)
{
    return !value->is_quoted && text_alike(value->text, word);
}

static bool read_bounds(const struct operand *operand, bool has_dd, struct range_statement *range,
                        struct error *err)
{
    const struct value *list = &operand->value;
    const struct value *low = value_item(list, has_dd);
    const struct value *high = value_item(list, (size_t)has_dd + 1);
    const bool is_all = is_word(low, "ALL");
    const size_t count = (size_t)has_dd + (is_all ? 2 : 3);
    bool is_formed = value_count(list) == count && !is_word(low, "EOD") && !is_word(high, "ALL");
    for (size_t i = 0; i < count; i++)
        is_formed =
            is_formed && !value_is_empty(value_item(list, i)) && !value_item(list, i)->is_list;
    const char *dd = has_dd ? "ddname," : "";
    if (!is_formed)
        return fail_at(
            err, operand->place, MSG_SYNTAX,
            "%s cannot be %s" HINT
            "code (%slow,high,n), (%slow,EOD,n) or (%sALL,n), where n is the size of a partition",
            operand->keyword, list->text, dd, dd, dd);
    range->place = operand->place;
    range->low = is_all ? NULL : low;
    range->high = is_all || is_word(high, "EOD") ? NULL : high;
    return (!has_dd || value_name(value_item(list, 0), "the DD of TOAREA", range->dd, err)) &&
           value_number(value_item(list, count - 1), "the size of a partition", 1,
                        LARGEST_PARTITION, &range->partition_size, err);
}

static bool read_range(struct request *request, const struct operand *operand,
                       enum analysis analysis, struct error *err)
{
    if (request->analysis != ANALYSIS_WHOLE && request->analysis != analysis)
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "%s and %s exclude one another" HINT "run a step for each",
                       analysis_name(request->analysis), operand->keyword);
    if (request->range_count == COUNT_OF(request->ranges))
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "a step takes at most %zu TOAREA statements" HINT
                       "run another step for the rest",
                       COUNT_OF(request->ranges));
    request->analysis = analysis;
    return read_bounds(operand, analysis == ANALYSIS_TOAREA,
                       &request->ranges[request->range_count++], err);
}

static bool read_name(struct request *request, const struct value *value, struct error *err)
{
    char named[NAME_SIZE];
    text_copy(named, sizeof named, request->name);
    return value_name(value, "DBNAME", request->name, err) &&
           (named[0] == '\0' || text_equal(named, request->name) ||
            fail_at(err, value->place, MSG_SYNTAX,
                    "DBNAME=%s, but the step is for %s" HINT "name one database", request->name,
                    named));
}

static bool read_mode(struct step *step, const struct value *value, struct error *err)
{
    int is_online = 0;
    if (!value_choice(value, "MODE", "BATCH ONLINE", &is_online, err))
        return false;
    if (is_online != 0)
        step_say(step, MSG_IGNORED,
                 "MODE=ONLINE is ignored: there is no online system, and the database is locked "
                 "for reading as in batch");
    return true;
}

static bool read_operand(struct step *step, const struct operand *operand, void *context,
                         struct error *err)
{
    struct request *request = context;
    const int keyword = text_find_word(KEYWORDS, operand->keyword);
    if (keyword < 0)
        return statement_unknown(step, operand, KEYWORDS, err);
    if (keyword != TOAREA && (request->given & 1U << keyword) != 0)
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "%s is given twice" HINT "keep one, and run another step for the other",
                       operand->keyword);
    if (value_is_empty(&operand->value))
        return fail_at(err, operand->place, MSG_SYNTAX, "%s= has nothing after it",
                       operand->keyword);
    request->given |= 1U << keyword;
    switch (keyword) {
    case DBNAME:
        return read_name(request, &operand->value, err);
    case SAMPLE:
        return value_number(&operand->value, "SAMPLE", 1, LARGEST_SAMPLE, &request->sample, err);
    case MODE:
        return read_mode(step, &operand->value, err);
    default:
        return read_range(request, operand, (enum analysis)keyword, err);
    }
}

bool request_read(struct step *step, struct request *request, struct error *err)
{
    const char *parm = step_option(step, "parm");
    struct region_parm region = {.region = ""};
    if (parm != NULL && !parm_read_region(&step->arena, parm, &region, err))
        return false;
    const bool names_psb = text_find_word("DLI DBB BMP", region.region) >= 0;
    *request = (struct request){.sample = 1};
    text_copy(names_psb ? request->psb : request->name, NAME_SIZE, step->name);
    const enum statement_need need =
        request->name[0] != '\0' ? STATEMENTS_OPTIONAL : STATEMENTS_REQUIRED;
    return deck_for_each(step, need, read_operand, request, err) &&
           (request->name[0] != '\0' ||
            fail(err, MSG_SYNTAX,
                 "SYSIN names no database" HINT
                 "add DBNAME=name, or run dfsprsur NAME without a PSB"));
}
