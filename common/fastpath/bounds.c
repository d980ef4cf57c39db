#include "fastpath/bounds.h"

#include "base/bytes.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "fastpath/constant.h"
#include "fastpath/store_clock.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

static struct bound *side_of(const struct command *command, void *context)
{
    return &((struct bounds *)context)->sides[command->spec->code];
}

static struct bound *take_side(const struct command *command, void *context, enum bound_kind kind,
                               struct error *err)
{
    struct bound *bound = side_of(command, context);
    if (bound->kind != BOUND_NONE) {
        error_set(err, MSG_SYNTAX,
                  "%s gives a second %s, after %s in line %" PRIu32 HINT
                  "keep one of them, or part two requests with GO and AREA",
                  command->name, command->spec->code == BOUND_START ? "start" : "stop",
                  bound->command.name, bound->command.place.line);
        error_at(err, command->place);
        return NULL;
    }
    bound->kind = kind;
    bound->command = *command;
    return bound;
}

static bool read_exclude(const struct command *command, void *context, struct error *err)
{
    (void)err;
    ((struct bounds *)context)->exclude = command->place;
    return true;
}

/* Reads the EXCLUDE that may follow a stop's value. */
static bool read_further_operands(const struct command *command, void *context, struct error *err)
{
    bool is_stop = command->spec->code == BOUND_STOP;
    /* If EXCLUDE were taken for a comment, a delete would take the segment that it should keep. */
    if (is_stop && text_find_word("EXCLUDE", command->comment) >= 0)
        return fail_at(err, command->place, MSG_SYNTAX,
                       "EXCLUDE follows a blank, where it would be a comment" HINT
                       "join it with a comma, or put it on a line of its own");
    for (size_t i = 0; i < command->operands.count; i++) {
        const struct operand *operand = &command->operands.list[i];
        if (operand->keyword[0] != '\0' ||
            (i > 0 && text_find_word("EXCLUDE", operand->value.text) < 0))
            return fail_at(err, operand->place, MSG_SYNTAX, "%s takes one value%s, not '%s'",
                           command->name, is_stop ? " and perhaps EXCLUDE" : "",
                           operand_word(operand));
        if (i > 0)
            ((struct bounds *)context)->exclude = operand->place;
    }
    return true;
}

static struct bound *take_valued_side(const struct command *command, void *context,
                                      enum bound_kind kind, struct error *err)
{
    return read_further_operands(command, context, err) ? take_side(command, context, kind, err)
                                                        : NULL;
}

bool bound_read_rba(const struct command *command, void *context, struct error *err)
{
    struct bound *bound = take_valued_side(command, context, BOUND_RBA, err);
    return bound != NULL &&
           constant_number(command_value(command), command->name, 1, &bound->number, err);
}

bool bound_read_root(const struct command *command, void *context, struct error *err)
{
    struct constant key;
    return take_valued_side(command, context, BOUND_ROOT, err) != NULL &&
           constant_encode(command_value(command), command->name, NULL, &key, err);
}

static bool has_time_layout(const char *text)
{
    static const char layout[] = "9999.999 99:99:99 +99:99";
    for (size_t i = 0; i < sizeof layout; i++)
        if (layout[i] == '9' ? !isdigit((unsigned char)text[i])
                             : text[i] != layout[i] && !(layout[i] == '+' && text[i] == '-'))
            return false;
    return true;
}

bool bound_read_time(const struct command *command, void *context, struct error *err)
{
    const struct value *value = command_value(command);
    struct bound *bound = take_valued_side(command, context, BOUND_TIME, err);
    char text[CONSTANT_TEXT_SIZE] = "";
    uint64_t time = 0;
    if (bound == NULL || (constant_kind(value) == CONSTANT_CHARACTERS &&
                          !constant_text(value, command->name, text, err)))
        return false;
    if (!has_time_layout(text))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s takes C'YYYY.DDD HH:MM:SS +hh:mm', not %s" HINT
                       "the offset from UTC is required; date +'%%Y.%%j %%T %%:z' prints this form",
                       command->name, value->text);
    if (!timestamp_parse(text, &time, NULL))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s is not a time that exists, from 1970 on" HINT
                       "DDD is the day of the year, and the offset is at most 14 hours",
                       value->text);
    bound->number = stamp_from_time(time);
    return true;
}

bool bound_read_store_clock(const struct command *command, void *context, struct error *err)
{
    struct bound *bound = take_valued_side(command, context, BOUND_TIME, err);
    uint64_t store_clock = 0;
    if (bound == NULL || !constant_number(command_value(command), command->name,
                                          2 * sizeof store_clock, &store_clock, err))
        return false;
    bound->number = stamp_from_store_clock(store_clock);
    return true;
}

bool bound_read_last_scan(const struct command *command, void *context, struct error *err)
{
    return take_side(command, context, BOUND_LAST_SCAN, err) != NULL;
}

