/*
 * Converts between SDEP stamps and the z/Architecture store clock. Both count microseconds above 12
 * bits of fraction, but the store clock starts in 1900 and a stamp in 1970.
 */
#ifndef FASTPATH_STORE_CLOCK_H
#define FASTPATH_STORE_CLOCK_H

#include "base/clock.h"

/* A time before 1970 gives the lowest stamp, and one that a stamp cannot hold the highest. */
uint64_t stamp_from_store_clock(uint64_t store_clock);
uint64_t stamp_from_time(uint64_t microseconds);
uint64_t stamp_to_store_clock(uint64_t stamp);

/* As IBM prints it, in UTC: yyyy.ddd hh:mm:ss.mmm.uuu.nnn */
struct time_text stamp_format(uint64_t stamp);

#endif
