/* The statements that tie a segment to other databases: LCHILD and XDFLD. */
#include "base/text.h"
#include "schema/dbd_statements.h"

#include <stdlib.h>
#include <string.h>

static enum lchild_role first_guess_at_role(const struct dbd *dbd, const struct dbd_lchild *lchild)
{
    if (access_is_index(dbd->access))
        return LCHILD_INDEX_TARGET;
    /* An XDFLD, if one follows, makes it a secondary index. */
    return lchild->pointer == LCHILD_INDEX || lchild->pointer == LCHILD_SYMBOLIC
               ? LCHILD_PRIMARY_INDEX
               : LCHILD_LOGICAL_CHILD;
}

bool compile_lchild(struct compiler *compiler, struct error *err)
{
    struct dbd_lchild *lchild = arena_allocate(compiler->arena, sizeof *lchild, err);
    if (lchild == NULL)
        return false;
    struct dbd_lchild **last = &compiler->segment->lchildren;
    while (*last != NULL)
        last = &(*last)->next;
    *last = compiler->lchild = lchild;

    const struct value *name = operand(compiler, "NAME");
    int pointer = LCHILD_NONE;
    int position = INSERT_LAST;
    int unused = 0;
    lchild->child.place = compiler->statement->place;
    text_copy(lchild->child.database, sizeof lchild->child.database, compiler->dbd->name);
    /* A Fast Path index may name a list of databases. Only the first is kept. */
    if (!require(compiler, "NAME", err) || !value_check_count(name, "NAME", 2, err) ||
        !value_name(value_item(name, 0), "the segment", lchild->child.segment, err) ||
        !value_name(value_item(value_item(name, 1), 0), "the database", lchild->child.database,
                    err) ||
        !value_choice(operand_pointer(compiler), "POINTER", "NONE SNGL DBLE INDX SYMB", &pointer,
                      err) ||
        !operand_choice(compiler, "RULES", "LAST FIRST HERE", &position, err) ||
        !operand_name(compiler, "PAIR", lchild->pair, err) ||
        !operand_name(compiler, "INDEX", lchild->indexed_field, err) ||
        !operand_choice(compiler, "MULTISEG", "YES NO", &unused, err) ||
        !operand_number(compiler, "RKSIZE", 1, MAX_KEY_LENGTH, &lchild->root_key_size, err))
        return false;
    lchild->pointer = (enum lchild_pointer)pointer;
    lchild->position = (enum insert_position)position;
    lchild->role = first_guess_at_role(compiler->dbd, lchild);
    return lchild->role != LCHILD_INDEX_TARGET || require(compiler, "INDEX", err);
}

static bool read_field_list(const struct compiler *compiler, const char *keyword,
                            struct field_list *list, struct error *err)
{
    const struct value *coded = operand(compiler, keyword);
    if (!value_check_count(coded, keyword, MAX_XDFLD_FIELDS, err))
        return false;
    for (size_t i = 0; i < value_count(coded); i++) {
        const struct value *item = value_unwrap(value_item(coded, i));
        if (value_is_empty(item))
            continue;
        if (!text_copy(list->names[list->count], NAME_SIZE, item->text))
            return fail_at(err, item->place, MSG_DBD_ERROR, "'%s' in %s is not a field's NAME",
                           item->text, keyword);
        text_to_upper(list->names[list->count++]);
    }
    return true;
}

/* Whether the text has the form letter'string'. If so, copies the string to `inner`. */
static bool split_term(const char *text, char letter, char *inner, size_t size)
{
    size_t length = strlen(text);
    if (length < 4 || length - 2 > size || (text[0] & ~0x20) != letter || text[1] != '\'' ||
        text[length - 1] != '\'')
        return false;
    text_copy(inner, length - 2, text + 2);
    return true;
}

static bool is_one_character(const char *text)
{
    uint32_t character = 0;
    return text[0] != '\0' && utf8_decode(text, strlen(text), &character) == strlen(text);
}

