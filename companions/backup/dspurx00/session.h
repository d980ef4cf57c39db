/* What the commands of one deck share. */
#ifndef DSPURX00_SESSION_H
#define DSPURX00_SESSION_H

#include "dd/dd.h"
#include "recon/recon.h"
#include "schema/library.h"

enum { CONDITION_FAILED = 12 };

/* An output that appears together with the changes to RECON, unless it is left empty. */
struct product {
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
    struct catalog forgotten; /* keys that groups_settle has yet to take out of groups */
    struct publication publication;
    struct product script;
    struct product export;
    struct product backups[2];
    int condition; /* of the command that is running */
};

/* Opens the DD's file, unless an earlier command has. */
bool session_open_product(struct session *session, const char *dd_name, struct product *product,
                          struct error *err);

/* Issues a warning, and gives the command condition code 4. */
void session_warn(struct session *session, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts the changes to RECON and the products in place, all or none. */
bool session_commit(struct session *session, bool is_locked, struct error *err);
void session_close(struct session *session);

#endif
