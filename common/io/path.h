/* Names in the file system. */
#ifndef IO_PATH_H
#define IO_PATH_H

#include "base/capacities.h"
#include "base/error.h"
#include "base/memory.h"

#include <stdint.h>

struct path {
    char text[PATH_SIZE];
};

bool path_format(struct path *path, struct error *err, const char *format, ...) PRINTF_LIKE(3, 4);
/* What follows the last slash. */
const char *path_name(const char *path);
struct path path_directory(const char *path);
/* The hidden companion "dir/.name.suffix" of "dir/name". */
bool path_beside(struct path *companion, const char *path, const char *suffix, struct error *err);
/* The absolute path with all symbolic links followed. Only the directory must exist. */
bool path_resolve(struct path *resolved, const char *path, const char *label, struct error *err);

/* The same, but a link in the last place is not followed. */
bool path_resolve_directory(struct path *resolved, const char *path, struct error *err);

/* Like path_resolve, for a path whose directories may be still to make. */
bool path_resolve_planned(struct path *resolved, const char *path, struct error *err);

/* Puts the working directory before a relative path, and follows no link. */
bool path_absolute(struct path *absolute, const char *path, struct error *err);

/* The way from the directory of one resolved path to another, which holds if both move together. */
bool path_relative(struct path *relative, const char *from, const char *to, struct error *err);

bool path_exists(const char *path);
bool path_is_directory(const char *path);
/* The bytes that we may still write in a directory's file system; UINT64_MAX if it does not say. */
uint64_t path_free_space(const char *directory);
bool path_rename(const char *from, const char *to, const char *label, struct error *err);
/* Fails if renaming another file to this resolved path is bound to fail. Changes nothing. */
bool path_check_replaceable(const char *path, const char *label, struct error *err);
/* Durably. One that exists is no error, but its parent has to. */
bool path_make_directory(const char *path, struct error *err);

/* A file that is already gone is no error. */
bool path_remove(const char *path, struct error *err);
/* Makes the creation, renaming or removal of `path` durable. */
bool path_sync_directory(const char *path, struct error *err);

/* The names in a directory that are not hidden, in byte order. */
struct directory {
    const char *path;
    const char **names;
    size_t count;
};

bool directory_read(struct directory *directory, const char *path, struct arena *arena,
                    struct error *err);
/* The other names, which start with a dot. */
bool directory_read_hidden(struct directory *directory, const char *path, struct arena *arena,
                           struct error *err);
/* Whether a file's name is `member`, in any case and with any extension. */
bool name_is_member(const char *name, const char *member);

#endif
