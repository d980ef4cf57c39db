/*
 * Preloaded into a program, fails or kills it at one of its calls that change files.
 *   FAULT_AT=n      the call, counted from 1; a line on standard error says that it was reached
 *   FAULT=kill      SIGKILL before the call
 *   FAULT=error     that call fails with EIO
 *   FAULT=full      that write, and every later one, fails with ENOSPC
 *   FAULT_FREE=n    each file system says that it has so many bytes free
 */
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

static atomic_long calls;

static bool should_fail(bool takes_space)
{
    const char *fault = getenv("FAULT");
    const char *at = getenv("FAULT_AT");
    if (fault == NULL || at == NULL)
        return false;
    bool is_full = strcmp(fault, "full") == 0;
    if (is_full && !takes_space)
        return false;
    long past = atomic_fetch_add(&calls, 1) + 1 - strtol(at, NULL, 10);
    if (past < 0 || (past > 0 && !is_full))
        return false;
    fputs("FAULT REACHED\n", stderr);
    if (strcmp(fault, "kill") == 0)
        kill(getpid(), SIGKILL);
    errno = is_full ? ENOSPC : EIO;
    return true;
}

#define INTERCEPT(type, name, takes_space, parameters, arguments) \
    type name parameters                                          \
    {                                                             \
        __typeof__(name) *real = NULL;                            \
        void *address = dlsym(RTLD_NEXT, #name);                  \
        memcpy(&real, &address, sizeof real);                     \
        return should_fail(takes_space) ? -1 : real arguments;    \
    }

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved
INTERCEPT(ssize_t, pwrite64, true, (int file, const void *bytes, size_t length, off64_t offset),
          (file, bytes, length, offset))
INTERCEPT(int, ftruncate64, false, (int file, off64_t length), (file, length))
INTERCEPT(int, fsync, false, (int file), (file))
INTERCEPT(int, fdatasync, false, (int file), (file))
INTERCEPT(int, rename, false, (const char *from, const char *to), (from, to))
INTERCEPT(int, unlink, false, (const char *path), (path))
int statvfs64(const char *path, struct statvfs64 *found)
{
    __typeof__(statvfs64) *real = NULL;
    void *address = dlsym(RTLD_NEXT, "statvfs64");
    const char *free_bytes = getenv("FAULT_FREE");
    memcpy(&real, &address, sizeof real);
    int result = real(path, found);
    if (result == 0 && free_bytes != NULL)
        found->f_bavail = found->f_bfree = strtoull(free_bytes, NULL, 10) / found->f_frsize;
    return result;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
