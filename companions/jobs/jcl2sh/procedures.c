#include "procedures.h"

#include "base/bytes.h"
#include "base/text.h"

#include <string.h>

/* Equivalents of IBM's procedures, without their libraries and the fields that tune z/OS. */
#define BATCH_REGION(type)                      \
    "// PROC MBR=TEMPNAME,PSB=,CKPTID=,DBRC=\n" \
    "//G EXEC PGM=DFSRRC00,PARM=(" type ",&MBR,&PSB,,,,,&CKPTID,,,,,,&DBRC)\n"

static const struct {
    const char *name;
    const char *text;
} BUILT_IN[] = {
    {"DLIBATCH", BATCH_REGION("DLI")},
    {"DBBBATCH", BATCH_REGION("DBB")},
    {"IMSBATCH", "// PROC MBR=TEMPNAME,PSB=,IN=,CKPTID=\n"
                 "//G EXEC PGM=DFSRRC00,PARM=(BMP,&MBR,&PSB,&IN,,,,,&CKPTID)\n"},
    {"FPUTIL", "// PROC DBD=,REST=00\n"
               "//FPU EXEC PGM=DFSRRC00,PARM=(IFP,&DBD,DBF#FPU0,&REST)\n"},
    {"DBRC", "//DBRC EXEC PGM=DSPURX00\n"
             "//JCLOUT DD SYSOUT=(A,INTRDR)\n"},
};

static struct procedure *add_procedure(struct parser *parser, struct procedure **known,
                                       const char *name)
{
    struct procedure *procedure = arena_allocate(parser->arena, sizeof *procedure, parser->err);
    if (procedure != NULL) {
        *procedure = (struct procedure){.next = *known, .name = name};
        *known = procedure;
    }
    return procedure;
}

bool procedure_define(struct parser *parser, struct procedure **known,
                      const struct jcl_statements *statements, size_t *at)
{
    struct jcl_statement *first = &statements->list[*at];
    while (*at < statements->count && !jcl_is(&statements->list[*at], "PEND"))
        ++*at;
    if (*at == statements->count)
        return fail_at(parser->err, first->place, MSG_JCL_ERROR,
                       "procedure %s has no PEND" HINT
                       "end it with PEND; a cataloged procedure belongs in PROCLIB=directory",
                       first->name);
    struct procedure *procedure = add_procedure(parser, known, first->name);
    if (procedure != NULL)
        procedure->body = (struct jcl_statements){first, (size_t)(&statements->list[*at] - first)};
    return procedure != NULL;
}

static bool read_built_in(struct parser *parser, const char *name, struct deck *deck, bool *found)
{
    struct buffer text = {0};
    for (size_t i = 0; i < COUNT_OF(BUILT_IN); i++)
        if (text_equal(BUILT_IN[i].name, name))
            buffer_add_text(&text, BUILT_IN[i].text);
    *found = text.length > 0;
    bool ok = buffer_check(&text, parser->err) &&
              (!*found || deck_parse(&text, name, parser->arena, deck, parser->err));
    buffer_free(&text);
    return ok;
}

bool procedure_find(struct parser *parser, struct procedure **known, const char *name,
                    const struct procedure **found)
{
    *found = *known;
    while (*found != NULL && !text_equal((*found)->name, name))
        *found = (*found)->next;
    if (*found != NULL || !text_is_name(name, strlen(name)))
        return true;

    const struct job_environment *environment = parser->environment;
    struct deck deck = {.keeps_sequence_numbers = true};
    bool is_cataloged = false;
    bool is_built_in = false;
    if ((environment->read_procedure != NULL &&
         !environment->read_procedure(environment->context, name, &deck, &is_cataloged,
                                      parser->err)) ||
        (!is_cataloged && !read_built_in(parser, name, &deck, &is_built_in)))
        return false;
    if (!is_cataloged && !is_built_in)
        return true;
    struct procedure *procedure = add_procedure(parser, known, name);
    if (procedure == NULL)
        return false;
    procedure->is_built_in = is_built_in;
    *found = procedure;
    return jcl_read_statements(&deck, parser->arena, &procedure->body, parser->err);
}
