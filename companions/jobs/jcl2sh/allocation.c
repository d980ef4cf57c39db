#include "allocation.h"

#include "base/bytes.h"
#include "base/text.h"
#include "overrides.h"

#include <string.h>

enum { LONGEST_DSN = 44, FURTHEST_GENERATION = 255 };

static const char MEANINGFUL_KEYWORDS[] = "DSN DSNAME DISP SYSOUT DDNAME DLM SYMBOLS";

/* These keywords describe devices, space, record formats and printing. */
static const char IGNORED_KEYWORDS[] =
    "ACCODE AMP AVGREC BLKSIZE BLKSZLIM BUFNO BURST CCSID CHARS CHKPT COPIES DATACLAS DCB DEST "
    "DSNTYPE DSORG EATTR EROPT EXPDT FCB FLASH FREE FREEVOL GDGORDER HOLD KEYLEN KEYOFF LABEL LIKE "
    "LRECL MAXGENS MGMTCLAS MODIFY NCP OPTCD OUTLIM OUTPUT PROTECT RECFM RECORG REFDD RETPD RLS "
    "SECMODEL SEGMENT SPACE SPIN STORCLAS TRTCH UCS UNIT VOL VOLUME";

/* DDs that only z/OS needs. They are not passed to the programs. */
static const char SYSTEM_DDS[] =
    "DFSRESLB DFSVSAMP DFSCTL DFSSTAT DFSHDBSC DFSURWF2 IMSMON IMSACB IMSACBA IMSACBB IMSDALIB "
    "MODSTAT PROCLIB JCLPDS SORTLIB STEPCAT SYSABEND SYSMDUMP SYSUDUMP CEEDUMP";

bool allocation_is_library(const struct allocation *allocation)
{
    return text_find_word("IMS STEPLIB", allocation->dd) >= 0;
}

