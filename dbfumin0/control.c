#include "control.h"

#include "base/text.h"
#include "dd/dd.h"
#include "fastpath/command.h"
#include "step/dedb/command_reader.h"
#include "step/statements.h"
#include "text/operands.h"

#include <string.h>

enum statement { STATEMENT_ALL, STATEMENT_AREA, STATEMENT_ACTIVE, STATEMENT_SHADOW, STATEMENT_DBD };

struct control_parser {
    struct step *step;
    struct format_control *control;
    bool is_first_card;
};

static bool read_all(const struct command *command, void *context, struct error *err)
{
    const struct control_parser *parser = context;
    if (!parser->is_first_card || command->place.column != 1)
        return fail_at(err, command->place, MSG_SYNTAX,
                       "ALL must start in column 1 of the first line" HINT
                       "move it there, or name each area with AREA=name");
    parser->control->takes_all = true;
    return true;
}

static bool read_area(const struct command *command, void *context, struct error *err)
{
    const struct control_parser *parser = context;
    struct format_control *control = parser->control;
    struct named_area area = {.place = command->place};
    if (!command_name(command, area.name, err))
        return false;
    if (control_selects(control, area.name)) {
        step_say(parser->step, MSG_IGNORED, "area %s is named again, and is formatted once",
                 area.name);
        return true;
    }
    control->areas =
        arena_extend(&parser->step->arena, control->areas, control->area_count, sizeof area, err);
    if (control->areas == NULL)
        return false;
    control->areas[control->area_count++] = area;
    return true;
}

static bool read_kind(const struct command *command, void *context, struct error *err)
{
    struct format_control *control = ((const struct control_parser *)context)->control;
    if (command->comment[0] != '\0')
        return fail_at(err, command->place, MSG_SYNTAX,
                       "%s must be alone on its line" HINT "put '%s' on a line of its own",
                       command->name, command->comment);
    *(command->spec->code == STATEMENT_SHADOW ? &control->says_shadow : &control->says_active) =
        true;
    if (control->says_active && control->says_shadow)
        return fail_at(err, command->place, MSG_SYNTAX,
                       "ACTIVE and SHADOW contradict each other" HINT
                       "keep one: a run formats only one kind of data set");
    return true;
}

static bool read_dbd(const struct command *command, void *context, struct error *err)
{
    struct format_control *control = ((const struct control_parser *)context)->control;
    char name[NAME_SIZE] = "";
    if (!command_name(command, name, err))
        return false;
    if (control->database[0] != '\0' && !text_equal(control->database, name))
        return fail_at(err, command->place, MSG_SYNTAX,
                       "DBD names %s, but %s names %s" HINT "a run formats areas of one DEDB", name,
                       control->has_dbd_statement ? "an earlier statement" : "the command line",
                       control->database);
    text_copy(control->database, sizeof control->database, name);
    control->has_dbd_statement = true;
    return true;
}

static const struct command_spec STATEMENTS[] = {
    {"ALL", COMMAND_BARE, read_all, STATEMENT_ALL},
    {"AREA", COMMAND_VALUE, read_area, STATEMENT_AREA},
    {"ACTIVE", COMMAND_BARE, read_kind, STATEMENT_ACTIVE},
    {"SHADOW", COMMAND_BARE, read_kind, STATEMENT_SHADOW},
    {"DBD", COMMAND_VALUE, read_dbd, STATEMENT_DBD},
    {0},
};

