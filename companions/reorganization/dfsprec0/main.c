/*
 * DFSPREC0, HALDB Index/ILDS Rebuild: makes a partition's primary index and ILDS afresh.
 *
 * Both can be derived from the data sets that hold the segments, so their old files are never read
 * and may be damaged or missing. This file reads the statement and reports; rebuild.c does the
 * work.
 */
#include "base/text.h"
#include "rebuild.h"
#include "recon/partitions.h"
#include "step/statements.h"

#include <inttypes.h>

enum recovery { RECOVER_INDEX, RECOVER_ILE, RECOVER_ILEF, RECOVER_BOTH, RECOVER_BOTHF };

struct request {
    char partition[NAME_SIZE];
    bool has_recovery;
    enum recovery recovery;
};

static bool read_operand(struct step *step, const struct operand *operand, void *context,
                         struct error *err)
{
    static const char keywords[] = "PARTITION RECOVTYP RECOVERY";
    struct request *request = context;
    char word[NAME_SIZE] = "";
    int keyword = text_find_word(keywords, operand->keyword);
    if (keyword < 0)
        return statement_unknown(step, operand, keywords, err);
    if (keyword == 0 ? request->partition[0] != '\0' : request->has_recovery)
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "%s is given a second time" HINT
                       "give one statement, and run the step once for each partition",
                       operand->keyword);
    if (keyword == 0)
        return value_name(&operand->value, "PARTITION", request->partition, err);
    if (!value_name(&operand->value, operand->keyword, word, err))
        return false;
    int recovery = text_find_word("INDEX ILE ILEF BOTH BOTHF", word);
    if (recovery < 0)
        return fail_at(err, operand->place, MSG_SYNTAX,
                       "%s is not a type of recovery" HINT "give INDEX, ILE, ILEF, BOTH or BOTHF",
                       word);
    request->has_recovery = true;
    request->recovery = (enum recovery)recovery;
    return true;
}

static bool read_request(struct step *step, struct request *request, struct error *err)
{
    return statements_for_each(step, "SYSIN", STATEMENTS_REQUIRED, read_operand, request, err) &&
           ((request->partition[0] != '\0' && request->has_recovery) ||
            fail(err, MSG_SYNTAX, "SYSIN lacks %s" HINT "write PARTITION=name,RECOVTYP=type",
                 request->has_recovery ? "PARTITION" : "RECOVTYP"));
}

static bool choose_targets(struct rebuild *rebuild, struct library *library,
                           const struct request *request, struct error *err)
{
    struct step *step = rebuild->step;
    const struct dbd *dbd = NULL;
    if (recon_require(&step->dbrc, err) == NULL ||
        !partition_find(&step->dbrc, library, request->partition, &dbd, err))
        return false;
    if (dbd == NULL || !text_equal(dbd->master, step->name))
        return fail(err, MSG_PARTITION_UNKNOWN,
                    "SYSIN names %s, which is not a partition of %s" HINT
                    "name the HALDB on the command line; LIST.DB in dspurx00 shows its partitions",
                    request->partition, step->name);
    if (dbd->access == ACCESS_PSINDEX)
        return fail(err, MSG_UNSUPPORTED,
                    "%s is a PSINDEX, which has no primary index and no ILDS" HINT
                    "recover it with dfsurdb0, or load it with dfsurgl0",
                    step->name);
    bool wants_index = request->recovery != RECOVER_ILE && request->recovery != RECOVER_ILEF;
    bool has_index = dbd->access == ACCESS_PHIDAM;
    if (request->recovery == RECOVER_INDEX && !has_index)
        return fail(err, MSG_UNSUPPORTED,
                    "%s is PHDAM, which has no primary index" HINT "give RECOVTYP=ILE for its ILDS",
                    step->name);
    if (wants_index && !has_index)
        step_say(step, MSG_PARTITION_NOTE, "%s is PHDAM, so only the ILDS is rebuilt", step->name);
    rebuild->targets[TARGET_INDEX].is_wanted = wants_index && has_index;
    rebuild->targets[TARGET_LIST].is_wanted = request->recovery != RECOVER_INDEX;
    return true;
}

static void report(const struct rebuild *rebuild, const char *partition)
{
    static const char *const titles[TARGET_COUNT] = {"PRIMARY INDEX", "ILDS"};
    static const char *const keys[TARGET_COUNT] = {"index_entries", "ilds_entries"};
    struct step *step = rebuild->step;
    json_text(&step->statistics, "partition", partition);
    json_number(&step->statistics, "segments", rebuild->segment_count);
    for (size_t kind = 0; kind < TARGET_COUNT; kind++) {
        const struct header *header = &rebuild->targets[kind].tree.header;
        if (!rebuild->targets[kind].is_wanted)
            continue;
        listing_print(&step->listing, "%s %s: %" PRIu64 " ENTRIES INSERTED\n", titles[kind],
                      header->dd, header->tree.entry_count);
        json_number(&step->statistics, keys[kind], header->tree.entry_count);
    }
    step_say(
        step, MSG_RECON_NOTE,
        "RECON has recorded the rebuilt data sets of %s as reorganized; take an image copy of them",
        partition);
    listing_print(&step->listing, "DFS1982I PARTITION %s REBUILT, RETURN CODE 0\n", partition);
}

static bool rebuild_partition(struct step *step, struct error *err)
{
    struct request request = {0};
    struct rebuild rebuild = {.step = step};
    struct library *library = library_open(&step->dds, &step->sink, err);
    bool ok = library != NULL && read_request(step, &request, err) &&
              choose_targets(&rebuild, library, &request, err) &&
              rebuild_run(&rebuild, library, request.partition, err);
    if (ok)
        report(&rebuild, request.partition);
    rebuild_close(&rebuild);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "the statement"},
    {0},
};

static const struct program DFSPREC0 = {
    .name = "dfsprec0",
    .summary = "rebuild the primary index and the ILDS of a HALDB partition",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .statements = "  PARTITION=name,RECOVTYP=INDEX|ILE|ILEF|BOTH|BOTHF\n",
    .return_codes = "0 rebuilt, 8 failed",
    .example = "echo PARTITION=CLAIMS1,RECOVTYP=BOTH | dfsprec0 CLAIMS",
    .failure_code = RC_ERROR,
    .run = rebuild_partition,
};

int main(int argc, char **argv)
{
    return step_main(&DFSPREC0, argc, argv);
}