static bool read_operator(const struct value *value, struct marker_test *test, struct error *err)
{
    /* An SSA's operator has two characters, of which one may be a blank. */
    char word[8];
    text_copy(word, sizeof word, value->text + strspn(value->text, " "));
    for (size_t length = strlen(word); length > 0 && word[length - 1] == ' ';)
        word[--length] = '\0';
    bool is_unequal = text_find_word("NE != =! ^= =^ \xC2\xAC= =\xC2\xAC", word) >= 0;
    test->takes_lower = is_unequal || text_find_word("LT < LE <= =<", word) >= 0;
    test->takes_equal = text_find_word("EQ = LE <= =< GE >= =>", word) >= 0;
    test->takes_higher = is_unequal || text_find_word("GT > GE >= =>", word) >= 0;
    return test->takes_lower || test->takes_equal || test->takes_higher ||
           fail_at(err, value->place, MSG_SYNTAX,
                   "OP cannot be '%s'" HINT "code one of = > < >= <= != or EQ GT LT GE LE NE",
                   value->text);
}

bool bound_read_marker(const struct command *command, void *context, struct error *err)
{
    static const char *const keywords[] = {"FIELD", "OP", "VALUE"};
    const struct operands *operands = &command->operands;
    struct marker_test *test = &side_of(command, context)->marker;
    struct constant value;
    if (!operands_check_keywords(operands, command->name, "FIELD OP VALUE", err))
        return false;
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (value_is_empty(operands_get(operands, keywords[i])))
            return fail_at(err, command->place, MSG_SYNTAX,
                           "%s lacks %s=" HINT
                           "the form is FIELD=name,OP='=',VALUE=C'...', without blanks",
                           command->name, keywords[i]);
    *test = (struct marker_test){.command = *command};
    return read_operator(operands_get(operands, "OP"), test, err) &&
           constant_encode(operands_get(operands, "VALUE"), "VALUE", NULL, &value, err);
}

static bool read_by_position(const struct command *command, void *context, struct error *err)
{
    (void)command;
    (void)err;
    ((struct bounds *)context)->is_by_position = true;
    return true;
}

static bool read_quit(const struct command *command, void *context, struct error *err)
{
    (void)command;
    (void)err;
    ((struct bounds *)context)->quits_block = true;
    return true;
}

bool command_ignore(const struct command *command, void *context, struct error *err)
{
    (void)command;
    (void)context;
    (void)err;
    return true;
}

const struct command_spec STOP_COMMANDS[] = {
    {"STOPRBA", COMMAND_LIST, bound_read_rba, BOUND_STOP},
    {"STOPROOT", COMMAND_LIST, bound_read_root, BOUND_STOP},
    {"STOPSEQ", COMMAND_LIST, bound_read_marker, BOUND_STOP},
    {"STOPTIME", COMMAND_LIST, bound_read_time, BOUND_STOP},
    {"STOPHEXT STOPHEX", COMMAND_LIST, bound_read_store_clock, BOUND_STOP},
    {"EXCLUDE", COMMAND_BARE, read_exclude, 0},
    {"V5COMP", COMMAND_BARE, read_by_position, 0},
    {"QUITCI", COMMAND_BARE, read_quit, 0},
    {"NSQCI ALLFMNEW", COMMAND_BARE, command_ignore, 0},
    {0},
};

static bool check_marker(struct bound *bound, const char *root_command,
                         const struct dbd_segment *sequential, struct error *err)
{
    struct marker_test *test = &bound->marker;
    if (test->command.name == NULL)
        return true;
    if (bound->kind != BOUND_ROOT)
        return fail_at(err, test->command.place, MSG_SYNTAX,
                       "%s chooses among the SDEPs of a root, but there is no %s" HINT
                       "add %s with the root's key",
                       test->command.name, root_command, root_command);
    const struct value *field = operands_get(&test->command.operands, "FIELD");
    char name[NAME_SIZE] = "";
    if (!value_name(field, "FIELD", name, err))
        return false;
    test->field = segment_find_field(sequential, name);
    if (test->field == NULL || test->field->role != FIELD_DATA)
        return fail_at(err, field->place, MSG_SYNTAX,
                       "segment %s has no field %s" HINT "name a FIELD that the DBD has under it",
                       sequential->name, name);
    return true;
}

bool bounds_check(struct bounds *bounds, const struct dbd_segment *sequential, struct error *err)
{
    enum bound_kind stop = bounds->sides[BOUND_STOP].kind;
    if (bounds->exclude.source != NULL && (stop == BOUND_NONE || stop == BOUND_LAST_SCAN))
        return fail_at(
            err, bounds->exclude, MSG_SYNTAX,
            "EXCLUDE leaves out the segment at the stop, but this request has no STOP command" HINT
            "add STOPRBA, or remove EXCLUDE");
    return check_marker(&bounds->sides[BOUND_START], "STARTROOT", sequential, err) &&
           check_marker(&bounds->sides[BOUND_STOP], "STOPROOT", sequential, err);
}
