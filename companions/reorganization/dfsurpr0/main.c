/*
 * DFSURPR0, Database Prereorganization: plans a load or a reorganization as a control data set.
 *
 * The statements name the databases to be loaded. reorg/planning.h adds their relationships and
 * indexes, and the related databases that must be scanned, and the result is written to DFSURCDS.
 * The partitions of a named HALDB that have PINIT are also initialized, unless it is named under
 * DBM.
 */
#include "base/text.h"
#include "dd/claim.h"
#include "reorg/planning.h"
#include "step/reports/initialization.h"
#include "step/statements.h"

#include <stdio.h>
#include <string.h>

struct request {
    struct library *library;
    struct control control;
    struct initializer initializer;
    bool punches;
    uint32_t line; /* of the latest keyword, whose list may go on */
    enum database_role role;
};

static bool name_databases(struct step *step, struct request *request, const struct value *names,
                           struct error *err)
{
    for (size_t i = 0; i < larger(value_count(names), 1); i++) {
        const struct value *item = value_item(names, i);
        char name[NAME_SIZE] = "";
        if (!value_name(item, "a database", name, err))
            return false;
        if (name[0] == '\0')
            return fail_at(err, names->place, MSG_SYNTAX, "a database's name is missing");
        if (!plan_name_database(&step->env, request->library, &request->control, name,
                                request->role, err)) {
            error_at(err, item->place);
            return false;
        }
    }
    return true;
}

static bool read_operand(struct step *step, const struct operand *operand, void *context,
                         struct error *err)
{
    struct request *request = context;
    const struct option_word options[] = {{"PUNCH", &request->punches, true},
                                          {"NOPUNCH", &request->punches, false},
                                          {"STAT", &request->control.wants_statistics, true},
                                          {"SUMM", &request->control.wants_summary, true},
                                          {"ABEND", NULL, false},
                                          {"ABENDOFF", NULL, false}};
    /* A word without a keyword continues the list before it. ROLE_SCANNED stands for OPTIONS. */
    int role = text_find_word("DBIL DBR DBM", operand->keyword);
    bool continues = operand->keyword[0] == '\0' && operand->place.line == request->line;
    if (text_equal(operand->keyword, "OPTIONS") || (continues && request->role == ROLE_SCANNED)) {
        request->line = operand->place.line;
        request->role = ROLE_SCANNED;
        return statement_options(operand, options, COUNT_OF(options), err);
    }
    if (role < 0 && !continues)
        return statement_unknown(step, operand, "DBIL DBR DBM OPTIONS", err);
    request->line = operand->place.line;
    if (role >= 0)
        request->role = (enum database_role)(ROLE_LOADED + role);
    return name_databases(step, request, &operand->value, err);
}

static void list_databases(struct step *step, const struct control *control)
{
    static const char *const keywords[] = {[ROLE_SCANNED] = "DBS",
                                           [ROLE_LOADED] = "DBIL",
                                           [ROLE_REORGANIZED] = "DBR",
                                           [ROLE_MIGRATED] = "DBM"};
    listing_print(&step->listing, "\n");
    json_begin_array(&step->statistics, "databases");
    for (const struct planned_database *database = control->databases;
         database < control->databases + control->database_count; database++) {
        if (database->role != ROLE_SCANNED)
            step_say(step, MSG_LISTED_FOR_LOAD, "%s=%s", keywords[database->role], database->name);
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "name", database->name);
        json_text(&step->statistics, "role", keywords[database->role]);
        json_end(&step->statistics);
    }
    json_end(&step->statistics);
}

static void list_scans(struct step *step, const struct control *control, struct buffer *cards)
{
    for (size_t i = 0; i < SIDES * control->relationship_count; i++) {
        const struct planned_end *end = &control->relationships[i / SIDES].ends[i % SIDES];
        char card[32];
        snprintf(card, sizeof card, "DBS=%-8s,%-8s", control->databases[end->database].name,
                 end->segment);
        if (!plan_scans(control, end) || strstr(buffer_text(cards), card) != NULL)
            continue;
        buffer_print(cards, "%s\n", card);
        step_say(step, MSG_LISTED_FOR_SCAN, "%s", card);
    }
    for (size_t i = 0; i < control->index_count; i++)
        step_say(step, MSG_RESOLUTION_NOTE, "index %s is then to be built by dfsurul0 and dfsurrl0",
                 control->indexes[i].name);
}

