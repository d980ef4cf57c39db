/*
 * DFSUPNT0, HALDB Partition Data Set Initialization: makes partitions empty and usable.
 *
 * The name of a partition selects that partition, whatever it holds. The name of a HALDB selects
 * its partitions that RECON marks as PINIT (partition initialization needed), or with INITALL all
 * that are enabled. statements.c reads the names. This file has the library's initializer
 * (reorg/initializer.h) select them all before it changes anything, and gives each kind of refusal
 * IBM's return code.
 */
#include "recon/partitions.h"
#include "statements.h"
#include "step/reports/initialization.h"

#include <string.h>

enum { RC_BAD_INPUT = 12 };

/*
 * Naming a partition discards its segments. As on z/OS, a PARM cannot do that: it takes only the
 * name of a HALDB.
 */
static bool check_parm_name(struct step *step, struct library *library, struct error *err)
{
    const char *parm = step_option(step, "parm");
    const struct dbd *partition = NULL;
    if (parm == NULL || strcasestr(parm, "DFSUPNT0") == NULL)
        return true;
    return partition_find(&step->dbrc, library, step->name, &partition, err) &&
           (partition == NULL ||
            fail(err, MSG_NOT_PARTITIONED,
                 "the PARM takes the name of a HALDB, but %s is a partition" HINT
                 "name %s there, or the partition in SYSIN",
                 step->name, partition->master));
}

static bool select_partitions(struct step *step, struct initializer *initializer,
                              const struct name_cards *names, bool takes_all, struct error *err)
{
    if (step->name[0] != '\0' && !(check_parm_name(step, initializer->library, err) &&
                                   initializer_select(initializer, step->name, takes_all, err)))
        return false;
    for (size_t i = 0; i < names->count; i++) {
        if (!initializer_select(initializer, names->list[i].name, takes_all, err)) {
            error_at(err, names->list[i].place);
            return false;
        }
    }
    return true;
}

static bool refuse(struct step *step, int return_code)
{
    step_raise(step, return_code);
    return false;
}

static bool initialize(struct step *step, struct error *err)
{
    struct name_cards names;
    bool takes_all = false;
    step_say(step, MSG_UTILITY_HEADING, "PARTITION INITIALIZATION UTILITY");
    if (!read_names(step, &names, err))
        return refuse(step, RC_BAD_INPUT);
    if (!read_override(step, &takes_all, err)) {
        /* IBM gives this error an informational id, so only an alert takes it to stderr. */
        if (err->id == MSG_OVERRIDE_INVALID)
            listing_alert(&step->listing, err);
        return false;
    }
    if (takes_all)
        step_say(step, MSG_PARTITION_INITIALIZED,
                 "INITALL selects every partition of a HALDB that is named");

    struct initializer initializer = {.env = &step->env,
                                      .library = library_open(&step->dds, &step->sink, err),
                                      .is_dry_run = step_option(step, "dry-run") != NULL};
    if (initializer.library == NULL || recon_require(&step->dbrc, err) == NULL)
        return refuse(step, RC_SEVERE);
    if (!select_partitions(step, &initializer, &names, takes_all, err))
        return refuse(step, err->id == MSG_DD_MISSING ? RC_SEVERE : RC_BAD_INPUT);
    return initialize_partitions(step, &initializer, err);
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "names of HALDBs and partitions (optional with NAME)"},
    {"DFSOVRDS", DD_INPUT, "INITALL, to empty all partitions of each HALDB named (optional)"},
    {"DFS0VRDS", DD_INPUT, "another spelling of DFSOVRDS"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"dry-run", NULL, "report what would be initialized and discarded, and change nothing"},
    {0},
};

static const struct program DFSUPNT0 = {
    .name = "dfsupnt0",
    .summary = "make HALDB partitions empty and usable",
    .operands = OPERANDS_OPTIONAL_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .statements = "  One name on each line, or as NAME:\n"
                  "  a HALDB's name       initialize its partitions that have PINIT in RECON\n"
                  "  a partition's name   initialize it, discarding whatever it holds\n",
    .return_codes = "0 done, 4 and old files are kept, 8 failed or bad DFSOVRDS,\n  12 bad name or "
                    "DBD, 16 no RECON or bad command line",
    .example = "dfsupnt0 CLAIMS",
    .failure_code = RC_ERROR,
    .run = initialize,
};

int main(int argc, char **argv)
{
    return step_main(&DFSUPNT0, argc, argv);
}
