#include "page.h"

#include "base/shell.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { INDENT = 4 };

void page_line(struct page *page, const char *format, ...)
{
    va_list arguments;
    buffer_print(&page->text, "%*s", page->depth * INDENT, "");
    va_start(arguments, format);
    buffer_print_list(&page->text, format, arguments);
    va_end(arguments);
    page->is_clause_empty = false;
}

void page_add(struct page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_print_list(&page->text, format, arguments);
    va_end(arguments);
}

void page_then(struct page *page)
{
    page_add(page, "; then\n");
    page->depth++;
    page->is_clause_empty = true;
}

static void end_clause(struct page *page, const char *word)
{
    if (page->is_clause_empty)
        page_line(page, ":\n");
    page->depth--;
    page_line(page, "%s\n", word);
}

void page_else(struct page *page)
{
    end_clause(page, "else");
    page->depth++;
    page->is_clause_empty = true;
}

void page_end_if(struct page *page)
{
    end_clause(page, "fi");
}

void page_comment(struct page *page, const char *lead, const char *text)
{
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        length--;
    page_add(page, "%*s#%s", page->depth * INDENT, "", lead);
    for (size_t i = 0; i < length; i++)
        buffer_add(&page->text, iscntrl((unsigned char)text[i]) ? "?" : text + i, 1);
    page_add(page, "\n");
}

void page_word(struct page *page, const char *text)
{
    bool is_plain = text[0] != '\0';
    for (const char *at = text; *at != '\0'; at++)
        is_plain = is_plain && (isalnum((unsigned char)*at) || *at == '.' || *at == '-');
    if (is_plain)
        buffer_add_text(&page->text, text);
    else
        shell_quote(&page->text, text);
}

static void add_in_double_quotes(struct page *page, const char *text)
{
    for (const char *at = text; *at != '\0'; at++)
        page_add(page, "%s%c", strchr("$`\"\\", *at) != NULL ? "\\" : "", *at);
}

void page_generation(struct page *page, const struct data_name *name)
{
    page_add(page, "gdg_");
    for (const char *at = name->name; *at != '\0'; at++) {
        if (isupper((unsigned char)*at) || isdigit((unsigned char)*at) || *at == '.')
            page_add(page, "%c", *at == '.' ? '_' : *at);
        else
            page_add(page, "x%02x", (unsigned char)*at);
    }
    page_add(page, "_%s%d",
             name->generation > 0   ? "plus"
             : name->generation < 0 ? "minus"
                                    : "",
             abs(name->generation));
}

static void add_path(struct page *page, const struct data_name *name, const char *before_member,
                     const char *after_member)
{
    page_add(page, "\"$");
    if (name->is_generation) {
        page_generation(page, name);
    } else {
        page_add(page, "%s/", name->medium == MEDIUM_PERMANENT ? "IMS_HOME" : "work");
        add_in_double_quotes(page, name->name);
    }
    if (name->member != NULL) {
        page_add(page, "%s", before_member);
        add_in_double_quotes(page, name->member);
        page_add(page, "%s", after_member);
    }
    page_add(page, "\"");
}

void page_value(struct page *page, const struct data_name *name)
{
    if (name->medium == MEDIUM_DUMMY)
        page_add(page, "DUMMY");
    else
        add_path(page, name, "(", ")");
}

void page_file(struct page *page, const struct data_name *name)
{
    if (name->medium == MEDIUM_DUMMY)
        page_add(page, "/dev/null");
    else
        add_path(page, name, "/", "");
}

/* dash drops a byte from some lines that merely begin like the delimiter. */
static bool fits_here_document(const struct card *cards, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (cards[i].text[strspn(cards[i].text, " ")] == '/')
            return false;
    return true;
}

void page_data(struct page *page, const struct card *cards, size_t count)
{
    if (fits_here_document(cards, count)) {
        page_add(page, " <<'/*'\n");
        for (size_t i = 0; i < count; i++)
            page_add(page, "%s\n", cards[i].text);
        page_add(page, "/*\n");
        return;
    }
    for (size_t i = 0; i < count; i++) {
        page_add(page, " \\\n");
        page_line(page, "    ");
        shell_quote(&page->text, cards[i].text);
    }
    page_add(page, "\n");
}

void page_comparison(struct page *page, enum relation relation, uint32_t number)
{
    static const char *const operators[] = {
        [IS_EQUAL] = "eq", [IS_UNEQUAL] = "ne",  [IS_GREATER] = "gt",
        [IS_LESS] = "lt",  [IS_AT_LEAST] = "ge", [IS_AT_MOST] = "le"};
    page_add(page, " -%s %" PRIu32, operators[relation], number);
}
