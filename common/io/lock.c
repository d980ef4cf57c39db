#include "io/lock.h"

#include "base/clock.h"
#include "base/interrupt.h"
#include "io/path.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum lock_kind { LOCK_SHARED, LOCK_EXCLUSIVE };

/*
 * Byte 0 is the lock. The kernel does not say who holds a lock of this kind, so each holder also
 * locks the byte at NAME_TAGS plus its process id, which a rival can ask for.
 */
#define NAME_TAGS ((off_t)1 << 60)

static int request(const struct file *file, int command, struct flock *range)
{
    range->l_whence = SEEK_SET;
    return fcntl(file->descriptor, command, range);
}

static long find_holder(const struct file *file)
{
    struct flock range = {.l_type = F_WRLCK, .l_start = NAME_TAGS};
    if (request(file, F_OFD_GETLK, &range) != 0 || range.l_type == F_UNLCK)
        return 0;
    return range.l_pid > 0 ? range.l_pid : (long)(range.l_start - NAME_TAGS);
}

/* Fails at once with MSG_LOCKED, naming the holder, if another open file is in the way. */
static bool lock_try(const struct file *file, enum lock_kind kind, struct error *err)
{
    struct flock range = {.l_type = kind == LOCK_SHARED ? F_RDLCK : F_WRLCK, .l_len = 1};
    if (request(file, F_OFD_SETLK, &range) == 0) {
        struct flock tag = {.l_type = F_RDLCK, .l_start = NAME_TAGS + getpid(), .l_len = 1};
        (void)request(file, F_OFD_SETLK, &tag);
        return true;
    }
    if (errno != EAGAIN && errno != EACCES)
        return system_failure(err, "lock", file->label);
    long holder = find_holder(file);
    if (holder > 0)
        return fail(err, MSG_LOCKED, "%s is in use by process %ld", file->label, holder);
    return fail(err, MSG_LOCKED, "%s is in use by another process", file->label);
}

/* For a file that we may not open. What cannot be found out counts as held. */
static bool is_listed_as_held(const char *path)
{
    struct file_status status;
    char identity[64];
    char line[256];
    if (!path_get_status(path, &status))
        return false;
    snprintf(identity, sizeof identity, ":%" PRIu64 " ", status.inode);
    FILE *locks = fopen("/proc/locks", "re");
    bool is_held = locks == NULL;
    while (!is_held && fgets(line, sizeof line, locks) != NULL)
        is_held = strstr(line, " WRITE ") != NULL && strstr(line, identity) != NULL;
    if (locks != NULL)
        fclose(locks);
    return is_held;
}

bool lock_is_held(const char *path)
{
    struct file file;
    struct error unused;
    if (!file_open(&file, path, FILE_READ, path, &unused))
        return errno == EACCES && is_listed_as_held(path);
    struct flock range = {.l_type = F_RDLCK, .l_len = 1};
    bool held = request(&file, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
    file_close(&file);
    return held;
}

bool lock_open(struct file *file, const char *path, enum file_mode mode, const char *label,
               struct error *err)
{
    for (;;) {
        if (!(mode == FILE_UPDATE_OR_CREATE ? file_open : file_open_if_present)(file, path, mode,
                                                                                label, err))
            return false;
        if (!file->is_open)
            return true;
        bool locked = lock_try(file, mode == FILE_READ ? LOCK_SHARED : LOCK_EXCLUSIVE, err);
        if (locked && file_is_at(file, path))
            return true;
        file_close(file);
        if (!locked || !interrupt_check(err))
            return false;
    }
}

static bool was_denied(const struct error *err)
{
    return err->id == MSG_IO && errno == EACCES;
}

/* The shared lock keeps out all who can write the file, and flock keeps the others apart. */
static bool lock_without_writing(struct file *file, const char *path, const char *label,
                                 struct error *err)
{
    if (!lock_open(file, path, FILE_READ, label, err))
        return false;
    if (!file->is_open ||
        (flock(file->descriptor, LOCK_EX | LOCK_NB) == 0 && file_is_at(file, path)))
        return true;
    file_close(file);
    return fail(err, MSG_LOCKED, "%s is in use by another process", label);
}

bool lock_directory(struct file *lock, const char *path, struct error *err)
{
    const int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    *lock = (struct file){.is_open = descriptor >= 0, .descriptor = descriptor};
    if (!lock->is_open)
        return system_failure(err, "open the directory", path);
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return true;
    file_close(lock);
    return fail(err, MSG_LOCKED, "the directory %s is in use by another process", path);
}

/* The file cannot be locked, so its directory is, lest a rival's new file go in its place. */
static bool remove_unreadable(const char *path, const char *label, struct error *err)
{
    struct file directory;
    if (!lock_directory(&directory, path_directory(path).text, err))
        return false;
    const bool is_dead = !lock_is_held(path) && faccessat(AT_FDCWD, path, R_OK, AT_EACCESS) != 0;
    const bool ok = is_dead ? path_remove(path, err)
                            : fail(err, MSG_LOCKED, "%s is in use by another process", label);
    file_close(&directory);
    return ok;
}

bool lock_leftover(struct file *file, const char *path, enum leftover_worth worth,
                   const char *label, struct error *err)
{
    struct stat status;
    if (lock_open(file, path, FILE_UPDATE, label, err))
        return true;
    if (!was_denied(err))
        return false;
    if (lock_without_writing(file, path, label, err))
        return true;
    if (!was_denied(err) || lstat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    if (status.st_size == 0 || worth == LEFTOVER_WORTHLESS)
        return remove_unreadable(path, label, err);
    return chmod(path, (status.st_mode & 0777) | 0600) == 0 &&
           lock_open(file, path, FILE_UPDATE, label, err);
}

bool lock_should_retry(uint64_t deadline, struct error *err)
{
    if (err->id != MSG_LOCKED || clock_elapsed() >= deadline)
        return false;
    /* Uneven pauses keep two waiting jobs from colliding for ever. */
    clock_sleep(10 + (uint32_t)(clock_now() % 30));
    return interrupt_check(err);
}
