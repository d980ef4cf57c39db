#include "statements.h"

#include "base/text.h"
#include "fastpath/constant.h"
#include "recon/partitions.h"
#include "step/statements.h"

static bool choose(struct request *request, const struct operand *operand, enum analysis analysis,
                   struct error *err)
{
    if (request->analysis != ANALYSIS_NONE &&
        (request->analysis != analysis || analysis != ANALYSIS_KEYS))
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "%s asks for a second analysis" HINT
                       "give KR statements, or one MAX, or one NBR",
                       operand->keyword);
    request->analysis = analysis;
    return true;
}

static bool add_key(struct step *step, struct request *request, const struct value *value,
                    struct error *err)
{
    struct constant unused;
    if (request->key_count == MAX_PARTITIONS)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "a HALDB has at most %d partitions" HINT "give fewer KR statements",
                       MAX_PARTITIONS);
    if (!constant_encode(value, "KR", NULL, &unused, err))
        return false;
    request->keys =
        arena_extend(&step->arena, request->keys, request->key_count, sizeof *value, err);
    if (request->keys != NULL)
        request->keys[request->key_count++] = *value;
    return request->keys != NULL;
}

static bool read_name(struct request *request, const struct value *value, struct error *err)
{
    char name[NAME_SIZE] = "";
    if (!value_name(value, "DBNAME", name, err))
        return false;
    if (request->name[0] != '\0' && !text_equal(name, request->name))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "DBNAME=%s, but the step is for %s" HINT "name one database", name,
                       request->name);
    text_copy(request->name, sizeof request->name, name);
    return true;
}

static bool read_operand(struct step *step, const struct operand *operand, void *context,
                         struct error *err)
{
    static const char keywords[] = "KR MAX NBR DBNAME SAMPLE SEED";
    enum { KR, MAX, NBR, DBNAME, SAMPLE, SEED };
    struct request *request = context;
    const struct value *value = &operand->value;
    uint32_t unused = 0;
    int keyword = text_find_word(keywords, operand->keyword);
    if (keyword < 0)
        return statement_unknown(step, operand, keywords, err);
    if (value_is_empty(value))
        return fail_at(err, operand->place, MSG_SYNTAX, "%s needs a value", operand->keyword);
    switch (keyword) {
    case KR:
        return choose(request, operand, ANALYSIS_KEYS, err) && add_key(step, request, value, err);
    case MAX:
        return choose(request, operand, ANALYSIS_SIZE, err) &&
               ((text_to_size(value->text, &request->most_bytes) && request->most_bytes > 0) ||
                fail_at(err, value->place, MSG_SYNTAX,
                        "'%s' is not a size" HINT
                        "give a number of bytes, which may end in K, M, G or T",
                        value->text));
    case NBR:
        return choose(request, operand, ANALYSIS_COUNT, err) &&
               value_number(value, "NBR", 1, MAX_PARTITIONS, &request->count, err);
    case DBNAME:
        return read_name(request, value, err);
    default:
        request->has_sample = true;
        return value_number(value, operand->keyword, keyword == SEED ? 0 : 1, UINT32_MAX, &unused,
                            err);
    }
}

bool read_request(struct step *step, struct request *request, struct error *err)
{
    *request = (struct request){0};
    text_copy(request->name, sizeof request->name, step->name);
    if (!statements_for_each(step, "SYSIN", STATEMENTS_REQUIRED, read_operand, request, err))
        return false;
    if (request->analysis == ANALYSIS_NONE)
        return fail(err, MSG_SYNTAX,
                    "SYSIN asks for no analysis" HINT "add KR=C'key', MAX=bytes or NBR=count");
    if (request->name[0] == '\0')
        return fail(err, MSG_SYNTAX,
                    "no database is named" HINT "give its name on the command line, or as DBNAME=");
    if (request->has_sample)
        step_say(step, MSG_IGNORED,
                 "SAMPLE is ignored: every record is measured, so the figures are exact");
    return true;
}
