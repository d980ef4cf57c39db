/*
 * Finds the files of an intent after their site has been moved or copied. Targets in one directory
 * are listed by bare names, and need none of this. Those in several have absolute paths, which
 * would lead a copy's recovery to the original. Private to io/.
 */
#ifndef IO_INTENT_MOVE_H
#define IO_INTENT_MOVE_H
#include "io/intent_file.h"

/*
 * `target` is the resolved path beside which the intent was found. If it is not listed, each target
 * is looked for where it lies from there, as it did before. One that has not come along keeps its
 * path.
 */
bool intent_follow_move(struct intent *intent, const char *target, struct arena *arena,
                        struct error *err);

#endif
