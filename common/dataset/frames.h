/*
 * The container of our sequential formats: a stamp and an identity, then records in checksummed
 * frames. A frame's checksum covers the identity and its offset, so none can be moved or reused.
 */
#ifndef DATASET_FRAMES_H
#define DATASET_FRAMES_H

#include "base/bytes.h"
#include "base/clock.h"
#include "base/format.h"
#include "dd/table.h"
#include "io/input.h"
#include "io/output.h"

enum {
    FRAMES_HEAD_SIZE = FORMAT_STAMP_SIZE + IDENTITY_SIZE,
    FRAME_HEADER_SIZE = 8,
    FRAME_CRC_SIZE = 4,
    FRAME_MOST_BODY = 65536,
    FRAME_MOST_RECORD = FRAME_MOST_BODY - 2
};

enum frame_kind {
    FRAME_PLAIN = 1,
    FRAME_SYNCED, /* all before it was durable when it was written */
    FRAME_LAST,
};

/* A zeroed writer may be closed. */
struct frame_writer {
    struct output output;
    struct identity identity;

    uint8_t *frame; /* the open one, or NULL */
    size_t used;
};

/* Starts a file at offset 0. */
bool frame_writer_open(struct frame_writer *writer, const struct file *file,
                       const struct format *format, uint64_t memory, struct error *err);

/* Carries on at the end of a frame in a file that has a head. */
bool frame_writer_resume(struct frame_writer *writer, const struct file *file,
                         const struct identity *identity, uint64_t offset, uint64_t memory,
                         struct error *err);

/* Adds a copy of a record to the frame_writer. */
bool frame_put(void *writer, const uint8_t *record, size_t length, struct error *err);

/* The same, and frees the packet, which may then be built again. */
bool frame_add_packet(struct frame_writer *writer, struct buffer *packet, struct error *err);

/* Closes the open frame, or adds an empty one. */
bool frame_end(struct frame_writer *writer, enum frame_kind kind, struct error *err);

/* Ends the last frame, and waits until everything is in the file. */
bool frame_writer_finish(struct frame_writer *writer, struct error *err);
void frame_writer_close(struct frame_writer *writer);

/* Gives a frame with a body of `length` bytes its header and its checksum. Returns its size. */
size_t frame_seal(uint8_t *frame, size_t length, enum frame_kind kind,
                  const struct identity *identity, uint64_t offset);

struct frame_reader {
    struct input *input;
    const struct format *format;
    const char *label; /* of the file that holds the head */
    struct identity identity;
    uint64_t start;       /* of the head in the input */
    enum frame_kind kind; /* of the frame being read */
    const uint8_t *next;
    size_t left;
};

/* Reads the next head. `has_head` is false at the end of the input. */
bool frame_reader_open(struct frame_reader *reader, struct input *input,
                       const struct format *format, bool *has_head, struct error *err);

/* Opens a required DD, which must start with a head. The caller closes the input. */
bool frame_reader_open_dd(struct frame_reader *reader, struct dd_table *dds, const char *name,
                          struct input *input, const struct format *format, struct error *err);

bool frame_read_slowly(struct frame_reader *reader, const uint8_t **record, size_t *length,
                       struct error *err);

/* The record is NULL after the last frame. A bad or missing frame fails with MSG_FILE_DAMAGED. */
static inline bool frame_read(struct frame_reader *reader, const uint8_t **record, size_t *length,
                              struct error *err)
{
    if (reader->left == 0)
        return frame_read_slowly(reader, record, length, err);
    *length = get16(reader->next);
    *record = reader->next + 2;
    reader->next += 2 + *length;
    reader->left -= 2 + *length;
    return true;
}

/* The offset in its file of the end of the frame being read. */
static inline uint64_t frame_offset(const struct frame_reader *reader)
{
    return reader->input->position - reader->start;
}

/* Fails with MSG_FILE_DAMAGED for a record that passed its checksum, but that makes no sense. */
bool frame_reject(const struct frame_reader *reader, struct error *err);

/*
 * After a bad frame, skips to the next head or the input's end. `was_durable` says whether a sound
 * frame on the way proves that the bad one had been synced, so that it is no torn tail.
 */
bool frame_skip_rest(struct frame_reader *reader, bool *was_durable, struct error *err);

#endif
