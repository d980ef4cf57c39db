#include "step/parm.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

/* DFSRRC00's positional fields, counted from 0. The others tune z/OS. */
enum { FIELD_REGION, FIELD_PROGRAM, FIELD_NAME, FIELD_DBRC = 13, MAX_FIELDS = 64 };

/* A BMP has a list of its own, with no DBRC. */
enum { FIELD_CHECKPOINT = 7, FIELD_BMP_TRANSACTION = 3, FIELD_BMP_CHECKPOINT = 8 };

/* IFP,dbdname,DBF#FPU0,rest has the database where other forms have the program. */
enum { FIELD_IFP_NAME = 1, FIELD_IFP_PSB, FIELD_IFP_RESTART };

struct fields {
    const char *text[MAX_FIELDS]; /* never NULL */
    size_t count;
};

/* JCL's quotes and parentheses only group, so they are dropped wherever they stand. */
static bool split(struct arena *arena, const char *parm, struct fields *fields, struct error *err)
{
    char *copy = arena_copy(arena, parm, strlen(parm), err);
    if (copy == NULL)
        return false;
    char *end = copy;
    for (const char *at = parm; *at != '\0'; at++)
        if (strchr("'() ", *at) == NULL)
            *end++ = *at;
    *end = '\0';
    text_to_upper(copy);
    if (text_starts_with(copy, "PARM="))
        copy += strlen("PARM=");

    for (size_t i = 0; i < MAX_FIELDS; i++) {
        fields->count += copy != NULL;
        fields->text[i] = copy != NULL ? strsep(&copy, ",") : "";
    }
    if (copy != NULL)
        return fail(err, MSG_USAGE, "the PARM has more than %d fields", MAX_FIELDS);
    return true;
}

static bool is_bmp(const struct fields *fields)
{
    return text_equal(fields->text[FIELD_REGION], "BMP");
}

static bool is_dedb_utility(const struct fields *fields)
{
    return text_equal(fields->text[FIELD_REGION], "IFP") &&
           text_equal(fields->text[FIELD_IFP_PSB], DEDB_UTILITY_PSB);
}

bool parm_read_region(struct arena *arena, const char *parm, struct region_parm *read,
                      struct error *err)
{
    struct fields fields = {0};
    if (!split(arena, parm, &fields, err))
        return false;
    *read = (struct region_parm){
        .region = fields.text[FIELD_REGION],
        .program = fields.text[is_dedb_utility(&fields) ? FIELD_IFP_PSB : FIELD_PROGRAM],
        .restart = is_dedb_utility(&fields) ? fields.text[FIELD_IFP_RESTART] : "",
        .checkpoint = fields.text[is_bmp(&fields) ? FIELD_BMP_CHECKPOINT : FIELD_CHECKPOINT],
        .transaction = is_bmp(&fields) ? fields.text[FIELD_BMP_TRANSACTION] : ""};
    return true;
}

static bool is_flag(const char *field)
{
    return text_find_word("Y N", field) >= 0;
}

/*
 * DBRC is the 14th field, but real jobs miscount their commas. So if there is no Y or N in that
 * field or after it, the last flags of the PARM are used instead.
 */
static void read_positional_dbrc(struct step *step, const struct fields *fields)
{
    const char *flag = fields->text[FIELD_DBRC];
    bool has_later_flag = false;
    for (size_t i = FIELD_DBRC + 1; i < fields->count; i++)
        has_later_flag = has_later_flag || is_flag(fields->text[i]);
    if (!is_flag(flag) && !has_later_flag) {
        size_t last = fields->count;
        while (last > FIELD_NAME + 1 && !is_flag(fields->text[last - 1]))
            last--;
        /* Two flags in a row are DBRC and IRLM. A lone flag counts only near the 14th field. */
        if (last > FIELD_NAME + 2 && is_flag(fields->text[last - 2]))
            flag = fields->text[last - 2];
        else if (last >= FIELD_DBRC - 1)
            flag = fields->text[last - 1];
    }
    if (is_flag(flag))
        step->dbrc.options.choice = flag[0] == 'Y' ? DBRC_ON : DBRC_OFF;
}

