#include "output.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "step/output/json.h"
#include "step/step.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BYTES_IN_LINE = 32 };

struct accumulation_writer {
    const struct request *request;
    const struct change_stream *streams;
    struct frame_writer writer;
    struct output trace;
    bool is_traced; /* this and the next two are of the present data set */
    uint64_t blocks;
    uint64_t bytes;
    uint8_t encoded[LOG_MOST_RECORD];
};

static bool put(struct accumulation_writer *writing, const struct log_record *record,
                struct error *err)
{
    return frame_put(&writing->writer, writing->encoded, log_encode(record, writing->encoded), err);
}

static bool begin_data_set(struct accumulation_writer *writing, const struct change_stream *stream,
                           struct error *err)
{
    struct log_record record = {.kind = LOG_ACCUMULATED,
                                .time = stream->last_time,
                                .set = (uint16_t)(stream - writing->streams),
                                .block_size = stream->block_size,
                                .before = stream->first,
                                .after = stream->last};
    text_copy(record.name, sizeof record.name, stream->database);
    text_copy(record.dd, sizeof record.dd, stream->dd);
    writing->blocks = writing->bytes = 0;
    return request_traces(writing->request, stream->database, stream->dd, &writing->is_traced,
                          err) &&
           put(writing, &record, err);
}

static void report_data_set(const struct accumulation_writer *writing,
                            const struct change_stream *stream)
{
    struct step *step = writing->request->step;
    uint64_t commits = stream->last.update_count - stream->first.update_count;
    step_say(step, MSG_ACCUMULATION_NOTE,
             "%s of %s: %" PRIu64 " commit%s up to %s, in %" PRIu64 " bytes of %" PRIu64 " block%s",
             stream->dd, stream->database, commits, plural(commits),
             timestamp_format(stream->last_time).text, writing->bytes, writing->blocks,
             plural(writing->blocks));
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "database", stream->database);
    json_text(&step->statistics, "dd", stream->dd);
    json_number(&step->statistics, "commits", commits);
    json_number(&step->statistics, "blocks", writing->blocks);
    json_number(&step->statistics, "bytes", writing->bytes);
    json_end(&step->statistics);
}

static bool trace_change(struct accumulation_writer *writing, const struct change_stream *stream,
                         const struct log_record *change, struct error *err)
{
    const struct trace_request *trace = &writing->request->trace;
    if (!writing->is_traced ||
        (trace->has_address && trace->address / stream->block_size != change->block))
        return true;
    for (uint32_t done = 0; done < change->length; done += BYTES_IN_LINE) {
        char line[160] = "";
        text_append(line, sizeof line, "%-8s %-8s %012" PRIX64 " ", stream->database, stream->dd,
                    change->block * stream->block_size + change->offset + done);
        for (uint32_t i = done; i < smaller(done + BYTES_IN_LINE, change->length); i++)
            text_append(line, sizeof line, "%02X", change->bytes[i]);
        text_append(line, sizeof line, "\n");
        if (!output_write(&writing->trace, line, strlen(line), err))
            return false;
    }
    return true;
}

static bool write_block(struct accumulation_writer *writing, const struct net_change *change,
                        struct error *err)
{
    struct log_record record = {.kind = LOG_CHANGE,
                                .set = (uint16_t)(change->stream - writing->streams),
                                .block = change->block};
    uint32_t size = change->stream->block_size;
    writing->blocks++;
    for (uint32_t at = 0; at < size;) {
        const bool *start = memchr(change->is_changed + at, true, size - at);
        if (start == NULL)
            break;
        record.offset = (uint32_t)(start - change->is_changed);
        size_t most = smaller(size - record.offset, LOG_MOST_BYTES);
        const bool *end = memchr(start, false, most);
        record.length = (uint32_t)(end != NULL ? (size_t)(end - start) : most);
        record.bytes = change->bytes + record.offset;
        if (!put(writing, &record, err) || !trace_change(writing, change->stream, &record, err))
            return false;
        writing->bytes += record.length;
        at = record.offset + record.length;
    }
    return true;
}

static bool write_changes(struct accumulation_writer *writing, struct accumulator *accumulator,
                          struct error *err)
{
    for (const struct change_stream *stream = NULL;;) {
        const struct net_change *change = accumulator_next(accumulator, err);
        if (change == NULL)
            return false;
        if (stream != NULL && change->stream != stream)
            report_data_set(writing, stream);
        if (change->stream == NULL)
            return true;
        if ((change->stream != stream && !begin_data_set(writing, change->stream, err)) ||
            !write_block(writing, change, err))
            return false;
        stream = change->stream;
    }
}

bool write_accumulation(const struct request *request, struct accumulator *accumulator,
                        const struct file *file, const struct file *trace,
                        struct identity *identity, struct error *err)
{
    struct step *step = request->step;
    const struct writer_plan plan = {.file = trace,
                                     .chunk_size = writer_chunk_size(step->env.memory, 4)};
    struct accumulation_writer *writing = allocate(sizeof *writing, err);
    size_t count = 0;
    if (writing == NULL)
        return false;
    writing->request = request;
    writing->streams = accumulator_streams(accumulator, &count);
    json_begin_array(&step->statistics, "data_sets");
    bool ok =
        frame_writer_open(&writing->writer, file, &ACCUMULATION_FORMAT, step->env.memory, err) &&
        (trace == NULL || output_open(&writing->trace, &plan, err)) &&
        write_changes(writing, accumulator, err) && frame_writer_finish(&writing->writer, err) &&
        (trace == NULL || output_flush(&writing->trace, err));
    json_end(&step->statistics);
    if (ok && writing->blocks == 0)
        step_say(step, MSG_ACCUMULATION_NOTE, "no change is left to accumulate");
    *identity = writing->writer.identity;
    output_close(&writing->trace);
    frame_writer_close(&writing->writer);
    free(writing);
    return ok;
}
