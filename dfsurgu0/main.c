/*
 * DFSURGU0, HD Reorganization Unload: writes a database's segments to a sequential file.
 *
 * The library's unloader (reorg/unload/unloader.h) does the work, with its migrations, index
 * unloads, checkpoints and salvage. This program turns the statements (statements.c) and the
 * command line (this file) into the unloader's options, refuses those that do not suit the
 * database, and prints IBM's statistics (report.c).
 */
#include "base/text.h"
#include "reorg/unload/unloader.h"
#include "report.h"
#include "statements.h"

enum { DEFAULT_CHECKPOINT_INTERVAL = 1000000 };

static bool find_outputs(struct step *step, struct unload_options *options, struct error *err)
{
    const char *format = step_option(step, "recfm");
    int choice = format != NULL ? text_find_word("V VB", format) : 0;
    if (choice < 0)
        return fail(err, MSG_USAGE, "--recfm takes V or VB, not '%s'", format);
    options->is_blocked = choice == 1;
    options->copies[0] = dd_require(&step->dds, "DFSURGU1", err);
    return options->copies[0] != NULL &&
           dd_find_real(&step->dds, "DFSURGU2", &options->copies[1], err);
}

static bool check_salvage(const struct unload_options *options, const struct dbd *dbd,
                          struct error *err)
{
    return options->salvage == NULL ||
           !(options->migrates || options->unloads_indexes || access_is_index(dbd->access)) ||
           fail(err, MSG_USAGE,
                "--salvage is neither for an index nor for a migration" HINT
                "salvage the database and reload it, and rebuild or migrate from that");
}

/* Reads the statements and the DBD, and completes the unloader's options. Opens no database. */
static bool read_request(struct step *step, struct request *request, struct part_list *parts,
                         struct error *err)
{
    if (!read_statements(step, request, err) || !find_outputs(step, &request->options, err))
        return false;
    struct library *library = library_open(&step->dds, &step->sink, err);
    return library != NULL && parts_read(&step->env, library, step->name, parts, err) &&
           select_parts(request, parts, err) && check_salvage(&request->options, parts->dbd, err);
}

/* Starts afresh or where DFSURSRT says, and with checkpoints if there is a DFSUCKPT. */
static bool start_or_restart(struct step *step, struct unloader *unloader, struct error *err)
{
    struct checkpoint_options checkpoints = {.interval = DEFAULT_CHECKPOINT_INTERVAL};
    if (!step_option_number(step, "checkpoint-every", 1, &checkpoints.interval, err) ||
        !dd_find_real(&step->dds, "DFSUCKPT", &checkpoints.checkpoint_dd, err) ||
        !dd_find_real(&step->dds, "DFSURSRT", &checkpoints.restart_dd, err) ||
        (checkpoints_are_used(&checkpoints) && !unloader_check_restartable(unloader, err)))
        return false;
    if (checkpoints.checkpoint_dd == NULL && step_option(step, "checkpoint-every") != NULL)
        return fail(err, MSG_USAGE, "--checkpoint-every needs DFSUCKPT=file");

    if (checkpoints.checkpoint_dd == NULL)
        step_say(step, MSG_NO_CHECKPOINTS,
                 "DDNAME DFSUCKPT WAS SPECIFIED AS DD DUMMY OR WAS OMITTED FOR FUNCTION DU");
    if (checkpoints.restart_dd == NULL)
        step_say(step, MSG_NO_RESTART, "RESTART NOT REQUESTED, NORMAL PROCESSING BEGINS");
    return unloader_start(unloader, &checkpoints, err);
}

static bool unload(struct step *step, struct error *err)
{
    struct salvage salvage = {.env = &step->env};
    struct request request = {.options.salvage =
                                  step_option(step, "salvage") != NULL ? &salvage : NULL};
    struct part_list parts;
    if (!read_request(step, &request, &parts, err))
        return false;

    const bool is_detailed = access_is_partitioned(parts.dbd->access) && !request.is_summarized;
    if (is_detailed)
        report_begin_partitions(step);
    struct unloader *unloader = unloader_open(&parts, &request.options, err);
    bool ok = unloader != NULL && start_or_restart(step, unloader, err) &&
              unloader_copy_parts(unloader, is_detailed ? report_partition : NULL, step, err);
    if (is_detailed)
        report_end_partitions(step);

    ok = ok && unloader_finish(unloader, err);
    if (ok)
        report_database(step, unloader_dbd(unloader), unloader_tally(unloader));
    if (ok && request.options.salvage != NULL)
        salvage_report(&salvage);
    unloader_close(unloader);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source, with the current structure"},
    {"(DD1)", DD_INPUT, "each data set that the DBD names, and a HIDAM database's index"},
    {"DFSURGU1", DD_OUTPUT, "the unload"},
    {"DFSURGU2", DD_OUTPUT, "a second copy (optional)"},
    {"DFSUCKPT", DD_OUTPUT, "the latest checkpoint; turns checkpoints on (optional)"},
    {"DFSURSRT", DD_INPUT, "the checkpoint to restart from (optional)"},
    {"DFSWRKnn", DD_OUTPUT, "the unload of each secondary index, sorted (with MIGRATX)"},
    {"DFSSRTnn", DD_OUTPUT, "not used"},
    {"STEPLIB", DD_INPUT, "directories of exit routines (optional)"},
    {"SORTWKnn", DD_INPUT, "directories for the sort's work files (optional)"},
    {"DFSURCDS", DD_INPUT, "not used"},
    {"SYSIN", DD_INPUT, "statements (optional)"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"recfm", "V|VB", "records with RDWs (V, the default), or blocks of them (VB)"},
    {"salvage", NULL, "unload all that is sound of a damaged database, and list what is lost"},
    {"despite-pinit", NULL, "unload what a partition with PARTITION INIT NEEDED still holds"},
    {"checkpoint-every", "N", "segments between checkpoints (default 1000000)"},
    {0},
};

static const struct program DFSURGU0 = {
    .name = "dfsurgu0",
    .summary = "unload a database in hierarchic order",
    .title = "HIERARCHICAL DIRECT DATABASE REORGANIZATION UNLOAD",
    .function = "DU",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .statements = "  PARTITION=name[,NUMBER=n]  unload only these partitions of a HALDB\n"
                  "  STAT=DET|SUM               with or without a report for each partition\n"
                  "  STAGING                    accepted; it changes nothing\n"
                  "  MIGRATE=YES                unload for a reload as a HALDB\n"
                  "  KEYRANGE FROMKEY(hex) TOKEY(hex) KEYLEN(n)  after MIGRATE: only these roots\n"
                  "  MIGRATX=YES                the same, and each secondary index to DFSWRKnn\n"
                  "  FALLBACK=YES               unload a HALDB for a reload without partitions\n",
    .return_codes = "0 unloaded, 4 warning, 8 copy 1 lost, 12 both, 16 failed",
    .example = "IMS_HOME=/srv/ims dfsurgu0 LIBRARY DFSURGU1='backup/library(+1)' --quiet",
    .failure_code = RC_SEVERE,
    .adds_return_codes = true,
    .run = unload,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURGU0, argc, argv);
}
