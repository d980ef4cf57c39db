#include "draft.h"

#include "base/text.h"

#include <stdarg.h>
#include <string.h>

enum { INDENT = 15, LAST_COLUMN = 71 };

static struct draft_operand *find_operand(const struct draft *draft, const char *keyword)
{
    for (size_t i = 0; i < draft->count; i++)
        if (draft->operands[i].text != NULL && text_equal(draft->operands[i].keyword, keyword))
            return &draft->operands[i];
    return NULL;
}

/* Sets or adds an operand, and frees the buffer of its value. */
static void put_operand(struct draft *draft, const char *keyword, struct buffer *value)
{
    struct error unused;
    const char *text =
        value->failed ? NULL : arena_print(draft->arena, &unused, "%s", buffer_text(value));
    struct draft_operand *operand = find_operand(draft, keyword);
    buffer_free(value);
    if (operand == NULL) {
        struct draft_operand *grown =
            arena_extend(draft->arena, draft->operands, draft->count, sizeof *grown, &unused);
        if (grown != NULL) {
            draft->operands = grown;
            operand = &grown[draft->count++];
        }
    }
    if (operand == NULL || text == NULL) {
        draft->source->failed = true;
        return;
    }
    draft->is_changed =
        draft->is_changed || operand->text == NULL || !text_equal(operand->text, text);
    *operand = (struct draft_operand){keyword, text};
}

void draft_read(struct draft *draft, const struct statement *statement)
{
    draft->label = statement->label;
    draft->operation = statement->operation;
    for (size_t i = 0; i < statement->operands.count; i++) {
        const struct operand *operand = &statement->operands.list[i];
        const char *quote = operand->value.is_quoted ? "'" : "";
        struct buffer value = {0};
        buffer_add_text(&value, quote);
        for (const char *at = operand->value.text; *at != '\0'; at++)
            buffer_print(&value, "%c%s", *at, *at == '\'' ? quote : "");
        buffer_add_text(&value, quote);
        put_operand(draft, operand->keyword, &value);
    }
    draft->is_changed = false;
}

void draft_set(struct draft *draft, const char *keyword, const char *format, ...)
{
    struct buffer value = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_print_list(&value, format, arguments);
    va_end(arguments);
    put_operand(draft, keyword, &value);
}

void draft_remove(struct draft *draft, const char *keyword)
{
    struct draft_operand *operand = find_operand(draft, keyword);
    if (operand != NULL) {
        operand->text = NULL;
        draft->is_changed = true;
    }
}

static void continue_card(struct buffer *source, size_t *column)
{
    buffer_print(source, "%*sX\n%*s", (int)(LAST_COLUMN - *column), "", INDENT, "");
    *column = INDENT;
}

/* Text that does not fit runs through column 71, and goes on in column 16 of the next card. */
static void write_text(struct buffer *source, const char *text, size_t *column)
{
    for (const char *at = text; *at != '\0'; at++) {
        bool starts_character = ((uint8_t)*at & 0xC0) != 0x80;
        if (starts_character && *column == LAST_COLUMN)
            continue_card(source, column);
        buffer_add(source, at, 1);
        *column += starts_character;
    }
}

void draft_write(const struct draft *draft)
{
    struct buffer *source = draft->source;
    size_t start = source->length;
    buffer_print(source, "%-8s %-5s", draft->label, draft->operation);
    size_t column = source->length - start;
    bool is_first = true;
    for (const struct draft_operand *operand = draft->operands;
         operand != NULL && operand < draft->operands + draft->count; operand++) {
        if (operand->text == NULL)
            continue;
        write_text(source, is_first ? " " : ",", &column);
        if (!is_first && column > INDENT &&
            column + strlen(operand->keyword) + strlen(operand->text) + 2 >= LAST_COLUMN)
            continue_card(source, &column);
        write_text(source, operand->keyword, &column);
        write_text(source, operand->keyword[0] != '\0' ? "=" : "", &column);
        write_text(source, operand->text, &column);
        is_first = false;
    }
    buffer_add_text(source, "\n");
}