/* After ALL, every statement but DBD is ignored with a note, even a faulty one. */
static bool read_statements(struct step *step, struct format_control *control, struct error *err)
{
    struct command_reader reader = {.step = step, .tables = {STATEMENTS}};
    struct control_parser parser = {step, control, false};
    if (!commands_open(&reader, "CONTROL", err))
        return false;
    while (commands_remain(&reader)) {
        struct command command = {0};
        parser.is_first_card = reader.next == 0;
        bool is_sound = command_read(&reader, &command, err);
        if (control->takes_all && (is_sound || err->id == MSG_SYNTAX) &&
            (command.spec == NULL || command.spec->code != STATEMENT_DBD))
            step_say(step, MSG_IGNORED, "%s is ignored: only DBD counts after ALL", command.name);
        else if (!is_sound || !command.spec->read(&command, &parser, err))
            return false;
    }
    if (!control->takes_all && control->area_count == 0)
        return fail(err, MSG_SYNTAX,
                    "CONTROL names no area" HINT
                    "give ALL, or AREA=name for each area, on standard input or as CONTROL=file");
    return true;
}

static bool read_staging(struct step *step, const struct operand *operand, void *context,
                         struct error *err)
{
    (void)context;
    return statement_ignore_staging(step, operand) ||
           fail_at(err, operand->place, MSG_SYNTAX,
                   "SYSIN can hold only STAGING, not '%s'" HINT
                   "dbfumin0 reads its statements from CONTROL",
                   operand_word(operand));
}

/* Only the member's name matters, so the library need not exist. */
static bool read_member(const char *text, char name[NAME_SIZE], struct error *err)
{
    const char *opening = strrchr(text, '(');
    size_t length = opening != NULL ? strcspn(opening + 1, ")") : 0;
    if (opening == NULL || !text_equal(opening + 1 + length, ")") ||
        !text_is_name(opening + 1, length))
        return fail(err, MSG_DEDB_UNNAMED, "ACBLIB (%s) names no member", text);
    text_copy(name, length + 1, opening + 1);
    text_to_upper(name);
    return true;
}

/*
 * A DBD statement names the DEDB. Without one, NAME or ACBLIB's member does, and they must agree.
 */
static bool settle_name(const struct step *step, struct format_control *control, struct error *err)
{
    const char *library = control->has_dbd_statement ? NULL : dd_text(&step->dds, "ACBLIB");
    bool is_named = control->database[0] != '\0';
    char member[NAME_SIZE];
    if (library == NULL || (is_named && strchr(library, '(') == NULL))
        return is_named || fail(err, MSG_DEDB_UNNAMED, "nothing names the DEDB");
    if (!read_member(library, member, err))
        return false;
    if (is_named && !text_equal(member, control->database))
        return fail(err, MSG_DEDB_UNNAMED,
                    "ACBLIB (%s) names %s, but the command line names %s" HINT
                    "a run formats areas of one DEDB",
                    library, member, control->database);
    text_copy(control->database, sizeof control->database, member);
    return true;
}

static bool read_options(const struct step *step, struct format_control *control, struct error *err)
{
    const char *size = step_option(step, "size");
    control->is_forced = step_option(step, "force") != NULL;
    if (size != NULL && (!text_to_size(size, &control->size) || control->size == 0))
        return fail(err, MSG_USAGE,
                    "--size takes a number of bytes, such as 700K, 64M or 2G, not '%s'", size);
    return true;
}

bool control_read(struct step *step, struct format_control *control, struct error *err)
{
    *control = (struct format_control){0};
    text_copy(control->database, sizeof control->database, step->name);
    if (!read_options(step, control, err) ||
        !statements_for_each(step, "SYSIN", STATEMENTS_OPTIONAL, read_staging, NULL, err) ||
        !read_statements(step, control, err) || !settle_name(step, control, err))
        return false;
    if (control->has_dbd_statement && step->dbrc.options.choice == DBRC_OFF &&
        step_option(step, "no-dbrc") == NULL) {
        step->dbrc.options.choice = DBRC_IF_FOUND;
        step_say(step, MSG_IGNORED,
                 "DBRC=N is ignored, as it always is with a DBD statement; --no-dbrc would hold");
    }
    return true;
}

bool control_selects(const struct format_control *control, const char *area)
{
    for (size_t i = 0; i < control->area_count; i++)
        if (text_equal(control->areas[i].name, area))
            return true;
    return control->takes_all;
}
