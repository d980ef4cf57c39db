#include "command.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "step/step.h"

#include <assert.h>
#include <string.h>

static const struct operand_spec *find_operand(const struct command *command, const char *keyword)
{
    const struct operand_spec *const *lists = command->spec->operands;
    for (size_t i = 0; i < COUNT_OF(command->spec->operands) && lists[i] != NULL; i++)
        for (const struct operand_spec *spec = lists[i]; spec->keywords != NULL; spec++)
            if (text_find_word(spec->keywords, keyword) >= 0)
                return spec;
    return NULL;
}

static bool refuse_unknown(const struct command *command, const struct operand *operand,
                           struct error *err)
{
    const struct operand_spec *const *lists = command->spec->operands;
    struct nearest nearest = {.wanted = operand->keyword};
    char known[sizeof err->hint] = "";
    for (size_t i = 0; i < COUNT_OF(command->spec->operands) && lists[i] != NULL; i++)
        for (const struct operand_spec *spec = lists[i]; spec->keywords != NULL; spec++)
            if (spec->use != IS_REFUSED && spec->use != IS_IGNORED)
                text_append(known, sizeof known, "%s%s", known[0] != '\0' ? " " : "",
                            spec->keywords);
    nearest_offer(&nearest, known);
    error_set(err, MSG_SYNTAX, "%s has no operand %s" HINT "its operands are %s", command->name,
              operand->keyword, known);
    if (nearest_is_close(&nearest))
        error_set_hint(err, "did you mean %s?", nearest.best);
    error_at(err, operand->place);
    return false;
}

static bool check_form(const struct operand *operand, const struct operand_spec *spec,
                       struct error *err)
{
    const struct value *value = &operand->value;
    const char *keyword = operand->keyword;
    bool needs_value = spec->use == TAKES_VALUE || spec->use == TAKES_LIST;
    int unused = 0;
    if (spec->use == IS_IGNORED)
        return true;
    if (spec->use == IS_REFUSED)
        return fail_at(err, operand->place, MSG_UNSUPPORTED, "%s is refused: %s", keyword,
                       spec->reason);
    if (needs_value ? value_is_empty(value) : spec->use == KEEPS_VALUE && !value->is_list)
        return fail_at(err, operand->place, MSG_SYNTAX, "%s needs a value in parentheses", keyword);
    if (!needs_value && spec->use != KEEPS_VALUE && value->is_list)
        return fail_at(err, operand->place, MSG_SYNTAX, "%s takes no value", keyword);
    if (spec->use == TAKES_VALUE && (value->count > 1 || value->items[0].is_list))
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "%s takes one value" HINT
                       "put a value with blanks, commas or parentheses in single quotes",
                       keyword);
    return spec->choices == NULL || value_choice(value, keyword, spec->choices, &unused, err);
}

static bool check_operand(const struct command *command, const struct operand *operand,
                          struct error *err)
{
    const struct operand_spec *spec = find_operand(command, operand->keyword);
    if (spec == NULL)
        return refuse_unknown(command, operand, err);
    if (!check_form(operand, spec, err))
        return false;
    for (const struct operand *earlier = command->operands.list; earlier < operand; earlier++) {
        if (text_equal(earlier->keyword, operand->keyword))
            return fail_at(err, operand->place, MSG_SYNTAX, "%s is given twice", operand->keyword);
        if (spec->use != IS_IGNORED && text_find_word(spec->keywords, earlier->keyword) >= 0)
            return fail_at(err, operand->place, MSG_SYNTAX, "%s and %s exclude each other",
                           earlier->keyword, operand->keyword);
    }
    return true;
}

bool command_check_operands(const struct command *command, struct error *err)
{
    assert(command->spec != NULL);
    for (size_t i = 0; i < command->operands.count; i++)
        if (!check_operand(command, &command->operands.list[i], err))
            return false;
    for (const char *at = command->spec->required; *at != '\0'; at += strspn(at, " ")) {
        char keyword[NAME_SIZE];
        size_t length = strcspn(at, " ");
        text_copy(keyword, smaller(length + 1, sizeof keyword), at);
        if (command_find(command, find_operand(command, keyword)->keywords) == NULL)
            return fail_at(err, command->place, MSG_SYNTAX,
                           "%s needs %s()" HINT "add it; a line that is continued must end with -",
                           command->name, keyword);
        at += length;
    }
    return true;
}

void command_note_ignored(struct step *step, const struct command *command)
{
    for (size_t i = 0; i < command->operands.count; i++) {
        const char *keyword = command->operands.list[i].keyword;
        const struct operand_spec *spec = find_operand(command, keyword);
        if (spec->use == IS_IGNORED)
            step_say(step, MSG_IGNORED, "%s is ignored: %s", keyword, spec->reason);
    }
}

