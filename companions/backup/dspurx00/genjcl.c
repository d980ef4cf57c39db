#include "genjcl.h"

#include "areas.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "recon/accumulation_plan.h"
#include "recon/history.h"
#include "recon/partitions.h"
#include "recon/recovery_plan.h"
#include "records.h"
#include "script.h"
#include "selection.h"
#include "step/output/listing.h"
#include "step/program.h"
#include "step/step.h"

#include <inttypes.h>

static const struct operand_spec JOB[] = {
    {"LIST NOLIST", .use = TAKES_WORD},
    {"JOB NOJOB ONEJOB MULTIJOB", IS_IGNORED,
     .reason = "all steps go into one script, which needs no job card"},
    {"MEMBER DEFAULTS NODEFLT JCLPDS", IS_IGNORED,
     .reason = "the script is built in, and no skeleton is read"},
    {"JCLOUT", IS_REFUSED, .reason = "the script always goes to the DD JCLOUT"},
    {0},
};

static const struct operand_spec COPYING[] = {
    {"COPIES", .use = TAKES_VALUE},
    {"USERKEYS", .use = TAKES_LIST},
    {"NOCIC", .use = TAKES_WORD},
    {"UNIT UNIT2 VOLLIST VOLLIST2", IS_IGNORED, .reason = "there are no volumes"},
    {"CIC SMSCIC SMSNOCIC SMSOFFLC SMSONLC", IS_REFUSED,
     .reason = "only the batch copies of dfsudmp0 are supported"},
    {0},
};

static const struct operand_spec RECOVERING[] = {
    {"USEIC", .use = TAKES_WORD},
    {"RESTORE", .use = TAKES_WORD},
    {"USERKEYS", IS_IGNORED, .reason = "the script is built in, and no skeleton is read"},
    {"RCVTIME", .use = TAKES_VALUE},
    {"USEDBDS USEAREA USERIC LASTUIC NORESTOR", IS_REFUSED,
     .reason = "for a data set that is already restored, run dfsurdb0 with DFSUDUMP=DUMMY"},

    {0},
};

static const struct operand_spec ACCUMULATING[] = {
    {"GRPNAME", .use = TAKES_VALUE},
    {"CATIME", .use = TAKES_VALUE},
    {"USERKEYS", .use = TAKES_LIST},
    {"UNIT VOLLIST VOLNUM", IS_IGNORED, .reason = "there are no volumes"},
    {0},
};

struct generator {
    struct session *session;
    struct command *command;
    struct buffer *script;
    uint64_t copies;       /* 0 if it is not given */
    const char *directory; /* of new files; NULL for that of RECON1 */
    uint64_t until;
    uint64_t step_count;
    data_set_visitor *add_step;
    char left_out[NAME_SIZE]; /* the last partition that was skipped with a warning */
};

static bool read_user_keys(struct generator *generator, const char *directory_key,
                           struct error *err)
{
    const struct value *keys = command_value(generator->command, "USERKEYS");
    bool is_lone_pair = keys->is_list && !keys->items[0].is_list;
    for (size_t i = 0; i < (is_lone_pair ? 1 : keys->count); i++) {
        const struct value *pair = is_lone_pair ? keys : &keys->items[i];
        const char *key = value_item(pair, 0)->text;
        const struct value *value = value_item(pair, 1);
        bool is_directory = text_find_word(directory_key, key) >= 0;
        if (key[0] != '%' || value_count(pair) > 2 || value->is_list ||
            (is_directory && value_is_empty(value)))
            return fail_at(err, pair->place, MSG_SYNTAX, "a user key must be (%%KEY,'value')");
        if (!is_directory)
            step_say(generator->session->step, MSG_IGNORED,
                     "%s is ignored: no skeleton is read, and the only user key is %s", key,
                     directory_key);
        else if (!command_path(generator->command, value, &generator->directory, err))
            return false;
    }
    return true;
}

/* The DD values of a copy's files. The second is NULL if there is to be only one. */
struct outputs {
    const char *values[2];
};

