/* What the commands of one deck share. */
#ifndef DSPURX00_SESSION_H
#define DSPURX00_SESSION_H

#include "dd/dd.h"
#include "recon/recon.h"
#include "schema/library.h"

enum { CONDITION_FAILED = 12 };

/* An output file, built in memory. It is committed with RECON, or dropped if it is empty. */
struct session_output {
    struct file *file;
    struct buffer content;
};

struct session {
    struct step *step;
    struct recon *recon;
    struct catalog *catalog; /* that of RECON */
    struct library *library; /* once it is needed */
    struct catalog files;    /* an index of the data sets by file; see files.c */
    bool has_indexed_files;
    struct catalog deleted_keys; /* deletions that groups_apply_deletions has yet to see */
    struct publication publication;
    struct session_output script;
    struct session_output export;
    struct session_output backups[2];
    int condition; /* of the command that is running */
};

/*
 * All that a command can change and the deck's commit would make permanent. The index of files is
 * not part of it, because an undo cannot make that wrong (see files.c).
 */
struct savepoint {
    uint64_t change_count; /* of RECON's catalog */
    uint64_t last_event;
    uint64_t deletion_count; /* the change_count of `deleted_keys` */
    size_t script_length;
    size_t export_length;
    size_t backup_lengths[2];
};

/* groups_apply_deletions must not run between these two. */
struct savepoint session_savepoint(const struct session *session);
void session_roll_back(struct session *session, const struct savepoint *savepoint);

/* Opens the DD's file, unless an earlier command has. */
bool session_open_output(struct session *session, const char *dd_name,
                         struct session_output *output, struct error *err);

/* Issues a warning, and gives the command condition code 4. */
void session_warn(struct session *session, const char *format, ...) PRINTF_LIKE(2, 3);

/* Commits the changes to RECON and the outputs, all or none. */
bool session_commit(struct session *session, bool is_locked, struct error *err);
void session_close(struct session *session);

#endif
