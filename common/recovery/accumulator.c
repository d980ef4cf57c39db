#include "recovery/accumulator.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "dd/work_files.h"
#include "recon/history.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A sort record: the stream and the block, then the transaction, the offset and the bytes. */
enum { KEY_BLOCK = 2, KEY_SIZE = 8, DATA_OFFSET = 6, DATA_BYTES = 8 };

struct transaction_range {
    uint64_t first;
    uint64_t last;
};

struct accumulator {
    struct environment *env;
    struct recon *recon; /* or NULL */
    struct accumulator_plan plan;
    struct sort *sort;
    struct change_stream *streams;
    size_t stream_count;
    /* For each data set number in the present input, the index of its stream plus 1; or 0. */
    uint16_t numbered[UINT16_MAX + 1];
    struct buffer logs; /* the identities of the inputs so far */
    struct log_reader reader;
    struct recon_record registered; /* of the present input; its event is 0 if there is none */
    uint64_t transaction;
    struct sort_record ahead;
    bool has_begun;
    struct net_change change;
};

struct accumulator *accumulator_open(struct environment *env, const struct accumulator_plan *plan,
                                     struct error *err)
{
    struct accumulator *accumulator = allocate(sizeof *accumulator, err);
    if (accumulator == NULL)
        return NULL;
    accumulator->env = env;
    accumulator->plan = *plan;
    if (recon_find(env->dbrc, &accumulator->recon, err))
        accumulator->sort = dd_open_sort(env->dds, plan->memory, err);
    if (accumulator->sort != NULL)
        return accumulator;
    free(accumulator);
    return NULL;
}

const struct change_stream *accumulator_find(const struct accumulator *accumulator,
                                             const char *database, const char *dd)
{
    for (size_t i = 0; i < accumulator->stream_count; i++)
        if (text_equal(accumulator->streams[i].dd, dd) &&
            text_equal(accumulator->streams[i].database, database))
            return &accumulator->streams[i];
    return NULL;
}

static struct change_stream *find_stream(struct accumulator *accumulator,
                                         const struct log_record *record, struct error *err)
{
    const struct change_stream *known = accumulator_find(accumulator, record->name, record->dd);
    if (known != NULL)
        return &accumulator->streams[known - accumulator->streams];
    if (accumulator->stream_count == UINT16_MAX) {
        frame_reject(&accumulator->reader.frames, err);
        return NULL;
    }
    struct change_stream *streams = arena_extend(accumulator->env->arena, accumulator->streams,
                                                 accumulator->stream_count, sizeof *streams, err);
    if (streams == NULL)
        return NULL;
    accumulator->streams = streams;
    struct change_stream *stream = &streams[accumulator->stream_count++];
    text_copy(stream->database, sizeof stream->database, record->name);
    text_copy(stream->dd, sizeof stream->dd, record->dd);
    if (!accumulator->plan.selector(accumulator->plan.context, stream, err))
        return NULL;
    stream->last = stream->base;
    return stream;
}

static bool accept(struct accumulator *accumulator, struct change_stream *stream,
                   const struct data_state *after, uint64_t time, struct error *err)
{
    if (stream->transactions++ == 0)
        stream->first = stream->pending;
    stream->last = *after;
    stream->last_time = time;
    stream->block_size = stream->pending_size;
    struct transaction_range *ranges = (struct transaction_range *)(void *)stream->accepted.bytes;
    size_t count = stream->accepted.length / sizeof *ranges;
    if (count > 0 && ranges[count - 1].last + 1 == accumulator->transaction)
        ranges[count - 1].last++;
    else
        buffer_add(&stream->accepted,
                   &(struct transaction_range){accumulator->transaction, accumulator->transaction},
                   sizeof *ranges);
    return buffer_check(&stream->accepted, err);
}

static bool break_in_sequence(const struct accumulator *accumulator,
                              const struct change_stream *stream, struct error *err)
{
    const char *label = accumulator->reader.frames.label;
    uint64_t from = stream->pending.update_count;
    uint64_t reached = stream->last.update_count;
    if (!identity_equal(&stream->pending.load, &stream->last.load))
        return fail(err, MSG_LOG_SEQUENCE,
                    "%s changes another load of %s of %s, from before or after a reorganization",
                    label, stream->dd, stream->database);
    if (from == reached)
        return fail(err, MSG_LOG_SEQUENCE,
                    "%s does not go on from this state of %s of %s: a recovery to an earlier time "
                    "lies between",
                    label, stream->dd, stream->database);
    return fail(err, MSG_LOG_SEQUENCE,
                "%s starts from update %" PRIu64
                " of %s of %s, but what comes before it ends at update %" PRIu64 ": %s",
                label, from, stream->dd, stream->database, reached,
                from > reached ? "a log before it is missing, or comes too late"
                               : "it is repeated, or out of order");
}