/* Names the copies as generation (+1), which is resolved on each run, so the script is reusable. */
static bool choose_generations(struct generator *generator, const struct recon_key *key,
                               struct outputs *outputs, struct error *err)
{
    const struct recon *recon = generator->session->recon;
    const char *directory = generator->directory != NULL
                                ? recon_path(recon, generator->directory, err)
                                : recon->home.text;
    for (size_t i = 0; directory != NULL && i < (generator->copies == 2 ? 2 : 1); i++) {
        outputs->values[i] =
            arena_print(&generator->command->arena, err, "%s/%s.%s.%s(+1)", directory,
                        i == 0 ? "IC" : "IC2", key->database, key->name);
        if (outputs->values[i] == NULL)
            return false;
    }
    if (directory != NULL && generator->directory != NULL)
        script_make_directory(generator->script, outputs->values[0]);
    return directory != NULL;
}

static bool choose_reusable(struct generator *generator, const struct recon_record *data_set,
                            struct outputs *outputs, struct error *err)
{
    const struct recon_key *key = &data_set->key;
    struct recon_record copy;
    if (!history_next_reusable(generator->session->catalog, data_set, &copy))
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s of %s has REUSE, and no file is available for a copy" HINT
                    "define one with INIT.IC DBD(%s) DDN(%s) ICDSN(file)",
                    key->name, key->database, key->database, key->name);
    size_t count = copy.second_path[0] != '\0' ? 2 : 1;
    if (generator->copies != 0 && generator->copies != count)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s of %s has REUSE, and its next copy has %zu file%s" HINT "leave COPIES out",
                    key->name, key->database, count, plural(count));
    if (generator->directory != NULL)
        step_say(generator->session->step, MSG_IGNORED,
                 "%%ICDIR is ignored for %s of %s, which has REUSE", key->name, key->database);
    for (size_t i = 0; i < count; i++) {
        outputs->values[i] =
            recon_path(generator->session->recon, i == 0 ? copy.path : copy.second_path, err);
        if (outputs->values[i] == NULL)
            return false;
        script_make_directory(generator->script, outputs->values[i]);
        script_protect_path(generator->script, outputs->values[i], DD_OUTPUT);
    }
    return true;
}

/*
 * The outputs' DD names are ICOUT1 and ICOUT2. If the data set, or a data set of the area, has a
 * name that could clash with those, they start with ICOPY instead.
 */
static const char *choose_dd_prefix(const struct catalog *catalog, const struct recon_key *key)
{
    struct recon_scan scan = recon_scan(catalog, RECON_AREA_COPY, key->database, key->name);
    bool is_taken = text_starts_with(key->name, "ICOUT");
    for (struct recon_record copy; !is_taken && recon_next(&scan, &copy);)
        is_taken = text_starts_with(copy.members, "ICOUT");
    return is_taken ? "ICOPY" : "ICOUT";
}

static bool add_copy_step(void *context, const struct recon_record *data_set, struct error *err)
{
    struct generator *generator = context;
    const struct recon_key *key = &data_set->key;
    struct outputs outputs = {0};
    buffer_print(generator->script, "\n# Copy %s of %s\n", key->name, key->database);
    if (!((data_set->flags & FLAG_REUSE) != 0 ? choose_reusable(generator, data_set, &outputs, err)
                                              : choose_generations(generator, key, &outputs, err)))
        return false;
    const char *stem = choose_dd_prefix(generator->session->catalog, key);
    char names[2 * NAME_SIZE + 1] = "";
    size_t count = 0;
    script_begin_step(generator->script, "dfsudmp0");
    for (; count < 2 && outputs.values[count] != NULL; count++) {
        char prefix[NAME_SIZE] = "";
        text_append(prefix, sizeof prefix, "%s%zu=", stem, count + 1);
        text_append(names, sizeof names, "%s%s%zu", count > 0 ? "   " : "", stem, count + 1);
        script_quote(generator->script, prefix, outputs.values[count]);
    }
    script_end_step(generator->script, "D%zu %-8s %-8s %s", count, key->database, key->name, names);
    generator->step_count++;
    return true;
}

