#include "base/timestamp.h"

#include "base/bytes.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MICROSECONDS = 1000000, DIGITS = 19, DATE_DIGITS = 7, DAY_SECONDS = 86400 };

static long offset_at(time_t seconds)
{
    struct tm parts = {0};
    (void)localtime_r(&seconds, &parts);
    return parts.tm_gmtoff;
}

/*
 * The offsets from UTC that a local time can have. There is usually one. When the clocks go back,
 * an hour has two, and the one for the earlier moment comes first. When they go forward, an hour
 * has none.
 */
struct utc_offsets {
    size_t count; /* if 0, offsets[0] is the offset before the change */
    long offsets[2];
};

/*
 * `local_time` is a wall-clock time, encoded as if it were UTC. The candidates are the offsets in
 * force a day before and a day after. One is valid if it is in force at the moment that it implies.
 */
static struct utc_offsets find_offsets(time_t local_time)
{
    tzset();
    const long before = offset_at(local_time - DAY_SECONDS);
    const long after = offset_at(local_time + DAY_SECONDS);
    struct utc_offsets candidates = {.offsets = {before}};
    candidates.count = offset_at(local_time - before) == before;
    if (after != before && offset_at(local_time - after) == after)
        candidates.offsets[candidates.count++] = after;
    return candidates;
}

static struct time_text format_offset(long offset)
{
    struct time_text result = {""};
    text_append(result.text, sizeof result.text, " %c%02ld:%02ld", offset < 0 ? '-' : '+',
                labs(offset) / 3600, labs(offset) / 60 % 60);
    return result;
}

static struct time_text format_time(uint64_t time, bool is_exact)
{
    time_t seconds = (time_t)(time / MICROSECONDS);
    struct tm parts = {0};
    struct time_text result = {""};
    tzset();
    (void)(is_exact ? gmtime_r : localtime_r)(&seconds, &parts);
    const bool has_offset = is_exact || find_offsets(seconds + parts.tm_gmtoff).count > 1;
    text_append(result.text, sizeof result.text, "%0*d.%03d %02d:%02d:%02d.%06d%s",
                is_exact ? 4 : 2, is_exact ? parts.tm_year + 1900 : parts.tm_year % 100,
                parts.tm_yday + 1, parts.tm_hour, parts.tm_min, parts.tm_sec,
                (int)(time % MICROSECONDS), has_offset ? format_offset(parts.tm_gmtoff).text : "");
    return result;
}

struct time_text timestamp_format(uint64_t time)
{
    return format_time(time, false);
}

struct time_text timestamp_format_exact(uint64_t time)
{
    return format_time(time, true);
}

static int number_in(const char *digits, size_t start, size_t length)
{
    int number = 0;
    for (size_t i = start; i < start + length; i++)
        number = 10 * number + (digits[i] - '0');
    return number;
}

/* Accepts +h, +hh, +hhmm and +hh:mm, and those forms with a minus sign. */
static bool parse_offset(const char *text, int *seconds)
{
    char digits[5] = "0000";
    size_t count = 0;
    size_t hour_digits = strspn(text + 1, "0123456789");
    count += hour_digits == 1;
    for (const char *at = text + 1; *at != '\0'; at++) {
        if (isdigit((unsigned char)*at) && count < 4)
            digits[count++] = *at;
        else if (*at != ':' && *at != ' ')
            return false;
    }
    *seconds =
        (text[0] == '-' ? -60 : 60) * (60 * number_in(digits, 0, 2) + number_in(digits, 2, 2));
    return hour_digits > 0 && count != 3 && number_in(digits, 0, 2) <= 14 &&
           number_in(digits, 2, 2) < 60;
}

/*
 * Collects the digits as yyyydddhhmmssthmiju, and returns how many were given, counting a supplied
 * century. Returns 0 if there are too many, or if punctuation stands anywhere but between two
 * parts.
 */
static size_t gather_digits(const char *text, const char *end, char digits[DIGITS])
{
    size_t lead = strspn(text, "0123456789");
    size_t count = 0;
    memset(digits, '0', DIGITS);
    if (lead != 4) {
        digits[0] = text[0] >= '7' ? '1' : '2';
        digits[1] = text[0] >= '7' ? '9' : '0';
        count = 2;
    }
    for (const char *at = text; at < end; at++) {
        bool is_boundary = count == 4 || count == 7 || count == 9 || count == 11 || count == 13;
        if (isdigit((unsigned char)*at) && count < DIGITS)
            digits[count++] = *at;
        else if (at + strspn(at, " ") >= end)
            break;
        else if (!is_boundary || strchr(" .:/", *at) == NULL)
            return 0;
    }
    return count;
}

/* Returns false if the text is malformed. `time` is meaningful only if there is one candidate. */
static bool parse(const char *text, uint64_t *time, uint64_t *precision,
                  struct utc_offsets *candidates)
{
    static const uint64_t seconds_for_digits[] = {[7] = 86400, 36000, 3600, 600, 60, 10};
    char digits[DIGITS];
    text += strspn(text, " ");
    const char *sign = text + strcspn(text, "+-");
    size_t count = gather_digits(text, sign, digits);
    int offset = 0;
    int year = number_in(digits, 0, 4);
    int days = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 366 : 365;
    struct tm parts = {.tm_year = year - 1900,
                       .tm_mday = number_in(digits, 4, 3),
                       .tm_hour = number_in(digits, 7, 2),
                       .tm_min = number_in(digits, 9, 2),
                       .tm_sec = number_in(digits, 11, 2)};
    if (count < DATE_DIGITS || year < 1970 || parts.tm_mday < 1 || parts.tm_mday > days ||
        parts.tm_hour > 23 || parts.tm_min > 59 || parts.tm_sec > 59 ||
        (*sign != '\0' && !parse_offset(sign, &offset)))
        return false;
    const time_t local_time = timegm(&parts);
    *candidates = *sign != '\0' ? (struct utc_offsets){1, {offset}} : find_offsets(local_time);
    if (count == DATE_DIGITS)
        candidates->count = 1; /* a day starts once, even where the clocks change at midnight */
    const time_t seconds = local_time - candidates->offsets[0];
    *time = (uint64_t)seconds * MICROSECONDS + (uint64_t)number_in(digits, 13, 6);
    uint64_t unit = count < COUNT_OF(seconds_for_digits) ? seconds_for_digits[count] * MICROSECONDS
                                                         : MICROSECONDS;
    for (size_t i = 13; i < count; i++)
        unit /= 10;
    if (precision != NULL)
        *precision = unit;
    return seconds >= 0;
}

bool timestamp_parse(const char *text, uint64_t *time, uint64_t *precision)
{
    struct utc_offsets candidates;
    return parse(text, time, precision, &candidates) && candidates.count == 1;
}

bool timestamp_check_local(const char *text, struct error *err)
{
    struct utc_offsets candidates;
    uint64_t time = 0;
    if (!parse(text, &time, NULL, &candidates) || candidates.count == 1)
        return true;
    if (candidates.count == 0)
        return fail(err, MSG_LOCAL_TIME,
                    "'%s' is a local time that the clocks skip" HINT
                    "check TZ, or add the offset from UTC, such as%s",
                    text, format_offset(candidates.offsets[0]).text);
    return fail(err, MSG_LOCAL_TIME,
                "'%s' is a local time that comes twice, as the clocks go back" HINT
                "add%s for the first or%s for the second",
                text, format_offset(candidates.offsets[0]).text,
                format_offset(candidates.offsets[1]).text);
}
