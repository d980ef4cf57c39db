#include "dataset/unload_framing.h"

#include "base/ebcdic.h"
#include "base/text.h"
#include "dataset/unload_format.h"

#include <string.h>

enum { SIGNATURE_SIZE = CONTROL_BODY + NAME_LENGTH, SAMPLE_SIZE = 64 };

static bool is_ebcdic_name(const uint8_t *bytes)
{
    char name[NAME_SIZE];
    ebcdic_get_name(name, bytes);
    return text_is_name(name, strlen(name));
}

bool unload_is_table(const uint8_t *record)
{
    size_t length = get16(record + CONTROL_LENGTH);
    return record[UNLOAD_CODE] == 0 && record[CONTROL_KIND] != 0 && length > 0 &&
           length % ENTRY_SIZE == 0 && length / ENTRY_SIZE <= MAX_SEGMENT_TYPES &&
           is_ebcdic_name(record + CONTROL_BODY);
}

/* Allows for any framing, by trying each even number of bytes that one could put first. */
static bool starts_with_segment(const uint8_t *bytes, size_t length)
{
    for (size_t lead = 0; lead <= 8 && lead + UNLOAD_PREFIX_SIZE <= length; lead += 2)
        if (bytes[lead] != 0 && get16(bytes + lead + UNLOAD_PREFIX_LENGTH) == UNLOAD_PREFIX_SIZE &&
            is_ebcdic_name(bytes + lead + UNLOAD_NAME))
            return true;
    return false;
}

static void explain_unknown_start(const uint8_t *bytes, size_t length, const char *root_name,
                                  struct error *err)
{
    const uint8_t *name = memmem(bytes, length, root_name, strlen(root_name));
    bool has_zeros = memchr(bytes, 0, length) != NULL;
    if (length == 0)
        error_set(err, MSG_UNLOAD_TRUNCATED,
                  "the file is empty; even an unload of no segments has a header and a trailer");
    else if (name != NULL && has_zeros)
        error_set(err, MSG_UNLOAD_AS_TEXT,
                  "the unload was transferred as text: its names are in ASCII, so its packed and "
                  "binary data are ruined too");
    else if (length < SIGNATURE_SIZE + 8 && has_zeros)
        error_set(err, MSG_UNLOAD_TRUNCATED, "the file is truncated within its header");
    else if (starts_with_segment(bytes, length))
        error_set(err, MSG_UNLOAD_FOREIGN,
                  "the unload starts with a segment, not with its header" HINT
                  "if it is in several parts, give the DD once for each, in order");
    else if (length >= 2 && get16(bytes) == 0x1F8B)
        error_set(err, MSG_UNLOAD_FOREIGN,
                  "this is a gzip file, not an HD unload" HINT
                  "pipe it through zcat, and give the DD as -");
    else
        error_set(err, MSG_UNLOAD_FOREIGN,
                  "this is not an HD unload: it does not start with a header record");
}

bool unload_detect_framing(struct unload_framer *framer, const char *root_name, struct error *err)
{
    struct input *input = framer->records.input;
    if (!input_peek(input, SAMPLE_SIZE, err))
        return false;
    for (enum framing framing = 0; framing < FRAMING_COUNT; framing++) {
        size_t lead = framing_lead(framing);
        const uint8_t *header = input->next + lead;
        if (input->available >= lead + SIGNATURE_SIZE && unload_is_table(header) &&
            framing_announces(framing, input->next,
                              CONTROL_BODY + (size_t)get16(header + CONTROL_LENGTH))) {
            framer->records = (struct record_reader){.input = input, .framing = framing};
            return true;
        }
    }
    explain_unknown_start(input->next, smaller(input->available, SAMPLE_SIZE), root_name, err);
    return false;
}

static bool is_segment_at(const struct unload_framer *framer, const uint8_t *bytes,
                          size_t available)
{
    return available >= UNLOAD_NAME + NAME_LENGTH && bytes[UNLOAD_CODE] != 0 &&
           bytes[UNLOAD_CODE] <= framer->type_count &&
           memcmp(bytes + UNLOAD_NAME, framer->names[bytes[UNLOAD_CODE]], NAME_LENGTH) == 0;
}

/*
 * Whether the byte after a segment is a pad. A pad is a zero, and so is the code that starts a
 * control record, so the bytes after it decide. It is a pad if the input ends there, if another
 * zero follows (no control record has kind 0), or if a segment follows. Near the end of the input,
 * where a segment may be cut too short to recognize, a byte that looks like a segment code is
 * enough.
 */
static bool is_pad(const struct unload_framer *framer, const uint8_t *bytes, size_t available)
{
    return available > 0 && bytes[0] == 0 &&
           (available == 1 || bytes[1] == 0 || is_segment_at(framer, bytes + 1, available - 1) ||
            (available < SAMPLE_SIZE / 2 && bytes[1] < CONTROL_CHECKPOINT));
}

static enum record_outcome next_without_length(struct unload_framer *framer, const uint8_t **record,
                                               size_t *length, struct error *err)
{
    struct input *input = framer->records.input;
    if (!input_peek(input, UNLOAD_NAME, err))
        return RECORD_FAILED;
    bool is_segment = input->available > 0 && input->next[UNLOAD_CODE] != 0;
    if (input->available < (is_segment ? UNLOAD_NAME : CONTROL_BODY))
        return input->available == 0 ? RECORD_END : RECORD_CUT_SHORT;

    *length = is_segment ? (size_t)get16(input->next + UNLOAD_PREFIX_LENGTH) +
                               get16(input->next + UNLOAD_DATA_LENGTH)
                         : CONTROL_BODY + (size_t)get16(input->next + CONTROL_LENGTH);
    if (*length > UINT16_MAX || (is_segment && *length < UNLOAD_PREFIX_SIZE) ||
        (!is_segment && input->next[CONTROL_KIND] == 0))
        return RECORD_MALFORMED;
    if (!input_peek(input, *length + SAMPLE_SIZE, err))
        return RECORD_FAILED;
    if (input->available < *length)
        return RECORD_CUT_SHORT;
    *record = input->next;
    input_skip(input, *length);
    if (is_segment && is_pad(framer, input->next, input->available))
        input_skip(input, 1);
    return RECORD_READ;
}

enum record_outcome unload_next_record(struct unload_framer *framer, const uint8_t **record,
                                       size_t *length, struct error *err)
{
    if (framer->records.framing == FRAMING_NONE)
        return next_without_length(framer, record, length, err);
    return record_read(&framer->records, record, length, err);
}
