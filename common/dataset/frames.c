#include "dataset/frames.h"

#include "base/crc32c.h"
#include "dd/claim.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

/*
 * A frame's header has the body's length in 4 bytes, the kind in 1, and the low 3 bytes of the
 * frame's offset, its mark. The mark lets a search for the next sound frame dismiss nearly every
 * position without a checksum. It is read and written as 4 bytes, whose first is the kind.
 */
enum { FRAME_KIND = 4, FRAME_MARK = 4, MARK_MASK = 0xFFFFFF };

static uint32_t checksum(const uint8_t *frame, size_t length, const struct identity *identity,
                         uint64_t offset)
{
    uint8_t place[8];
    put64(place, offset);
    return crc32c(crc32c(crc32c(0, identity->bytes, IDENTITY_SIZE), place, sizeof place), frame,
                  FRAME_HEADER_SIZE + length);
}

size_t frame_seal(uint8_t *frame, size_t length, enum frame_kind kind,
                  const struct identity *identity, uint64_t offset)
{
    put32(frame, length);
    put32(frame + FRAME_MARK, offset);
    frame[FRAME_KIND] = (uint8_t)kind;
    put32(frame + FRAME_HEADER_SIZE + length, checksum(frame, length, identity, offset));
    return FRAME_HEADER_SIZE + length + FRAME_CRC_SIZE;
}

bool frame_writer_resume(struct frame_writer *writer, const struct file *file,
                         const struct identity *identity, uint64_t offset, uint64_t memory,
                         struct error *err)
{
    const struct writer_plan plan = {
        .file = file, .offset = offset, .chunk_size = writer_chunk_size(memory, 4)};
    *writer = (struct frame_writer){.identity = *identity};
    return output_open(&writer->output, &plan, err);
}

bool frame_writer_open(struct frame_writer *writer, const struct file *file,
                       const struct format *format, uint64_t memory, struct error *err)
{
    struct identity identity;
    uint8_t head[FRAMES_HEAD_SIZE];
    if (!identity_create(&identity, err))
        return false;
    format_put_stamp(head, format, 0);
    memcpy(head + FORMAT_STAMP_SIZE, identity.bytes, IDENTITY_SIZE);
    return frame_writer_resume(writer, file, &identity, 0, memory, err) &&
           output_write(&writer->output, head, sizeof head, err);
}

bool frame_end(struct frame_writer *writer, enum frame_kind kind, struct error *err)
{
    if (writer->frame == NULL)
        writer->frame = output_reserve(&writer->output, err);
    if (writer->frame == NULL)
        return false;
    output_advance(&writer->output, frame_seal(writer->frame, writer->used, kind, &writer->identity,
                                               output_offset(&writer->output)));
    writer->frame = NULL;
    writer->used = 0;
    return true;
}

/* Adds a record of at least one byte and returns it, to be filled before the next call. */
static uint8_t *frame_add(struct frame_writer *writer, size_t length, struct error *err)
{
    if (writer->used + 2 + length > FRAME_MOST_BODY && !frame_end(writer, FRAME_PLAIN, err))
        return NULL;
    if (writer->frame == NULL)
        writer->frame = output_reserve(&writer->output, err);
    if (writer->frame == NULL)
        return NULL;
    assert(writer->used + 2 + length <= FRAME_MOST_BODY);
    uint8_t *room = writer->frame + FRAME_HEADER_SIZE + writer->used;
    put16(room, length);
    writer->used += 2 + length;
    return room + 2;
}

bool frame_put(void *writer, const uint8_t *record, size_t length, struct error *err)
{
    if (length > FRAME_MOST_RECORD)
        return fail(err, MSG_UNSUPPORTED,
                    "a record of %zu bytes is too long for the file" HINT "the limit is %d bytes",
                    length, FRAME_MOST_RECORD);
    uint8_t *room = frame_add(writer, length, err);
    if (room != NULL)
        memcpy(room, record, length);
    return room != NULL;
}

bool frame_add_packet(struct frame_writer *writer, struct buffer *packet, struct error *err)
{
    bool ok = buffer_check(packet, err) &&
              frame_put(writer, (const uint8_t *)packet->bytes, packet->length, err);
    buffer_free(packet);
    return ok;
}

bool frame_writer_finish(struct frame_writer *writer, struct error *err)
{
    return frame_end(writer, FRAME_LAST, err) && output_flush(&writer->output, err);
}

void frame_writer_close(struct frame_writer *writer)
{
    output_close(&writer->output);
}

