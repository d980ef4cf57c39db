#include "programs.h"

#include "base/text.h"
#include "idcams.h"
#include "overrides.h"
#include "step/parm.h"

#include <ctype.h>
#include <string.h>

static const char UTILITIES[] =
    "DBFUHDR0 DBFUMDL0 DBFUMIN0 DBFUMMH0 DBFUMRI0 DBFUMSC0 DFSBBO00 DFSDDLT0 DFSMAID0 DFSPREC0 "
    "DFSPRSUR DFSUCUM0 DFSUDMP0 DFSUPNT0 DFSURDB0 DFSURG10 DFSURGL0 DFSURGP0 DFSURGS0 DFSURGU0 "
    "DFSURPR0 DFSURRL0 DFSURUL0 DSPURX00";

/* Our own programs, which z/OS lacks. Their PARM is the database's name. */
static const char COMPANIONS[] = "IMSCHECK IMSREORG";

static bool set_program(struct parser *parser, struct job_step *step, enum step_kind kind,
                        const char *name)
{
    char *program = arena_copy(parser->arena, name, strlen(name), parser->err);
    for (char *at = program; at != NULL && *at != '\0'; at++)
        *at = (char)tolower((unsigned char)*at);
    step->kind = kind;
    step->program = program;
    return program != NULL;
}

static bool read_parm(struct parser *parser, struct job_step *step)
{
    const char *value = parameters_find(&step->parameters, "PARM");
    if (value == NULL)
        return true;
    size_t length = strlen(value);
    const char *parm = value[0] == '(' && value[length - 1] == ')'
                           ? arena_copy(parser->arena, value + 1, length - 2, parser->err)
                           : value_unquote(value, parser->arena, parser->err);
    step->parm = parm != NULL && parm[0] != '\0' ? parm : NULL;
    return parm != NULL;
}

static bool read_region(struct parser *parser, const char *text, struct region_parm *parm)
{
    if (parm_read_region(parser->arena, text, parm, parser->err))
        return true;
    return parser->err->id == MSG_USAGE && refuse(parser->err, "the PARM has too many fields");
}

/*
 * Whether our programs read a field of a PARM, counted from 0; the other fields only tune z/OS. The
 * positions are those of step/parm.c. A PARM that starts with no region type is a list of keywords
 * in any order, and all its fields are read.
 */
static bool is_field_used(const char *region, size_t field)
{
    enum { LAST_NAME = 2, IFP_REST = 3, BMP_IN = 3, CKPTID = 7, BMP_CKPTID = 8, DBRC = 13 };
    if (field <= LAST_NAME)
        return true;
    if (text_equal(region, "BMP"))
        return field == BMP_IN || field == BMP_CKPTID;
    if (text_equal(region, "IFP"))
        return field == IFP_REST;
    return text_find_word("ULU UDR DLI DBB", region) < 0 || field == CKPTID || field == DBRC;
}

/* Refuses an undefined symbol in any field that the program would read. */
static bool check_symbols(struct parser *parser, const char *parm)
{
    struct region_parm read;
    size_t field = 0;
    if (strchr(parm, '&') == NULL)
        return true;
    if (!read_region(parser, parm, &read))
        return false;
    for (const char *at = parm; *at != '\0'; at++) {
        field += *at == ',';
        if (*at == '&' && is_field_used(read.region, field))
            return refuse(parser->err,
                          "PARM %s has a symbol with no value" HINT
                          "give it one with SET, or with --set NAME=value",
                          parm);
    }
    return true;
}

