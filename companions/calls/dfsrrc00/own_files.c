/*
 * This file defines both open and open64, and so on, so the headers must not redirect any of them.
 */
#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE

#include "own_files.h"

#include "dd/claim.h"
#include "io/module.h"
#include "recon/recon.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* These are globals, since libc's functions have no context argument. */
static _Thread_local struct step *guarded_step;
static _Thread_local bool is_ours; /* the library is at work on this thread */
static refusal_handler *refuse;

void own_files_guard(struct step *step, refusal_handler *handler)
{
    guarded_step = step;
    refuse = handler;
}

void own_files_release(void)
{
    guarded_step = NULL;
    refuse = NULL;
}

void own_files_suspend(bool is_suspended)
{
    is_ours = is_suspended;
}

/* The inherited descriptor that an output's path stands for, by its name or by its file; or -1. */
static int find_stream(const char *path)
{
    struct file_status named;
    struct file_status open;
    if (path_descriptor(path) >= 0 || !path_get_status(path, &named) || !named.is_regular)
        return path_descriptor(path);
    for (enum standard_stream stream = STANDARD_OUTPUT; stream <= STANDARD_ERROR; stream++) {
        const struct file file = file_standard(stream, "");
        if (file_get_status(&file, &open) && same_file(&named, &open))
            return (int)stream;
    }
    return -1;
}

static bool may_write(const char *path)
{
    struct error refusal;
    struct file_status status;
    if (!path_get_status(path, &status) || !status.is_regular)
        return true;
    if (guarded_step == NULL)
        return !path_holds_format(path, &DATA_SET_FORMAT) &&
               !path_holds_format(path, &RECON_FORMAT);
    char label[PATH_SIZE + 32];
    snprintf(label, sizeof label, "%s of the program", path);
    /* An empty file may be RECON's spare, which is claimed only once RECON has been found. */
    struct recon *recon = NULL;
    if ((status.size > 0 || recon_find(&guarded_step->dbrc, &recon, &refusal)) &&
        claim_check_overwrite(&guarded_step->dds, &(struct dd_value){DD_PATH, path, label},
                              &refusal))
        return true;
    refuse(&refusal);
    return false;
}

enum open_action { ACTION_OPEN, ACTION_SHARE, ACTION_REFUSE };

/* With ACTION_SHARE, `descriptor` is a new one for the stream, or -1 with errno set. */
static enum open_action check_open(const char *path, bool writes, int *descriptor)
{
    if (refuse == NULL || is_ours || !writes || path == NULL)
        return ACTION_OPEN;
    const int callers_errno = errno; /* the COBOL runtime reads it even after a success */
    is_ours = true;
    const int stream = find_stream(path);
    const bool is_allowed = stream >= 0 || may_write(path);
    is_ours = false;
    errno = is_allowed ? callers_errno : EACCES;
    if (stream < 0)
        return is_allowed ? ACTION_OPEN : ACTION_REFUSE;
    fflush(stdout);
    *descriptor = dup(stream);
    return ACTION_SHARE;
}

/* A path that is relative to a directory's descriptor is opened without any check. */
static int open_guarded(const char *symbol, const int *directory, const char *path, int flags,
                        mode_t mode)
{
    const bool is_known = directory == NULL || *directory == AT_FDCWD || path[0] == '/';
    int descriptor = -1;
    if (check_open(path, is_known && (flags & O_ACCMODE) != O_RDONLY, &descriptor) != ACTION_OPEN)
        return descriptor;
    module_function *hidden = module_find_hidden(symbol);
    return directory != NULL
               ? ((int (*)(int, const char *, int, ...))hidden)(*directory, path, flags, mode)
               : ((int (*)(const char *, int, ...))hidden)(path, flags, mode);
}

static FILE *fopen_guarded(const char *symbol, const char *path, const char *mode)
{
    int descriptor = -1;
    if (check_open(path, strpbrk(mode, "wa+") != NULL, &descriptor) == ACTION_OPEN)
        return ((FILE * (*)(const char *, const char *)) module_find_hidden(symbol))(path, mode);
    return descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
}

static FILE *freopen_guarded(const char *symbol, const char *path, const char *mode, FILE *stream)
{
    int descriptor = -1;
    if (check_open(path, strpbrk(mode, "wa+") != NULL, &descriptor) == ACTION_OPEN)
        return ((FILE * (*)(const char *, const char *, FILE *))
                    module_find_hidden(symbol))(path, mode, stream);
    if (descriptor < 0)
        return NULL;
    const bool is_shared = fflush(stream) == 0 && dup2(descriptor, fileno(stream)) >= 0;
    close(descriptor);
    return is_shared ? stream : NULL;
}

static mode_t read_mode(int flags, va_list rest)
{
    return (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved names
#define STAND_IN(width)                                                                     \
    int open##width(const char *path, int flags, ...)                                       \
    {                                                                                       \
        va_list rest;                                                                       \
        va_start(rest, flags);                                                              \
        const mode_t mode = read_mode(flags, rest);                                         \
        va_end(rest);                                                                       \
        return open_guarded("open" #width, NULL, path, flags, mode);                        \
    }                                                                                       \
    int openat##width(int directory, const char *path, int flags, ...)                      \
    {                                                                                       \
        va_list rest;                                                                       \
        va_start(rest, flags);                                                              \
        const mode_t mode = read_mode(flags, rest);                                         \
        va_end(rest);                                                                       \
        return open_guarded("openat" #width, &directory, path, flags, mode);                \
    }                                                                                       \
    int creat##width(const char *path, mode_t mode)                                         \
    {                                                                                       \
        return open_guarded("open" #width, NULL, path, O_WRONLY | O_CREAT | O_TRUNC, mode); \
    }                                                                                       \
    FILE *fopen##width(const char *path, const char *mode)                                  \
    {                                                                                       \
        return fopen_guarded("fopen" #width, path, mode);                                   \
    }                                                                                       \
    FILE *freopen##width(const char *path, const char *mode, FILE *stream)                  \
    {                                                                                       \
        return freopen_guarded("freopen" #width, path, mode, stream);                       \
    }

STAND_IN()
STAND_IN(64)
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
