#include "fuzz/confine.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_FILE = 32 << 20 };

static char site[PATH_MAX];

void confine_to_working_directory(void)
{
    if (getcwd(site, sizeof site) == NULL || setenv("TMPDIR", site, 1) != 0 ||
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){LARGEST_FILE, LARGEST_FILE}) != 0)
        abort();
}

/* The text decides, since a site has no symbolic links and no program makes one. */
static bool is_inside(const char *path)
{
    const size_t length = strlen(site);
    const bool starts_inside = path[0] != '/' || (strncmp(path, site, length) == 0 &&
                                                  (path[length] == '/' || path[length] == '\0'));
    if (starts_inside && strstr(path, "..") == NULL)
        return true;
    errno = EACCES;
    return false;
}

int confined_open64(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    const bool creates = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
    const mode_t mode = creates ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return is_inside(path) ? open(path, flags, mode) : -1;
}

int confined_mkostemp64(char *pattern, int flags)
{
    return is_inside(pattern) ? mkostemp(pattern, flags) : -1;
}

int confined_mkdir(const char *path, mode_t mode)
{
    return is_inside(path) ? mkdir(path, mode) : -1;
}

int confined_rename(const char *from, const char *to)
{
    return is_inside(from) && is_inside(to) ? rename(from, to) : -1;
}

int confined_unlink(const char *path)
{
    return is_inside(path) ? unlink(path) : -1;
}

int confined_fsync(int descriptor)
{
    static _Atomic long calls;
    const char *last = getenv("FUZZ_DIE_AT_SYNC");
    if (last != NULL && ++calls == strtol(last, NULL, 10))
        _exit(EXIT_FAILURE);
    return fsync(descriptor);
}

void *confined_dlopen(const char *path, int flags)
{
    (void)path;
    (void)flags;
    return NULL;
}

int confined_execv(const char *path, char *const *arguments)
{
    (void)path;
    (void)arguments;
    errno = EACCES;
    return -1;
}
