#include "new_log.h"

#include "base/text.h"
#include "dd/work_files.h"
#include "sort/sort.h"
#include "step/step.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/*
 * A transaction is copied only if it committed, and did so no earlier than the purge time. Its
 * COMMIT record tells both, but comes last. So the records pass through a sort whose key is the
 * transaction's number and then a byte that puts the COMMIT first.
 */
enum { KEY_IS_BODY = 6, KEY_SIZE = 7 };

struct new_log {
    const struct request *request;
    struct sort *sort;
    uint64_t transaction;
    bool is_kept[UINT16_MAX + 1]; /* by the number of a data set */
    uint8_t encoded[LOG_MOST_RECORD];
    struct frame_writer writer;
    struct log_record commit; /* of the transaction being written; of kind 0 if it has none */
    bool owes_commit;         /* some of that transaction's records have been written */
    uint64_t commits;
};

struct new_log *new_log_open(const struct request *request, struct error *err)
{
    struct new_log *log = allocate(sizeof *log, err);
    if (log == NULL)
        return NULL;
    log->request = request;
    log->sort = dd_open_sort(&request->step->dds, request->step->env.memory / 4, err);
    if (log->sort != NULL)
        return log;
    free(log);
    return NULL;
}

bool new_log_add(struct new_log *log, const struct log_record *record, struct error *err)
{
    uint64_t transaction = log->transaction;
    log->transaction += record->kind == 0 || record->kind == LOG_COMMIT;
    if (record->kind == LOG_DATA_SET)
        log->is_kept[record->set] =
            request_select(log->request, record->name, record->dd)->fate == FATE_COPIED;
    if (record->kind != LOG_COMMIT &&
        !((record->kind == LOG_DATA_SET || record->kind == LOG_CHANGE) &&
          log->is_kept[record->set]))
        return true;
    size_t length = log_encode(record, log->encoded);
    uint8_t *room = sort_add(log->sort, KEY_SIZE, length, err);
    if (room == NULL)
        return false;
    put48(room, transaction);
    room[KEY_IS_BODY] = record->kind != LOG_COMMIT;
    memcpy(room + KEY_SIZE, log->encoded, length);
    return true;
}

static bool put(struct new_log *log, const struct log_record *record, struct error *err)
{
    return frame_put(&log->writer, log->encoded, log_encode(record, log->encoded), err);
}

static bool end_transaction(struct new_log *log, struct error *err)
{
    bool ok = !log->owes_commit || put(log, &log->commit, err);
    log->commits += log->owes_commit;
    log->owes_commit = false;
    log->commit.kind = 0;
    return ok;
}

static bool write_record(struct new_log *log, const struct sort_record *sorted, struct error *err)
{
    struct log_record record;
    if (get48(sorted->key) != log->transaction && !end_transaction(log, err))
        return false;
    log->transaction = get48(sorted->key);
    (void)log_decode(sorted->data, sorted->data_length, &record);
    if (record.kind == LOG_COMMIT) {
        log->commit = record;
        return true;
    }
    if (record.kind == LOG_DATA_SET)
        log->is_kept[record.set] =
            log->commit.time >= request_select(log->request, record.name, record.dd)->purge_time;
    if (log->commit.kind == 0 || !log->is_kept[record.set])
        return true;
    log->owes_commit = true;
    return put(log, &record, err);
}

bool new_log_write(struct new_log *log, const struct file *file, struct error *err)
{
    struct step *step = log->request->step;
    /* The new log has only a part of each run, so it is marked as one that cannot be backed out. */
    const struct log_record start = {
        .kind = LOG_START, .time = clock_now(), .name = "DFSUCUM0", .is_backout = true};
    struct sort_record sorted = {0};
    bool ok = frame_writer_open(&log->writer, file, &LOG_FORMAT, step->env.memory, err) &&
              put(log, &start, err);
    do
        ok = ok && sort_next(log->sort, &sorted, err) &&
             (sorted.key == NULL || write_record(log, &sorted, err));
    while (ok && sorted.key != NULL);
    ok = ok && end_transaction(log, err) && frame_end(&log->writer, FRAME_PLAIN, err) &&
         frame_writer_finish(&log->writer, err);
    if (ok)
        step_say(step, MSG_ACCUMULATION_NOTE, "%s has the changes of %" PRIu64 " commit%s",
                 file->label, log->commits, plural(log->commits));
    return ok;
}

void new_log_close(struct new_log *log)
{
    if (log == NULL)
        return;
    frame_writer_close(&log->writer);
    sort_close(log->sort);
    free(log);
}
