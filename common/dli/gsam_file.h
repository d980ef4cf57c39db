/* The two directions of a GSAM file, below the calls. */
#ifndef DLI_GSAM_FILE_H
#define DLI_GSAM_FILE_H

#include "database/environment.h"
#include "dd/dd.h"
#include "io/publish.h"
#include "io/records.h"

/* Variable and undefined records have RDWs in the file. */
enum gsam_format { GSAM_FIXED, GSAM_VARIABLE, GSAM_UNDEFINED };

struct gsam_layout {
    enum gsam_format format;
    size_t longest; /* of a record's data, without LL or RDW */
};

/* Where a file stands, with enough to tell at a restart that it is the same file. */
struct gsam_mark {
    uint64_t offset;       /* of the next record */
    uint64_t checked_from; /* the CRC covers the data of the records from here to `offset` */
    uint32_t crc;
};

/* A zeroed reader or writer may be closed. */
struct gsam_reader {
    struct input input;
    struct gsam_layout layout;
    struct gsam_mark mark;
};

/* Reads the record at an offset. Any outcome but RECORD_READ leaves the mark alone. */
enum record_outcome gsam_read(struct gsam_reader *reader, uint64_t offset, const uint8_t **record,
                              size_t *length, struct error *err);
bool gsam_reader_resume(struct gsam_reader *reader, const struct dd *dd,
                        const struct gsam_mark *mark, struct error *err);

struct gsam_writer {
    struct publication *publication; /* the run's, which outlives the writer */
    struct file *file;
    struct record_writer records;
    struct gsam_layout layout;
    struct gsam_mark mark;
    uint64_t durable; /* the length at the last sync */
    bool is_resumable;
    bool is_kept; /* a checkpoint may refer to the partial file */
};

/* Goes on from the mark; one at offset 0 starts the file. */
bool gsam_writer_open(struct gsam_writer *writer, struct environment *env, const struct dd *dd,
                      const struct gsam_mark *mark, struct error *err);
bool gsam_write(struct gsam_writer *writer, const uint8_t *record, size_t length,
                struct error *err);
bool gsam_writer_checkpoint(struct gsam_writer *writer, struct error *err);
bool gsam_writer_finish(struct gsam_writer *writer, struct error *err);
void gsam_writer_close(struct gsam_writer *writer);

#endif
