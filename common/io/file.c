#include "io/file.h"

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/interrupt.h"
#include "base/text.h"
#include "io/syncer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

bool system_failure(struct error *err, const char *action, const char *label)
{
    int cause = errno;
    bool full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    error_set(err, full ? MSG_DISK_FULL : MSG_IO, "cannot %s %s: %s", action, label,
              strerror(cause));
    err->is_of_path = cause == ENOENT || cause == ENOTDIR || cause == EISDIR || cause == EACCES;
    err->is_forbidden = cause == EACCES || cause == EPERM || cause == EROFS;
    if (cause == EPIPE)
        error_set_hint(err, "the program that reads the pipe ended early");
    errno = cause;
    return false;
}

static bool adopt(struct file *file, int descriptor, const char *label, struct error *err)
{
    *file = (struct file){.is_open = true, .descriptor = descriptor, .label = label};
    struct file_status status;
    bool known = file_get_status(file, &status);
    if (known && !status.is_directory) {
        file->is_stream = !status.is_regular;
        return true;
    }
    if (known)
        errno = EISDIR;
    system_failure(err, "open", label);
    file_close(file);
    return false;
}

bool file_open_if_present(struct file *file, const char *path, enum file_mode mode,
                          const char *label, struct error *err)
{
    static const int flags[] = {
        [FILE_READ] = O_RDONLY,
        [FILE_UPDATE] = O_RDWR,
        [FILE_UPDATE_OR_CREATE] = O_RDWR | O_CREAT | O_NOFOLLOW,
        [FILE_APPEND] = O_WRONLY | O_APPEND,
    };
    *file = (struct file){.label = label};
    for (;;) {
        int descriptor = open(path, flags[mode] | O_CLOEXEC, 0666);
        /* In a sticky directory, O_CREAT may be refused for a colleague's file that exists. */
        if (descriptor < 0 && errno == EACCES && (flags[mode] & O_CREAT) != 0 &&
            (descriptor = open(path, (flags[mode] & ~O_CREAT) | O_CLOEXEC)) < 0)
            errno = EACCES;
        if (descriptor >= 0)
            return adopt(file, descriptor, label, err);
        if (errno != EINTR)
            return errno == ENOENT || system_failure(err, "open", label);
        if (!interrupt_check(err))
            return false;
    }
}

bool file_open(struct file *file, const char *path, enum file_mode mode, const char *label,
               struct error *err)
{
    if (!file_open_if_present(file, path, mode, label, err))
        return false;
    errno = ENOENT;
    if (!file->is_open)
        return system_failure(err, mode == FILE_UPDATE_OR_CREATE ? "create" : "open", label);
    file->is_stream = file->is_stream || mode == FILE_APPEND;
    return true;
}

