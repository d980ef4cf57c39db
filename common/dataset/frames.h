/*
 * The sequential files that the utilities hand to each other are defined in this folder. It knows
 * their layouts, and nothing of how a database is stored. docs/file-formats.md lists the bytes.
 *
 *  unload_*.h, tally.h, coverage.h  the HD unload, which is the only format that is IBM's
 *  checkpoint.h                     the checkpoint of an unload
 *  control.h, work.h                the control data set and the work files of a reorganization
 *  log.h, log_writer.h              logs and change accumulations
 *  copies.h                         any output that is written in two copies
 *
 * Control data sets, work files, logs and accumulations are framed files, which this header
 * defines. A framed file starts with a head: the format's stamp, and a random identity. Frames
 * follow, each with whole records, and each record has its length before it. The last frame is
 * marked, so a file that has been cut short is noticed. A frame's checksum also covers the identity
 * and the frame's offset, so a frame is sound only in the file and at the place where it was
 * written.
 *
 * Several framed files may be concatenated in one input, and are then read one after another.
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
    FRAME_SYNCED, /* everything before this frame was durable when the frame was written */
    FRAME_LAST,
};

/* A zeroed writer may be closed. */
struct frame_writer {
    struct output output;
    struct identity identity;

    uint8_t *frame; /* the frame that is being filled, in the output's buffer; or NULL */
    size_t used;    /* bytes of its body */
};

/* Starts a file at offset 0. */
bool frame_writer_open(struct frame_writer *writer, const struct file *file,
                       const struct format *format, uint64_t memory, struct error *err);

/* Appends to a file that has its head already. `offset` is the end of the head or of a frame. */
bool frame_writer_resume(struct frame_writer *writer, const struct file *file,
                         const struct identity *identity, uint64_t offset, uint64_t memory,
                         struct error *err);

/* Adds a record of at least one byte. `writer` is a frame_writer, untyped to suit a callback. */
bool frame_put(void *writer, const uint8_t *record, size_t length, struct error *err);

/* Adds the packet as a record. The packet is freed even on failure, and may be built again. */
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
    const uint8_t *next;  /* the unread records of that frame */
    size_t left;
};

/* Reads the next head. `has_head` is false at the end of the input. */
bool frame_reader_open(struct frame_reader *reader, struct input *input,
                       const struct format *format, bool *has_head, struct error *err);

/* Opens a required DD, which must start with a head. The caller closes the input. */
bool frame_reader_open_dd(struct frame_reader *reader, struct dd_table *dds, const char *name,
                          struct input *input, const struct format *format, struct error *err);

/* Only for frame_read, which calls it when the current frame has no record left. */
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
 * After a bad frame, skips to the start of the next file or to the input's end. `was_durable` is
 * set if a sound FRAME_SYNCED or FRAME_LAST lies on the way. The bad frame is then damage, and
 * cannot be a write that a crash interrupted.
 */
bool frame_skip_rest(struct frame_reader *reader, bool *was_durable, struct error *err);

#endif
