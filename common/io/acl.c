#include "io/acl.h"

#include <endian.h>
#include <errno.h>
#include <string.h>
#include <sys/xattr.h>

enum { ACL_VERSION = 2, PLAIN_ENTRIES = 3 };

_Static_assert(offsetof(struct acl, entries) == offsetof(struct acl, version) + 4,
               "the entries follow the version, as in the attribute");

static size_t attribute_size(size_t count)
{
    return sizeof(uint32_t) + count * sizeof(struct acl_entry);
}

static void put_entry(struct acl *acl, enum acl_kind kind, uint32_t id, uint16_t rights)
{
    struct acl_entry *at = acl->entries;
    struct acl_entry *end = acl->entries + acl->count;
    while (at < end &&
           (le16toh(at->kind) < kind || (le16toh(at->kind) == kind && le32toh(at->id) < id)))
        at++;
    if (at == end || le16toh(at->kind) != kind || le32toh(at->id) != id) {
        if (acl->count == ACL_MOST_ENTRIES)
            return;
        memmove(at + 1, at, (size_t)(end - at) * sizeof *at);
        acl->count++;
    }
    *at = (struct acl_entry){htole16((uint16_t)kind), htole16(rights), htole32(id)};
}

bool acl_read(struct acl *acl, const char *path, uint32_t mode)
{
    const ssize_t size = getxattr(path, ACL_ATTRIBUTE, (char *)acl + offsetof(struct acl, version),
                                  attribute_size(ACL_MOST_ENTRIES));
    acl->count = size > 0 ? (size_t)size / sizeof(struct acl_entry) : 0;
    if (size > 0)
        return true;
    acl->version = htole32(ACL_VERSION);
    put_entry(acl, ACL_OWNER, ACL_NO_ID, mode >> 6 & 7);
    put_entry(acl, ACL_OWNING_GROUP, ACL_NO_ID, mode >> 3 & 7);
    put_entry(acl, ACL_OTHERS, ACL_NO_ID, mode & 7);
    return size == 0 || errno == ENODATA || errno == ENOTSUP || errno == ENOENT;
}

bool acl_is_extended(const struct acl *acl)
{
    return acl->count > PLAIN_ENTRIES;
}

uint16_t acl_rights(const struct acl *acl, enum acl_kind kind)
{
    for (const struct acl_entry *entry = acl->entries; entry < acl->entries + acl->count; entry++)
        if (le16toh(entry->kind) == kind)
            return le16toh(entry->rights);
    return 0;
}

void acl_grant(struct acl *acl, enum acl_kind kind, uint32_t id, uint16_t rights)
{
    const uint16_t mask = acl_rights(acl, acl_is_extended(acl) ? ACL_MASK : ACL_OWNING_GROUP);
    for (struct acl_entry *entry = acl->entries; entry < acl->entries + acl->count; entry++)
        if (le16toh(entry->kind) != ACL_OWNER && le16toh(entry->kind) != ACL_OTHERS)
            entry->rights &= htole16(mask);
    put_entry(acl, kind, id, rights);
    if (acl_is_extended(acl))
        put_entry(acl, ACL_MASK, ACL_NO_ID, mask | rights);
}

bool acl_write(const struct acl *acl, int descriptor)
{
    return fsetxattr(descriptor, ACL_ATTRIBUTE, (const char *)acl + offsetof(struct acl, version),
                     attribute_size(acl->count), 0) == 0;
}
