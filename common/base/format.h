/* The first bytes of each of our files: what it is, its format version and its features. */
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

/* The feature of a data set, of RECON and of an unload's checkpoint that recon/lineage.h needs. */
enum { FEATURE_LINEAGE = 1 };

/* Known to every layer, because no sequential output may replace one. */
extern const struct format DATA_SET_FORMAT;
extern const struct format RECON_FORMAT;

/* What BACKUP.RECON writes: the same, but it may be replaced. */
extern const struct format RECON_BACKUP_FORMAT;

#endif
