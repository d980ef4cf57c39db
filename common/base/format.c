#include "base/format.h"

#include "base/bytes.h"
#include "base/capacities.h"

#include <inttypes.h>
#include <string.h>

enum { STAMP_VERSION = 8, STAMP_FEATURES = 12 };

const struct format RECON_FORMAT = {"IMSURECN", "a RECON", 1, FEATURE_LINEAGE};
const struct format RECON_BACKUP_FORMAT = {"IMSURECB", "a backup of RECON", 1, FEATURE_LINEAGE};
const struct format DATA_SET_FORMAT = {"IMSUDBDS", "a database data set", 1, FEATURE_LINEAGE};

void format_put_stamp(uint8_t to[FORMAT_STAMP_SIZE], const struct format *format, uint32_t features)
{
    memcpy(to, format->magic, FORMAT_MAGIC_SIZE);
    put32(to + STAMP_VERSION, format->version);
    put32(to + STAMP_FEATURES, features);
}

bool format_has_magic(const uint8_t *bytes, size_t length, const struct format *format)
{
    return length >= FORMAT_STAMP_SIZE && memcmp(bytes, format->magic, FORMAT_MAGIC_SIZE) == 0;
}

bool format_has_feature(const uint8_t stamp[FORMAT_STAMP_SIZE], uint32_t feature)
{
    return (get32(stamp + STAMP_FEATURES) & feature) != 0;
}

bool format_check_stamp(const uint8_t *bytes, size_t length, const struct format *format,
                        const char *label, struct error *err)
{
    if (!format_has_magic(bytes, length, format))
        return fail(err, MSG_FORMAT_FOREIGN, "%s is %s %s of imsutils", label,
                    length == 0 ? "empty, not" : "not", format->title);
    uint32_t version = get32(bytes + STAMP_VERSION);
    if (version > format->version)
        return fail(err, MSG_FORMAT_NEWER,
                    "%s is %s in format version %" PRIu32 "; release " IMSUTILS_VERSION
                    " reads up to version %" PRIu32,
                    label, format->title, version, format->version);
    uint32_t unknown = get32(bytes + STAMP_FEATURES) & ~format->features;
    if (unknown != 0)
        return fail(err, MSG_FORMAT_NEWER,
                    "%s is %s with features X'%08" PRIX32 "', which release " IMSUTILS_VERSION
                    " lacks",
                    label, format->title, unknown);
    return true;
}
