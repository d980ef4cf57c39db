#include "io/path.h"

#include "base/text.h"
#include "io/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

bool path_format(struct path *path, struct error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(path->text, sizeof path->text, format, arguments);
    va_end(arguments);
    if (length >= sizeof path->text)
        return fail(err, MSG_IO, "the path %.80s... is too long", path->text);
    return true;
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

struct path path_directory(const char *path)
{
    struct path directory = {"."};
    size_t length = (size_t)(path_name(path) - path);
    if (length > 0)
        snprintf(directory.text, sizeof directory.text, "%.*s", length > 1 ? (int)length - 1 : 1,
                 path);
    return directory;
}

bool path_beside(struct path *companion, const char *path, const char *suffix, struct error *err)
{
    const char *name = path_name(path);
    return path_format(companion, err, "%.*s.%s.%s", (int)(name - path), path, name, suffix);
}

/* Follows links by hand, since the last may lead to a file that is still to be made. */
static bool follow_links(struct path *path, const char *label, struct error *err)
{
    for (int links = 0; links < 40; links++) {
        char target[PATH_SIZE];
        ssize_t length = readlink(path->text, target, sizeof target - 1);
        if (length < 0)
            return true;
        target[length] = '\0';
        struct path directory = path_directory(path->text);
        if (!(target[0] == '/' ? path_format(path, err, "%s", target)
                               : path_format(path, err, "%s/%s", directory.text, target)))
            return false;
    }
    errno = ELOOP;
    return system_failure(err, "find", label);
}

static bool resolve_directory(struct path *resolved, const char *path, const char *label,
                              struct error *err)
{
    char directory[PATH_SIZE];
    if (realpath(path_directory(path).text, directory) == NULL)
        return system_failure(err, "find the directory of", label);
    return path_format(resolved, err, "%s/%s", text_equal(directory, "/") ? "" : directory,
                       path_name(path));
}

bool path_resolve(struct path *resolved, const char *path, const char *label, struct error *err)
{
    struct path followed;
    return path_format(&followed, err, "%s", path) && follow_links(&followed, label, err) &&
           resolve_directory(resolved, followed.text, label, err);
}

bool path_resolve_directory(struct path *resolved, const char *path, struct error *err)
{
    return resolve_directory(resolved, path, path, err);
}

bool path_absolute(struct path *absolute, const char *path, struct error *err)
{
    char directory[PATH_SIZE];
    if (path[0] == '/')
        return path_format(absolute, err, "%s", path);
    if (getcwd(directory, sizeof directory) == NULL)
        return system_failure(err, "find the directory of", path);
    return path_format(absolute, err, "%s/%s", text_equal(directory, "/") ? "" : directory, path);
}

bool path_resolve_planned(struct path *resolved, const char *path, struct error *err)
{
    struct path whole;
    struct path longer;
    struct error unused;
    if (path_resolve(resolved, path, path, &unused))
        return true;
    if (!path_absolute(&whole, path, err))
        return false;
    resolved->text[0] = '\0';
    char *rest = NULL;
    for (const char *name = strtok_r(whole.text, "/", &rest); name != NULL;
         name = strtok_r(NULL, "/", &rest)) {
        char *slash = strrchr(resolved->text, '/');
        if (text_equal(name, "..") && slash != NULL)
            *slash = '\0';
        if (text_equal(name, "..") || text_equal(name, "."))
            continue;
        if (!path_format(&longer, err, "%s/%s", resolved->text, name))
            return false;
        if (!path_resolve(resolved, longer.text, path, &unused))
            *resolved = longer;
    }
    return true;
}

bool path_relative(struct path *relative, const char *from, const char *to, struct error *err)
{
    size_t shared = 0;
    for (size_t i = 0; from[i] != '\0' && from[i] == to[i]; i++)
        if (from[i] == '/')
            shared = i + 1;
    struct path upwards = {""};
    for (const char *at = from + shared; *at != '\0'; at++)
        if (*at == '/')
            text_append(upwards.text, sizeof upwards.text, "../");
    return path_format(relative, err, "%s%s", upwards.text, to + shared);
}

bool path_exists(const char *path)
{
    struct file_status status;
    return path_get_status(path, &status);
}

bool path_is_directory(const char *path)
{
    struct file_status status;
    return path_get_status(path, &status) && status.is_directory;
}

uint64_t path_free_space(const char *directory)
{
    struct statvfs found;
    if (statvfs(directory, &found) != 0 || found.f_blocks == 0)
        return UINT64_MAX;
    return (uint64_t)(geteuid() == 0 ? found.f_bfree : found.f_bavail) * found.f_frsize;
}

bool path_rename(const char *from, const char *to, const char *label, struct error *err)
{
    return rename(from, to) == 0 || system_failure(err, "put in place", label);
}

bool path_check_replaceable(const char *path, const char *label, struct error *err)
{
    struct statx status;
    if (statx(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, STATX_TYPE, &status) != 0)
        return true;
    if ((status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0)
        return fail(err, MSG_IO,
                    "cannot replace %s: the file is a mount point" HINT
                    "mount its directory instead",
                    label);
    /* Linux checks all that could forbid a removal before it finds that this is no directory. */
    if (S_ISDIR(status.stx_mode))
        errno = EISDIR;
    else if (rmdir(path) == 0 || errno == ENOTDIR || errno == ENOENT)
        return true;
    const bool is_forbidden = errno == EPERM;
    system_failure(err, "replace", label);
    if (is_forbidden)
        error_set_hint(err, "in a sticky directory, run the step as the file's owner; else see "
                            "whether lsattr shows the file as immutable");
    return false;
}

bool path_make_directory(const char *path, struct error *err)
{
    struct path resolved;
    if (path_is_directory(path))
        return true;
    return (mkdir(path, 0777) == 0 || system_failure(err, "create the directory", path)) &&
           path_resolve(&resolved, path, path, err) && path_sync_directory(resolved.text, err);
}

bool path_remove(const char *path, struct error *err)
{
    return unlink(path) == 0 || errno == ENOENT || system_failure(err, "remove", path);
}

bool path_sync_directory(const char *path, struct error *err)
{
    struct path directory = path_directory(path);
    int descriptor = open(directory.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* EINVAL comes from file systems on which directories need no sync. */
    bool ok = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    if (!ok)
        system_failure(err, "sync the directory", directory.text);
    if (descriptor >= 0)
        close(descriptor);
    return ok;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool read_names(bool wants_hidden, struct directory *directory, DIR *stream,
                       struct arena *arena, struct error *err)
{
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(stream);
        if (entry == NULL)
            return errno == 0 || system_failure(err, "read the directory", directory->path);
        if ((entry->d_name[0] == '.') != wants_hidden)
            continue;
        const char *name = arena_copy(arena, entry->d_name, strlen(entry->d_name), err);
        directory->names =
            arena_extend(arena, directory->names, directory->count, sizeof name, err);
        if (name == NULL || directory->names == NULL)
            return false;
        directory->names[directory->count++] = name;
    }
}

static bool read_directory(bool wants_hidden, struct directory *directory, const char *path,
                           struct arena *arena, struct error *err)
{
    *directory = (struct directory){.path = path};
    DIR *stream = opendir(path);
    if (stream == NULL)
        return system_failure(err, "open the directory", path);
    bool ok = read_names(wants_hidden, directory, stream, arena, err);
    closedir(stream);
    if (ok && directory->count > 0)
        qsort(directory->names, directory->count, sizeof *directory->names, compare_names);
    return ok;
}

bool directory_read(struct directory *directory, const char *path, struct arena *arena,
                    struct error *err)
{
    return read_directory(false, directory, path, arena, err);
}

bool directory_read_hidden(struct directory *directory, const char *path, struct arena *arena,
                           struct error *err)
{
    return read_directory(true, directory, path, arena, err);
}

bool name_is_member(const char *name, const char *member)
{
    size_t length = strlen(member);
    return strncasecmp(name, member, length) == 0 && (name[length] == '\0' || name[length] == '.');
}