static bool is_in_accumulation(const struct accumulator *accumulator)
{
    return accumulator->reader.format == &ACCUMULATION_FORMAT;
}

static bool takes_changes(const struct accumulator *accumulator, const struct change_stream *stream)
{
    return stream->is_wanted && (!stream->skips_logs || is_in_accumulation(accumulator));
}

/*
 * The event that places the present input in a data set's history. For a log that is its ALLOC
 * event. If that record has been deleted along with an old copy, the log's own event serves, which
 * is earlier.
 */
static uint64_t find_event(const struct accumulator *accumulator,
                           const struct change_stream *stream)
{
    uint64_t event = accumulator->registered.key.event;
    struct recon_record allocation;
    if (event != 0 && !is_in_accumulation(accumulator))
        for (struct recon_scan scan = recon_scan(&accumulator->recon->catalog, RECON_ALLOCATION,
                                                 stream->database, stream->dd);
             recon_next(&scan, &allocation);)
            if (allocation.link == event)
                return allocation.key.event;
    return event;
}

/* Whether RECON shows that a commit is already in the base, or that a rewind has undone it. */
static bool is_void_in_recon(const struct accumulator *accumulator,
                             const struct change_stream *stream, uint64_t time)
{
    struct recon_record commit = {.key = recon_key(RECON_ALLOCATION, stream->database, stream->dd),
                                  .time = time};
    commit.key.event = stream->event;
    if (stream->event != 0)
        commit.state = stream->pending;
    return (stream->event != 0 && stream->event <= stream->floor) ||
           (accumulator->recon != NULL &&
            recovery_has_undone(&accumulator->recon->catalog, &commit, accumulator->plan.until));
}

/*
 * Accepts, skips or refuses the transaction that leads from the stream's pending state to `after`.
 */
static bool judge_transaction(struct accumulator *accumulator, struct change_stream *stream,
                              const struct data_state *after, uint64_t time, struct error *err)
{
    bool is_accumulated = is_in_accumulation(accumulator);
    bool is_same_load = identity_equal(&stream->pending.load, &stream->last.load);
    stream->is_pending = false;
    if (time > accumulator->plan.until && is_accumulated)
        return fail(err, MSG_LOG_SEQUENCE,
                    "%s has changes to %s up to %s, past the time to recover to" HINT
                    "use an earlier accumulation, or the logs alone",
                    accumulator->reader.frames.label, stream->dd, timestamp_format(time).text);
    stream->was_cut_off = stream->was_cut_off || time > accumulator->plan.until;
    if (stream->was_cut_off || time < stream->purge_time ||
        is_void_in_recon(accumulator, stream, time))
        return true;
    if (stream->has_base && identity_equal(&after->load, &stream->base.load) &&
        after->update_count <= stream->base.update_count)
        return true;

    if (stream->follows_reloads && !is_same_load && time >= stream->last_time) {
        stream->transactions = 0;
        stream->has_base = false;
        buffer_truncate(&stream->accepted, 0);
    }
    bool is_first = stream->transactions == 0;
    /*
     * An accumulation may start before the base. It has the final value of each byte that it
     * changes, so it gives the right result from any state along its way.
     */
    bool spans_base = is_accumulated && is_first && is_same_load &&
                      stream->pending.update_count < stream->base.update_count;
    if (!(is_first && !stream->has_base) && !spans_base &&
        !data_state_equal(&stream->pending, &stream->last))
        return break_in_sequence(accumulator, stream, err);
    return accept(accumulator, stream, after, time, err);
}

static bool begin_data_set(struct accumulator *accumulator, const struct log_record *record,
                           struct error *err)
{
    struct change_stream *stream = find_stream(accumulator, record, err);
    if (stream == NULL)
        return false;
    accumulator->numbered[record->set] = (uint16_t)(stream - accumulator->streams + 1);
    stream->is_pending = takes_changes(accumulator, stream);
    if (stream->is_pending && stream->input != accumulator->logs.length) {
        stream->input = accumulator->logs.length;
        stream->event = find_event(accumulator, stream);
    }
    stream->pending = record->before;
    stream->pending_size = record->block_size;
    if (record->kind == LOG_DATA_SET)
        return true;
    accumulator->transaction++;
    return !stream->is_pending ||
           judge_transaction(accumulator, stream, &record->after, record->time, err);
}

