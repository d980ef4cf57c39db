/* No two data sets may have one file, however its path is spelt. */
#ifndef DSPURX00_FILES_H
#define DSPURX00_FILES_H

#include "command.h"
#include "session.h"

/*
 * Fails if the DSN leads to a directory, to RECON, or to the file of any data set but `owner`,
 * which may be NULL.
 */
bool files_check(struct session *session, const char *dsn, const struct recon_key *owner,
                 struct error *err);

/* Checks a data set's new DSN with files_check, and then records the file as that data set's. */
bool files_claim(struct session *session, const struct recon_record *data_set, struct error *err);

/* If the command has the operand `keyword`, makes its value the DSN of a data set or area copy. */
bool files_assign(struct session *session, const struct command *command, const char *keyword,
                  struct recon_record *data_set, struct error *err);

#endif
