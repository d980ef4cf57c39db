/* What a file has besides its bytes: an owner, a mode, an ACL and extended attributes. */
#ifndef IO_ATTRIBUTES_H
#define IO_ATTRIBUTES_H

#include "base/capacities.h"
#include "io/file.h"

/*
 * Gives `file` the owner, group, mode and ACL of the file at `path`, if there is one. Only root can
 * give a file away. For anyone else, an owner or a group that cannot be kept gets its old rights
 * through the ACL.
 */
bool file_copy_permissions(const struct file *file, const char *path, struct error *err);
/* The same, and the extended attributes too, for a file that is to replace the one at `path`. */
bool file_copy_attributes(const struct file *file, const char *path, struct error *err);
/* Takes from the group and from others whatever they may not do to the file at `path`. */
bool file_limit_permissions(const struct file *file, const char *path, struct error *err);
/* Lets the owner of the file at `path` read `file`, as far as that can be done. */
void file_admit_owner_of(const struct file *file, const char *path);
/* For a file that holds no data, and that whoever comes next must be able to read. */
void file_make_readable(const struct file *file);
/* Lets those who may read the file run it. Does nothing to a stream, or where modes are fixed. */
void file_make_executable(const struct file *file);

/*
 * A tag is a short text in an extended attribute of ours. It stays with the file under all its
 * names, and is no part of its bytes, so image copies and logs need not know of it.
 */
enum file_tag {
    TAG_RECON,   /* where a registered data set's RECON is; the only tag that a replacement takes */
    TAG_JOURNAL, /* the name under which the file is being updated, and so where its journal is */
    TAG_SCAN,    /* which SDEPs a SCANCOPY holds */
};

struct tag_text {
    char text[PATH_SIZE];
};

/* False if the file has no such tag. */
bool tag_read(const char *path, enum file_tag tag, struct tag_text *value);
/* Both return false if the file system has no room for it, or if we may not write the file. */
bool tag_write(const char *path, enum file_tag tag, const char *text);
bool tag_write_open(const struct file *file, enum file_tag tag, const char *text);
void tag_remove(const char *path, enum file_tag tag);

#endif
