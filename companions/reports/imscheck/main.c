/*
 * imscheck: the pointer checker.
 *
 * The library's checker (database/check/check.h) does the work, on one part of the database at a
 * time, and nothing is changed. Damage is no failure of the step: it is reported, counted, and
 * gives RC 8. The pointers between the partitions of a HALDB and its relatives or indexes are
 * checked last, and only if every partition is sound. report.c prints the totals.
 */
#include "database/parts.h"
#include "report.h"
#include "schema/relations.h"
#include "step/program.h"
#include "step/step.h"

enum { DEFAULT_MOST_LISTED = 100 };

/* An index is checked against its source segments, so its name stands for their database. */
static const char *find_database(struct step *step, struct library *library, struct error *err)
{
    const struct dbd *dbd = definition_require_dbd(&step->env, library, step->name, err);
    if (dbd == NULL || !access_is_index(dbd->access) || dbd->range != NULL)
        return dbd != NULL ? step->name : NULL;
    const char *name = dbd_index_segment(dbd, step->name)->lchildren->child.database;
    step_say(step, MSG_CHECK_RESULT, "%s is an index of %s, and is checked with it", step->name,
             name);
    return name;
}

/* An area or partition that cannot be opened is a finding, and the others are still checked. */
static bool check_part(struct step *step, struct check *check, const struct part_list *parts,
                       size_t part, struct summary *summary, struct error *err)
{
    check->database = parts_open(parts, part, err);
    if (check->database == NULL && parts->is_divided &&
        (is_fault_of_files(err) || err->id == MSG_PARTITION_UNUSABLE)) {
        step_report(step, err);
        check->findings++;
        return true;
    }
    if (check->database == NULL) {
        step_raise(step, is_fault_of_files(err) ? RC_ERROR : RC_SEVERE);
        return false;
    }
    if (check->database->has_gap)
        step_raise(step, RC_WARNING);
    bool ok = check_database(check, err) && summary_add(summary, check, err);
    const struct dbd *dbd = parts->dbd;
    bool has_pointers = access_is_partitioned(dbd->access) &&
                        (dbd->access == ACCESS_PSINDEX || dbd_has_relationships(dbd) ||
                         dbd_has_secondary_indexes(dbd));
    if (has_pointers && dbd->range != NULL)
        step_say(step, MSG_CHECK_RESULT,
                 "pointers between partitions are checked with the whole HALDB, %s", dbd->master);
    else if (ok && has_pointers && part + 1 == parts->count && check->findings == 0)
        ok = check_indirect(check, dbd, err);
    database_close(check->database);
    return ok;
}

static bool run_check(struct step *step, struct error *err)
{
    struct check check = {.most_listed = DEFAULT_MOST_LISTED};
    struct library *library = step_option_number(step, "max-findings", 1, &check.most_listed, err)
                                  ? library_open(&step->dds, &step->sink, err)
                                  : NULL;
    const char *name = library != NULL ? find_database(step, library, err) : NULL;
    struct part_list parts;
    if (name == NULL || !parts_read(&step->env, library, name, &parts, err))
        return false;
    struct summary summary = {.dbd = parts.dbd};
    check.library = library;
    for (size_t part = 0; part < parts.count; part++)
        if (!check_part(step, &check, &parts, part, &summary, err))
            return false;
    report_check(step, &check, &summary);
    step_raise(step, check.findings > 0 ? RC_ERROR : check.is_incomplete ? RC_WARNING : RC_OK);
    return true;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"(DD1)", DD_INPUT, "each data set of the database, its indexes and its related databases"},
    {"STEPLIB", DD_INPUT, "directories of exit routines (optional)"},
    {"SORTWKnn", DD_INPUT, "directories for the sort's work files (optional)"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"max-findings", "N", "list at most N findings, and count the rest (default 100)"},
    {0},
};

static const struct program IMSCHECK = {
    .name = "imscheck",
    .summary = "check every block and pointer of a database",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .return_codes = "0 sound, 4 partly unchecked or out of date, 8 damaged, 16 could not check",
    .example = "IMS_HOME=/srv/ims imscheck LIBRARY --quiet",
    .failure_code = RC_SEVERE,
    .run = run_check,
};

int main(int argc, char **argv)
{
    return step_main(&IMSCHECK, argc, argv);
}
