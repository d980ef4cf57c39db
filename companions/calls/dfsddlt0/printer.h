/* PRINTDD: lines of 120 positions behind a carriage control character, and bytes shown in them. */
#ifndef DFSDDLT0_PRINTER_H
#define DFSDDLT0_PRINTER_H

#include "base/codepage.h"
#include "io/publish.h"
#include "step/step.h"

enum { LINE_WIDTH = 120 };

struct printer {
    struct listing listing;
    struct publication publication;
    uint32_t page_length;
    uint32_t lines_on_page;
    bool shows_lower_case;

    uint32_t line[LINE_WIDTH];  /* Unicode */
    uint32_t below[LINE_WIDTH]; /* the second digit of each byte that is shown in hexadecimal */
    size_t width;
    size_t width_below;
};

bool printer_open(struct printer *printer, struct step *step, struct error *err);
/* Fails if anything could not be written so far. */
bool printer_check(const struct printer *printer, struct error *err);
bool printer_flush(struct printer *printer, struct error *err);
/* Under --quiet, nothing reaches standard output if all is well. */
bool printer_close(struct printer *printer, bool all_is_well, struct error *err);

/* Columns count from 1. What passes the end of the line is cut. */
void printer_put(struct printer *printer, size_t column, const char *format, ...) PRINTF_LIKE(3, 4);
void printer_put_bytes(struct printer *printer, size_t column, const uint8_t *bytes, size_t length,
                       const struct codepage *codepage);
void printer_end_line(struct printer *printer);

void printer_line(struct printer *printer, const char *format, ...) PRINTF_LIKE(2, 3);
/* Fills the line with one character. Text may then be put over it before the line is ended. */
void printer_fill(struct printer *printer, char character);

#endif
