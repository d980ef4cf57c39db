/* IMS's time stamps, as microseconds since 1970, UTC. */
#ifndef BASE_TIMESTAMP_H
#define BASE_TIMESTAMP_H

#include "base/clock.h"

/* As yy.ddd hh:mm:ss.thmiju, in local time; with its offset if the clocks repeat that time. */
struct time_text timestamp_format(uint64_t time);

/* As yyyy.ddd hh:mm:ss.thmiju +00:00, which means the same in every zone and century. */
struct time_text timestamp_format_exact(uint64_t time);

/*
 * Reads yydddhhmmssthmiju, or a punctuated form with a year of two or four digits. ("thmiju" is
 * IBM's name for the six digits of microseconds.) Two-digit years run from 1970 to 2069. Digits
 * left off the end are zeros. A signed offset from UTC may follow; without one the time is local.
 * `precision`, which may be NULL, gets the value in microseconds of one unit of the last digit
 * given.
 */
bool timestamp_parse(const char *text, uint64_t *time, uint64_t *precision);

/*
 * Fails, with an explanation, if the text is a local time that is repeated or skipped when daylight
 * saving time changes. timestamp_parse refuses such a time too, but cannot say why. Any other text
 * passes, even a malformed one.
 */
bool timestamp_check_local(const char *text, struct error *err);

#endif
