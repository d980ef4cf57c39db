#include "io/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/interrupt.h"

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

bool lock_is_held(const char *path)
{
    struct file file;
    struct error unused;
    if (!file_open(&file, path, FILE_READ, path, &unused))
        return false;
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

bool lock_should_retry(uint64_t deadline, struct error *err)
{
    if (err->id != MSG_LOCKED || clock_elapsed() >= deadline)
        return false;
    /* Uneven pauses keep two waiting jobs from colliding for ever. */
    clock_sleep(10 + (uint32_t)(clock_now() % 30));
    return interrupt_check(err);
}
