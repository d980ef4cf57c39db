/* Text, numbers and the style sheet of the page. */
#ifndef DFSPRSUR_MARKUP_H
#define DFSPRSUR_MARKUP_H

#include "base/buffer.h"

/* Whatever comes from a database or its definition goes into the page through this. */
void markup_text(struct buffer *html, const char *text);

struct numeral_text {
    char text[32];
};

/* As in 1,234,567. */
struct numeral_text grouped(uint64_t number);
/* As in 1.5 MiB. */
struct numeral_text in_units(uint64_t bytes);

extern const char PAGE_STYLE[];

#endif
