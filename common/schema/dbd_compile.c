/*
 * Reads a DBD's statements, and hands each to its handler in dbd_database.c, dbd_segment.c,
 * dbd_field.c or dbd_lchild.c. After an error it goes on, so that one run reports many, but it
 * keeps quiet about errors that only follow from an earlier one. The checks of dbd_check.c run only
 * on a source that had no error so far, so they can rely on every statement being complete.
 */
#include "schema/dbd_compile.h"

#include "base/bytes.h"
#include "base/text.h"
#include "schema/dbd_statements.h"

static const struct statement_kind {
    const char *operation;
    statement_handler *handler;
    bool belongs_to_segment;
    const char *keywords;
} KINDS[] = {
    {"DBD", compile_dbd, false,
     "NAME ACCESS RMNAME PSNAME PASSWD EXIT VERSION DBVER DATXEXIT FPINDEX ENCODING REMARKS"},
    {"DATASET", compile_dataset, false,
     "DD1 DD2 OVFLW DEVICE MODEL BLOCK SIZE RECORD RECFM MINLEN SCAN FRSPC SEARCHA REL REMARKS"},
    {"AREA", compile_area, false, "DD1 DEVICE MODEL SIZE UOW ROOT REMARKS"},
    {"SEGM", compile_segm, false,
     "NAME EXTERNALNAME PARENT BYTES FREQ POINTER PTR RULES SOURCE COMPRTN TYPE SSPTR EXIT DSGROUP "
     "ENCODING REMARKS"},
    {"LCHILD", compile_lchild, true, "NAME POINTER PTR PAIR INDEX RULES RKSIZE MULTISEG REMARKS"},
    {"XDFLD", compile_xdfld, true,
     "NAME EXTERNALNAME SEGMENT CONST SRCH SUBSEQ DDATA NULLVAL EXTRTN PSELRTN PSELOPT REMARKS"},
    {"FIELD", compile_field, true,
     "NAME EXTERNALNAME BYTES MAXBYTES START STARTAFTER RELSTART TYPE DATATYPE CASENAME PARENT "
     "REDEFINES DEPENDSON MINOCCURS MAXOCCURS REMARKS"},
    {"DFSMARSH", compile_dfsmarsh, true,
     "ENCODING INTERNALTYPECONVERTER USERTYPECONVERTER ISSIGNED PATTERN OVERFLOW PROPERTIES URL "
     "REMARKS"},
    {"DFSMAP", compile_dfsmap, true, "NAME DEPENDINGON CTLSEGNM REMARKS"},
    {"DFSCASE", compile_dfscase, true, "NAME CASEID CASEIDTYPE MAPNAME REMARKS"},
};

static const struct statement_kind *find_kind(const struct statement *statement, struct error *err)
{
    struct nearest nearest = {.wanted = statement->operation};
    nearest_offer(&nearest, "DBDGEN FINISH END");
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        if (text_equal(KINDS[i].operation, statement->operation))
            return &KINDS[i];
        nearest_offer(&nearest, KINDS[i].operation);
    }
    error_set(err, MSG_DBD_ERROR, "%s is not a DBD statement", statement->operation);
    if (text_find_word("PCB SENSEG PSBGEN", statement->operation) >= 0)
        error_set_hint(err, "this is a PSB, not a DBD");
    else if (text_starts_with(statement->operation, "//") ||
             text_starts_with(statement->label, "//"))
        error_set_hint(err, "remove the JCL around the DBD's own statements");
    else if (nearest_is_close(&nearest))
        error_set_hint(err, "did you mean %s?", nearest.best);
    error_at(err, statement->place);
    return NULL;
}

/* DATASET LOGICAL is the language's one positional operand. */
static bool is_logical_data_set(const struct statement *statement)
{
    return text_equal(statement->operation, "DATASET") && statement->operands.count == 1 &&
           text_find_word("LOGICAL", operands_get(&statement->operands, "")->text) >= 0;
}

