/*
 * Preloaded into a program, makes one of its calls go wrong, or records them all.
 *   FAULT=name      from the table below
 *   FAULT_AT=n      the call, counted from 1 among those that the fault is for. A line on standard
 *                   error says that it was reached; with 0, one says how many there were.
 *   FAULT_FREE=n    each file system says that it has so many bytes free
 *   FAULT_TIME=s    the clock starts at that second and the random bytes follow from it, so that
 *                   runs which get equally far leave the same files
 *   FAULT_TRACE=f   appends each change to a file, and each sync, to f
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#include "trace.h"

enum {
    WRITES = 1,
    SYNCS = 2,
    NAMINGS = 4,
    OPENS = 8,
    READS = 16,
    ALLOCATIONS = 32,
    CHANGES = WRITES | SYNCS | NAMINGS
};

/* Without an error or a signal, a write or a read is cut short. */
static const struct fault {
    const char *name;
    unsigned calls;
    int error;
    int signal;
    long period; /* it comes again after so many calls; or 0 */
} FAULTS[] = {
    {"kill", CHANGES, 0, SIGKILL, 0},
    {"terminate", CHANGES | OPENS, 0, SIGTERM, 0},
    {"interrupt", WRITES | READS, 0, SIGINT, 0},
    {"error", CHANGES, EIO, 0, 0},
    {"errors", CHANGES, EIO, 0, 1},
    {"tight", WRITES, ENOSPC, 0, 0},
    {"full", WRITES, ENOSPC, 0, 1},
    {"short", WRITES | READS, 0, 0, 0},
    {"shorts", WRITES | READS, 0, 0, 1},
    {"eintr", CHANGES | OPENS | READS, EINTR, 0, 0},
    {"eintrs", WRITES | READS, EINTR, 0, 2},
    {"open", OPENS, EIO, 0, 0},
    {"opens", OPENS, EMFILE, 0, 1},
    {"read", READS, EIO, 0, 0},
    {"allocation", ALLOCATIONS, ENOMEM, 0, 0},
    {"allocations", ALLOCATIONS, ENOMEM, 0, 1},
};

static const struct fault *fault;
static long fault_at;
static atomic_long calls;
static int trace = -1;
static long fixed_time;

