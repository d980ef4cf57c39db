/*
 * The stamp with which each of our files begins: an 8-byte magic that says what kind of file it is,
 * a 4-byte format version, and 4 bytes of feature flags.
 */
#ifndef BASE_FORMAT_H
#define BASE_FORMAT_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

enum { FORMAT_MAGIC_SIZE = 8, FORMAT_STAMP_SIZE = 16 };

/* One kind of file, as far as this release understands it. */
struct format {
    const char *magic; /* FORMAT_MAGIC_SIZE characters */
    const char *title; /* for messages, with its article */
    uint32_t version;
    uint32_t features; /* the flags that this release knows */
};

void format_put_stamp(uint8_t to[FORMAT_STAMP_SIZE], const struct format *format,
                      uint32_t features);
bool format_has_magic(const uint8_t *bytes, size_t length, const struct format *format);
bool format_has_feature(const uint8_t stamp[FORMAT_STAMP_SIZE], uint32_t feature);
/* Refuses another kind of file, a newer version, or a feature that this release lacks. */
bool format_check_stamp(const uint8_t *bytes, size_t length, const struct format *format,
                        const char *label, struct error *err);

/*
 * A feature flag of database data sets, RECON and an unload's checkpoint. It says that the file has
 * the fields by which recon/lineage.h tells which commits a database holds.
 */
enum { FEATURE_LINEAGE = 1 };

/*
 * These formats are defined in the lowest layer so that code below store/ and recon/ can recognize
 * a database or RECON, and refuse to overwrite it with a sequential output.
 */
extern const struct format DATA_SET_FORMAT;
extern const struct format RECON_FORMAT;

/* What BACKUP.RECON writes. It has RECON's layout but its own magic, so it may be overwritten. */
extern const struct format RECON_BACKUP_FORMAT;

#endif