/* Adds an input file's argument to `words`. If a log's first copy is gone, its second is used. */
static bool add_input(struct generator *generator, const char *prefix,
                      const struct recon_record *input, struct buffer *words, struct error *err)
{
    const struct recon *recon = generator->session->recon;
    const char *path = recon_path(recon, recon_valid_path(input), err);
    if (path != NULL && input->key.kind == RECON_LOG && input->second_path[0] != '\0' &&
        !path_exists(path))
        path = recon_path(recon, input->second_path, err);
    if (path == NULL)
        return false;
    script_protect_path(generator->script, path, DD_INPUT);
    if (words->length > 0)
        buffer_add_text(words, " \\\n   ");
    script_quote(words, prefix, path);
    return buffer_check(words, err);
}

static bool add_recovery_step(void *context, const struct recon_record *data_set, struct error *err)
{
    struct generator *generator = context;
    const struct recon *recon = generator->session->recon;
    const struct recon_key *key = &data_set->key;
    struct recovery_plan plan;
    struct buffer inputs = {0};
    const char *dsn =
        is_fast_path(data_set) ? area_recovery_dsn(&recon->catalog, key, err) : data_set->path;
    const char *target = dsn != NULL ? recon_path(recon, dsn, err) : NULL;
    if (target == NULL ||
        !recovery_plan(recon, key->database, key->name, generator->until, &plan, err))
        return false;
    buffer_print(generator->script, "\n# Recover %s of %s from the copy of %s\n", key->name,
                 key->database, timestamp_format_exact(plan.copy.time).text);
    script_make_directory(generator->script, target);
    bool ok = add_input(generator, "DFSUDUMP=", &plan.copy, &inputs, err) &&
              (!plan.has_accumulation ||
               add_input(generator, "DFSUCUM=", &plan.accumulation, &inputs, err));
    for (size_t i = 0; ok && i < plan.log_count; i++)
        ok = add_input(generator, "DFSULOG=", &plan.logs[i], &inputs, err);
    script_begin_step(generator->script, "dfsurdb0");
    script_quote(generator->script, "", key->database);
    buffer_add_text(generator->script, buffer_text(&inputs));
    buffer_free(&inputs);
    if (generator->until == END_OF_TIME)
        script_end_step(generator->script, "S  %-8s %s", key->database, key->name);
    else
        script_end_step(generator->script, "S  %-8s %-17s %s", key->database, key->name,
                        timestamp_format_exact(generator->until).text);
    generator->step_count++;
    return ok;
}

static bool add_accumulation_step(struct generator *generator, const struct recon_record *group,
                                  const struct accumulation_plan *plan, struct error *err)
{
    const struct recon *recon = generator->session->recon;
    const char *directory = generator->directory != NULL
                                ? recon_path(recon, generator->directory, err)
                                : recon->home.text;
    const char *output = directory != NULL ? arena_print(&generator->command->arena, err,
                                                         "%s/CA.%s(+1)", directory, group->key.name)
                                           : NULL;
    struct buffer inputs = {0};
    struct buffer statements = {0};
    if (output == NULL)
        return false;
    buffer_print(generator->script, "\n# Accumulate the changes of CA group %s\n", group->key.name);
    if (generator->directory != NULL)
        script_make_directory(generator->script, output);
    script_quote(&inputs, "DFSUCUMN=", output);
    bool ok = !plan->has_old || add_input(generator, "DFSUCUMO=", &plan->old, &inputs, err);
    for (size_t i = 0; ok && i < plan->log_count; i++)
        ok = add_input(generator, "DFSULOG=", &plan->logs[i].log, &inputs, err);
    const char *members = group->members;
    for (struct recon_key key; next_member(&members, &key);)
        buffer_print(&statements, "%sDB0%-39s%s", statements.length > 0 ? "\n" : "", key.database,
                     key.name);
    script_begin_step(generator->script, "dfsucum0");
    buffer_add_text(generator->script, buffer_text(&inputs));
    script_end_step(generator->script, "%s", buffer_text(&statements));
    ok = ok && buffer_check(&statements, err);
    buffer_free(&statements);
    buffer_free(&inputs);
    return ok;
}