bool file_open_temporary(struct file *file, const char *directory, const char *label,
                         struct error *err)
{
    *file = (struct file){.label = label};
    int descriptor = open(directory, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    char path[PATH_SIZE] = "";
    if (descriptor < 0 && text_append(path, sizeof path, "%s/.imsutils-XXXXXX", directory)) {
        descriptor = mkostemp(path, O_CLOEXEC); /* for file systems without O_TMPFILE */
        if (descriptor >= 0)
            unlink(path);
    }
    return descriptor >= 0 ? adopt(file, descriptor, label, err)
                           : system_failure(err, "create", label);
}

int path_descriptor(const char *path)
{
    static const char *const streams[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    static const char *const directories[] = {"/dev/fd/", "/proc/self/fd/"};
    uint64_t number = 0;
    for (size_t i = 0; i < COUNT_OF(streams); i++)
        if (text_equal(path, streams[i]))
            return (int)i;
    for (size_t i = 0; i < COUNT_OF(directories); i++)
        if (text_starts_with(path, directories[i]) &&
            text_to_number(path + strlen(directories[i]), &number) && number <= INT32_MAX)
            return (int)number;
    return -1;
}

bool file_share_descriptor(struct file *file, int descriptor, const char *label, struct error *err)
{
    const bool ok =
        file_duplicate(file, &(struct file){.descriptor = descriptor, .label = label}, err);
    file->is_stream = true;
    return ok;
}

struct file file_standard(enum standard_stream stream, const char *label)
{
    return (struct file){
        .is_open = true, .is_stream = true, .descriptor = (int)stream, .label = label};
}

void file_reserve_standard_streams(void)
{
    /* Opened the wrong way round, so that using one fails as it would have. */
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            (void)open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

void file_raise_open_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return;
    limit.rlim_cur = limit.rlim_max;
    (void)setrlimit(RLIMIT_NOFILE, &limit);
}

bool file_become_standard_input(const struct file *file, struct error *err)
{
    return dup2(file->descriptor, STDIN_FILENO) >= 0 || system_failure(err, "read", file->label);
}

bool file_flush_stdio(struct error *err)
{
    if (fflush(NULL) != 0)
        return system_failure(err, "write", "the program's output");
    return !ferror(stdout) || fail(err, MSG_IO, "the program could not write to standard output");
}

static bool reach(const struct file *file, bool will_write, int *descriptor, struct error *err)
{
    *descriptor = file->descriptor;
    return file->source == NULL || file->source->get(file->source, will_write, descriptor, err);
}

static bool is_away(const struct file *file)
{
    return file->source != NULL && !file->source->has_descriptor(file->source);
}

bool file_duplicate(struct file *copy, const struct file *file, struct error *err)
{
    int descriptor = fcntl(file->descriptor, F_DUPFD_CLOEXEC, 0);
    *copy =
        (struct file){.is_open = descriptor >= 0, .descriptor = descriptor, .label = file->label};
    return copy->is_open || system_failure(err, "open", file->label);
}

void file_close(struct file *file)
{
    if (file->is_open)
        syncer_close(file->syncer);
    file->syncer = NULL;
    if (file->is_open && file->source != NULL)
        file->source->close(file->source);
    else if (file->is_open && file->descriptor > STDERR_FILENO)
        close(file->descriptor);
    file->is_open = false;
    file->source = NULL;
}

bool file_read(const struct file *file, void *to, size_t capacity, size_t *length,
               struct error *err)
{
    while (interrupt_check(err)) {
        ssize_t count = read(file->descriptor, to, capacity);
        if (count >= 0) {
            *length = (size_t)count;
            return true;
        }
        if (errno != EINTR)
            return system_failure(err, "read", file->label);
    }
    return false;
}

/* A mapping holds on to its open file. */
bool file_park(struct file *file, void **token, struct error *err)
{
    void *mapping = mmap(NULL, 1, PROT_NONE, MAP_SHARED, file->descriptor, 0);
    if (mapping == MAP_FAILED)
        return system_failure(err, "map", file->label);
    *token = mapping;
    file_close(file);
    return true;
}

void file_unpark(void *token)
{
    if (token != NULL)
        munmap(token, 1);
}

bool file_seek(const struct file *file, uint64_t offset, struct error *err)
{
    return lseek(file->descriptor, (off_t)offset, SEEK_SET) >= 0 ||
           system_failure(err, "read", file->label);
}

bool file_read_at(const struct file *file, uint64_t offset, void *to, size_t capacity,
                  size_t *length, struct error *err)
{
    int descriptor = -1;
    for (*length = 0; *length < capacity;) {
        if (!interrupt_check(err) || !reach(file, false, &descriptor, err))
            return false;
        ssize_t count =
            pread(descriptor, (char *)to + *length, capacity - *length, (off_t)(offset + *length));
        if (count == 0)
            break;
        if (count > 0)
            *length += (size_t)count;
        else if (errno != EINTR)
            return system_failure(err, "read", file->label);
    }
    return true;
}

bool file_read_rest(const struct file *file, size_t limit, struct buffer *to, struct error *err)
{
    char piece[16 * KIB];
    size_t length = 0;
    do {
        if (!file_read(file, piece, sizeof piece, &length, err))
            return false;
        buffer_add(to, piece, length);
    } while (length > 0 && to->length <= limit && !to->failed);
    return buffer_check(to, err);
}

bool file_write_at(const struct file *file, uint64_t offset, const void *from, size_t length,
                   struct error *err)
{
    int descriptor = -1;
    if (!reach(file, true, &descriptor, err))
        return false;
    for (size_t done = 0; done < length;) {
        const char *rest = (const char *)from + done;
        ssize_t count = file->is_stream
                            ? write(descriptor, rest, length - done)
                            : pwrite(descriptor, rest, length - done, (off_t)(offset + done));
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            return system_failure(err, "write", file->label);
        if (done < length && !interrupt_check(err))
            return false;
    }
    return true;
}

bool file_copy_start(const struct file *from, const struct file *to, uint64_t length,
                     struct error *err)
{
    char piece[64 * KIB];
    for (size_t done = 0, found = 0; done < length; done += found) {
        if (!file_read_at(from, done, piece, smaller(sizeof piece, length - done), &found, err) ||
            !file_write_at(to, done, piece, found, err))
            return false;
        if (found == 0)
            return fail(err, MSG_IO, "%s shrank while it was being read", from->label);
    }
    return true;
}

bool file_truncate(const struct file *file, uint64_t size, struct error *err)
{
    int descriptor = -1;
    return reach(file, true, &descriptor, err) && (ftruncate(descriptor, (off_t)size) == 0 ||
                                                   system_failure(err, "truncate", file->label));
}

void file_start_writeback(const struct file *file, uint64_t offset, uint64_t length)
{
    /* Only a hint: it waits for nothing, so a failed write is still there for the sync to report.
     */
    struct error unused;
    int descriptor = -1;
    if (file->syncer != NULL && length > 0)
        syncer_note(file->syncer, length);
    else if (!file->is_stream && !is_away(file) && reach(file, false, &descriptor, &unused))
        (void)sync_file_range(descriptor, (off_t)offset, (off_t)length, SYNC_FILE_RANGE_WRITE);
}

bool file_sync_along(struct file *file, struct error *err)
{
    file->syncer = syncer_open(file->descriptor, err);
    return file->syncer != NULL;
}

bool file_sync(const struct file *file, struct error *err)
{
    int descriptor = -1;
    if (file->syncer != NULL && (errno = syncer_wait(file->syncer)) != 0)
        return system_failure(err, "sync", file->label);
    if (is_away(file) || (reach(file, false, &descriptor, err) && fsync(descriptor) == 0))
        return true;
    bool has_no_disk = file->is_stream && (errno == EINVAL || errno == EROFS);
    return has_no_disk || system_failure(err, "sync", file->label);
}

static bool convert_status(int result, const struct stat *from, struct file_status *to)
{
    *to = (struct file_status){0};
    if (result == 0)
        *to = (struct file_status){from->st_dev,   from->st_ino,           (uint64_t)from->st_size,
                                   from->st_nlink, S_ISREG(from->st_mode), S_ISDIR(from->st_mode)};
    return result == 0;
}

bool file_get_status(const struct file *file, struct file_status *status)
{
    struct stat found;
    struct error unused;
    int descriptor = -1;
    return convert_status(reach(file, false, &descriptor, &unused) ? fstat(descriptor, &found) : -1,
                          &found, status);
}

bool path_get_status(const char *path, struct file_status *status)
{
    struct stat found;
    return convert_status(stat(path, &found), &found, status);
}

bool same_file(const struct file_status *a, const struct file_status *b)
{
    return a->device == b->device && a->inode == b->inode;
}

bool file_is_at(const struct file *file, const char *path)
{
    struct file_status opened;
    struct file_status named;
    return file_get_status(file, &opened) && path_get_status(path, &named) &&
           same_file(&opened, &named);
}

bool file_is_terminal(const struct file *file)
{
    return isatty(file->descriptor) == 1;
}
