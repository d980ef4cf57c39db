/* IMS's time stamps, as microseconds since 1970, UTC. */
#ifndef BASE_TIMESTAMP_H
#define BASE_TIMESTAMP_H

#include "base/clock.h"

/* As yy.ddd hh:mm:ss.thmiju, in local time; with its offset if the clocks repeat that time. */
struct time_text timestamp_format(uint64_t time);

/* As yyyy.ddd hh:mm:ss.thmiju +00:00, which means the same in every zone and century. */
struct time_text timestamp_format_exact(uint64_t time);

/*
 * Reads yydddhhmmssthmiju, or a punctuated form with a year of two or four digits. Digits left off
 * the end are zeros. A signed offset from UTC may follow; without one the time is local.
 * `precision`, which may be NULL, gets the microseconds that the last digit stands for.
 */
bool timestamp_parse(const char *text, uint64_t *time, uint64_t *precision);

/* Fails only for a local time that the clocks repeat or skip, which timestamp_parse refuses too. */
bool timestamp_check_local(const char *text, struct error *err);

#endif
