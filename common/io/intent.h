/*
 * The record that makes several renames one event.
 *
 * A rename is atomic, but a crash can fall between two. So before the first, each target gets an
 * intent, ".NAME.intent", beside it. All have the same content: a random identity, and the list of
 * the targets. The first target's intent is written last, and once it is durable the change has
 * happened. Whoever next opens any of the targets finds an intent, looks for the first one, and
 * either finishes all the renames or, if that is missing, discards its own target's intent and
 * shadow.
 *
 * The renames may be part of a commit that a log or a journal decides. Then the intents name its
 * commit records (io/commit_record.h), and only prepare the change. It has happened once the first
 * intent and one of those records both exist.
 */
#ifndef IO_INTENT_H
#define IO_INTENT_H
#include "io/intent_file.h"

#define SHADOW_SUFFIX "shadow"
#define PARTIAL_SUFFIX ".partial"

/* Commits the transaction whose records the intent names. If it fails, it must leave those bytes as
 * they are from then on, because every later opener takes its verdict from them. */
typedef bool commit_function(void *context, struct error *err);

/*
 * Replaces each target by its new file, all or none. The caller has synced the new files, and holds
 * them locked. `commit` is called only if the intent has commit records. If `keeps_shadows` is set
 * after a failure, the change may have happened, and the new files must be left for the next
 * opener.
 */
bool intent_carry_out(const struct intent *intent, commit_function *commit, void *context,
                      bool *keeps_shadows, struct error *err);

/*
 * Completes or undoes whatever a dead process left of a change to `target`, a resolved path. Fails
 * with MSG_LOCKED while a live one is in the middle of its change.
 */
bool intent_settle(const char *target, const char *label, struct error *err);

/* Fails with MSG_LOCKED if an intent has appeared since intent_settle. */
bool intent_check_absent(const char *target, const char *label, struct error *err);

#endif
