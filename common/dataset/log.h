/* A log: the changes of one run, block by block, in transactions. It is a framed file. */
#ifndef DATASET_LOG_H
#define DATASET_LOG_H

#include "base/packet.h"
#include "dataset/frames.h"
#include "dd/dd.h"

extern const struct format LOG_FORMAT;
extern const struct format ACCUMULATION_FORMAT;

enum log_kind {
    LOG_START = 1,
    LOG_DATA_SET, /* before a transaction's first change to it */
    LOG_CHANGE,
    LOG_SAVED, /* a piece of what a checkpoint saves for a restart */
    LOG_USER,  /* from a LOG call */
    LOG_COMMIT,
    LOG_ACCUMULATED, /* in an accumulation, before all the changes of a data set */
};

enum commit_kind { COMMIT_SYNC, COMMIT_CHECKPOINT, COMMIT_END };

enum { CHECKPOINT_ID_SIZE = 8, LOG_MOST_BYTES = 16384 };

/* Names one content of a data set among all that it has had. */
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

/* Any record. Each member says which kinds use it. */
struct log_record {
    enum log_kind kind;
    uint64_t time;        /* START, COMMIT; ACCUMULATED: of the last commit */
    char name[NAME_SIZE]; /* START: the PSB or the utility; DATA_SET, ACCUMULATED: the database */
    bool is_backout;      /* START */
    uint16_t set;         /* DATA_SET gives a number, which CHANGE uses */
    char dd[NAME_SIZE];   /* DATA_SET, ACCUMULATED; and so the next two */
    uint32_t block_size;
    struct data_state before;
    struct data_state after; /* ACCUMULATED; COMMIT has the stamp */
    uint64_t block;          /* CHANGE; and so the next */
    uint32_t offset;
    const uint8_t *old_bytes; /* CHANGE; NULL in a new block and in an accumulation */
    const uint8_t *bytes;     /* CHANGE, SAVED, USER */
    uint32_t length;          /* up to LOG_MOST_BYTES */
    enum commit_kind commit;  /* COMMIT; and so the next */
    uint8_t checkpoint[CHECKPOINT_ID_SIZE];
};

enum { LOG_MOST_RECORD = 2 * LOG_MOST_BYTES + 128 };

/* Returns the length. */
size_t log_encode(const struct log_record *record, uint8_t *to);

/* The bytes point into the stored form. False if that is malformed. */
bool log_decode(const uint8_t *stored, size_t length, struct log_record *record);

/* Reads logs, or accumulations, that follow each other in a DD. A zeroed reader may be closed. */
struct log_reader {
    struct input input;
    const struct format *format;
    struct frame_reader frames; /* has the present log's label and identity */
    bool is_in_log;
    bool was_torn; /* the log that has just ended lacks its last frame */
};

/* Fails if a log is still being written. */
bool log_reader_open(struct log_reader *reader, struct dd_table *dds, const struct dd *dd,
                     const struct format *format, struct error *err);

/* Moves to the next log, after the last record of the one before. */
bool log_reader_next(struct log_reader *reader, bool *has_log, struct error *err);

/* The kind is 0 at the log's end. What follows its last COMMIT never happened. */
bool log_read(struct log_reader *reader, struct log_record *record, struct error *err);

void log_reader_close(struct log_reader *reader);

#endif
