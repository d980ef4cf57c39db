/* The values of DEDB commands: X'hexadecimal', C'characters' and P'packed decimal'. */
#ifndef FASTPATH_CONSTANT_H
#define FASTPATH_CONSTANT_H

#include "base/codepage.h"
#include "text/operands.h"

enum constant_kind { CONSTANT_NONE, CONSTANT_HEXADECIMAL, CONSTANT_CHARACTERS, CONSTANT_PACKED };

enum { LONGEST_CONSTANT = 256, CONSTANT_TEXT_SIZE = 4 * LONGEST_CONSTANT + 1 };

struct constant {
    uint8_t bytes[LONGEST_CONSTANT];
    size_t length;
};

enum constant_kind constant_kind(const struct value *value);

/*
 * Gives the text between a constant's quotes, with doubled quotes made single. In all of these
 * functions, `what` names the operand for messages.
 */
bool constant_text(const struct value *value, const char *what, char text[CONSTANT_TEXT_SIZE],
                   struct error *err);

/* Gives a constant's bytes. If `codepage` is NULL, a C'...' is only checked, and has length 0. */
bool constant_encode(const struct value *value, const char *what, const struct codepage *codepage,
                     struct constant *constant, struct error *err);

/* X'...' with from `least_digits` to 16 digits. */
bool constant_number(const struct value *value, const char *what, size_t least_digits,
                     uint64_t *number, struct error *err);

#endif