/* With no log to accumulate, a script is still written, so that an old one is not run again. */
static bool add_accumulation(struct generator *generator, struct error *err)
{
    struct session *session = generator->session;
    struct recon_key key = {.kind = RECON_ACCUMULATION_GROUP};
    struct recon_record group;
    struct accumulation_plan plan;
    if (!command_name(generator->command, "GRPNAME", key.name, err) ||
        !select_record(session->catalog, key, &group, err) ||
        !accumulation_plan(session->recon, &group, generator->until, &plan, err))
        return false;
    if (plan.log_count > 0)
        return add_accumulation_step(generator, &group, &plan, err);
    session_warn(session,
                 "CA group %s has no new log to accumulate, so the script has no step for it",
                 key.name);
    return true;
}

/* One partition that is out of use must not keep the others from being copied or recovered. */
static bool add_step_if_usable(void *context, const struct recon_record *data_set,
                               struct error *err)
{
    struct generator *generator = context;
    const char *name = data_set->key.database;
    struct recon_record partition;
    if (!partition_get(generator->session->catalog, name, &partition) ||
        (partition.flags & (FLAG_DISABLED | FLAG_INIT_NEEDED)) == 0)
        return generator->add_step(generator, data_set, err);
    if (!text_equal(generator->left_out, name))
        session_warn(generator->session, "partition %s %s, so the script has no step for it", name,
                     is_disabled(&partition) ? "is disabled" : "has PARTITION INIT NEEDED");
    text_copy(generator->left_out, sizeof generator->left_out, name);
    return true;
}

static bool add_steps(struct generator *generator, data_set_visitor *add_step, struct error *err)
{
    generator->add_step = add_step;
    if (!select_each_data_set(generator->session, generator->command, add_step_if_usable, generator,
                              err))
        return false;
    if (generator->step_count == 0 && generator->left_out[0] != '\0')
        return fail(err, MSG_COMMAND_CONFLICT,
                    "no partition under that name is in use" HINT
                    "initialize it with dfsupnt0, or give CHANGE.PART ENABLE");
    return generator->step_count > 0 ||
           fail(err, MSG_NOT_REGISTERED,
                "no data set is registered under that name" HINT
                "add them with INIT.DBDS, or for a HALDB with INIT.PART");
}

/* Adds a command's steps to the script. `add_step` is NULL for GENJCL.CA. */
static bool generate(struct generator *generator, data_set_visitor *add_step, struct error *err)
{
    struct session *session = generator->session;
    size_t start = generator->script->length;
    if (!script_begin(session, err) ||
        !(add_step != NULL ? add_steps(generator, add_step, err)
                           : add_accumulation(generator, err)) ||
        !buffer_check(generator->script, err))
        return false;
    if (command_has(generator->command, "LIST"))
        listing_print(&session->step->listing, "%s\n", generator->script->bytes + start);
    return true;
}

static bool generate_copies(struct session *session, struct command *command, struct error *err)
{
    struct generator generator = {
        .session = session, .command = command, .script = &session->script.content};
    return command_number(command, "COPIES", 1, 2, &generator.copies, err) &&
           read_user_keys(&generator, "%ICDIR", err) && generate(&generator, add_copy_step, err);
}

static bool generate_recoveries(struct session *session, struct command *command, struct error *err)
{
    struct generator generator = {.session = session,
                                  .command = command,
                                  .script = &session->script.content,
                                  .until = END_OF_TIME};
    return command_time(command, "RCVTIME", &generator.until, NULL, err) &&
           generate(&generator, add_recovery_step, err);
}

static bool generate_accumulation(struct session *session, struct command *command,
                                  struct error *err)
{
    struct generator generator = {.session = session,
                                  .command = command,
                                  .script = &session->script.content,
                                  .until = END_OF_TIME};
    return command_time(command, "CATIME", &generator.until, NULL, err) &&
           read_user_keys(&generator, "%CADIR", err) && generate(&generator, NULL, err);
}

const struct command_spec GENJCL_COMMANDS[] = {
    {"GENJCL.IC", READS_RECON, generate_copies, "", .operands = {DATA_SET_SELECTION, COPYING, JOB}},
    {"GENJCL.RECOV", READS_RECON, generate_recoveries, "",
     .operands = {DATA_SET_SELECTION, RECOVERING, JOB}},
    {"GENJCL.CA", READS_RECON, generate_accumulation, "GRPNAME", .operands = {ACCUMULATING, JOB}},
    {0},
};
