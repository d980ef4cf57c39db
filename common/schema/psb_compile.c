#include "schema/psb_compile.h"

#include "base/bytes.h"
#include "base/text.h"
#include "schema/psb_statements.h"

static const struct statement_kind {
    const char *operation;
    psb_handler *handler;
    const char *keywords;
} KINDS[] = {
    {"PCB", compile_pcb,
     "TYPE DBDNAME NAME PCBNAME PROCOPT KEYLEN POS PROCSEQ PROCSEQD LIST DBVER ACCESS PSELOPT SB "
     "VIEW EXTERNALNAME LTERM ALTRESP SAMETRM MODIFY EXPRESS REMARKS"},
    {"SENSEG", compile_senseg, "NAME PARENT PROCOPT SSPTR INDICES REMARKS"},
    {"SENFLD", compile_senfld, "NAME START REPLACE REPL REMARKS"},
    {"PSBGEN", compile_psbgen,
     "PSBNAME LANG CMPAT MAXQ IOASIZE SSASIZE IOEROPN OLIC GSROLBOK LOCKMAX DBLEVEL REMARKS"},
};

static const struct statement_kind *find_kind(const struct statement *statement, struct error *err)
{
    struct nearest nearest = {.wanted = statement->operation};
    nearest_offer(&nearest, "END");
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        if (text_equal(KINDS[i].operation, statement->operation))
            return &KINDS[i];
        nearest_offer(&nearest, KINDS[i].operation);
    }
    error_set(err, MSG_PSB_ERROR, "%s is not a PSB statement", statement->operation);
    if (text_find_word("DBD DATASET SEGM DBDGEN", statement->operation) >= 0)
        error_set_hint(err, "this is a DBD, not a PSB");
    else if (text_starts_with(statement->operation, "//") ||
             text_starts_with(statement->label, "//"))
        error_set_hint(err, "remove the JCL around the PSB's own statements");
    else if (nearest_is_close(&nearest))
        error_set_hint(err, "did you mean %s?", nearest.best);
    error_at(err, statement->place);
    return NULL;
}

static bool compile_statement(struct psb_compiler *compiler, const struct statement *statement,
                              struct error *err)
{
    const struct statement_kind *kind = find_kind(statement, err);
    if (kind == NULL)
        return false;
    if (compiler->psb->name[0] != '\0')
        return fail_at(err, statement->place, MSG_PSB_ERROR, "%s stands after PSBGEN",
                       statement->operation);
    return operands_check_keywords(&statement->operands, kind->operation, kind->keywords, err) &&
           kind->handler(compiler, statement, err);
}

static void compile_statements(struct psb_compiler *compiler, struct macro_reader *reader)
{
    while (reader->diagnostics->errors < MOST_DIAGNOSTICS) {
        struct statement statement;
        struct error err;
        enum macro_outcome outcome = macro_next(reader, &statement, &err);
        if (outcome == MACRO_END || text_equal(statement.operation, "END")) {
            macro_check_rest(reader);
            break;
        }
        if (text_equal(statement.operation, "PCB"))
            compiler->pcb = NULL;
        if (text_find_word("PCB SENSEG", statement.operation) >= 0)
            compiler->segment = NULL;
        if (outcome == MACRO_STATEMENT && compile_statement(compiler, &statement, &err))
            continue;
        diagnostics_add(reader->diagnostics, &err);
        compiler->has_errors = true;
        if (compiler->psb->name[0] != '\0' ||
            (compiler->psb->pcb_count == 0 && !text_equal(statement.operation, "PCB")))
            break; /* every later statement would fail for the same reason */
    }
}

static void check_whole_psb(const struct psb *psb, struct place end,
                            struct diagnostics *diagnostics)
{
    for (size_t i = 0; i < psb->pcb_count; i++)
        if (psb->pcbs[i].type == PCB_DATABASE && psb->pcbs[i].segments == NULL)
            diagnose(diagnostics, psb->pcbs[i].place, MSG_PSB_ERROR,
                     "the PCB has no SENSEG" HINT "follow it with a SENSEG for the root, at least");
    if (psb->name[0] == '\0')
        diagnose(diagnostics, end, MSG_PSB_ERROR,
                 "the source ends without PSBGEN" HINT
                 "it may have been cut short; a PSB ends with PSBGEN and END");
}

const struct psb *psb_compile(struct dd_table *dds, const struct sink *sink,
                              const struct dd_value *source, struct diagnostics *diagnostics)
{
    struct error err;
    struct macro_reader reader = {.dds = dds,
                                  .sink = sink,
                                  .arena = dds->arena,
                                  .diagnostics = diagnostics,
                                  .path = source->path};
    struct psb_compiler compiler = {.arena = dds->arena,
                                    .psb = arena_allocate(dds->arena, sizeof(struct psb), &err)};
    struct deck *deck = &reader.sources[0].deck;
    if (compiler.psb == NULL || !deck_read(dds, sink, source, dds->arena, deck, &err)) {
        diagnostics_add(diagnostics, &err);
        return NULL;
    }
    compile_statements(&compiler, &reader);
    if (diagnostics->errors == 0)
        check_whole_psb(compiler.psb,
                        deck->count > 0 ? deck->cards[deck->count - 1].place
                                        : (struct place){source->label, 1, 1},
                        diagnostics);
    return diagnostics->errors == 0 ? compiler.psb : NULL;
}