static bool apply_positional(struct step *step, const struct fields *fields, struct error *err)
{
    bool is_ifp = is_dedb_utility(fields);
    const char *program = fields->text[is_ifp ? FIELD_IFP_PSB : FIELD_PROGRAM];
    bool is_ours = is_ifp ? text_starts_with(step->program->name, "dbfu")
                          : strcasecmp(program, step->program->name) == 0;
    if (!step->program->hosts_application && !is_ours)
        return fail(err, MSG_USAGE,
                    "the PARM is for program '%s', but this is %s" HINT
                    "run the program that the PARM names",
                    program, step->program->name);

    const char *name = fields->text[is_ifp ? FIELD_IFP_NAME : FIELD_NAME];
    if (name[0] != '\0' && !text_is_name(name, strlen(name)))
        return fail(err, MSG_USAGE,
                    "'%s' in the PARM is not a name of one to eight letters and digits", name);
    if (name[0] != '\0' && step->name[0] != '\0' && !text_equal(name, step->name))
        return fail(err, MSG_USAGE, "the PARM names %s, but the command line names %s", name,
                    step->name);
    if (name[0] != '\0')
        text_copy(step->name, sizeof step->name, name);
    if (!is_bmp(fields) && !is_ifp)
        read_positional_dbrc(step, fields);
    return true;
}

static bool is_own_keyword(const struct step *step, const char *field)
{
    char keyword[16];
    text_copy(keyword, smaller(sizeof keyword, strcspn(field, "=") + 1), field);
    return step->program->parm_keywords != NULL &&
           text_find_word(step->program->parm_keywords, keyword) >= 0;
}

static bool keep_word(struct step *step, const char *field, struct error *err)
{
    step->parm_words =
        arena_extend(&step->arena, step->parm_words, step->parm_word_count, sizeof field, err);
    if (step->parm_words != NULL)
        step->parm_words[step->parm_word_count++] = field;
    return step->parm_words != NULL;
}

static bool apply_keyword(struct step *step, const char *field, struct error *err)
{
    if (is_own_keyword(step, field))
        return keep_word(step, field, err);
    int dbrc = text_find_word("DBRC=Y DBRC=YES DBRC=N DBRC=NO", field);
    if (dbrc >= 0)
        step->dbrc.options.choice = dbrc < 2 ? DBRC_ON : DBRC_OFF;
    else if (field[0] != '\0' && !text_starts_with(field, "IMSPLEX=") &&
             !text_starts_with(field, "DBRCGRP=") && !text_starts_with(field, "DFSDF="))
        return fail(err, MSG_USAGE,
                    "%s does not know '%s' in its PARM" HINT
                    "a PARM for DFSRRC00 starts with the region type, as in ULU,program,name",
                    step->program->name, field);
    return true;
}

/* For a program that has DBRC=C among its keywords, records that word and turns it into DBRC=Y. */
static bool take_dbrc_c(struct step *step, struct fields *fields, struct error *err)
{
    const char *keywords = step->program->parm_keywords;
    for (size_t i = 0;
         keywords != NULL && text_find_word(keywords, "DBRC=C") >= 0 && i < fields->count; i++) {
        bool is_positional = i > FIELD_NAME && text_equal(fields->text[i], "C");
        if (is_positional || text_equal(fields->text[i], "DBRC=C")) {
            fields->text[i] = is_positional ? "Y" : "DBRC=Y";
            return keep_word(step, "DBRC=C", err);
        }
    }
    return true;
}

bool parm_apply(struct step *step, const char *parm, struct error *err)
{
    struct fields fields = {0};
    if (!split(&step->arena, parm, &fields, err) || !take_dbrc_c(step, &fields, err))
        return false;
    if (text_find_word("ULU UDR DLI DBB BMP IFP", fields.text[FIELD_REGION]) >= 0)
        return apply_positional(step, &fields, err);
    for (size_t i = 0; i < fields.count; i++)
        if (!apply_keyword(step, fields.text[i], err))
            return false;
    return true;
}
