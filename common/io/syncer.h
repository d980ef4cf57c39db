/*
 * Syncs a file again and again on a thread of its own while it is being written. A disk with a
 * cache holds what it is sent until a sync, so this leaves the last one little to do. Private to
 * io/.
 */
#ifndef IO_SYNCER_H
#define IO_SYNCER_H

#include "base/error.h"

#include <stdint.h>

struct syncer;

struct syncer *syncer_open(int descriptor, struct error *err);
/* Hears of bytes that have been written, from any thread. */
void syncer_note(struct syncer *syncer, uint64_t length);
/* Gives the errno of a sync that has failed, or 0. The kernel reports a failure only once. */
int syncer_wait(struct syncer *syncer);
/* Takes NULL. */
void syncer_close(struct syncer *syncer);

#endif
