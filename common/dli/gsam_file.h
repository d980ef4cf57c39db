/*
 * Reads and writes the records of a GSAM file, and finds its place in one again at a restart.
 *
 * An output that is an ordinary file is written as NAME.partial, and gets its name when the run
 * ends normally. Once a checkpoint refers to the partial file, that file outlives a failure. A
 * restart checks that it starts with the records written before the checkpoint, and cuts off the
 * rest.
 *
 * Private to dli/.
 */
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

/*
 * A position in a file, with a CRC by which a restart can tell that it has the same file. A
 * reader's CRC covers only the last record read, and a writer's covers all records.
 */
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
/* Moves to the mark. Fails unless the record before the mark is the one that was read there. */
bool gsam_reader_resume(struct gsam_reader *reader, const struct dd *dd,
                        const struct gsam_mark *mark, struct error *err);

struct gsam_writer {
    struct publication *publication; /* the run's, which outlives the writer */
    struct file *file;
    struct record_writer records;
    struct gsam_layout layout;
    struct gsam_mark mark;
    uint64_t durable;  /* the length at the last sync */
    bool is_resumable; /* it is a file, and not DUMMY, a pipe or a device */
    bool is_kept;      /* a checkpoint may refer to the partial file */
};

/* Opens the output to go on from the mark. A mark at offset 0 starts a new file. */
bool gsam_writer_open(struct gsam_writer *writer, struct environment *env, const struct dd *dd,
                      const struct gsam_mark *mark, struct error *err);
bool gsam_write(struct gsam_writer *writer, const uint8_t *record, size_t length,
                struct error *err);
bool gsam_writer_checkpoint(struct gsam_writer *writer, struct error *err);
bool gsam_writer_finish(struct gsam_writer *writer, struct error *err);
void gsam_writer_close(struct gsam_writer *writer);

#endif
