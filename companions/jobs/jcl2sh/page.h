/* The script's text. All that comes from the JCL is added by a function that makes it inert. */
#ifndef JCL2SH_PAGE_H
#define JCL2SH_PAGE_H

#include "job.h"

struct page {
    struct buffer text;
    int depth;
    bool is_clause_empty; /* the shell wants a command after then and else */
};

/* Starts a line of commands. The caller adds its end. */
void page_line(struct page *page, const char *format, ...) PRINTF_LIKE(2, 3);
void page_add(struct page *page, const char *format, ...) PRINTF_LIKE(2, 3);
/* Ends an if's condition, and indents. */
void page_then(struct page *page);
void page_else(struct page *page);
void page_end_if(struct page *page);

/* A line of comment. `lead` keeps the text from being a directive to shellcheck. */
void page_comment(struct page *page, const char *lead, const char *text);
/* One word, quoted if it needs that. */
void page_word(struct page *page, const char *text);
/* A data set as a DD value, or as a file that the shell can test. */
void page_value(struct page *page, const struct data_name *name);
void page_file(struct page *page, const struct data_name *name);
/* The variable that holds a generation's path. */
void page_generation(struct page *page, const struct data_name *name);
/* Ends the line with a here-document, or else with a word for each card. */
void page_data(struct page *page, const struct card *cards, size_t count);
/* As in " -gt 4". */
void page_comparison(struct page *page, enum relation relation, uint32_t number);

#endif