bool frame_reader_open(struct frame_reader *reader, struct input *input,
                       const struct format *format, bool *has_head, struct error *err)
{
    *reader = (struct frame_reader){
        .input = input, .format = format, .start = input->position, .kind = FRAME_PLAIN};
    if (!input_peek(input, FRAMES_HEAD_SIZE, err))
        return false;
    *has_head = input->available > 0;
    if (!*has_head)
        return true;
    uint64_t position = input->position;
    reader->label = input_locate(input, &position);
    if (!format_check_stamp(input->next, input->available, format, reader->label, err))
        return false;
    if (input->available < FRAMES_HEAD_SIZE)
        return fail(err, MSG_FILE_DAMAGED, "%s is cut short in its first bytes", reader->label);
    memcpy(reader->identity.bytes, input->next + FORMAT_STAMP_SIZE, IDENTITY_SIZE);
    input_skip(input, FRAMES_HEAD_SIZE);
    return true;
}

bool frame_reader_open_dd(struct frame_reader *reader, struct dd_table *dds, const char *name,
                          struct input *input, const struct format *format, struct error *err)
{
    const struct dd *dd = dd_require(dds, name, err);
    bool has_head = false;
    return dd != NULL && dd_open_input(dds, dd, input, err) &&
           frame_reader_open(reader, input, format, &has_head, err) &&
           (has_head || fail(err, MSG_FORMAT_FOREIGN, "%s is empty, but must be %s",
                             dd->values[0].label, format->title));
}

static bool holds_whole_records(const uint8_t *body, size_t length)
{
    size_t at = 0;
    while (at + 2 < length && get16(body + at) > 0)
        at += 2U + get16(body + at);
    return at == length;
}

/* Gives the size of the frame at which the input stands, or 0 if there is no sound one. */
static bool peek_frame(const struct frame_reader *reader, size_t *size, struct error *err)
{
    struct input *input = reader->input;
    uint64_t offset = frame_offset(reader);
    *size = 0;
    if (!input_peek(input, FRAME_HEADER_SIZE, err))
        return false;
    if (input->available < FRAME_HEADER_SIZE ||
        ((get32(input->next + FRAME_MARK) ^ offset) & MARK_MASK) != 0 ||
        get32(input->next) > FRAME_MOST_BODY)
        return true;
    size_t length = get32(input->next);
    size_t whole = FRAME_HEADER_SIZE + length + FRAME_CRC_SIZE;
    if (!input_peek(input, whole, err))
        return false;
    if (input->available >= whole &&
        get32(input->next + whole - FRAME_CRC_SIZE) ==
            checksum(input->next, length, &reader->identity, offset) &&
        holds_whole_records(input->next + FRAME_HEADER_SIZE, length))
        *size = whole;
    return true;
}

bool frame_read_slowly(struct frame_reader *reader, const uint8_t **record, size_t *length,
                       struct error *err)
{
    struct input *input = reader->input;
    *record = NULL;
    *length = 0;
    while (reader->left == 0 && reader->kind != FRAME_LAST) {
        size_t size = 0;
        if (!peek_frame(reader, &size, err))
            return false;
        if (size == 0)
            return fail(err, MSG_FILE_DAMAGED, "%s is truncated or damaged at byte %" PRIu64,
                        reader->label, frame_offset(reader));
        reader->kind = input->next[FRAME_KIND];
        reader->next = input->next + FRAME_HEADER_SIZE;
        reader->left = get32(input->next);
        input_skip(input, size);
    }
    return reader->left == 0 || frame_read(reader, record, length, err);
}

bool frame_reject(const struct frame_reader *reader, struct error *err)
{
    return fail(err, MSG_FILE_DAMAGED,
                "%s has a record before byte %" PRIu64 " that cannot be in %s", reader->label,
                frame_offset(reader), reader->format->title);
}

bool frame_skip_rest(struct frame_reader *reader, bool *was_durable, struct error *err)
{
    struct input *input = reader->input;
    for (*was_durable = false;;) {
        size_t size = 0;
        if (!peek_frame(reader, &size, err) || !input_peek(input, FRAMES_HEAD_SIZE, err))
            return false;
        uint64_t position = input->position;
        if (input->available == 0 ||
            format_has_magic(input->next, input->available, reader->format) ||
            (input_locate(input, &position), position == 0))
            return true;
        *was_durable = *was_durable || (size > 0 && input->next[FRAME_KIND] != FRAME_PLAIN);
        input_skip(input, larger(size, 1));
    }
}