static bool choose_region(struct parser *parser, struct job_step *step)
{
    struct region_parm parm;
    if (!read_region(parser, step->parm != NULL ? step->parm : "", &parm))
        return false;
    if (text_equal(parm.region, "IFP") && text_equal(parm.program, DEDB_UTILITY_PSB))
        return set_program(parser, step, STEP_UTILITY, "DFSRRC00");
    if (text_find_word("ULU UDR DLI DBB BMP", parm.region) < 0)
        return refuse(parser->err,
                      "the PARM of DFSRRC00 has the region type '%s'" HINT
                      "ULU, UDR, DLI, DBB and BMP can run, and IFP for the DEDB utilities",
                      parm.region);
    if (text_find_word(UTILITIES, parm.program) >= 0)
        return set_program(parser, step, STEP_UTILITY, parm.program);
    if (parm.region[0] == 'U' || !text_is_name(parm.program, strlen(parm.program)))
        return refuse(parser->err, "the PARM names the program '%s', which has no counterpart",
                      parm.program);
    if (parm.transaction[0] != '\0')
        return refuse(parser->err, "the BMP reads transaction %s, but there is no message queue",
                      parm.transaction);
    return set_program(parser, step, STEP_APPLICATION, "DFSRRC00");
}

bool program_choose(struct parser *parser, struct job_step *step)
{
    const char *name = parameters_find(&step->parameters, "PGM");
    for (size_t i = 0; i < step->parameters.count; i++) {
        const struct parameter *parameter = &step->parameters.list[i];
        const char *keyword = parameter->keyword;
        if ((keyword[0] != '\0' || parameter->value[0] != '\0') &&
            (!is_exec_keyword(keyword) || strchr(keyword, '.') != NULL ||
             text_find_word("PARMDD ABDISPCC", keyword) >= 0))
            return refuse(parser->err, "EXEC has the parameter %s, which has no translation",
                          keyword[0] != '\0' ? keyword : parameter->value);
    }
    if (!read_parm(parser, step))
        return false;
    if (text_find_word("IEFBR14 IDCAMS", name) >= 0) {
        step->kind = text_alike(name, "IDCAMS") ? STEP_IDCAMS : STEP_IEFBR14;
        return true;
    }
    if (step->parm != NULL && !check_symbols(parser, step->parm))
        return false;
    if (text_equal(name, "DFSRRC00"))
        return choose_region(parser, step);
    const bool surveys_by_name = text_equal(name, "DFSPRSUR") && step->parm != NULL &&
                                 text_is_name(step->parm, strlen(step->parm));
    if (surveys_by_name || text_find_word(COMPANIONS, name) >= 0) {
        step->database = step->parm;
        step->parm = NULL;
        if (step->database == NULL || !text_is_name(step->database, strlen(step->database)))
            return refuse(parser->err, "%s needs the name of a database as its PARM", name);
    } else if (text_find_word(UTILITIES, name) < 0) {
        return refuse(parser->err, "program %s has no counterpart", name);
    }
    return set_program(parser, step, STEP_UTILITY, name);
}

static bool gather_commands(struct parser *parser, const struct allocation *allocation,
                            struct deck *deck)
{
    const struct job_environment *environment = parser->environment;
    const struct data_name *name = &allocation->data_name;
    for (size_t i = 0; i < allocation->data_count; i++) {
        deck->cards =
            arena_extend(parser->arena, deck->cards, deck->count, sizeof *deck->cards, parser->err);
        if (deck->cards == NULL)
            return false;
        deck->cards[deck->count++] = allocation->data[i];
    }
    bool found = name->medium == MEDIUM_IN_STREAM || name->medium == MEDIUM_DUMMY;
    if (name->medium == MEDIUM_PERMANENT && !name->is_generation &&
        environment->read_data_set != NULL &&
        !environment->read_data_set(environment->context, name, deck, &found, parser->err))
        return false;
    return found || refuse(parser->err,
                           "the commands of IDCAMS, in %s, are not at hand" HINT
                           "put them in the job, or in that data set under IMS_HOME",
                           name->name);
}

bool program_read_input(struct parser *parser, struct job_step *step, struct place *place)
{
    struct deck deck = {.keeps_sequence_numbers = true};
    if (step->kind != STEP_IDCAMS)
        return true;
    if (step_find_dd(step, "SYSIN") == step->allocation_count)
        return refuse(parser->err, "IDCAMS has no SYSIN");
    for (size_t i = 0; i < step->allocation_count; i++) {
        const struct allocation *allocation = &step->allocations[i];
        if (text_equal(allocation->dd, "SYSIN") && !allocation->is_omitted &&
            !gather_commands(parser, allocation, &deck))
            return false;
    }
    return idcams_read(parser, &deck, step, place);
}