static bool compile_statement(struct compiler *compiler, const struct statement *statement,
                              struct error *err)
{
    const struct statement_kind *kind = find_kind(statement, err);
    if (kind == NULL)
        return false;
    bool has_begun = compiler->dbd->name[0] != '\0';
    if (has_begun == (kind->handler == compile_dbd))
        return fail_at(err, statement->place, MSG_DBD_ERROR,
                       has_begun ? "a source holds only one %s statement"
                                 : "%s stands before the DBD statement",
                       statement->operation);
    if (kind->belongs_to_segment && compiler->segment == NULL)
        return compiler->diagnostics->errors > 0 /* its SEGM was faulty, and one error is enough */
               || fail_at(err, statement->place, MSG_DBD_ERROR,
                          "%s must follow the SEGM that it belongs to", statement->operation);
    if (is_logical_data_set(statement))
        return compiler->dbd->access == ACCESS_LOGICAL ||
               fail_at(err, statement->place, MSG_DBD_ERROR,
                       "DATASET LOGICAL needs ACCESS=LOGICAL");

    /*
     * The handler runs even after a misspelt keyword, to define what later statements refer to. Its
     * own error is then dropped, since the misspelling probably caused it.
     */
    struct error consequence;
    bool is_spelt_well =
        operands_check_keywords(&statement->operands, kind->operation, kind->keywords, err);
    compiler->statement = statement;
    return kind->handler(compiler, is_spelt_well ? err : &consequence) && is_spelt_well;
}

/* Returns whether DBDGEN was reached. */
static bool compile_statements(struct compiler *compiler, struct macro_reader *reader)
{
    bool is_generated = false;
    while (compiler->diagnostics->errors < MOST_DIAGNOSTICS) {
        struct statement statement;
        struct error err;
        enum macro_outcome outcome = macro_next(reader, &statement, &err);
        if (outcome == MACRO_END || text_equal(statement.operation, "END")) {
            macro_check_rest(reader);
            break;
        }
        if (text_equal(statement.operation, "SEGM"))
            compiler->segment = NULL;

        bool ok = outcome == MACRO_STATEMENT;
        if (ok && text_find_word("DBDGEN FINISH", statement.operation) >= 0)
            is_generated = is_generated || text_equal(statement.operation, "DBDGEN");
        else if (ok && is_generated)
            ok = fail_at(&err, statement.place, MSG_DBD_ERROR, "%s stands after DBDGEN",
                         statement.operation);
        else if (ok)
            ok = compile_statement(compiler, &statement, &err);
        if (!ok)
            diagnostics_add(compiler->diagnostics, &err);
        if (!ok && (compiler->dbd->name[0] == '\0' || is_generated))
            break; /* every later statement would fail for the same reason */
    }
    return is_generated;
}

const struct dbd *dbd_compile(struct dd_table *dds, const struct sink *sink,
                              const struct dd_value *source, struct diagnostics *diagnostics)
{
    struct error err;
    struct macro_reader reader = {.dds = dds,
                                  .sink = sink,
                                  .arena = dds->arena,
                                  .diagnostics = diagnostics,
                                  .path = source->path};
    struct compiler compiler = {.arena = dds->arena, .diagnostics = diagnostics};
    const struct deck *deck = &reader.sources[0].deck;
    compiler.dbd = arena_allocate(dds->arena, sizeof *compiler.dbd, &err);
    if (compiler.dbd == NULL ||
        !deck_read(dds, sink, source, dds->arena, &reader.sources[0].deck, &err)) {
        diagnostics_add(diagnostics, &err);
        return NULL;
    }

    bool is_generated = compile_statements(&compiler, &reader);
    if (diagnostics->errors > 0)
        return NULL;
    struct place end =
        deck->count > 0 ? deck->cards[deck->count - 1].place : (struct place){source->label, 1, 1};
    if (compiler.dbd->name[0] == '\0')
        diagnose(diagnostics, end, MSG_DBD_ERROR, "the source has no DBD statement");
    else if (!is_generated)
        diagnose(diagnostics, end, MSG_DBD_ERROR,
                 "the source ends without DBDGEN" HINT
                 "it may have been cut short; a DBD ends with DBDGEN, FINISH and END");
    else
        check_whole_dbd(&compiler);
    return diagnostics->errors == 0 ? compiler.dbd : NULL;
}
