/* Operands in the assembler's form, KEY=value,KEY=(a,(b,c)), for definitions and statements. */
#ifndef TEXT_OPERANDS_H
#define TEXT_OPERANDS_H

#include "text/cards.h"

struct value {
    const char *text; /* as coded; a quoted string without its quotes */
    struct place place;
    bool is_quoted;
    bool is_list;
    struct value *items;
    size_t count;
};

struct operand {
    const char *keyword; /* in upper case; empty for a positional operand */
    struct place place;
    struct value value;
};

struct operands {
    struct operand *list;
    size_t count;
};

/*
 * The operand field of a statement, gathered from one or more cards. `places` is an array with a
 * struct place for each byte of `text`.
 */
struct field {
    struct buffer text;
    struct buffer places;
    bool is_too_long; /* the limit was reached, and later additions were dropped */
};

void field_add(struct field *field, const char *bytes, size_t length, struct place place);
/* Fails unless the field holds all that was added. */
bool field_check(const struct field *field, struct error *err);
/* The place of the byte at an index, or of the last byte. The field is not empty. */
struct place field_place(const struct field *field, size_t index);
void field_free(struct field *field);

/* Parses the field into operands that live in the arena. Fails if a keyword is repeated. */
bool operands_parse(const struct field *field, struct arena *arena, struct operands *operands,
                    struct error *err);

/* The keyword's value, which is empty if it is absent. Never NULL. */
const struct value *operands_get(const struct operands *operands, const char *keyword);
/* Fails on the first operand that is not among the blank-separated keywords. */
bool operands_check_keywords(const struct operands *operands, const char *statement,
                             const char *keywords, struct error *err);

/* A positional operand's word, or else the keyword. */
const char *operand_word(const struct operand *operand);

bool value_is_empty(const struct value *value);
/* A plain value acts as a list of one, and a list has empty items past its end. Never NULL. */
const struct value *value_item(const struct value *value, size_t index);
size_t value_count(const struct value *value);
/* Strips parentheses that hold a single item, so that ((A)) gives A. */
const struct value *value_unwrap(const struct value *value);

/*
 * Each of the next three leaves its result unchanged if the value is empty, so the caller can set a
 * default first. `what` names the operand in messages.
 */
bool value_name(const struct value *value, const char *what, char name[NAME_SIZE],
                struct error *err);
bool value_number(const struct value *value, const char *what, uint32_t least, uint32_t most,
                  uint32_t *number, struct error *err);
/* Gives the position of the value among the blank-separated words. */
bool value_choice(const struct value *value, const char *what, const char *words, int *choice,
                  struct error *err);
/* Fails if the list has more than `most` items. */
bool value_check_count(const struct value *value, const char *what, size_t most, struct error *err);

#endif
