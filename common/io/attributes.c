#include "io/attributes.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/acl.h"

#include <errno.h>
#include <linux/limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char *const TAG_NAMES[] = {[TAG_RECON] = "user.imsutils.recon",
                                        [TAG_JOURNAL] = "user.imsutils.journal",
                                        [TAG_SCAN] = "user.imsutils.scan"};

/* Where there are no ACLs. A group that is not the old one gets only what anyone had. */
static bool set_mode(const struct file *file, mode_t mode, bool keeps_group)
{
    return fchmod(file->descriptor, keeps_group ? mode & 0777 : (mode & 0707) | (mode & 7) << 3) ==
           0;
}

static bool set_rights(const struct file *file, const struct stat *own, const struct stat *model,
                       struct acl *acl)
{
    const bool had_acl = acl_is_extended(acl);
    if (own->st_gid != model->st_gid) {
        const uint16_t group =
            acl_rights(acl, ACL_OWNING_GROUP) & (had_acl ? acl_rights(acl, ACL_MASK) : 7);
        acl_grant(acl, ACL_NAMED_GROUP, model->st_gid, group);
        acl_grant(acl, ACL_OWNING_GROUP, ACL_NO_ID, acl_rights(acl, ACL_OTHERS));
    }
    if (own->st_uid != model->st_uid && model->st_uid != 0)
        acl_grant(acl, ACL_NAMED_USER, model->st_uid, acl_rights(acl, ACL_OWNER));
    /* Writing even a plain ACL removes one that the directory has handed down. */
    return acl_write(acl, file->descriptor) ||
           (!had_acl && set_mode(file, model->st_mode, own->st_gid == model->st_gid));
}

/* Only root may give a file away, but a member of the group can keep the group. */
static void copy_owner(const struct file *file, const struct stat *model)
{
    if (fchown(file->descriptor, model->st_uid, model->st_gid) != 0)
        (void)(fchown(file->descriptor, (uid_t)-1, model->st_gid) == 0);
}

/* A file that a colleague's job left, and that is being used again, stays as that job set it. */
static bool may_change(const struct stat *file)
{
    return geteuid() == 0 || file->st_uid == geteuid();
}

bool file_copy_permissions(const struct file *file, const char *path, struct error *err)
{
    struct stat model;
    struct stat own;
    if (stat(path, &model) != 0)
        return true;
    copy_owner(file, &model);
    struct acl *acl = allocate_raw(sizeof *acl, err);
    if (acl == NULL)
        return false;
    const bool ok = (fstat(file->descriptor, &own) == 0 && acl_read(acl, path, model.st_mode) &&
                     (!may_change(&own) || set_rights(file, &own, &model, acl))) ||
                    system_failure(err, "set the permissions of", file->label);
    free(acl);
    return ok;
}

/* The others describe the old bytes, or are permissions. */
static bool is_inherited(const char *name)
{
    static const char *const excepted[] = {ACL_ATTRIBUTE, "security.capability", "security.ima",
                                           "security.evm"};
    for (size_t i = 0; i < COUNT_OF(excepted); i++)
        if (text_equal(name, excepted[i]))
            return false;
    return !text_equal(name, TAG_NAMES[TAG_JOURNAL]) && !text_equal(name, TAG_NAMES[TAG_SCAN]);
}

/* One that the system does not let us read or set, such as a security label, is passed over. */
static bool copy_extended(const struct file *file, const char *path, struct error *err)
{
    if (listxattr(path, NULL, 0) <= 0)
        return true;
    char *names = allocate_raw(XATTR_LIST_MAX + XATTR_SIZE_MAX, err);
    if (names == NULL)
        return false;
    char *value = names + XATTR_LIST_MAX;
    const ssize_t length = listxattr(path, names, XATTR_LIST_MAX);
    bool ok = true;
    for (ssize_t at = 0; ok && at < length; at += (ssize_t)strlen(names + at) + 1) {
        const char *name = names + at;
        const ssize_t size = is_inherited(name) ? getxattr(path, name, value, XATTR_SIZE_MAX) : -1;
        ok = size < 0 || fsetxattr(file->descriptor, name, value, (size_t)size, 0) == 0 ||
             errno == EPERM || errno == EACCES || errno == ENOTSUP ||
             system_failure(err, "set the extended attributes of", file->label);
    }
    free(names);
    return ok;
}

/* The attributes come first, since the old file's mode may forbid setting them. */
bool file_copy_attributes(const struct file *file, const char *path, struct error *err)
{
    return copy_extended(file, path, err) && file_copy_permissions(file, path, err);
}

/* With an ACL the group's bits are its mask, which bounds every named user and group. */
bool file_limit_permissions(const struct file *file, const char *path, struct error *err)
{
    struct stat own;
    struct stat model;
    if (stat(path, &model) != 0 || fstat(file->descriptor, &own) != 0 || !may_change(&own))
        return true;
    mode_t group = own.st_gid == model.st_gid ? model.st_mode & 0070 : (model.st_mode & 0007) << 3;
    mode_t mode = own.st_mode & (0700 | group | (model.st_mode & 0007));
    return mode == (own.st_mode & 0777) || fchmod(file->descriptor, mode) == 0 ||
           system_failure(err, "set the mode of", file->label);
}

/* Without ACLs only root can do it, by giving the file away. */
void file_admit_owner_of(const struct file *file, const char *path)
{
    struct stat own;
    struct stat model;
    struct error unused;
    char name[32];
    if (stat(path, &model) != 0 || fstat(file->descriptor, &own) != 0 || !S_ISREG(own.st_mode) ||
        model.st_uid == 0 || model.st_uid == own.st_uid || (own.st_mode & S_IROTH) != 0)
        return;
    struct acl *acl = allocate_raw(sizeof *acl, &unused);
    snprintf(name, sizeof name, "/proc/self/fd/%d", file->descriptor);
    const bool has_acl = acl != NULL && acl_read(acl, name, own.st_mode);
    if (has_acl)
        acl_grant(acl, ACL_NAMED_USER, model.st_uid, S_IROTH);
    if (!has_acl || !acl_write(acl, file->descriptor))
        (void)(fchown(file->descriptor, model.st_uid, (gid_t)-1) == 0);
    free(acl);
}

void file_make_readable(const struct file *file)
{
    (void)fchmod(file->descriptor, 0644);
}

void file_make_executable(const struct file *file)
{
    struct stat status;
    if (!file->is_stream && fstat(file->descriptor, &status) == 0 && S_ISREG(status.st_mode))
        (void)fchmod(file->descriptor, (status.st_mode & 0777) | (status.st_mode & 0444) >> 2);
}

bool tag_read(const char *path, enum file_tag tag, struct tag_text *value)
{
    const ssize_t length = getxattr(path, TAG_NAMES[tag], value->text, sizeof value->text - 1);
    value->text[length > 0 ? length : 0] = '\0';
    return length > 0;
}

bool tag_write(const char *path, enum file_tag tag, const char *text)
{
    return setxattr(path, TAG_NAMES[tag], text, strlen(text), 0) == 0;
}

bool tag_write_open(const struct file *file, enum file_tag tag, const char *text)
{
    return fsetxattr(file->descriptor, TAG_NAMES[tag], text, strlen(text), 0) == 0;
}

void tag_remove(const char *path, enum file_tag tag)
{
    (void)removexattr(path, TAG_NAMES[tag]);
}
