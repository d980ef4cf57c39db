#include "dataset/unload_digest.h"

#include "dataset/unload_format.h"
#include "dataset/unload_framing.h"

#include <string.h>

static bool is_trailer(const uint8_t *record, size_t length)
{
    return length >= CONTROL_BODY + ENTRY_SIZE && record[CONTROL_KIND] == CONTROL_TRAILER;
}

static size_t unpadded_length(const uint8_t *record, size_t length)
{
    return length < UNLOAD_PREFIX_SIZE
               ? length
               : smaller(length, (size_t)get16(record + UNLOAD_PREFIX_LENGTH) +
                                     get16(record + UNLOAD_DATA_LENGTH));
}

static bool read_records(struct unload_framer *framer, enum unload_extent extent,
                         struct unload_summary *summary, struct error *err)
{
    uint64_t digest = 0;
    const uint8_t *record = NULL;
    size_t length = 0;
    enum record_outcome outcome = unload_next_record(framer, &record, &length, err);
    if (outcome == RECORD_READ)
        memcpy(summary->root_name, record + CONTROL_BODY + ENTRY_NAME, NAME_LENGTH);
    while (outcome == RECORD_READ && (extent == UNLOAD_WHOLE || digest == 0)) {
        outcome = unload_next_record(framer, &record, &length, err);
        if (outcome == RECORD_READ && record[UNLOAD_CODE] != 0) {
            digest = unload_digest_add(digest, record, unpadded_length(record, length));
        } else if (outcome == RECORD_READ && is_trailer(record, length)) {
            summary->digest = digest;
            break;
        }
    }
    summary->has_segments = digest != 0;
    return outcome != RECORD_FAILED;
}

bool unload_summarize(const char *path, enum unload_extent *extent, struct unload_summary *summary,
                      struct error *err)
{
    struct file_status status;
    struct input input = {0};
    struct input_source source = {.path = path, .label = path, .is_settled = true};
    struct unload_framer framer = {.records.input = &input};
    const enum unload_extent wanted = *extent;
    *summary = (struct unload_summary){0};
    *extent = UNLOAD_ABSENT;
    if (!path_get_status(path, &status) || !status.is_regular || status.size == 0)
        return true;
    bool ok = input_open(&input, &source, 1, err) && unload_detect_framing(&framer, "", err);
    if (ok) {
        *extent = wanted;
        ok = read_records(&framer, wanted, summary, err);
    } else {
        ok = !error_is_mishap(err) || err->is_forbidden;
    }
    input_close(&input);
    return ok;
}
