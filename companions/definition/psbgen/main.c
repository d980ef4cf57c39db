/*
 * psbgen: checks PSB sources, by themselves and against their DBDs.
 *
 * It generates nothing, since every program compiles PSB source when it needs it. outline.c prints
 * each PSB. A database PCB is checked by building its view (schema/view.h), as DL/I does when it
 * opens the PSB. A PCB whose DBD is not at hand is reported as unchecked, which is not an error.
 */
#include "base/text.h"
#include "outline.h"
#include "schema/psb_compile.h"
#include "schema/view.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/program.h"
#include "step/reports/sources.h"
#include "step/step.h"

#include <stdlib.h>
#include <string.h>

static bool is_indexed_by(const struct dbd *dbd, const char *name)
{
    for (size_t i = 0; i < dbd->segment_count; i++)
        for (const struct dbd_lchild *lchild = dbd->segments[i]->lchildren; lchild != NULL;
             lchild = lchild->next)
            if (lchild->xdfld != NULL && text_equal(lchild->child.database, name))
                return true;
    return false;
}

static bool check_indices(const struct view_segment *segment, struct error *err)
{
    const struct psb_segment *coded = segment->sensitivity;
    for (const char *at = coded->indices; *at != '\0'; at += strspn(at, " ")) {
        char name[NAME_SIZE];
        size_t length = strcspn(at, " ");
        text_copy(name, length + 1, at);
        if (!is_indexed_by(segment->dbd, name) &&
            (segment->destination == NULL || !is_indexed_by(segment->destination_dbd, name)))
            return fail_at(err, coded->place, MSG_PSB_ERROR,
                           "INDICES names %s, which is not a secondary index of %s", name,
                           segment->dbd->name);
        at += length;
    }
    return true;
}

static bool fits_database(struct step *step, struct library *library, const struct psb_pcb *pcb,
                          const struct dbd *dbd, struct error *err)
{
    if (pcb->type == PCB_GSAM)
        return dbd->access == ACCESS_GSAM ||
               fail_at(err, pcb->place, MSG_PSB_ERROR,
                       "%s does not have ACCESS=GSAM, so its PCB needs TYPE=DB", dbd->name);
    struct view view;
    bool ok = view_build(&view, library, pcb, &step->arena, err);
    for (size_t i = 0; ok && i < view.count; i++)
        ok = check_indices(&view.segments[i], err);
    return ok;
}

static void check_pcb(struct step *step, struct library *library, const struct psb_pcb *pcb,
                      struct diagnostics *diagnostics)
{
    struct error fault;
    const struct dbd *dbd = library_require_dbd(library, pcb->database, &fault);
    if (dbd != NULL && fits_database(step, library, pcb, dbd, &fault))
        return;
    if (fault.id == MSG_DBD_NOT_FOUND || fault.id == MSG_DD_MISSING)
        diagnose(diagnostics, pcb->place, MSG_DBD_NOT_AT_HAND,
                 "the PCB on %s is unchecked, as a DBD is not at hand: %s" HINT
                 "name a directory that holds it as IMS=",
                 pcb->database, fault.id == MSG_DD_MISSING ? "there is no IMS DD" : fault.text);
    else
        diagnostics_add(diagnostics, &fault);
}

/* A source with errors is reported; the others are still checked. */
static bool check_file(struct step *step, struct library *library, const char *file,
                       struct error *err)
{
    struct dd_value source;
    struct diagnostics *diagnostics = diagnostics_open_file(step, file, &source, err);
    if (diagnostics == NULL)
        return false;
    const struct psb *psb = psb_compile(&step->dds, &step->sink, &source, diagnostics);
    if (psb != NULL)
        print_outline(step, psb);
    for (size_t i = 0; psb != NULL && i < psb->pcb_count; i++)
        if (psb->pcbs[i].type != PCB_ALTERNATE)
            check_pcb(step, library, &psb->pcbs[i], diagnostics);
    diagnostics_report(step, diagnostics, &source);
    listing_print(&step->listing, "\n");
    free(diagnostics);
    return true;
}

static bool check_sources(struct step *step, struct error *err)
{
    struct library *library = library_open(&step->dds, &step->sink, err);
    bool ok = library != NULL;
    json_begin_array(&step->statistics, "psbs");
    for (size_t i = 0; ok && i < step->file_count; i++)
        ok = check_file(step, library, step->files[i], err);
    json_end(&step->statistics);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of the DBDs and COPY members (optional)"},
    {0},
};

static const struct program PSBGEN = {
    .name = "psbgen",
    .summary = "check PSB sources and show their PCBs",
    .operands = OPERANDS_FILES,
    .dds = DDS,
    .return_codes = "0 sound, 4 warnings, 8 errors, 16 bad command line",
    .example = "psbgen LENDING.psb IMS=definitions",
    .failure_code = RC_ERROR,
    .run = check_sources,
};

int main(int argc, char **argv)
{
    return step_main(&PSBGEN, argc, argv);
}
