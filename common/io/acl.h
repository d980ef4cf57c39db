/* A POSIX access ACL, in the form in which Linux keeps it. Private to io/attributes.c. */
#ifndef IO_ACL_H
#define IO_ACL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ACL_ATTRIBUTE "system.posix_acl_access"

/* The kernel's numbers. It wants the entries in this order, and then by id. */
enum acl_kind {
    ACL_OWNER = 1,
    ACL_NAMED_USER = 2,
    ACL_OWNING_GROUP = 4,
    ACL_NAMED_GROUP = 8,
    ACL_MASK = 16,
    ACL_OTHERS = 32,
};

#define ACL_NO_ID UINT32_MAX

/* All numbers are little-endian. */
struct acl_entry {
    uint16_t kind;
    uint16_t rights;
    uint32_t id;
};

/* As many as the largest attribute holds. */
enum { ACL_MOST_ENTRIES = 8190 };

struct acl {
    size_t count;
    uint32_t version; /* the attribute starts here */
    struct acl_entry entries[ACL_MOST_ENTRIES];
};

/* The ACL of the file at `path`. For a file without one, the three entries that its mode means. */
bool acl_read(struct acl *acl, const char *path, uint32_t mode);
/* Whether it says more than a mode can. */
bool acl_is_extended(const struct acl *acl);
/* Those of the first entry of a kind, or 0. */
uint16_t acl_rights(const struct acl *acl, enum acl_kind kind);
/* Adds or changes an entry. Nobody else gains a right by it, although the mask may widen. */
void acl_grant(struct acl *acl, enum acl_kind kind, uint32_t id, uint16_t rights);
/* Sets the mode too. */
bool acl_write(const struct acl *acl, int descriptor);

#endif
