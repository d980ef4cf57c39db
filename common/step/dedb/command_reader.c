#include "step/dedb/command_reader.h"

#include "base/text.h"
#include "step/statements.h"

#include <string.h>

enum { LONGEST_LINE = 120 };

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " ");
}

bool commands_open(struct command_reader *reader, const char *dd_name, struct error *err)
{
    if (!statements_read_all(reader->step, dd_name, STATEMENTS_REQUIRED, &reader->deck, err))
        return false;
    if (!commands_remain(reader))
        return fail(err, MSG_SYNTAX,
                    "%s holds no command" HINT
                    "give commands on standard input or as %s=file; --help lists them",
                    dd_name, dd_name);
    return true;
}

bool commands_remain(struct command_reader *reader)
{
    for (; reader->next < reader->deck.count; reader->next++) {
        const char *text = reader->deck.cards[reader->next].text;
        char first = *skip_blanks(text);
        if (first != '\0' && first != '*')
            return true;
        if (first == '*')
            listing_print(&reader->step->listing, " %s\n", text);
    }
    return false;
}

static const struct card *take_card(struct command_reader *reader)
{
    const struct card *card = &reader->deck.cards[reader->next++];
    listing_print(&reader->step->listing, " %s\n", card->text);
    return card;
}

static bool ends_with(const struct field *field, const char *end)
{
    size_t length = strlen(end);
    return field->text.length >= length &&
           text_equal(buffer_text(&field->text) + field->text.length - length, end);
}

/* IBM's samples put a blank between a constant's letter and its quote. */
static bool is_inside_constant(const char *start, const char *blank)
{
    return blank > start && *skip_blanks(blank) == '\'' && strchr("CXPcxp", blank[-1]) != NULL &&
           (blank - 1 == start || blank[-2] == '=');
}

/* Adds a line's operands to the field, and returns where they end. */
static const char *gather_line(const struct card *card, const char *start, struct field *field)
{
    const char *at = start;
    bool quoted = *at == '\'' && ends_with(field, "',");
    if (quoted) { /* the string goes on, as if it had never been closed */
        buffer_truncate(&field->text, field->text.length - 2);
        buffer_truncate(&field->places, field->text.length * sizeof(struct place));
        at++;
    }
    for (; *at != '\0'; at++) {
        if (*at == ' ' && !quoted && !is_inside_constant(start, at))
            break;
        if (*at == ' ' && !quoted)
            at = skip_blanks(at);
        quoted ^= *at == '\'';
        field_add(field, at, 1, card_place(card, at));
    }
    return at;
}

static bool gather_operands(struct command_reader *reader, const struct card *card, const char *at,
                            struct field *field, struct command *command, struct error *err)
{
    for (;;) {
        const char *excess = card_from(card, LONGEST_LINE + 1);
        const char *end =
            strlen(card->text) > UTF8_MAX_LENGTH * KIB ? NULL : gather_line(card, at, field);
        if (end == NULL || end > excess)
            return fail_at(err, card_place(card, excess), MSG_SYNTAX,
                           "the operands of %s run past column %d" HINT
                           "end the line with a comma, and go on in the next",
                           command->name, LONGEST_LINE);
        if (!field_check(field, err))
            return false;
        command->comment = skip_blanks(end);
        if (!ends_with(field, ","))
            return true;
        if (!commands_remain(reader))
            return fail_at(
                err, card_place(card, end - 1), MSG_SYNTAX,
                "this comma continues %s, but no line follows" HINT
                "what follows a blank is a comment, so write operands without blanks between them",
                command->name);
        card = take_card(reader);
        at = skip_blanks(card->text);
    }
}

static bool find_spec(const struct command_reader *reader, struct command *command,
                      struct error *err)
{
    struct nearest nearest = {.wanted = command->name};
    for (size_t i = 0; i < MOST_COMMAND_TABLES && reader->tables[i] != NULL; i++)
        for (const struct command_spec *spec = reader->tables[i]; spec->names != NULL; spec++) {
            if (text_find_word(spec->names, command->name) >= 0) {
                command->spec = spec;
                return true;
            }
            nearest_offer(&nearest, spec->names);
        }
    error_set(err, MSG_SYNTAX, "%s has no command '%s'" HINT "--help lists its commands",
              reader->step->program->name, command->name);
    if (nearest_is_close(&nearest))
        error_set_hint(err, "did you mean %s?", nearest.best);
    error_at(err, command->place);
    return false;
}

static bool check_form(const struct command *command, struct error *err)
{
    const struct operand *first = command->operands.list;
    if (command->operands.count == 0 || value_is_empty(&first->value))
        return fail_at(err, command->place, MSG_SYNTAX, "%s needs an operand", command->name);
    if (command->spec->form == COMMAND_VALUE &&
        (command->operands.count > 1 || first->keyword[0] != '\0'))
        return fail_at(err, first[command->operands.count > 1].place, MSG_SYNTAX,
                       "%s takes a single value", command->name);
    return true;
}

/*
 * Refuses a comment that starts with a START or STOP command, or with LASTSCAN. A delete that lost
 * its stop in that way would take every segment.
 */
static bool check_comment(const struct command_reader *reader, const struct command *command,
                          struct error *err)
{
    char word[16] = "";
    struct command second = {.name = word};
    struct error unused;
    text_append(word, sizeof word, "%.*s",
                (int)smaller(strcspn(command->comment, " ="), sizeof word - 1), command->comment);
    text_to_upper(word);
    return (!text_equal(word, "LASTSCAN") && !text_starts_with(word, "STOP") &&
            !text_starts_with(word, "START")) ||
           !find_spec(reader, &second, &unused) ||
           fail_at(err, command->place, MSG_SYNTAX,
                   "%s follows %s on its line, where it would be a comment" HINT
                   "put each command on a line of its own",
                   word, command->name);
}

bool command_read(struct command_reader *reader, struct command *command, struct error *err)
{
    const struct card *card = take_card(reader);
    const char *at = skip_blanks(card->text);
    size_t length = strcspn(at, " =");
    char *name = arena_copy(&reader->step->arena, at, length, err);
    *command = (struct command){.name = name, .place = card_place(card, at), .comment = ""};
    if (name == NULL)
        return false;
    text_to_upper(name);
    at += length;
    bool is_known = find_spec(reader, command, err);
    if (is_known && command->spec->form == COMMAND_BARE) {
        command->comment = skip_blanks(at);
        /* If it were taken for a comment, the N of QUITCI=N would be ignored. */
        if (*command->comment == '=')
            return fail_at(err, card_place(card, command->comment), MSG_SYNTAX,
                           "%s takes no operand", name);
        return check_comment(reader, command, err);
    }
    /* An unknown command's continuation lines are consumed too, but their faults are ignored. */
    struct error unused;
    struct field field = {0};
    bool ok = gather_operands(reader, card, at + strspn(at, " ="), &field, command,
                              is_known ? err : &unused) &&
              is_known && operands_parse(&field, &reader->step->arena, &command->operands, err) &&
              check_form(command, err) && check_comment(reader, command, err);
    field_free(&field);
    return ok;
}
