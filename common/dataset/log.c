#include "dataset/log.h"

#include "base/packet.h"
#include "dd/claim.h"
#include "io/lock.h"

#include <inttypes.h>
#include <string.h>

const struct format LOG_FORMAT = {"IMSULOGF", "a log", 1, 0};
const struct format ACCUMULATION_FORMAT = {"IMSUACUM", "a change accumulation", 1, 0};

enum { CHANGE_SET = 1, CHANGE_BLOCK = 3, CHANGE_OFFSET = 9, CHANGE_LENGTH = 11, CHANGE_BYTES = 13 };

/* The START, DATA_SET, COMMIT and ACCUMULATED records are few, and share one layout. */
static size_t encode_event(const struct log_record *record, uint8_t *to)
{
    struct buffer packet = {.length = 1, .capacity = LOG_MOST_RECORD}; /* never grows */
    packet.bytes = (char *)to;
    pack_number(&packet, 8, record->time);
    pack_name(&packet, NAME_LENGTH, record->name);
    pack_number(&packet, 1, record->is_backout);
    pack_number(&packet, 2, record->set);
    pack_name(&packet, NAME_LENGTH, record->dd);
    pack_number(&packet, 4, record->block_size);
    pack_state(&packet, &record->before);
    pack_state(&packet, &record->after);
    pack_number(&packet, 1, record->commit);
    buffer_add(&packet, record->checkpoint, CHECKPOINT_ID_SIZE);
    return packet.length;
}

static bool decode_event(const uint8_t *stored, size_t length, struct log_record *record)
{
    struct unpacker fields = {.next = stored + 1, .left = length - 1};
    record->time = unpack_number(&fields, 8);
    unpack_name(&fields, NAME_LENGTH, record->name);
    record->is_backout = unpack_number(&fields, 1) != 0;
    record->set = (uint16_t)unpack_number(&fields, 2);
    unpack_name(&fields, NAME_LENGTH, record->dd);
    record->block_size = (uint32_t)unpack_number(&fields, 4);
    unpack_state(&fields, &record->before);
    unpack_state(&fields, &record->after);
    record->commit = (enum commit_kind)smaller(unpack_number(&fields, 1), COMMIT_END);
    unpack_bytes(&fields, record->checkpoint, CHECKPOINT_ID_SIZE);
    return !fields.overran && record->kind >= LOG_START && record->kind <= LOG_ACCUMULATED &&
           record->block_size <= UINT16_MAX + 1;
}

size_t log_encode(const struct log_record *record, uint8_t *to)
{
    to[0] = (uint8_t)record->kind;
    if (record->kind == LOG_SAVED || record->kind == LOG_USER) {
        memcpy(to + 1, record->bytes, record->length);
        return 1 + record->length;
    }
    if (record->kind != LOG_CHANGE)
        return encode_event(record, to);
    put16(to + CHANGE_SET, record->set);
    put48(to + CHANGE_BLOCK, record->block);
    put16(to + CHANGE_OFFSET, record->offset);
    put16(to + CHANGE_LENGTH, record->length);
    memcpy(to + CHANGE_BYTES, record->bytes, record->length);
    if (record->old_bytes == NULL)
        return CHANGE_BYTES + record->length;
    memcpy(to + CHANGE_BYTES + record->length, record->old_bytes, record->length);
    return CHANGE_BYTES + 2 * record->length;
}

bool log_decode(const uint8_t *stored, size_t length, struct log_record *record)
{
    *record =
        (struct log_record){.kind = stored[0], .bytes = stored + 1, .length = (uint32_t)length - 1};
    if (record->kind == LOG_SAVED || record->kind == LOG_USER)
        return record->length <= LOG_MOST_BYTES;
    if (record->kind != LOG_CHANGE)
        return decode_event(stored, length, record);
    if (length < CHANGE_BYTES)
        return false;
    record->set = get16(stored + CHANGE_SET);
    record->block = get48(stored + CHANGE_BLOCK);
    record->offset = get16(stored + CHANGE_OFFSET);
    record->length = get16(stored + CHANGE_LENGTH);
    record->bytes = stored + CHANGE_BYTES;
    if (length == CHANGE_BYTES + 2 * record->length)
        record->old_bytes = record->bytes + record->length;
    return record->length <= LOG_MOST_BYTES &&
           (record->old_bytes != NULL || length == CHANGE_BYTES + record->length);
}

bool log_reader_open(struct log_reader *reader, struct dd_table *dds, const struct dd *dd,
                     const struct format *format, struct error *err)
{
    *reader = (struct log_reader){.format = format};
    for (const struct dd_value *value = dd->values; value < dd->values + dd->count; value++) {
        struct file_status status;
        if (value->kind != DD_PATH || !path_get_status(value->path, &status) || !status.is_regular)
            continue;
        if (lock_is_held(value->path))
            return fail(err, MSG_LOCKED,
                        "%s is still being written" HINT "run the step when that job has ended",
                        value->label);
        if (status.size == 0)
            return fail(err, MSG_FORMAT_FOREIGN,
                        "%s is empty, but must be %s" HINT
                        "use a whole copy of it, or DUMMY if there is none",
                        value->label, format->title);
    }
    return dd_open_input(dds, dd, &reader->input, err);
}

bool log_reader_next(struct log_reader *reader, bool *has_log, struct error *err)
{
    reader->was_torn = false;
    return frame_reader_open(&reader->frames, &reader->input, reader->format, has_log, err);
}

/*
 * After a bad frame in a log, decides whether it is a tail that a crash has torn, which just ends
 * the log. A crash can tear only what had not been synced. The first frame is synced before the log
 * appears, and every frame before a COMMIT is synced before the COMMIT is written. So a bad frame
 * in either place is damage.
 */
static bool pass_torn_tail(struct log_reader *reader, struct error *err)
{
    uint64_t offset = frame_offset(&reader->frames);
    bool was_durable = false;
    if (err->id != MSG_FILE_DAMAGED || reader->format != &LOG_FORMAT ||
        !frame_skip_rest(&reader->frames, &was_durable, err))
        return false;
    reader->was_torn = true;
    return !(was_durable || offset == FRAMES_HEAD_SIZE) ||
           fail(err, MSG_LOG_DAMAGED, "%s is damaged at byte %" PRIu64 ", before its end",
                reader->frames.label, offset);
}

bool log_read(struct log_reader *reader, struct log_record *record, struct error *err)
{
    const uint8_t *stored = NULL;
    size_t length = 0;
    record->kind = 0;
    if (!frame_read(&reader->frames, &stored, &length, err))
        return pass_torn_tail(reader, err);
    return stored == NULL || log_decode(stored, length, record) ||
           frame_reject(&reader->frames, err);
}

void log_reader_close(struct log_reader *reader)
{
    input_close(&reader->input);
}
