/*
 * Opens the files of DDs, and keeps an output from replacing a file that must survive.
 *
 * A claim records that the job uses a file in some way. It is no lock, and other jobs do not see
 * it. Each new claim is compared with all earlier ones, and is refused if two name the same file
 * and either of them writes it. Files that exist are compared by device and inode, and others by
 * their resolved paths, so links and different spellings make no difference. An output is also
 * refused if the file holds a data set or RECON that its kind of claim may not replace, or if the
 * table's guard objects.
 */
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
    const char *resolved; /* the path, only if the file was missing and its directory was not */
    bool is_standard;
    bool exists;
    struct file_status status;
    bool is_contested; /* a later claim was refused for naming the same file */
};

/* Whether the file starts with the format's magic. False if it cannot be read. */
bool path_holds_format(const char *path, const struct format *format);

const struct claim *claim_value(struct dd_table *dds, const struct dd_value *value,
                                enum claim_kind kind, struct error *err);
bool claim_path(struct dd_table *dds, const char *path, const char *label, enum claim_kind kind,
                struct error *err);
/*
 * Makes the checks of an output, for a file that an application program is about to write in place.
 * It leaves no claim. Such a file cannot be kept (dd/keep.h), so an only copy is refused.
 */
bool claim_check_overwrite(struct dd_table *dds, const struct dd_value *value, struct error *err);
/* Turns the claims on an input into mentions, so that an output may replace it. Takes NULL. */
void claim_release(struct dd_table *dds, const char *path);
/* As claim_release, for the claims of any one kind. */
void claim_drop(struct dd_table *dds, const char *path, enum claim_kind kind);

/* Opens all of a DD's files as one stream. DUMMY reads as empty. */
bool dd_open_input(struct dd_table *dds, const struct dd *dd, struct input *input,
                   struct error *err);
/* Appends the whole of one small file; fails if it is longer than `limit`. */
bool dd_read_whole(struct dd_table *dds, const struct dd_value *value, size_t limit,
                   struct buffer *content, struct error *err);

/*
 * Claims a DD's file as an output and adds it to a publication. If another job holds the file, this
 * waits as long as the table's options allow. DUMMY is /dev/null.
 */
struct file *dd_create(struct dd_table *dds, const struct dd *dd, enum shadow_kind kind,
                       struct publication *publication, struct error *err);
/* As dd_create with SHADOW_SEQUENTIAL, for a DD that must be given. */
struct file *dd_create_required(struct dd_table *dds, const char *name,
                                struct publication *publication, struct error *err);

/* As dd_create, for a value that the caller has claimed. */
struct file *dd_create_claimed(struct dd_table *dds, const struct dd_value *value,
                               enum shadow_kind kind, struct publication *publication,
                               struct error *err);
/* Publishes a small file in one go. */
bool dd_write_whole(struct dd_table *dds, const struct dd_value *value,
                    const struct buffer *content, struct error *err);
/* As dd_write_whole, for a value that the caller has claimed, and so may write many times. */
bool dd_write_claimed(struct dd_table *dds, const struct dd_value *value,
                      const struct buffer *content, struct error *err);

#endif
