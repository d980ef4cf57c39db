#include "table/residue.h"

#include "base/bytes.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { SHORTEST_RUN = 8, HEADING_SIZE = 16, PREFIX_ITEMS_SIZE = 64 };

size_t residue_text_size(const struct table *table)
{
    size_t size = PREFIX_ITEMS_SIZE + 6 * (size_t)table->image_size +
                  HEADING_SIZE * (table->residue_span_count + 1);
    for (size_t i = 0; i < table->column_count; i++)
        size += 6 * (size_t)table->columns[i].codec.type.length + HEADING_SIZE;
    return size;
}

/* Starts an item with " position=". residue_print drops the blank before the first item. */
static char *put_heading(const struct table *table, uint32_t offset, char *to)
{
    *to++ = ' ';
    if (offset < table->start)
        *to++ = 'K';
    to += text_put_number(to, offset - (offset < table->start ? 0 : table->start) + 1);
    *to++ = '=';
    return to;
}

static inline uint32_t run_at(const uint8_t *image, uint32_t at, uint32_t end)
{
    uint32_t length = 1;
    while (at + length < end && image[at + length] == image[at])
        length++;
    return length;
}

/*
 * Writes the items for one span, without the blanks at its ends. A run of SHORTEST_RUN or more
 * equal bytes becomes an item of its own, as in 67=00*34, or is skipped if it is blank. `is_open`
 * means that the last item can take more digits.
 */
static char *put_span(const struct table *table, const uint8_t *image, struct span span, char *to)
{
    const uint8_t *blanks = table->blank_image;
    uint32_t at = span.offset;
    uint32_t end = at + span.length;
    if (memcmp(image + at, blanks + at, span.length) == 0)
        return to;
    while (image[at] == blanks[at])
        at++;
    while (image[end - 1] == blanks[end - 1])
        end--;
    for (bool is_open = false; at < end;) {
        uint32_t run = run_at(image, at, end);
        if (run >= SHORTEST_RUN && memcmp(image + at, blanks + at, run) == 0) {
            is_open = false;
            at += run;
            continue;
        }
        if (run >= SHORTEST_RUN || !is_open)
            to = put_heading(table, at, to);
        is_open = run < SHORTEST_RUN;
        text_put_hexadecimal(to, image + at, is_open ? run : 1);
        to += is_open ? 2 * run : 2;
        if (!is_open) {
            *to++ = '*';
            to += text_put_number(to, run);
        }
        at += run;
    }
    return to;
}

static char *put_prefix_item(const char *name, uint64_t value, size_t size, char *to)
{
    uint8_t bytes[8];
    if (value == 0)
        return to;
    put64(bytes, value);
    to = stpcpy(to, name);
    text_put_hexadecimal(to, bytes + sizeof bytes - size, size);
    return to + 2 * size;
}

size_t residue_print(const struct table *table, const uint8_t *image, const struct span *inexact,
                     size_t inexact_count, const struct segment *segment, bool is_required,
                     char *to)
{
    char *at = to;
    for (size_t i = 0; i < inexact_count; i++)
        at = put_span(table, image, inexact[i], at);
    for (size_t i = 0; i < table->residue_span_count; i++)
        at = put_span(table, image, table->residue_spans[i], at);
    at = put_prefix_item(" DELETE=", segment->delete_byte, 1, at);
    at = put_prefix_item(" SUBSETS=", segment->subset_marks, 1, at);
    at = put_prefix_item(" STAMP=", segment->stamp, 8, at);
    if (at == to && is_required)
        at = stpcpy(to, " DELETE=00");
    if (at == to)
        return 0;
    memmove(to, to + 1, (size_t)(at - to - 1));
    return (size_t)(at - to - 1);
}

static bool take_number(const char **at, const char *end, uint32_t *number)
{
    const char *start = *at;
    for (*number = 0; *at < end && isdigit((unsigned char)**at) && *at - start < 6; ++*at)
        *number = 10 * *number + (uint32_t)(**at - '0');
    return *number > 0;
}

static bool parse_bytes(const struct table *table, const char *at, const char *end, uint8_t *image)
{
    bool is_key = *at == 'K' || *at == 'k';
    uint32_t position = 0;
    uint32_t repeats = 1;
    at += is_key;
    if (!take_number(&at, end, &position) || at == end || *at++ != '=')
        return false;
    const char *star = memchr(at, '*', (size_t)(end - at));
    const char *count = star != NULL ? star + 1 : end;
    size_t digits = (size_t)((star != NULL ? star : end) - at);
    size_t offset = position - 1 + (is_key ? 0 : table->start);
    if ((star != NULL && (!take_number(&count, end, &repeats) || count != end || digits != 2)) ||
        digits == 0 || digits % 2 != 0 ||
        offset + digits / 2 * repeats > (is_key ? table->start : table->image_size) ||
        !text_get_hexadecimal(at, digits / 2, image + offset))
        return false;
    memset(image + offset, image[offset], repeats);
    return true;
}

static bool take_prefix_item(const char *name, size_t size, const char *at, const char *end,
                             uint8_t *bytes)
{
    size_t length = strlen(name);
    return (size_t)(end - at) == length + 2 * size && strncasecmp(at, name, length) == 0 &&
           text_get_hexadecimal(at + length, size, bytes);
}

static bool parse_item(const struct table *table, const char *at, const char *end, uint8_t *image,
                       struct segment *segment)
{
    uint8_t stamp[8];
    if (parse_bytes(table, at, end, image) ||
        take_prefix_item("DELETE=", 1, at, end, &segment->delete_byte) ||
        take_prefix_item("SUBSETS=", 1, at, end, &segment->subset_marks))
        return true;
    if (!take_prefix_item("STAMP=", sizeof stamp, at, end, stamp))
        return false;
    segment->stamp = get64(stamp);
    return true;
}

bool residue_parse(const struct table *table, const char *text, size_t length, uint8_t *image,
                   struct segment *segment, struct error *err)
{
    for (const char *end = text + length; text < end;) {
        const char *blank = memchr(text, ' ', (size_t)(end - text));
        const char *stop = blank != NULL ? blank : end;
        if (stop > text && !parse_item(table, text, stop, image, segment))
            return fail(err, MSG_VALUE_MISFIT,
                        "it does not give bytes of this segment as position=hexadecimal" HINT
                        "leave it as it was exported, or empty it to get blanks");
        text = stop + (blank != NULL);
    }
    return true;
}
