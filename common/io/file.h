/*
 * The only folder that calls the file system, so that tests can fail or cut off any call. This
 * header has the open file. Every failure names the file by its label, which is its DD and its
 * path.
 *
 * The rest of the folder builds two ways of changing files safely. New files are published
 * (io/publish.h), and files that are changed in place are journalled (io/journal.h). Both rest on
 * locks that die with their process (io/lock.h). After a crash at any instant, the next opener
 * finds all the files of a commit old or all of them new.
 *
 * A failed sync is never tried again, since the kernel may have dropped the data and would report
 * success the second time.
 */
#ifndef IO_FILE_H
#define IO_FILE_H

#include "base/buffer.h"
#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* Lends a descriptor to a file that does not keep one. io/file_pool.h has the only kind. */
struct descriptor_source {
    bool (*get)(struct descriptor_source *source, bool will_write, int *descriptor,
                struct error *err);
    /* If not, all that was written has been synced. */
    bool (*has_descriptor)(const struct descriptor_source *source);
    void (*close)(struct descriptor_source *source);
};

/* A zeroed file is closed. */
struct file {
    bool is_open;
    bool is_stream; /* read and written in order only: a pipe, a terminal, a standard stream */
    int descriptor;
    struct descriptor_source *source; /* in place of that, for a file in a pool */
    struct syncer *syncer;            /* or NULL: see file_sync_along */
    const char *label;
    /* as "DFSUINPT (paut.dat)"; the caller keeps it alive */
};

enum file_mode {
    FILE_READ,
    FILE_UPDATE,
    FILE_UPDATE_OR_CREATE, /* never through a symbolic link */
    FILE_APPEND,           /* to a device or pipe that exists */
};

enum standard_stream { STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR };

/* Tells one file from another, whatever their paths. */
struct file_status {
    uint64_t device;
    uint64_t inode;
    uint64_t size;
    uint64_t name_count; /* its hard links */
    bool is_regular;
    bool is_directory;
};

bool file_open(struct file *file, const char *path, enum file_mode mode, const char *label,
               struct error *err);
/* Like file_open, but a file that does not exist is left closed, and is no error. */
bool file_open_if_present(struct file *file, const char *path, enum file_mode mode,
                          const char *label, struct error *err);
/* A private file without a name, which vanishes when it is closed. */
bool file_open_temporary(struct file *file, const char *directory, const char *label,
                         struct error *err);
/* The descriptor that a name such as /dev/stdout or /dev/fd/3 stands for, or -1. */
int path_descriptor(const char *path);
/*
 * A second handle on an inherited descriptor. Opening its name instead would give a position of
 * its own, and writes through the two would overwrite each other.
 */
bool file_share_descriptor(struct file *file, int descriptor, const char *label, struct error *err);
struct file file_standard(enum standard_stream stream, const char *label);
/* Fills any closed standard stream, so that no data set can take its number and get a listing. */
void file_reserve_standard_streams(void);
/* Lets the process open as many files as it may: a DEDB can have 1,680, and each a shadow. */
void file_raise_open_limit(void);
/* Makes an open file the standard input of the process. */
bool file_become_standard_input(const struct file *file, struct error *err);
/* Writes out what loaded code has left in stdio's buffers. */
bool file_flush_stdio(struct error *err);
/* A second handle on an open file, which shares its lock. */
bool file_duplicate(struct file *copy, const struct file *file, struct error *err);
void file_close(struct file *file);

/*
 * Parks a file: closes its descriptor, but keeps the open file and so its lock, until file_unpark.
 */
bool file_park(struct file *file, void **token, struct error *err);

/* Does nothing for NULL. */
void file_unpark(void *token);

/* Reads what is at hand; a length of 0 is the end. */
bool file_read(const struct file *file, void *to, size_t capacity, size_t *length,
               struct error *err);
/* Sets where file_read goes on. */
bool file_seek(const struct file *file, uint64_t offset, struct error *err);
/* Reads `capacity` bytes, or as many as lie before the end. */
bool file_read_at(const struct file *file, uint64_t offset, void *to, size_t capacity,
                  size_t *length, struct error *err);
/* Appends the rest of the file, stopping once `to` holds more than `limit` bytes. */
bool file_read_rest(const struct file *file, size_t limit, struct buffer *to, struct error *err);
/* A stream ignores the offset. */
bool file_write_at(const struct file *file, uint64_t offset, const void *from, size_t length,
                   struct error *err);
/* Copies the first `length` bytes of one regular file over those of another. */
bool file_copy_start(const struct file *from, const struct file *to, uint64_t length,
                     struct error *err);
bool file_truncate(const struct file *file, uint64_t size, struct error *err);

/* Asks the disk to begin on a range, so that the final sync has little left to do. */
void file_start_writeback(const struct file *file, uint64_t offset, uint64_t length);
/* From here on, such ranges are also synced in the background, and file_sync reports the outcome.
 */
bool file_sync_along(struct file *file, struct error *err);

bool file_sync(const struct file *file, struct error *err);

bool file_get_status(const struct file *file, struct file_status *status);
/* False if nothing is at the path. Follows symbolic links. */
bool path_get_status(const char *path, struct file_status *status);
bool same_file(const struct file_status *a, const struct file_status *b);
/* Whether the path still leads to this open file. */
bool file_is_at(const struct file *file, const char *path);
bool file_is_terminal(const struct file *file);
/* Sets "cannot ACTION LABEL: reason" from errno, and returns false. */
bool system_failure(struct error *err, const char *action, const char *label);

#endif
