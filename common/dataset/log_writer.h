/*
 * Writes a log, in one or two copies. Unlike other sequential files, a log is published as soon as
 * it has its START record, and then grows in place under an exclusive lock. An error on either copy
 * is a failure.
 *
 * A commit has two steps, log_prepare and log_commit; io/journal.h says why. The transaction stands
 * once its COMMIT frame is in the first copy.
 */
#ifndef DATASET_LOG_WRITER_H
#define DATASET_LOG_WRITER_H

#include "dataset/log.h"
#include "io/journal.h"
#include "io/publish.h"

/* A zeroed writer is closed. */
struct log_writer {
    size_t count;
    struct publication publication; /* holds the files, and their locks */
    const struct file *files[2];
    struct identity identity;
    uint64_t end;       /* the size of each file */
    uint64_t committed; /* that size after the latest COMMIT frame, or after the START frame */
    uint8_t *frame;     /* the frame that is being filled */
    size_t used;        /* bytes of its body */
    struct commit_record commits[2]; /* the COMMIT frame in each copy, once it is prepared */
};

/* Publishes the files, with the START record. The caller has claimed the values as outputs. */
bool log_writer_open(struct log_writer *writer, struct dd_table *dds, const struct dd_value *values,
                     size_t count, const struct log_record *start, struct error *err);

bool log_write(struct log_writer *writer, const struct log_record *record, struct error *err);

/* Makes the transaction's records durable, and has the journal defer to the coming COMMIT frame. */
bool log_prepare(struct log_writer *writer, const struct log_record *commit,
                 struct journal *journal, struct error *err);
/* Writes and syncs the frame that log_prepare has made, in one copy after the other. */
bool log_commit(struct log_writer *writer, struct error *err);

/* Cuts off all that follows the last commit. */
bool log_roll_back(struct log_writer *writer, struct error *err);

/* Marks the log as complete, by adding its last frame. No transaction may be open. */
bool log_writer_finish(struct log_writer *writer, struct error *err);
void log_writer_close(struct log_writer *writer);

#endif