static bool add_change(struct accumulator *accumulator, const struct log_record *record,
                       struct error *err)
{
    size_t number = accumulator->numbered[record->set];
    if (number == 0 ||
        record->offset + record->length > accumulator->streams[number - 1].pending_size)
        return frame_reject(&accumulator->reader.frames, err);
    if (!takes_changes(accumulator, &accumulator->streams[number - 1]))
        return true;
    uint8_t *room = sort_add(accumulator->sort, KEY_SIZE, DATA_BYTES + record->length, err);
    if (room == NULL)
        return false;
    put16(room, number - 1);
    put48(room + KEY_BLOCK, record->block);
    put48(room + KEY_SIZE, accumulator->transaction);
    put16(room + KEY_SIZE + DATA_OFFSET, record->offset);
    memcpy(room + KEY_SIZE + DATA_BYTES, record->bytes, record->length);
    return true;
}

/* `commit` is NULL for a transaction that never ended. */
static bool end_transaction(struct accumulator *accumulator, const struct log_record *commit,
                            struct error *err)
{
    for (struct change_stream *stream = accumulator->streams;
         stream < accumulator->streams + accumulator->stream_count; stream++) {
        if (stream->is_pending && commit != NULL &&
            !judge_transaction(accumulator, stream,
                               &(struct data_state){stream->pending.load,
                                                    stream->pending.update_count + 1,
                                                    commit->after.update_stamp},
                               commit->time, err))
            return false;
        stream->is_pending = false;
    }
    accumulator->transaction++;
    return true;
}

static bool note_torn_tail(const struct accumulator *accumulator, struct error *err)
{
    const struct frame_reader *frames = &accumulator->reader.frames;
    bool was_closed = accumulator->registered.end_time != 0;
    if (was_closed && accumulator->plan.needs_whole_logs)
        return fail(err, MSG_LOG_DAMAGED,
                    "%s was closed, but now lacks its end" HINT
                    "use its second copy, or take new image copies",
                    frames->label);
    sink_say(accumulator->env->sink, was_closed ? MSG_LOG_SHORT : MSG_LOG_TORN,
             "%s %s, so it counts up to its last whole commit", frames->label,
             was_closed ? "was closed, but now lacks its end" : "has a torn tail");
    if (was_closed)
        sink_degrade(accumulator->env->sink, SEVERITY_WARNING);
    return true;
}

/*
 * Whether every wanted data set has reached the time limit, so that damage later in a log is
 * harmless.
 */
static bool is_past_the_limit(const struct accumulator *accumulator)
{
    bool is_past = false;
    for (const struct change_stream *stream = accumulator->streams;
         stream < accumulator->streams + accumulator->stream_count; stream++) {
        if (stream->is_wanted && !stream->was_cut_off)
            return false;
        is_past = is_past || stream->is_wanted;
    }
    return is_past;
}

static bool has_read(const struct accumulator *accumulator, const struct identity *log)
{
    for (size_t at = 0; at < accumulator->logs.length; at += IDENTITY_SIZE)
        if (memcmp(accumulator->logs.bytes + at, log->bytes, IDENTITY_SIZE) == 0)
            return true;
    return false;
}

static bool read_log(struct accumulator *accumulator, struct error *err)
{
    const struct accumulator_plan *plan = &accumulator->plan;
    bool is_log = !is_in_accumulation(accumulator);
    const struct frame_reader *frames = &accumulator->reader.frames;
    if (has_read(accumulator, &frames->identity))
        return fail(err, MSG_LOG_SEQUENCE,
                    "%s is repeated: it, or its other copy, has already been read", frames->label);
    buffer_add(&accumulator->logs, frames->identity.bytes, IDENTITY_SIZE);
    memset(accumulator->numbered, 0, sizeof accumulator->numbered);
    if (accumulator->recon == NULL ||
        !history_find_file(&accumulator->recon->catalog, is_log ? RECON_LOG : RECON_ACCUMULATION,
                           &frames->identity, &accumulator->registered))
        accumulator->registered = (struct recon_record){0};
    for (struct log_record record; log_read(&accumulator->reader, &record, err);) {
        if (is_log && plan->observer != NULL && !plan->observer(plan->context, &record, err))
            return false;
        if (record.kind == 0)
            return (!accumulator->reader.was_torn || note_torn_tail(accumulator, err)) &&
                   end_transaction(accumulator, NULL, err) && buffer_check(&accumulator->logs, err);
        if ((record.kind == LOG_DATA_SET || record.kind == LOG_ACCUMULATED) &&
            !begin_data_set(accumulator, &record, err))
            return false;
        if ((record.kind == LOG_CHANGE && !add_change(accumulator, &record, err)) ||
            (record.kind == LOG_COMMIT && !end_transaction(accumulator, &record, err)))
            return false;
    }
    return err->id == MSG_LOG_DAMAGED && is_past_the_limit(accumulator) &&
           end_transaction(accumulator, NULL, err);
}

