/*
 * DFSURGS0, Database Scan: work records for the databases that are related to a reloaded one.
 *
 * Such a database keeps its addresses, but its logical pointers have to be set again. So it is read
 * once, and the extractor writes the same records to DFSURWF1 as a load would; reorg/resolver.h
 * explains what becomes of them. No database is changed. request.c reads the statements, and
 * restart.c keeps the work file and its checkpoints.
 */
#include "base/text.h"
#include "database/database.h"
#include "reorg/extractor.h"
#include "restart.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/program.h"
#include "step/step.h"
#include "store/hd/cursor.h"

#include <inttypes.h>
#include <stdlib.h>

struct scan {
    struct step *step;
    struct library *library;
    struct request request;
    struct work_file work;
};

/* A checkpoint is taken only before a root, where a cursor can resume. */
static bool copy_records(struct scan *scan, struct cursor *cursor, struct extractor *extractor,
                         struct error *err)
{
    struct position *position = &scan->work.position;
    uint64_t before = position->records;
    for (uint64_t count = 1;; count++) {
        struct segment segment;
        if (!cursor_next(cursor, &segment, err))
            return false;
        uint64_t records = before + extractor_count(extractor);
        if (segment.type == NULL) {
            position->records = records;
            return true;
        }
        if (scan->request.interval != 0 && segment.type->parent == NULL &&
            records - position->records >= scan->request.interval) {
            position->records = records;
            position->next_anchor = cursor->next_anchor;
            position->next_root = segment.addresses.own;
            if (!work_file_checkpoint(scan->step, &scan->work, err))
                return false;
        }
        if (!extractor_add(extractor, &segment, segment.addresses.own, err))
            return false;
        if (count % PROGRESS_INTERVAL == 0)
            listing_progress(&scan->step->listing, "scanning", count,
                             store_header(cursor->store)->segment_count);
    }
}

/* Starts a database, or under RSTRT resumes the one that the checkpoint is in. */
static bool take_position(struct scan *scan, size_t number, struct cursor *cursor,
                          const struct extractor *extractor, struct error *err)
{
    struct position *position = &scan->work.position;
    const struct header *header = store_header(cursor->store);
    if (scan->request.restart == 0 || number > position->database) {
        position->database = (uint16_t)number;
        position->load = header->load;
        position->update_stamp = header->update_stamp;
        return extractor_begin(extractor, header, err);
    }
    cursor_resume(cursor, position->next_anchor, position->next_root);
    return (identity_equal(&position->load, &header->load) &&
            position->update_stamp == header->update_stamp) ||
           fail(err, MSG_RESTART_REFUSED,
                "%s has been reloaded or updated since the checkpoint" HINT
                "scan from the start, without RSTRT",
                header->database);
}

static bool scan_database(struct scan *scan, size_t number, struct error *err)
{
    const struct request *request = &scan->request;
    struct database *database = database_open(&scan->step->env, scan->library,
                                              request->control.databases[number].name, err);
    if (database == NULL)
        return false;
    const struct extraction extraction = {
        &request->control,
        database->dbd,
        &database->store.codepage,
        request->segments != NULL ? buffer_text(&request->segments[number]) : NULL,
        frame_put,
        &scan->work.writer};
    struct extractor *extractor = extractor_open(&scan->step->env, scan->library, &extraction, err);
    struct cursor *cursor = extractor != NULL ? cursor_open(&database->store, err) : NULL;
    bool ok = cursor != NULL && take_position(scan, number, cursor, extractor, err) &&
              copy_records(scan, cursor, extractor, err);
    if (ok)
        step_say(scan->step, MSG_DATABASE_DONE,
                 "DATABASE %s HAS BEEN SUCCESSFULLY SCANNED BY FUNCTION SN", database->dbd->name);
    free(cursor);
    database_close(database);
    return ok;
}

static bool scan_databases(struct step *step, struct error *err)
{
    struct scan scan = {.step = step, .library = library_open(&step->dds, &step->sink, err)};
    bool ok = scan.library != NULL && read_request(step, &scan.request, err) &&
              work_file_open(step, &scan.request, &scan.work, err);
    for (size_t number = scan.work.position.database;
         ok && number < scan.request.control.database_count; number++)
        ok = !request_scans(&scan.request, number) || scan_database(&scan, number, err);
    ok = ok && frame_writer_finish(&scan.work.writer, err) &&
         publication_commit(&scan.work.publication, err);
    if (ok) {
        uint64_t records = scan.work.position.records;
        json_number(&step->statistics, "work_records", records);
        step_say(step, MSG_RESOLUTION_NOTE, "DFSURWF1 has %" PRIu64 " record%s", records,
                 plural(records));
    }
    work_file_close(&scan.work);
    request_free(&scan.request);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"DFSURCDS", DD_INPUT, "the control data set from dfsurpr0"},
    {"(DD1)", DD_INPUT, "each data set of the scanned databases"},
    {"DFSURWF1", DD_OUTPUT, "the work file for dfsurg10"},
    {"DFSURSRT", DD_INPUT, "the work file of the run to restart (with RSTRT)"},
    {"SYSIN", DD_INPUT, "statements (optional)"},
    {0},
};

static const struct program DFSURGS0 = {
    .name = "dfsurgs0",
    .summary = "scan the databases that are related to a reloaded one",
    .title = "DATABASE SCAN",
    .function = "SN",
    .dds = DDS,
    .statements = "  DBS=database,segment   scan only these, not the whole scan list\n"
                  "  CHKPT=n                take a checkpoint after about every n records\n"
                  "  RSTRT=n                carry on from checkpoint n of DFSURSRT\n",
    .return_codes = "0 scanned, 8 failed",
    .example = "dfsurgs0 DFSURCDS=cds DFSURWF1=scan.wf1",
    .failure_code = RC_ERROR,
    .run = scan_databases,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURGS0, argc, argv);
}
