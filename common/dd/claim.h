/* Opening a DD's files, with a record of each use, so that no output can replace an input. */
#ifndef DD_CLAIM_H
#define DD_CLAIM_H

#include "base/format.h"
#include "dd/dd.h"
#include "io/input.h"
#include "io/publish.h"

struct claim {
    struct claim *next;
    enum claim_kind kind;
    const char *label;
    const char *resolved; /* NULL for a standard stream, or if the directory is missing */
    bool is_standard;
    bool exists;
    struct file_status status;
    bool is_contested;
};

/* Whether a regular file starts as that kind does. */
bool path_holds_format(const char *path, const struct format *format);

const struct claim *claim_value(struct dd_table *dds, const struct dd_value *value,
                                enum claim_kind kind, struct error *err);
bool claim_path(struct dd_table *dds, const char *path, const char *label, enum claim_kind kind,
                struct error *err);
/* An output's checks for a file that is to be written in place, by code that is not ours. */
bool claim_check_overwrite(struct dd_table *dds, const struct dd_value *value, struct error *err);
/* Gives up the claims on an input that an output is meant to replace. Takes NULL. */
void claim_release(struct dd_table *dds, const char *path);
/* The same for claims of any one kind. */
void claim_drop(struct dd_table *dds, const char *path, enum claim_kind kind);

/* Opens all of a DD's files as one stream. DUMMY reads as empty. */
bool dd_open_input(struct dd_table *dds, const struct dd *dd, struct input *input,
                   struct error *err);
/* Appends the whole of one small file; fails if it is longer than `limit`. */
bool dd_read_whole(struct dd_table *dds, const struct dd_value *value, size_t limit,
                   struct buffer *content, struct error *err);

/* Adds a sequential output to a publication, waiting for it under --wait. DUMMY is /dev/null. */
struct file *dd_create(struct dd_table *dds, const struct dd *dd, enum shadow_kind kind,
                       struct publication *publication, struct error *err);
/* The same for a plain sequential output whose DD must be given. */
struct file *dd_create_required(struct dd_table *dds, const char *name,
                                struct publication *publication, struct error *err);

/* The same for a value that the caller has claimed. */
struct file *dd_create_claimed(struct dd_table *dds, const struct dd_value *value,
                               enum shadow_kind kind, struct publication *publication,
                               struct error *err);
/* Publishes a small file in one go. */
bool dd_write_whole(struct dd_table *dds, const struct dd_value *value,
                    const struct buffer *content, struct error *err);
/* The same for a value that the caller has claimed, and may write many times. */
bool dd_write_claimed(struct dd_table *dds, const struct dd_value *value,
                      const struct buffer *content, struct error *err);

#endif