static bool is_qualified_name(const char *name)
{
    size_t length = strspn(name, NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyz.-_");
    return length > 0 && length <= LONGEST_DSN && name[length] == '\0' && name[0] != '.' &&
           name[length - 1] != '.' && strstr(name, "..") == NULL;
}

static bool read_suffix(char *suffix, struct data_name *name)
{
    size_t length = strlen(suffix);
    if (length < 2 || suffix[length - 1] != ')')
        return false;
    suffix[length - 1] = '\0';
    uint64_t distance = 0;
    bool has_sign = suffix[0] == '+' || suffix[0] == '-';
    if (text_to_number(suffix + has_sign, &distance)) {
        if (distance > FURTHEST_GENERATION || (!has_sign && distance > 0))
            return false;
        name->is_generation = true;
        name->generation = suffix[0] == '-' ? -(int)distance : (int)distance;
        return name->medium == MEDIUM_PERMANENT;
    }
    name->member = suffix;
    return text_is_name(suffix, length - 1) && (suffix[0] < '0' || suffix[0] > '9');
}

bool data_name_read(struct parser *parser, const char *text, struct data_name *name)
{
    text = value_unquote(text, parser->arena, parser->err);
    if (text == NULL)
        return false;
    size_t ampersands = smaller(strspn(text, "&"), 2);
    char *suffix =
        arena_copy(parser->arena, text + ampersands, strlen(text + ampersands), parser->err);
    if (suffix == NULL)
        return false;
    *name = (struct data_name){.medium = ampersands > 0 ? MEDIUM_TEMPORARY : MEDIUM_PERMANENT,
                               .name = strsep(&suffix, "(")};
    if ((ampersands > 0 ? text_is_name(name->name, strlen(name->name))
                        : is_qualified_name(name->name)) &&
        (suffix == NULL || read_suffix(suffix, name))) {
        if (text_equal(text, "NULLFILE"))
            name->medium = MEDIUM_DUMMY;
        return true;
    }
    *name = (struct data_name){0};
    if (strchr(text + (ampersands == 2 ? 2 : 0), '&') != NULL)
        return refuse(parser->err,
                      "%s has a symbol with no value" HINT
                      "give it one with SET, or with --set NAME=value",
                      text);
    return refuse(parser->err,
                  "'%s' is not a data set name" HINT
                  "a name has up to 44 letters, digits, @, #, $, hyphens and single dots, and "
                  "perhaps a (MEMBER) or a generation such as (+1)",
                  text);
}

/* Resolves a backward reference: *.DD, *.STEP.DD or *.STEP.PROCSTEP.DD. */
static bool refer_back(struct parser *parser, const struct job_item *item, const char *reference,
                       struct data_name *name)
{
    const char *path = reference + strlen("*.");
    const char *dot = strrchr(path, '.');
    if (dot != NULL) {
        const char *label = NULL;
        const char *step = arena_copy(parser->arena, path, (size_t)(dot - path), parser->err);
        if (step == NULL)
            return false;
        item = job_find_step(parser->job, item, step, false, &label);
    }
    size_t at = item != NULL ? step_find_dd(&item->step, dot != NULL ? dot + 1 : path) : 0;
    const struct data_name *earlier = item != NULL && at < item->step.allocation_count
                                          ? &item->step.allocations[at].data_name
                                          : NULL;
    if (earlier == NULL || earlier->name == NULL ||
        (earlier->medium != MEDIUM_DUMMY && earlier->medium < MEDIUM_TEMPORARY))
        return refuse(parser->err, "DSN=%s refers to no earlier data set", reference);
    *name = *earlier;
    return true;
}

/* An empty value nullifies a keyword. */
static const char *find_value(const struct allocation *allocation, const char *keyword)
{
    const char *value = parameters_find(&allocation->parameters, keyword);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

/* Refuses unknown parameters, and sets the medium if there is a *, DATA or DUMMY. */
static bool check_parameters(struct parser *parser, struct allocation *allocation)
{
    for (size_t i = 0; i < allocation->parameters.count; i++) {
        const struct parameter *parameter = &allocation->parameters.list[i];
        const char *keyword = parameter->keyword;
        if (keyword[0] == '\0' && text_find_word("* DATA DUMMY", parameter->value) >= 0)
            allocation->data_name.medium =
                text_equal(parameter->value, "DUMMY") ? MEDIUM_DUMMY : MEDIUM_IN_STREAM;
        else if (keyword[0] == '\0' ? parameter->value[0] != '\0'
                                    : text_find_word(MEANINGFUL_KEYWORDS, keyword) < 0 &&
                                          text_find_word(IGNORED_KEYWORDS, keyword) < 0)
            return refuse(parser->err, "DD %s has the parameter %s, which has no translation",
                          allocation->dd, keyword[0] != '\0' ? keyword : parameter->value);
    }
    return true;
}

static bool read_data_name(struct parser *parser, const struct job_item *item,
                           struct allocation *allocation)
{
    struct data_name *name = &allocation->data_name;
    const char *sysout = find_value(allocation, "SYSOUT");
    const char *dsn = find_value(allocation, "DSN");
    dsn = dsn != NULL ? dsn : find_value(allocation, "DSNAME");
    size_t position =
        (size_t)(allocation - item->step.allocations) - step_find_dd(&item->step, allocation->dd);
    /* A DD without a DSN is a temporary file, named after its step and itself. */
    name->medium = MEDIUM_TEMPORARY;
    name->name = position == 0 ? arena_print(parser->arena, parser->err, "%s.%s", item->step.label,
                                             allocation->dd)
                               : arena_print(parser->arena, parser->err, "%s.%s+%zu",
                                             item->step.label, allocation->dd, position);
    if (name->name == NULL || !check_parameters(parser, allocation))
        return false;
    if (name->medium != MEDIUM_TEMPORARY)
        return true;
    if (sysout != NULL)
        name->medium = strstr(sysout, "INTRDR") != NULL ? MEDIUM_INTERNAL_READER : MEDIUM_SYSOUT;
    else if (find_value(allocation, "DDNAME") != NULL)
        name->medium = MEDIUM_DUMMY;
    else if (dsn != NULL)
        return text_starts_with(dsn, "*.") ? refer_back(parser, item, dsn, name)
                                           : data_name_read(parser, dsn, name);
    return true;
}

static bool read_ending(const char *word, enum disposition *disposition)
{
    if (word[0] == '\0')
        return true;
    *disposition = text_equal(word, "PASS")     ? DISPOSITION_PASS
                   : text_equal(word, "DELETE") ? DISPOSITION_DELETE
                                                : DISPOSITION_KEEP;
    return text_find_word("KEEP CATLG UNCATLG PASS DELETE", word) >= 0;
}

static bool is_partitioned(const struct allocation *allocation)
{
    const char *type = find_value(allocation, "DSNTYPE");
    const char *organization = find_value(allocation, "DSORG");
    const char *dcb = find_value(allocation, "DCB");
    const char *space = find_value(allocation, "SPACE");
    /* The third quantity of SPACE is the number of directory blocks. */
    const char *at = space != NULL ? strchr(space + 1, '(') : NULL;
    for (int i = 0; i < 2 && at != NULL && *at != ')'; i++)
        at = strpbrk(at + 1, ",)");
    return allocation->data_name.member != NULL || (at != NULL && at[0] == ',' && at[1] > '0') ||
           (type != NULL && (strstr(type, "LIBRARY") != NULL || text_equal(type, "PDS"))) ||
           (organization != NULL && text_equal(organization, "PO")) ||
           (dcb != NULL && strstr(dcb, "DSORG=PO") != NULL);
}

static bool read_disposition(struct parser *parser, struct allocation *allocation)
{
    const char *value = find_value(allocation, "DISP");
    const char *words[] = {"", "", ""};
    struct parameters parts = {0};
    if (value != NULL && !parameters_split_value(value, parser->arena, &parts, parser->err))
        return false;
    for (size_t i = 0; i < parts.count && i < COUNT_OF(words); i++)
        words[i] = parts.list[i].value;
    bool is_new = words[0][0] == '\0' || text_equal(words[0], "NEW");
    allocation->status = is_new                        ? STATUS_NEW
                         : text_equal(words[0], "MOD") ? STATUS_MOD
                                                       : STATUS_OLD;
    allocation->normal = is_new ? DISPOSITION_DELETE : DISPOSITION_KEEP;
    bool ok = parts.count <= COUNT_OF(words) &&
              (is_new || text_find_word("OLD SHR MOD", words[0]) >= 0) &&
              read_ending(words[1], &allocation->normal);
    allocation->abnormal = allocation->normal;
    if (!ok || text_equal(words[2], "PASS") || !read_ending(words[2], &allocation->abnormal))
        return refuse(parser->err, "DISP=%s of DD %s is not a disposition", value, allocation->dd);
    allocation->is_partitioned = !allocation->data_name.is_generation && is_partitioned(allocation);
    /* An IMS log cannot be appended to, and the log of a failed step is needed for backout. */
    if (text_find_word("IEFRDER IEFRDER2", allocation->dd) >= 0) {
        allocation->status = allocation->status == STATUS_MOD ? STATUS_NEW : allocation->status;
        allocation->abnormal = DISPOSITION_KEEP;
    }
    return true;
}

/*
 * Replaces each DDNAME=X with the statements of a later DD X, which take on the referring DD's
 * name. If there is no such DD, the statement stays, and read_data_name makes it DUMMY.
 */
static void follow_ddnames(struct job_step *step)
{
    for (size_t i = 0; i < step->allocation_count; i++) {
        struct allocation *list = step->allocations;
        const char *target = find_value(&list[i], "DDNAME");
        const char *dd = list[i].dd;
        if (target == NULL || text_equal(target, dd) || step_find_dd(step, target) < i)
            continue;
        size_t to = i;
        for (size_t from = 0; (from = step_find_dd(step, target)) < step->allocation_count; to++) {
            struct allocation moved = list[from];
            moved.dd = dd;
            if (to == i)
                memmove(list + from, list + from + 1,
                        (--step->allocation_count - from) * sizeof moved);
            else
                memmove(list + to + 1, list + to, (from - to) * sizeof moved);
            list[to] = moved;
        }
    }
}

static bool add_job_libraries(struct parser *parser, struct job_step *step)
{
    const struct job_step *libraries = &parser->job->libraries;
    if (step_find_dd(step, "STEPLIB") < step->allocation_count)
        return true;
    for (size_t i = 0; i < libraries->allocation_count; i++)
        if (!step_insert_dd(parser, step, i, libraries->allocations[i]))
            return false;
    return true;
}

bool allocations_read(struct parser *parser, struct job_item *item, struct place *place)
{
    struct job_step *step = &item->step;
    if (step->kind >= STEP_UTILITY && !add_job_libraries(parser, step))
        return false;
    follow_ddnames(step);
    const char *ended = ""; /* nothing after DUMMY in a concatenation is read */
    for (size_t i = 0; i < step->allocation_count; i++) {
        struct allocation *allocation = &step->allocations[i];
        bool is_system = text_find_word(SYSTEM_DDS, allocation->dd) >= 0 ||
                         text_starts_with(allocation->dd, "SORTWK");
        allocation->is_omitted =
            (is_system && step->kind != STEP_IEFBR14) || text_equal(allocation->dd, ended);
        if (allocation->is_omitted)
            continue;
        *place = allocation->place;
        if (!read_data_name(parser, item, allocation) ||
            (allocation->data_name.medium >= MEDIUM_TEMPORARY &&
             !read_disposition(parser, allocation)))
            return false;
        if (allocation->data_name.medium == MEDIUM_DUMMY)
            ended = allocation->dd;
    }
    *place = item->place;
    return true;
}