static bool read_all(struct accumulator *accumulator, const struct dd *dd,
                     const struct format *format, struct error *err)
{
    if (dd == NULL)
        return true;
    bool ok = log_reader_open(&accumulator->reader, accumulator->env->dds, dd, format, err);
    for (bool has_log = true; ok && has_log;)
        ok = log_reader_next(&accumulator->reader, &has_log, err) &&
             (!has_log || read_log(accumulator, err));
    log_reader_close(&accumulator->reader);
    return ok;
}

bool accumulator_read(struct accumulator *accumulator, const struct dd *accumulations,
                      const struct dd *logs, struct error *err)
{
    return read_all(accumulator, accumulations, &ACCUMULATION_FORMAT, err) &&
           read_all(accumulator, logs, &LOG_FORMAT, err);
}

bool accumulator_has_log(const struct accumulator *accumulator, const struct needed_logs *logs)
{
    struct recon_record accumulation;
    if (has_read(accumulator, &logs->log.file))
        return true;
    for (struct recon_scan scan = recon_scan(logs->scan.catalog, RECON_ACCUMULATION, "", NULL);
         recon_next(&scan, &accumulation);)
        if (has_read(accumulator, &accumulation.file) &&
            recovery_is_accumulated(logs, &accumulation))
            return true;
    return false;
}

const struct change_stream *accumulator_streams(const struct accumulator *accumulator,
                                                size_t *count)
{
    *count = accumulator->stream_count;
    return accumulator->streams;
}

static int compare_with_range(const void *transaction, const void *range)
{
    uint64_t wanted = *(const uint64_t *)transaction;
    return (wanted > ((const struct transaction_range *)range)->last) -
           (wanted < ((const struct transaction_range *)range)->first);
}

static bool is_accepted(const struct change_stream *stream, uint64_t transaction)
{
    return stream->accepted.length > 0 &&
           bsearch(&transaction, stream->accepted.bytes,
                   stream->accepted.length / sizeof(struct transaction_range),
                   sizeof(struct transaction_range), compare_with_range) != NULL;
}

const struct net_change *accumulator_next(struct accumulator *accumulator, struct error *err)
{
    struct net_change *change = &accumulator->change;
    struct sort_record *ahead = &accumulator->ahead;
    bool ok = accumulator->has_begun || sort_next(accumulator->sort, ahead, err);
    accumulator->has_begun = true;
    for (change->stream = NULL; ok && ahead->key != NULL;
         ok = sort_next(accumulator->sort, ahead, err)) {
        const struct change_stream *stream = &accumulator->streams[get16(ahead->key)];
        uint64_t block = get48(ahead->key + KEY_BLOCK);
        if (change->stream != NULL && (change->stream != stream || change->block != block))
            break;
        if (!is_accepted(stream, get48(ahead->data)))
            continue;
        if (change->stream == NULL)
            memset(change->is_changed, false, stream->block_size);
        change->stream = stream;
        change->block = block;
        memcpy(change->bytes + get16(ahead->data + DATA_OFFSET), ahead->data + DATA_BYTES,
               ahead->data_length - DATA_BYTES);
        memset(change->is_changed + get16(ahead->data + DATA_OFFSET), true,
               ahead->data_length - DATA_BYTES);
    }
    return ok ? change : NULL;
}

void accumulator_close(struct accumulator *accumulator)
{
    if (accumulator == NULL)
        return;
    for (size_t i = 0; i < accumulator->stream_count; i++)
        buffer_free(&accumulator->streams[i].accepted);
    buffer_free(&accumulator->logs);
    sort_close(accumulator->sort);
    free(accumulator);
}
