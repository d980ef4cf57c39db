/*
 * DBFUMRI0, DEDB Area Data Set Create: makes further copies of an area.
 *
 * RECON lists the copies of an area, each as available or not, and a request names unavailable
 * ones. creation.c fills them CI by CI through the area's pager, which takes each CI from any
 * available copy that has it intact. So two copies that are damaged in different places give a
 * sound one. The area is locked for reading meanwhile, and each request is a commit of its own.
 */
#include "creation.h"
#include "step/dedb/areas.h"

static bool check_request(struct step *step, const struct area_request *request, void *context,
                          struct error *err)
{
    const struct dedb *dedb = context;
    struct area_copies copies;
    return copy_names_list(step, dedb->dbd, request, &copies, err) &&
           creation_check(request, dedb->dbd, &copies, err);
}

/* The request is checked again, since an earlier one may have made one of its copies available. */
static bool run_request(struct step *step, const struct area_request *request, void *context,
                        struct error *err)
{
    const struct dedb *dedb = context;
    struct database *area = database_prepare_for(&step->env, dedb->library, dedb->dbd->name,
                                                 request->area, USE_READ, err);
    bool ok = area != NULL && creation_check(request, dedb->dbd, &area->copies, err) &&
              databases_open(&area, 1, err) && creation_run(step, area, request, err);
    database_close(area);
    return ok;
}

static const struct command_spec COMMANDS[] = {
    {"DDNAME", COMMAND_VALUE, copy_names_read, MAX_REGISTERED_COPIES - 1}, {0}};

static const struct dedb_utility UTILITY = {.types = CREATE_TYPES,
                                            .commands = COMMANDS,
                                            .options_size = sizeof(struct copy_names),
                                            .least_buffers = 7,
                                            .ignores_restart = true,
                                            .check = check_request};

static bool create(struct step *step, struct error *err)
{
    return dedb_serve(step, &UTILITY, run_request, err);
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "the commands (default: standard input)"},
    {"RECON1", DD_INPUT, "with RECON2, has the files of the old copies and the new"},
    {0},
};

static const struct program DBFUMRI0 = {
    .name = "dbfumri0",
    .summary = "create further copies of a DEDB area",
    .title = "DEDB AREA DATA SET CREATE",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .statements = "  TYPE CREATE   first, once\n"
                  "  AREA name     the area; again after each GO\n"
                  "  DDNAME name   a copy to create, which RECON has as unavailable; up to 6\n"
                  "  GO            ends a request\n"
                  "  ERRORACTION STOP|ABEND|SCAN|SCANRUN, BUFNO n\n",
    .return_codes = "0 created, 4 created although a source is faulty, 8 failed",
    .example = "printf 'TYPE CREATE\\nAREA TOLLN1\\nDDNAME TOLLN1B\\n' | dbfumri0 TOLLDB",
    .failure_code = RC_ERROR,
    .run = create,
};

int main(int argc, char **argv)
{
    return step_main(&DBFUMRI0, argc, argv);
}
