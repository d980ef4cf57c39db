/* No two data sets may have one file, however its path is spelt. */
#ifndef DSPURX00_FILES_H
#define DSPURX00_FILES_H

#include "command.h"
#include "session.h"

/* Fails if the DSN leads to a directory, to RECON, or to a data set other than `owner` (or NULL).
 */
bool files_check(struct session *session, const char *dsn, const struct recon_key *owner,
                 struct error *err);

/* The same for the DSN that a data set has just been given, which is then taken. */
bool files_take(struct session *session, const struct recon_record *data_set, struct error *err);

/* Gives a data set, or an area's, the file that the operand names, if the command has that. */
bool files_assign(struct session *session, const struct command *command, const char *keyword,
                  struct recon_record *data_set, struct error *err);

#endif