const struct value *command_value(const struct command *command, const char *keyword)
{
    return operands_get(&command->operands, keyword);
}

bool command_has(const struct command *command, const char *keyword)
{
    return command_value(command, keyword)->place.line != 0;
}

const char *command_find(const struct command *command, const char *keywords)
{
    for (size_t i = 0; i < command->operands.count; i++)
        if (text_find_word(keywords, command->operands.list[i].keyword) >= 0)
            return command->operands.list[i].keyword;
    return NULL;
}

bool command_name(const struct command *command, const char *keyword, char name[NAME_SIZE],
                  struct error *err)
{
    return value_name(command_value(command, keyword), keyword, name, err);
}

bool command_number(const struct command *command, const char *keyword, uint32_t least,
                    uint32_t most, uint64_t *number, struct error *err)
{
    uint32_t given = 0;
    if (!value_number(command_value(command, keyword), keyword, least, most, &given, err))
        return false;
    if (command_has(command, keyword))
        *number = given;
    return true;
}

bool command_time(const struct command *command, const char *keyword, uint64_t *time,
                  uint64_t *precision, struct error *err)
{
    const struct value *value = value_unwrap(command_value(command, keyword));
    if (!value_is_empty(value) && !check_local_time(value->text, value->place, err))
        return false;
    return value_is_empty(value) || timestamp_parse(value->text, time, precision) ||
           fail_at(err, value->place, MSG_SYNTAX,
                   "%s must be a time stamp, not '%s'" HINT
                   "code yydddhhmmssthmiju or 'yy.ddd hh:mm:ss.thmiju', where ddd is the day of "
                   "the year",
                   keyword, value->text);
}

bool command_path(const struct command *command, const struct value *value, const char **path,
                  struct error *err)
{
    value = value_unwrap(value);
    if (command->may_hide_tab && strchr(value->text, ' ') != NULL)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "on a line with tabs, a blank in a path cannot be told from a tab" HINT
                       "write the line without tabs");
    if (!value_is_empty(value))
        *path = value->text;
    return true;
}

bool kept_operand_find(const char *operands, const char *keywords, struct kept_operand *kept)
{
    for (const char *line = operands; *line != '\0'; line += strspn(line, "\n")) {
        size_t length = strcspn(line, "=\n");
        text_copy(kept->keyword, smaller(length + 1, sizeof kept->keyword), line);
        kept->value = line + length + (line[length] == '=');
        kept->length = strcspn(kept->value, "\n");
        if (text_find_word(keywords, kept->keyword) >= 0)
            return true;
        line = kept->value + kept->length;
    }
    return false;
}

/*
 * Stores a kept operand, replacing any line with one of `keywords`, such as its opposite. The value
 * is put in upper case unless it was quoted.
 */
static bool keep(struct command *command, const struct operand *operand, const char *keywords,
                 struct recon_record *record, struct error *err)
{
    const struct value *value = value_unwrap(&operand->value);
    const char *before = record->operands != NULL ? record->operands : "";
    const char *after = "";
    size_t length = strlen(before);
    struct kept_operand old;
    if (kept_operand_find(before, keywords, &old)) {
        length = (size_t)(old.value - before) - strlen(old.keyword) - 1;
        after = old.value + old.length + (old.value[old.length] == '\n');
    }
    char *lines = arena_print(&command->arena, err, "%.*s%s%s=%s\n", (int)length, before, after,
                              operand->keyword, value->text);
    if (lines != NULL && !value->is_quoted)
        text_to_upper(lines + length + strlen(after));
    record->operands = lines;
    return lines != NULL;
}

bool command_keep(struct command *command, const char *keyword, const char *value,
                  struct recon_record *record, struct error *err)
{
    const struct operand operand = {keyword, .value = {.text = value, .is_quoted = true}};
    return keep(command, &operand, keyword, record, err);
}

bool command_apply(struct command *command, struct recon_record *record, struct error *err)
{
    for (size_t i = 0; i < command->operands.count; i++) {
        const struct operand *operand = &command->operands.list[i];
        const struct operand_spec *spec = find_operand(command, operand->keyword);
        if (spec->use == SETS_FLAG)
            record->flags = text_find_word(spec->keywords, operand->keyword) == 0
                                ? record->flags | spec->flag
                                : record->flags & ~spec->flag;
        if (spec->label != NULL && !keep(command, operand, spec->keywords, record, err))
            return false;
    }
    return true;
}