/* C'x', X'hh', B'bits', a number, BLANK or ZERO; for CONST also a bare character. */
static bool read_byte_term(const struct compiler *compiler, const char *keyword,
                           struct byte_term *term, struct error *err)
{
    const struct value *coded = value_unwrap(operand(compiler, keyword));
    char inner[16];
    size_t length = 0;
    uint64_t number = 0;
    term->is_given = !value_is_empty(coded);
    if (!term->is_given || text_find_word("ZERO", coded->text) >= 0)
        return true;
    if (split_term(coded->text, 'X', inner, sizeof inner) &&
        text_to_bytes(inner, &term->value, 1, &length))
        return true;

    const char *character = NULL;
    if (text_find_word("BLANK", coded->text) >= 0)
        character = " ";
    else if (split_term(coded->text, 'C', inner, sizeof inner) &&
             (is_one_character(inner) || text_equal(inner, "''")))
        character = inner + (inner[0] == '\'');
    else if (is_one_character(coded->text) && (coded->is_quoted || text_equal(keyword, "CONST")))
        character = coded->text;
    else if (split_term(coded->text, 'B', inner, 9) && inner[strspn(inner, "01")] == '\0')
        number = strtoul(inner, NULL, 2);
    else if (!text_to_number(coded->text, &number) || number > UINT8_MAX)
        return fail_at(err, coded->place, MSG_DBD_ERROR,
                       "%s=%s is not one byte" HINT
                       "code C'x', X'hh', a number up to 255, BLANK or ZERO",
                       keyword, coded->text);
    term->value = (uint8_t)number;
    term->character = character != NULL ? arena_print(compiler->arena, err, "%s", character) : NULL;
    return character == NULL || term->character != NULL;
}

bool compile_xdfld(struct compiler *compiler, struct error *err)
{
    struct dbd_lchild *lchild = compiler->lchild;
    struct place place = compiler->statement->place;
    if (lchild == NULL || lchild->role == LCHILD_INDEX_TARGET || lchild->pointer == LCHILD_SINGLE ||
        lchild->pointer == LCHILD_DOUBLE)
        return fail_at(err, place, MSG_DBD_ERROR,
                       "XDFLD must follow an LCHILD with POINTER=INDX or POINTER=SYMB");
    if (lchild->xdfld != NULL && compiler->dbd->access != ACCESS_DEDB)
        return fail_at(err, place, MSG_DBD_ERROR, "each XDFLD needs an LCHILD of its own");
    if (lchild->xdfld != NULL) { /* MULTISEG: one index with several search fields */
        lchild->next = arena_allocate(compiler->arena, sizeof *lchild, err);
        if (lchild->next == NULL)
            return false;
        *lchild->next = *lchild;
        lchild = compiler->lchild = lchild->next;
        lchild->next = NULL;
    }
    struct dbd_xdfld *xdfld = arena_allocate(compiler->arena, sizeof *xdfld, err);
    if (xdfld == NULL)
        return false;
    lchild->role = LCHILD_SECONDARY_INDEX;
    lchild->xdfld = xdfld;
    xdfld->place = place;
    xdfld->external_name = xdfld->name;
    text_copy(xdfld->source_name, sizeof xdfld->source_name, compiler->segment->name);
    return require(compiler, "NAME SRCH", err) &&
           operand_name(compiler, "NAME", xdfld->name, err) &&
           operand_long_name(compiler, "EXTERNALNAME", &xdfld->external_name, err) &&
           operand_name(compiler, "SEGMENT", xdfld->source_name, err) &&
           read_field_list(compiler, "SRCH", &xdfld->search, err) &&
           read_field_list(compiler, "SUBSEQ", &xdfld->subsequence, err) &&
           read_field_list(compiler, "DDATA", &xdfld->duplicate_data, err) &&
           read_byte_term(compiler, "CONST", &xdfld->constant, err) &&
           read_byte_term(compiler, "NULLVAL", &xdfld->null_value, err) &&
           operand_name(compiler, "EXTRTN", xdfld->sparse_exit, err);
}
