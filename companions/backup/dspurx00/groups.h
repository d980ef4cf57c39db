/*
 * Groups of data sets or of databases, and change accumulation (CA) groups. A data set is in at
 * most one CA group, and its own record has that group's name as `members`.
 */
#ifndef DSPURX00_GROUPS_H
#define DSPURX00_GROUPS_H

#include "show.h"

extern const struct command_spec GROUP_COMMANDS[];

void group_show(struct record_printer *printer, const struct recon_record *group);

/*
 * groups_note_deletion records that a database or data set was deleted, and groups_apply_deletions
 * later removes all such members from their groups. A deck of many deletions thus rewrites a large
 * group only once.
 */
bool groups_note_deletion(struct session *session, struct recon_key key, struct error *err);
bool groups_apply_deletions(struct session *session, struct error *err);

#endif
