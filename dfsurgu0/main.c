/* DFSURGU0, HD Reorganization Unload: writes a database's segments to a sequential file. */
#include "account.h"
#include "copying.h"
#include "database/relations/pairing.h"
#include "dataset/unload_format.h"
#include "recon/partitions.h"
#include "report.h"
#include "restart.h"
#include "statements.h"

#include <stdlib.h>

static void warn_if_unresolved(struct step *step, const struct database *database)
{
    struct error warning;
    if (pairing_check_resolved(database, &warning))
        return;
    step_say(step, MSG_RESOLUTION_WARNING,
             "%s" HINT "this unload has no logical pointers, so reload it under DBIL",
             warning.text);
    step_raise(step, RC_WARNING);
}

/* Comes once the first part is open. */
static bool start(struct unload *unload, const struct part_list *parts, struct error *err)
{
    const struct request *request = &unload->request;
    const struct set_layout *first = &unload->database->store.layout.sets[0];
    unload->written = parts->dbd;
    unload->copies.keeps_digest =
        dbrc_registry(&unload->step->dbrc, first->database, first->dd) != NULL;
    if (request->migrates || (request->unloads_indexes && !dbd_is_master(parts->dbd))) {
        unload->migration = migration_open(unload->database, parts->library, err);
        if (unload->migration == NULL)
            return false;
        unload->written = migration_dbd(unload->migration);
    }
    if (request->unloads_indexes)
        unload->indexes = index_unloads_open(unload->step, parts->library, parts->dbd,
                                             &unload->database->store.codepage, err);
    if (unload->salvage.env == NULL)
        warn_if_unresolved(unload->step, unload->database);

    return (!request->unloads_indexes || unload->indexes != NULL) &&
           start_or_restart(unload, err) &&
           (request->key_length == 0 ||
            outputs_write_mark(&unload->copies, CONTROL_KEY_RANGE, err));
}

static bool open_part(struct unload *unload, const struct part_list *parts, size_t part,
                      struct error *err)
{
    bool has_hierarchy = parts->dbd->access != ACCESS_PSINDEX;
    free(unload->cursor);
    database_close(unload->database);
    unload->database = unload->salvage.env != NULL
                           ? salvage_open(&unload->salvage, parts, part, err)
                           : parts_open(parts, part, err);
    unload->cursor = unload->database != NULL && has_hierarchy
                         ? cursor_open(&unload->database->store, err)
                         : NULL;
    return unload->database != NULL && (!has_hierarchy || unload->cursor != NULL);
}

static bool is_detailed(const struct unload *unload, const struct part_list *parts)
{
    return access_is_partitioned(parts->dbd->access) && !unload->request.is_summarized;
}

/* A salvage goes on with the other parts, and so does any unload after a new partition, unless
 * there is nothing at all. */
static bool give_up_part(struct unload *unload, const struct part_list *parts, size_t part,
                         struct error *err)
{
    if (err->id == MSG_NOT_LOADED &&
        partition_is_new(&unload->step->dbrc, parts_name(parts, part)) &&
        ++unload->parts_lost < unload->part_count) {
        step_say(unload->step, MSG_PARTITION_NOTE,
                 "partition %s has no files yet, and so no segments", parts_name(parts, part));
        return true;
    }
    if (unload->salvage.env == NULL ||
        !(is_damage(err) || err->id == MSG_NOT_LOADED || err->id == MSG_FORMAT_FOREIGN) ||
        ++unload->parts_lost >= unload->part_count)
        return false;
    error_locate(err, "%s %s is lost whole",
                 parts->dbd->access == ACCESS_DEDB ? "area" : "partition", parts_name(parts, part));
    salvage_note_loss(&unload->salvage, err);
    return true;
}

static bool check_salvage(struct unload *unload, const struct dbd *dbd, struct error *err)
{
    unload->salvage.env = step_option(unload->step, "salvage") != NULL ? &unload->step->env : NULL;
    return unload->salvage.env == NULL ||
           !(unload->request.migrates || unload->request.unloads_indexes ||
             access_is_index(dbd->access)) ||
           fail(err, MSG_USAGE,
                "--salvage is neither for an index nor for a migration" HINT
                "salvage the database and reload it, and rebuild or migrate from that");
}

static bool unload_part(struct unload *unload, const struct part_list *parts, size_t part,
                        struct error *err)
{
    uint64_t earlier = unload->tally.total;
    struct tally own;
    report_begin_part(&unload->tally, &own);
    if (!open_part(unload, parts, part, err)) {
        report_end_part(&unload->tally, &own);
        return give_up_part(unload, parts, part, err);
    }
    if (unload->written == NULL && !start(unload, parts, err))
        return false;
    const struct dbd *dbd = unload->database->dbd;
    if (!account_for_part(unload, err) || !copy_part(unload, earlier, err))
        return false;
    report_end_part(&unload->tally, &own);
    if (is_detailed(unload, parts))
        report_partition(unload->step, unload->written, dbd->name, &own);
    return true;
}

static bool unload_database(struct step *step, struct error *err)
{
    struct unload unload = {.step = step};

    struct part_list parts;
    size_t first = 0;
    size_t end = 0;
    struct library *library =
        read_statements(step, &unload.request, err) && outputs_find(step, &unload.copies, err)
            ? library_open(&step->dds, &step->sink, err)
            : NULL;
    if (library == NULL || !parts_read(&step->env, library, step->name, &parts, err) ||
        !check_request(&unload.request, &parts, &first, &end, err) ||
        !check_salvage(&unload, parts.dbd, err))
        return false;

    if (end - first == parts.count)
        parts_note_disabled(&parts);
    bool ok = true;
    unload.part_count = end - first;
    if (is_detailed(&unload, &parts))
        json_begin_array(&step->statistics, "partitions");
    for (size_t part = first; ok && part < end; part++)
        ok = unload_part(&unload, &parts, part, err);
    if (is_detailed(&unload, &parts))
        json_end(&step->statistics);
    ok = ok && (unload.indexes == NULL || index_unloads_finish(unload.indexes, err)) &&
         outputs_finish(&unload.copies, unload.written, &unload.tally, err) &&
         account_for_whole(&unload, err) && copies_publish(&unload.copies, err);
    if (ok)
        report_database(step, unload.written, &unload.tally);
    if (ok && unload.salvage.env != NULL)
        salvage_report(&unload.salvage);
    index_unloads_close(unload.indexes);
    migration_close(unload.migration);
    copies_close(&unload.copies);
    free(unload.cursor);
    database_close(unload.database);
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
    .run = unload_database,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURGU0, argc, argv);
}
