#include "base/text.h"
#include "schema/dbd_statements.h"

#include <string.h>

enum { LONGEST_EXTERNAL_NAME = 128 };

const struct value *operand(const struct compiler *compiler, const char *keyword)
{
    return operands_get(&compiler->statement->operands, keyword);
}

bool require(const struct compiler *compiler, const char *keywords, struct error *err)
{
    return macro_require(compiler->statement, keywords, MSG_DBD_ERROR, err);
}

const char *operand_text(const struct compiler *compiler, const char *keyword)
{
    const struct value *value = value_unwrap(operand(compiler, keyword));
    return value_is_empty(value) ? NULL : value->text;
}

bool operand_name(const struct compiler *compiler, const char *keyword, char name[NAME_SIZE],
                  struct error *err)
{
    return value_name(operand(compiler, keyword), keyword, name, err);
}

bool operand_number(const struct compiler *compiler, const char *keyword, uint32_t least,
                    uint32_t most, uint32_t *number, struct error *err)
{
    return value_number(operand(compiler, keyword), keyword, least, most, number, err);
}

bool operand_choice(const struct compiler *compiler, const char *keyword, const char *words,
                    int *choice, struct error *err)
{
    return value_choice(operand(compiler, keyword), keyword, words, choice, err);
}

bool operand_pair(const struct compiler *compiler, const char *keyword, uint32_t most,
                  uint32_t numbers[2], struct error *err)
{
    const struct value *value = operand(compiler, keyword);
    return value_check_count(value, keyword, 2, err) &&
           value_number(value_item(value, 0), keyword, 0, most, &numbers[0], err) &&
           value_number(value_item(value, 1), keyword, 0, most, &numbers[1], err);
}

bool operand_long_name(const struct compiler *compiler, const char *keyword, const char **name,
                       struct error *err)
{
    const struct value *value = value_unwrap(operand(compiler, keyword));
    if (value_is_empty(value))
        return true;
    if (value->is_list || strlen(value->text) > LONGEST_EXTERNAL_NAME)
        return fail_at(err, value->place, MSG_DBD_ERROR,
                       "%s must be one name of at most %d characters", keyword,
                       LONGEST_EXTERNAL_NAME);
    char *copy = arena_print(compiler->arena, err, "%s", value->text);
    if (copy == NULL)
        return false;
    text_to_upper(copy);
    *name = copy;
    return true;
}

const struct value *operand_pointer(const struct compiler *compiler)
{
    const struct value *value = operand(compiler, "POINTER");
    return value_is_empty(value) ? operand(compiler, "PTR") : value;
}

static bool check_exit_options(const struct value *options, size_t first, struct error *err)
{
    static const char words[] = "KEY NOKEY DATA NODATA PATH NOPATH CASCADE C NOCASCADE LOG NOLOG "
                                "DLET NODLET BEFORE NOBEFORE "
                                "INPOS NOINPOS SSPCMD NOSSPCMD FLD NOFLD";
    for (size_t i = first; i < value_count(options); i++) {
        const struct value *option = value_item(options, i);
        int choice = 0;
        if (!(option->is_list ? check_exit_options(option, 0, err)
                              : value_choice(option, "an EXIT option", words, &choice, err)))
            return false;
    }
    return true;
}

bool operand_exits(const struct compiler *compiler, struct capture_exit **exits, struct error *err)
{
    const struct value *all = operand(compiler, "EXIT");
    bool is_several = value_item(all, 0)->is_list;
    size_t count = is_several ? value_count(all) : !value_is_empty(all);
    for (size_t i = 0; i < count; i++) {
        const struct value *entry = is_several ? value_item(all, i) : all;
        const struct value *name = value_item(entry, 0);
        struct capture_exit *capture = arena_allocate(compiler->arena, sizeof *capture, err);
        if (capture == NULL || !check_exit_options(entry, 1, err))
            return false;
        *capture = (struct capture_exit){.name = "*", .options = entry->text};
        if (!text_equal(name->text, "*") &&
            !value_name(name, "an EXIT routine", capture->name, err))
            return false;
        *exits = capture;
        exits = &capture->next;
    }
    return true;
}
