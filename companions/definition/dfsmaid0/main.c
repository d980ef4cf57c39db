/*
 * DFSMAID0, HALDB Migration Aid: proposes the key ranges of partitions, and gives their sizes.
 *
 * statements.c reads which analysis is wanted. survey.c reads the whole database, and counts the
 * segments and bytes under each root key. proposal.c assigns those counts to partitions, sizes.c
 * converts them to the bytes that they would take in a HALDB, and report.c prints the result. The
 * sizes use IBM's segment prefixes, not ours, and leave out free space. The database is only read.
 */
#include "base/text.h"
#include "report.h"
#include "sort/sort.h"
#include "survey.h"

enum { RC_FAILED = 12 };

static bool check_database(const struct dbd *dbd, struct error *err)
{
    if (text_find_word("HDAM HIDAM HISAM SHISAM PHDAM PHIDAM", access_name(dbd->access)) < 0)
        return fail(err, MSG_ANALYSIS_REFUSED,
                    "%s has ACCESS=%s" HINT
                    "name an HDAM, HIDAM, HISAM or SHISAM database, a HALDB or a partition",
                    dbd->name, access_name(dbd->access));
    return dbd->by_code[1]->key != NULL || fail(err, MSG_ANALYSIS_REFUSED,
                                                "the root of %s has no key to divide it by" HINT
                                                "give %s a sequence field, and reload",
                                                dbd->name, dbd->by_code[1]->name);
}

static bool analyze(struct step *step, struct error *err)
{
    struct request request;
    struct part_list parts;
    struct library *library = library_open(&step->dds, &step->sink, err);
    if (library == NULL || !read_request(step, &request, err) ||
        !parts_read(&step->env, library, request.name, &parts, err) ||
        !check_database(parts.dbd, err))
        return false;

    struct proposal proposal = {.step = step, .request = &request, .dbd = parts.dbd};
    bool ok = measure_roots(&parts, &proposal, err) && proposal_finish(&proposal, err);
    sort_close(proposal.sort);
    if (ok)
        report_proposal(&proposal);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "statements"},
    {0},
};

static const struct program DFSMAID0 = {
    .name = "dfsmaid0",
    .summary = "propose the key ranges of HALDB partitions",
    .title = "HALDB MIGRATION AID",
    .operands = OPERANDS_OPTIONAL_NAME,
    .dds = DDS,
    .statements = "  KR=C'key' | KR=X'hex'   size the partitions that these high keys give\n"
                  "  MAX=bytes               fill each partition up to this size\n"
                  "  NBR=n                   make n partitions of about equal size\n"
                  "  DBNAME=name             the database, in place of NAME\n",
    .return_codes = "0 done, 12 failed",
    .example = "echo NBR=8 | dfsmaid0 CLAIMS",
    .failure_code = RC_FAILED,
    .run = analyze,
};

int main(int argc, char **argv)
{
    return step_main(&DFSMAID0, argc, argv);
}
