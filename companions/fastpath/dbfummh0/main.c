/*
 * DBFUMMH0, DEDB Area Data Set Compare.
 *
 * A DEDB area can be kept in several copies, its area data sets. This program reads them side by
 * side, one control interval (CI, a block) at a time, and reports the CIs that differ or are
 * damaged. It writes to none of them. A copy's error queue lists the CIs that are known to be bad
 * in it, each as an error queue element (EQE); those are not read.
 *
 * This file chooses the copies for each request, comparison.c reads and compares them, and report.c
 * prints the results.
 */
#include "comparison.h"
#include "report.h"
#include "step/dedb/areas.h"
#include "store/dedb/area.h"

static bool choose_copies(struct step *step, const struct dbd *dbd,
                          const struct area_request *request, struct area_copies *chosen,
                          struct error *err)
{
    const struct copy_names *named = request->options;
    struct area_copies all;
    *chosen = (struct area_copies){0};
    if (!copy_names_list(step, dbd, request, &all, err))
        return false;
    for (size_t i = 0; i < (named->count > 0 ? named->count : all.count); i++) {
        const struct area_copy *copy =
            named->count > 0 ? copy_names_find(request, i, &all, err) : &all.list[i];
        if (copy == NULL)
            return false;
        if (copy->is_available)
            chosen->list[chosen->count++] = *copy;
        else if (named->count > 0)
            return fail_at(err, named->places[i], MSG_AREA_STATE,
                           "data set %s of area %s is unavailable in RECON" HINT
                           "leave it out, or make it again with dbfumri0",
                           copy->name, request->area);
    }
    if (named->count == 1)
        return fail_at(err, named->places[0], MSG_COPIES_TOO_FEW,
                       "only one copy of area %s is named" HINT
                       "add a DDNAME, or give none to compare all that are available",
                       request->area);
    if (chosen->count < 2)
        return fail_at(err, request->place, MSG_COPIES_TOO_FEW,
                       "area %s has %s available copy, and a comparison needs two", request->area,
                       chosen->count == 0 ? "no" : "only one");
    return true;
}

static bool check_request(struct step *step, const struct area_request *request, void *context,
                          struct error *err)
{
    const struct dedb *dedb = context;
    struct area_copies chosen;
    return choose_copies(step, dedb->dbd, request, &chosen, err);
}

/* The CI at which to stop. Without an SDEP type, the area's sequential part is never used. */
static uint64_t end_of_use(const struct dbd *dbd, const struct header *header)
{
    for (size_t code = 1; code <= dbd->code_count; code++)
        if (dbd->by_code[code]->is_sequential_dependent)
            return header->block_count;
    return area_sequential_start(&header->area);
}

static bool run_request(struct step *step, const struct area_request *request, void *context,
                        struct error *err)
{
    const struct dedb *dedb = context;
    struct area_copies chosen;
    struct comparison comparison = {.step = step, .area = request->area};
    bool ok = choose_copies(step, dedb->dbd, request, &chosen, err) &&
              comparison_open(&comparison, dedb->dbd, &chosen, err);
    if (ok)
        report_error_queues(&comparison);
    ok = ok && comparison_run(&comparison, end_of_use(dedb->dbd, comparison.latest), err);
    if (ok)
        report_result(&comparison);
    comparison_close(&comparison);
    return ok;
}

static const struct command_spec COMMANDS[] = {
    {"DDNAME", COMMAND_VALUE, copy_names_read, MAX_REGISTERED_COPIES}, {0}};

static const struct dedb_utility UTILITY = {.types = COMPARE_TYPES,
                                            .commands = COMMANDS,
                                            .options_size = sizeof(struct copy_names),
                                            .least_buffers = 7,
                                            .ignores_restart = true,
                                            .check = check_request};

static bool compare(struct step *step, struct error *err)
{
    return dedb_serve(step, &UTILITY, run_request, err);
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "the commands (default: standard input)"},
    {"RECON1", DD_INPUT, "with RECON2, has the files of the copies"},
    {"STEPCAT", DD_INPUT, "not used"},
    {0},
};

static const struct program DBFUMMH0 = {
    .name = "dbfummh0",
    .summary = "compare the copies of a DEDB area",
    .title = "DEDB AREA DATA SET COMPARE",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .statements = "  TYPE COMPARE  first, once\n"
                  "  AREA name     the area; again after each GO\n"
                  "  DDNAME name   a copy to compare; 2 to 7 (default: all that are available)\n"
                  "  GO            ends a request\n"
                  "  ERRORACTION STOP|ABEND|SCAN|SCANRUN, BUFNO n\n",
    .return_codes = "0 whole and alike, 4 they differ or one is faulty, 8 not compared",
    .example = "printf 'TYPE COMPARE\\nAREA TOLLN1\\n' | dbfummh0 TOLLDB",
    .failure_code = RC_ERROR,
    .run = compare,
};

int main(int argc, char **argv)
{
    return step_main(&DBFUMMH0, argc, argv);
}
