/*
 * DFSRRC00, the batch region: runs an application program under a PSB, or hands over to a utility.
 *
 * If the PARM names one of our utilities, utility.c replaces the process by that program before any
 * step begins. For the DEDB utilities, dedb_type.c first reads SYSIN to learn which one is meant.
 *
 * Otherwise the application is a shared object, which runs in this process. application.c loads it,
 * enters it with the PCB masks of masks.c, and regains control however it ends. Its calls to
 * CBLTDLI or ctdli come back through calls.c to dli/dli.h. cobol.c starts GnuCOBOL's runtime,
 * dd_export.c makes the DDs visible to the program, and own_files.c checks the files that the
 * program opens for itself.
 *
 * A return, STOP RUN or exit() is a normal end, and commits whatever the return code is. A failed
 * call, an error in the COBOL runtime or a refused output backs the run out to its last commit.
 */
#include "application.h"
#include "base/text.h"
#include "dd_export.h"
#include "utility.h"

#include <string.h>

enum { HIGHEST_EXIT_STATUS = 255 };

static bool read_parm(struct step *step, struct region_parm *parm, struct error *err)
{
    const char *text = step_option(step, "parm");
    if (!parm_read_region(&step->arena, text != NULL ? text : "", parm, err))
        return false;
    if (parm_names_utility(parm))
        return utility_refuse(parm, err);
    if (text_find_word("DLI DBB BMP", parm->region) < 0 ||
        !text_is_name(parm->program, strlen(parm->program)))
        return fail(err, MSG_USAGE,
                    "a PARM must give the region type and the program's name" HINT
                    "as in --parm 'DLI,PROGRAM,PSBNAME' STEPLIB=directory");
    if (parm->transaction[0] != '\0')
        return fail(err, MSG_USAGE,
                    "the PARM's fourth field has the BMP read transaction %s, but there is no "
                    "message queue" HINT
                    "only a batch-oriented BMP can run; leave that field empty",
                    parm->transaction);

    const char *option = step_option(step, "checkpoint");
    if (option != NULL && parm->checkpoint[0] != '\0' && !text_equal(option, parm->checkpoint))
        return fail(err, MSG_USAGE, "the PARM names checkpoint %s, but --checkpoint names %s",
                    parm->checkpoint, option);
    parm->checkpoint = option != NULL ? option : parm->checkpoint;
    if (strlen(parm->checkpoint) > NAME_LENGTH)
        return fail(err, MSG_USAGE,
                    "'%s' is not a checkpoint id" HINT
                    "give the eight characters that the program passed to CHKP, or LAST",
                    parm->checkpoint);
    return true;
}

static void request_restart(struct dli *dli, const char *checkpoint)
{
    char id[NAME_SIZE] = "";
    text_append(id, sizeof id, "%-8s", checkpoint);
    if (checkpoint[0] != '\0')
        dli_request_restart(dli, text_equal(checkpoint, "LAST") ? NULL : (const uint8_t *)id);
}

static bool check_restarted(const struct batch_region *region, const char *checkpoint,
                            struct error *err)
{
    return checkpoint[0] == '\0' || region->has_called_restart ||
           fail(err, MSG_RESTART_REFUSED,
                "a restart from checkpoint %s was asked for, but %s has not called XRST" HINT
                "only a program that starts with XRST can be restarted",
                checkpoint, region->program);
}

static void end_with(struct step *step, const char *program, int return_code)
{
    json_text(&step->statistics, "application", program);
    if (return_code < 0 || return_code > HIGHEST_EXIT_STATUS) {
        step_say(step, MSG_PROGRAM_CODE, "%s returned %d, which an exit status cannot hold",
                 program, return_code);
        return_code = HIGHEST_EXIT_STATUS;
    }
    step_raise(step, return_code);
}

static bool run_region(struct step *step, struct error *err)
{
    struct region_parm parm;
    struct application application;
    if (!read_parm(step, &parm, err) || !application_load(&application, step, parm.program, err))
        return false;
    struct batch_region region = {
        .program = parm.program,
        .dli = dli_open(&step->env, step->name[0] != '\0' ? step->name : parm.program, err)};
    if (region.dli == NULL)
        return false;
    dli_claim_sources(region.dli);

    request_restart(region.dli, parm.checkpoint);
    const struct psb *psb = dli_psb(region.dli);
    bool has_io_pcb = psb->is_compatible || text_equal(parm.region, "BMP");
    int return_code = RC_OK;
    bool ok = masks_build(&region.masks, &step->arena, region.dli, has_io_pcb, err) &&
              dd_export_all(step, psb, err) &&
              cobol_start(&region.cobol, step, application.module, err) &&
              application_run(&application, step, &region, &return_code, err) &&
              check_restarted(&region, parm.checkpoint, err) && dli_finish(region.dli, err);
    dli_close(region.dli);
    json_number(&step->statistics, "calls", region.calls);
    if (ok)
        end_with(step, parm.program, return_code);
    else
        step_raise(step, RC_SEVERE);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"STEPLIB", DD_INPUT, "directories with PROGRAM.so and its subprograms"},
    {"IMS", DD_INPUT, "directories of PSB and DBD source"},
    {"IEFRDER", DD_OUTPUT, "the log"},
    {"IEFRDER2", DD_OUTPUT, "a second copy of the log"},
    {"IMSLOGR", DD_INPUT, "for a restart, the log of the run that failed"},
    {"DFSURCDS", DD_INPUT, "for a load, the control data set from dfsurpr0"},
    {"DFSURWF1", DD_OUTPUT, "for a load, the work file for dfsurg10"},
    {"SYSIN", DD_INPUT, "the program's standard input; any other DD reaches it as DD_name"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"checkpoint", "ID", "have XRST restart from this checkpoint, or from the LAST"},
    {0},
};

static const struct program DFSRRC00 = {
    .name = "dfsrrc00",
    .summary = "run a COBOL or C program that makes DL/I calls, or a utility",
    .dds = DDS,
    .options = OPTIONS,
    .return_codes = "the program's own; 16 if it could not run or was backed out",
    .example = "dfsrrc00 --parm 'DLI,PAYROLL,PAYPSB' STEPLIB=lib IEFRDER=pay.log",
    .failure_code = RC_SEVERE,
    .hosts_application = true,
    .run = run_region,
};

int main(int argc, char **argv)
{
    utility_take_over(argv);
    return step_main(&DFSRRC00, argc, argv);
}
