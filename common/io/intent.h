/*
 * The record that makes a change to several files one event.
 *
 * Each file of the change gets an intent, ".name.intent", beside it. All have the same content:
 * an identity and the list of files. The first file's intent is written last, and once it is
 * durable the change has happened: whoever next opens any of the files completes it.
 */
#ifndef IO_INTENT_H
#define IO_INTENT_H

#include "base/error.h"

#include <stddef.h>

#define SHADOW_SUFFIX "shadow"

struct replacement {
    const char *target;      /* a resolved path */
    const char *kept_suffix; /* the old file stays, with this after its name; or NULL */
};

/*
 * Replaces each target by its shadow, all or none. The caller has synced the shadows, and holds
 * them locked. `decided` is set once the shadows must be kept,
 * even on failure, because the change will be completed.
 */
bool intent_carry_out(const struct replacement *changes, size_t count, bool *decided,
                      struct error *err);

/*
 * Completes or undoes whatever a dead process left of a change to `target`, a resolved path.
 * Fails with MSG_LOCKED while a live one is in the middle of its change.
 */
bool intent_settle(const char *target, const char *label, struct error *err);

/* Fails with MSG_LOCKED if an intent has appeared since intent_settle. */
bool intent_check_absent(const char *target, const char *label, struct error *err);

#endif