#define REAL(name)                           \
    __typeof__(name) *real = NULL;           \
    void *address = dlsym(RTLD_NEXT, #name); \
    memcpy(&real, &address, sizeof real)

__attribute__((constructor)) static void start(void)
{
    const char *name = getenv("FAULT");
    const char *at = getenv("FAULT_AT");
    const char *path = getenv("FAULT_TRACE");
    const char *second = getenv("FAULT_TIME");
    fixed_time = second != NULL ? strtol(second, NULL, 10) : 0;
    REAL(open64);
    trace = path != NULL ? real(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666) : -1;
    fault_at = at != NULL ? strtol(at, NULL, 10) : 0;
    for (size_t i = 0; name != NULL && i < sizeof FAULTS / sizeof FAULTS[0]; i++)
        fault = strcmp(name, FAULTS[i].name) == 0 ? &FAULTS[i] : fault;
    if (name != NULL && fault == NULL)
        abort();
}

__attribute__((destructor)) static void finish(void)
{
    if (fault != NULL && fault_at == 0)
        fprintf(stderr, "FAULT CALLS %ld\n", atomic_load(&calls));
}

/* `length` is NULL for a call that moves no bytes. */
static bool should_fail(unsigned kind, size_t *length)
{
    if (fault == NULL || (fault->calls & kind) == 0)
        return false;
    const long past = atomic_fetch_add(&calls, 1) + 1 - fault_at;
    if (fault_at == 0 || past < 0 ||
        (past > 0 && (fault->period == 0 || past % fault->period != 0)))
        return false;
    if (past == 0)
        fputs("FAULT REACHED\n", stderr);
    if (fault->signal != 0)
        kill(getpid(), fault->signal);
    else if (fault->error == 0 && length != NULL)
        *length -= *length / 2;
    errno = fault->error;
    return fault->error != 0;
}

static void record(enum event_kind kind, int file, uint64_t offset, const void *bytes,
                   size_t length)
{
    struct stat status = {0};
    if (trace < 0 || (file >= 0 && fstat(file, &status) != 0))
        return;
    struct event event = {kind, status.st_ino, offset, length};
    struct iovec parts[] = {{&event, sizeof event}, {NULL, length}};
    memcpy(&parts[1].iov_base, &bytes, sizeof bytes);
    if (writev(trace, parts, 2) < 0)
        abort();
}

/* Returns the size of the absolute path, with its terminator. */
static size_t resolve(const char *path, char *to)
{
    const char *slash = strrchr(path, '/');
    char directory[PATH_MAX];
    snprintf(directory, sizeof directory, "%.*s.", slash != NULL ? (int)(slash + 1 - path) : 0,
             path);
    if (realpath(directory, to) == NULL)
        abort();
    const size_t length = strlen(to);
    return length + 1 +
           (size_t)snprintf(to + length, PATH_MAX - length, "/%s",
                            slash != NULL ? slash + 1 : path);
}

static void record_paths(enum event_kind kind, int file, const char *path, const char *second)
{
    char paths[2 * PATH_MAX];
    if (trace < 0)
        return;
    const size_t size = resolve(path, paths);
    record(kind, file, 0, paths, size + (second != NULL ? resolve(second, paths + size) : 0));
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved
int clock_gettime(clockid_t clock, struct timespec *now)
{
    static atomic_long readings;
    REAL(clock_gettime);
    if (fixed_time == 0 || clock != CLOCK_REALTIME)
        return real(clock, now);
    *now = (struct timespec){fixed_time, atomic_fetch_add(&readings, 1) * 1000};
    return 0;
}

int getentropy(void *bytes, size_t length)
{
    static uint64_t state;
    REAL(getentropy);
    for (size_t i = 0; fixed_time != 0 && i < length; i++) {
        state = state * 6364136223846793005U + (uint64_t)fixed_time;
        ((uint8_t *)bytes)[i] = (uint8_t)(state >> 56);
    }
    return fixed_time != 0 ? 0 : real(bytes, length);
}

ssize_t pwrite64(int file, const void *bytes, size_t length, off64_t offset)
{
    REAL(pwrite64);
    const ssize_t done = should_fail(WRITES, &length) ? -1 : real(file, bytes, length, offset);
    if (done > 0)
        record(EVENT_WRITE, file, (uint64_t)offset, bytes, (size_t)done);
    return done;
}

ssize_t pread64(int file, void *bytes, size_t length, off64_t offset)
{
    REAL(pread64);
    return should_fail(READS, &length) ? -1 : real(file, bytes, length, offset);
}

ssize_t read(int file, void *bytes, size_t length)
{
    REAL(read);
    return should_fail(READS, &length) ? -1 : real(file, bytes, length);
}

int ftruncate64(int file, off64_t length)
{
    REAL(ftruncate64);
    if (should_fail(NAMINGS, NULL) || real(file, length) != 0)
        return -1;
    record(EVENT_TRUNCATE, file, (uint64_t)length, NULL, 0);
    return 0;
}

int fsync(int file)
{
    struct stat status;
    REAL(fsync);
    if (should_fail(SYNCS, NULL) || real(file) != 0)
        return -1;
    if (trace >= 0 && fstat(file, &status) == 0)
        record(S_ISDIR(status.st_mode) ? EVENT_SYNC_DIRECTORY : EVENT_SYNC, file, 0, NULL, 0);
    return 0;
}

int rename(const char *from, const char *to)
{
    REAL(rename);
    if (should_fail(NAMINGS, NULL) || real(from, to) != 0)
        return -1;
    record_paths(EVENT_RENAME, -1, from, to);
    return 0;
}

int unlink(const char *path)
{
    REAL(unlink);
    if (should_fail(NAMINGS, NULL) || real(path) != 0)
        return -1;
    record_paths(EVENT_UNLINK, -1, path, NULL);
    return 0;
}

int open64(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode =
        (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    REAL(open64);
    const bool is_new = trace >= 0 && (flags & O_CREAT) != 0 && access(path, F_OK) != 0;
    const int file = should_fail(OPENS, NULL) ? -1 : real(path, flags, mode);
    if (file >= 0 && is_new)
        record_paths(EVENT_CREATE, file, path, NULL);
    return file;
}

int mkdir(const char *path, mode_t mode)
{
    REAL(mkdir);
    if (should_fail(NAMINGS, NULL) || real(path, mode) != 0)
        return -1;
    const int directory = trace >= 0 ? open64(path, O_RDONLY) : -1;
    record_paths(EVENT_MAKE_DIRECTORY, directory, path, NULL);
    close(directory);
    return 0;
}

int statvfs64(const char *path, struct statvfs64 *found)
{
    const char *free_bytes = getenv("FAULT_FREE");
    REAL(statvfs64);
    int result = real(path, found);
    if (result == 0 && free_bytes != NULL)
        found->f_bavail = found->f_bfree = strtoull(free_bytes, NULL, 10) / found->f_frsize;
    return result;
}

/* dlsym may allocate, so these go by glibc's own names. */
void *__libc_malloc(size_t size);                     // NOLINT
void *__libc_calloc(size_t count, size_t size);       // NOLINT
void *__libc_realloc(void *memory, size_t size);      // NOLINT
void *__libc_memalign(size_t alignment, size_t size); // NOLINT

void *malloc(size_t size)
{
    return should_fail(ALLOCATIONS, NULL) ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return should_fail(ALLOCATIONS, NULL) ? NULL : __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
    return should_fail(ALLOCATIONS, NULL) ? NULL : __libc_realloc(memory, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
    return should_fail(ALLOCATIONS, NULL) ? NULL : __libc_memalign(alignment, size);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