static bool select_partitions(struct request *request, struct error *err)
{
    const struct control *control = &request->control;
    for (size_t i = 0; i < control->database_count; i++) {
        const char *name = control->databases[i].name;
        const struct dbd *dbd = library_require_dbd(request->library, name, err);
        if (dbd == NULL || (dbd_is_master(dbd) && control->databases[i].role != ROLE_MIGRATED &&
                            !initializer_select(&request->initializer, name, false, err)))
            return false;
    }
    return true;
}

/*
 * The outputs are written before any partition is initialized, and committed after. So a faulty DD
 * fails the step before it has discarded data.
 */
static bool write_outputs(struct step *step, struct request *request, const struct buffer *cards,
                          struct error *err)
{
    struct publication publication = {0};
    struct frame_writer writer = {0};
    const struct file *file = dd_create_required(&step->dds, "DFSURCDS", &publication, err);
    bool ok = file != NULL &&
              frame_writer_open(&writer, file, &CONTROL_FORMAT, step->env.memory, err) &&
              control_write(&request->control, &writer, err) && frame_writer_finish(&writer, err);
    if (ok && request->punches) {
        file = dd_create_required(&step->dds, "SYSPUNCH", &publication, err);
        ok = file != NULL && buffer_check(cards, err) &&
             file_write_at(file, 0, cards->bytes, cards->length, err);
    }
    ok = ok &&
         (request->initializer.selection.master_count == 0 ||
          initialize_partitions(step, &request->initializer, err)) &&
         publication_commit(&publication, err);
    frame_writer_close(&writer);
    publication_close(&publication);
    return ok;
}

static bool prepare(struct step *step, struct error *err)
{
    struct request request = {.library = library_open(&step->dds, &step->sink, err)};
    if (request.library == NULL || dd_require(&step->dds, "DFSURCDS", err) == NULL ||
        !statements_for_each(step, "SYSIN", STATEMENTS_REQUIRED, read_operand, &request, err))
        return false;
    if (request.control.database_count == 0)
        return fail(err, MSG_SYNTAX, "SYSIN names no database" HINT "add DBIL=name or DBR=name");
    request.initializer = (struct initializer){.env = &step->env, .library = request.library};
    if (!plan_complete(&step->env, request.library, &request.control, err) ||
        !select_partitions(&request, err))
        return false;

    struct buffer cards = {0};
    list_databases(step, &request.control);
    list_scans(step, &request.control, &cards);
    bool ok = write_outputs(step, &request, &cards, err);
    buffer_free(&cards);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source, with the structure to load"},
    {"SYSIN", DD_INPUT, "statements"},
    {"DFSURCDS", DD_OUTPUT, "the control data set"},
    {"SYSPUNCH", DD_OUTPUT, "the scan list, as statements for dfsurgs0 (with PUNCH)"},
    {0},
};

static const struct program DFSURPR0 = {
    .name = "dfsurpr0",
    .summary = "plan a load or reorganization of related or indexed databases",
    .title = "DATABASE PREREORGANIZATION",
    .function = "PO",
    .dds = DDS,
    .statements = "  DBIL=name,...   load, and match logical children to parents by key\n"
                  "  DBR=name,...    reorganize, and match by old address\n"
                  "  DBM=name,...    migrate to HALDB; nothing is scanned or resolved\n"
                  "  OPTIONS=(PUNCH|NOPUNCH,STAT,SUMM)\n",
    .return_codes = "0 planned, 4 and old files are kept, 8 failed",
    .example = "echo DBR=ORDERS,PARTS | dfsurpr0 DFSURCDS=cds",
    .failure_code = RC_ERROR,
    .run = prepare,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURPR0, argc, argv);
}
