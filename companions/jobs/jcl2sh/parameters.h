/* The operand field of a JCL statement: its parameters, its quotes and its symbols. */
#ifndef JCL2SH_PARAMETERS_H
#define JCL2SH_PARAMETERS_H

#include "base/memory.h"

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$"

enum { LONGEST_OPERANDS = 8194 };

/* Fails with a refusal: the reason why something has no translation. See parser.h. */
#define refuse(err, ...) fail(err, MSG_JCL_UNTRANSLATED, __VA_ARGS__)

struct parameter {
    const char *keyword; /* empty for a positional one */
    const char *value;   /* with its quotes and parentheses */
};

/* A zeroed list is empty. A table of symbols is one too. */
struct parameters {
    struct parameter *list;
    size_t count;
};

bool parameters_add(struct parameters *parameters, struct parameter parameter, struct arena *arena,
                    struct error *err);
/* Splits at the commas that no quotes or parentheses enclose. */
bool parameters_split(const char *text, struct arena *arena, struct parameters *parameters,
                      struct error *err);
/* Like parameters_split, but first removes any parentheses around the whole value. */
bool parameters_split_value(const char *value, struct arena *arena, struct parameters *parameters,
                            struct error *err);
/* The last value of a keyword, or NULL. */
const char *parameters_find(const struct parameters *parameters, const char *keyword);
/* Whether the first parameter is positional, and one of these blank-separated words. */
bool parameters_start_with(const struct parameters *parameters, const char *words);

/* A value without its enclosing quotes, and with each doubled quote single. */
const char *value_unquote(const char *value, struct arena *arena, struct error *err);

/* Replaces each &NAME and &NAME. that is defined, and leaves the others. */
const char *symbols_substitute(const struct parameters *symbols, const char *text,
                               struct arena *arena, struct error *err);
/* Defines a symbol from NAME=value, or gives it a new value. */
bool symbols_define(struct parameters *symbols, struct parameter assignment, struct arena *arena,
                    struct error *err);

#endif
