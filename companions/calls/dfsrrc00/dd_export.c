#include "dd_export.h"

#include "base/text.h"
#include "dd/claim.h"
#include "io/publish.h"
#include "schema/library.h"
#include "step/dds.h"

#include <stdlib.h>

/* Whether a GSAM PCB uses the DD. A DBD that cannot be read is passed over. */
static bool serves_gsam(struct step *step, const struct psb *psb, const char *name)
{
    struct error unused;
    struct library *library = library_open(&step->dds, &step->sink, &unused);
    for (size_t i = 0; library != NULL && i < psb->pcb_count; i++) {
        const struct dbd *dbd = psb->pcbs[i].type == PCB_GSAM
                                    ? library_require_dbd(library, psb->pcbs[i].database, &unused)
                                    : NULL;
        if (dbd != NULL && dbd->data_set_count > 0 &&
            (text_equal(dbd->data_sets[0].dd, name) ||
             text_equal(dbd->data_sets[0].second_dd, name)))
            return true;
    }
    return false;
}

/* NULL if no one path stands for the DD. */
static const char *path_for_program(const struct dd *dd)
{
    /* The step replaces SYSPRINT's file at its end, and the program's lines would go with it. */
    if (text_equal(dd->name, "SYSPRINT") && !dd_is_dummy(dd))
        return "/dev/stdout";
    if (dd->count > 1)
        return NULL;
    if (dd->values[0].kind != DD_STANDARD)
        return dd->values[0].kind == DD_DUMMY ? "/dev/null" : dd->values[0].path;
    if (text_equal(dd->name, "SYSIN"))
        return "/dev/stdin";
    return text_equal(dd->name, "SYSOUT") ? "/dev/stdout" : NULL;
}

static bool export_dd(struct step *step, const struct psb *psb, const struct dd *dd,
                      struct error *err)
{
    const char *path = path_for_program(dd);
    if (path != NULL) {
        char variable[sizeof "DD_" + NAME_LENGTH] = "";
        text_append(variable, sizeof variable, "DD_%s", dd->name);
        /* The program will open the file by itself. A live job's change to it is not waited for. */
        return (published_wait(path, path, 0, err) || err->id == MSG_LOCKED) &&
               (setenv(variable, path, 1) == 0 || system_failure(err, "set", variable));
    }
    if (!dd->is_argument || (dd_is_known(step, dd->name) && !text_equal(dd->name, "SYSIN")) ||
        serves_gsam(step, psb, dd->name))
        return true;
    if (dd->count > 1)
        return fail(err, MSG_USAGE,
                    "%s is given %zu times, but the program can open only one file for it" HINT
                    "join the files first; only GSAM reads a concatenation",
                    dd->name, dd->count);
    return fail(err, MSG_USAGE,
                "%s=- does not tell the program which stream to open" HINT
                "give /dev/stdin or /dev/stdout",
                dd->name);
}

/* ACCEPT reads SYSIN on z/OS, and standard input here. */
static bool redirect_input(struct step *step, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find(&step->dds, "SYSIN", &dd, err))
        return false;
    if (dd == NULL || dd->values[0].kind == DD_STANDARD)
        return true;
    const char *label = dd->values[0].label;
    struct file file = {0};
    bool ok = claim_value(&step->dds, &(struct dd_value){DD_STANDARD, NULL, label}, CLAIM_INPUT,
                          err) != NULL &&
              file_open(&file, path_for_program(dd), FILE_READ, label, err) &&
              file_become_standard_input(&file, err);
    file_close(&file);
    return ok;
}

bool dd_export_all(struct step *step, const struct psb *psb, struct error *err)
{
    for (const struct dd *given = step->dds.first; given != NULL; given = given->next) {
        const struct dd *dd = NULL;
        bool is_resolved = dd_find(&step->dds, given->name, &dd, err);
        /* A variable may be meant for another step, so its faults are not ours. */
        if (is_resolved ? !export_dd(step, psb, dd, err) : given->is_argument)
            return false;
    }
    return redirect_input(step, err);
}
