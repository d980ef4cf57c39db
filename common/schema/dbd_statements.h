/* The DBD compiler's state, and its handler for each statement. Private to schema/. */
#ifndef SCHEMA_DBD_STATEMENTS_H
#define SCHEMA_DBD_STATEMENTS_H

#include "schema/dbd.h"
#include "schema/macro.h"

struct compiler {
    struct arena *arena;
    struct diagnostics *diagnostics;
    struct dbd *dbd;
    const struct statement *statement;
    uint8_t group;               /* the data set group of the next SEGM */
    struct dbd_segment *segment; /* the latest SEGM; NULL if that could not be added */
    struct dbd_field *field;     /* that segment's latest FIELD, or NULL */
    struct dbd_lchild *lchild;   /* that segment's latest LCHILD, or NULL */
};

typedef bool statement_handler(struct compiler *compiler, struct error *err);

statement_handler compile_dbd, compile_dataset, compile_area;
statement_handler compile_segm, compile_lchild, compile_xdfld;
statement_handler compile_field, compile_dfsmarsh, compile_dfsmap, compile_dfscase;

/* The checks that need the whole source. */
void check_whole_dbd(struct compiler *compiler);

/* An operand of the current statement; empty if it is absent. */
const struct value *operand(const struct compiler *compiler, const char *keyword);
/* Fails unless each of the blank-separated keywords has a value. */
bool require(const struct compiler *compiler, const char *keywords, struct error *err);
/* The operand's text, or NULL. */
const char *operand_text(const struct compiler *compiler, const char *keyword);
bool operand_name(const struct compiler *compiler, const char *keyword, char name[NAME_SIZE],
                  struct error *err);
bool operand_number(const struct compiler *compiler, const char *keyword, uint32_t least,
                    uint32_t most, uint32_t *number, struct error *err);
bool operand_choice(const struct compiler *compiler, const char *keyword, const char *words,
                    int *choice, struct error *err);
/* Reads an operand of one or two numbers. */
bool operand_pair(const struct compiler *compiler, const char *keyword, uint32_t most,
                  uint32_t numbers[2], struct error *err);
/* A name of up to 128 characters, in upper case. Leaves `name` alone if it is absent. */
bool operand_long_name(const struct compiler *compiler, const char *keyword, const char **name,
                       struct error *err);
/* POINTER= or PTR=. */
const struct value *operand_pointer(const struct compiler *compiler);
bool operand_exits(const struct compiler *compiler, struct capture_exit **exits, struct error *err);

#endif
