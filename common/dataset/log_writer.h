/* Appends to a log in place, in one or two copies. */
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
    const char *first_path;
    struct identity identity;
    uint64_t end; /* of what is in the files */
    uint64_t committed;
    uint8_t *frame; /* the open one */
    size_t used;
    struct commit_record commit; /* the COMMIT frame, once it is prepared */
};

/* The files appear at once, with the START record. The values have been claimed. */
bool log_writer_open(struct log_writer *writer, struct dd_table *dds, const struct dd_value *values,
                     size_t count, const struct log_record *start, struct error *err);

bool log_write(struct log_writer *writer, const struct log_record *record, struct error *err);

/* Makes the transaction's records durable, and has the journal defer to the coming COMMIT frame. */
bool log_prepare(struct log_writer *writer, const struct log_record *commit,
                 struct journal *journal, struct error *err);
bool log_commit(struct log_writer *writer, struct error *err);

/* Cuts off all that follows the last commit. */
bool log_roll_back(struct log_writer *writer, struct error *err);

/* Adds the last frame. There is no open transaction. */
bool log_writer_finish(struct log_writer *writer, struct error *err);
void log_writer_close(struct log_writer *writer);

#endif
