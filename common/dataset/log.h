/*
 * A log: the changes that one run made, as old and new bytes of blocks. It is a framed file with a
 * START record and then transactions, each of which ends with a COMMIT record. Records after the
 * last COMMIT do not count.
 *
 * A change accumulation has the same records under another stamp. For each data set it has an
 * ACCUMULATED record, and then the net changes in order of block, without their old bytes.
 */
#ifndef DATASET_LOG_H
#define DATASET_LOG_H

#include "base/packet.h"
#include "dataset/frames.h"
#include "dd/dd.h"

extern const struct format LOG_FORMAT;
extern const struct format ACCUMULATION_FORMAT;

enum log_kind {
    LOG_START = 1,
    LOG_DATA_SET, /* comes before a transaction's first change to a data set */
    LOG_CHANGE,
    LOG_SAVED, /* a piece of what a checkpoint saves for a restart */
    LOG_USER,  /* from a LOG call */
    LOG_COMMIT,
    LOG_ACCUMULATED, /* in an accumulation, before all the changes of a data set */
};

enum commit_kind { COMMIT_SYNC, COMMIT_CHECKPOINT, COMMIT_END };

enum { CHECKPOINT_ID_SIZE = 8, LOG_MOST_BYTES = 16384 };

/*
 * Identifies one state of a data set: the load that made it, and the number and the stamp of its
 * latest commit. The stamp tells apart two histories that have reached the same number.
 */
struct data_state {
    struct identity load;
    uint64_t update_count;
    uint64_t update_stamp;
};

static inline bool data_state_equal(const struct data_state *a, const struct data_state *b)
{
    return identity_equal(&a->load, &b->load) && a->update_count == b->update_count &&
           a->update_stamp == b->update_stamp;
}

static inline void pack_state(struct buffer *packet, const struct data_state *state)
{
    buffer_add(packet, state->load.bytes, IDENTITY_SIZE);
    pack_number(packet, 8, state->update_count);
    pack_number(packet, 8, state->update_stamp);
}

static inline void unpack_state(struct unpacker *from, struct data_state *state)
{
    unpack_bytes(from, state->load.bytes, IDENTITY_SIZE);
    state->update_count = unpack_number(from, 8);
    state->update_stamp = unpack_number(from, 8);
}

/* A record of any kind. The members are grouped under the kinds that use them. */
struct log_record {
    enum log_kind kind;
    uint64_t time;        /* START, COMMIT; ACCUMULATED: of the last commit */
    char name[NAME_SIZE]; /* START: the PSB or the utility; DATA_SET, ACCUMULATED: the database */
    bool is_backout;      /* START */
    uint16_t set;         /* DATA_SET gives a number, which CHANGE uses */

    /* DATA_SET and ACCUMULATED. */
    char dd[NAME_SIZE];
    uint32_t block_size;
    struct data_state before;
    struct data_state after; /* ACCUMULATED only; a COMMIT has its new update stamp here */

    /* CHANGE. */
    uint64_t block;
    uint32_t offset;
    const uint8_t *old_bytes; /* NULL in a new block and in an accumulation */

    /* CHANGE, SAVED and USER. */
    const uint8_t *bytes;
    uint32_t length; /* up to LOG_MOST_BYTES */

    /* COMMIT. */
    enum commit_kind commit;
    uint8_t checkpoint[CHECKPOINT_ID_SIZE];
};

enum { LOG_MOST_RECORD = 2 * LOG_MOST_BYTES + 128 };

/* `to` has room for LOG_MOST_RECORD bytes. Returns the length of the stored form. */
size_t log_encode(const struct log_record *record, uint8_t *to);

/* The record's pointers point into `stored`. Returns false if the stored form is malformed. */
bool log_decode(const uint8_t *stored, size_t length, struct log_record *record);

/* Reads logs, or accumulations, that follow each other in a DD. A zeroed reader may be closed. */
struct log_reader {
    struct input input;
    const struct format *format;
    struct frame_reader frames; /* has the present log's label and identity */
    bool was_torn;              /* the log that has just ended lacks its last frame */
};

/* Fails if a log is still being written. */
bool log_reader_open(struct log_reader *reader, struct dd_table *dds, const struct dd *dd,
                     const struct format *format, struct error *err);

/* Moves to the first log, or to the next once log_read has reached the end of one. */
bool log_reader_next(struct log_reader *reader, bool *has_log, struct error *err);

/*
 * The record's kind is 0 at the log's end, which may be a tail that a crash has torn. The records
 * after the last COMMIT are given like any others, and the caller must disregard them.
 */
bool log_read(struct log_reader *reader, struct log_record *record, struct error *err);

void log_reader_close(struct log_reader *reader);

#endif
