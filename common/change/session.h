/* A session: the databases that one run reads and changes, and the transaction that they share. */
#ifndef CHANGE_SESSION_H
#define CHANGE_SESSION_H
#include "change/databases.h"

/* `name` is the PSB's or the utility's, for the log. The session must not move. A zeroed one may be
 * ended. */
bool session_begin(struct change_session *session, struct environment *env, struct library *library,
                   const char *name, struct error *err);

/* The observer stays the caller's. */
void session_observe(struct change_session *session, struct change_observer *observer);

/* Passes over NULL. */
bool dbd_list_add(struct change_session *session, struct dbd_list *names, const struct dbd *dbd,
                  struct error *err);

/*
 * Says that a database may be changed, and with it every index and relative that a change can
 * reach. It comes before any of them is opened, since a lock is never upgraded. After a failure, as
 * of a faulty DBD, those that were found so far are declared all the same.
 */
bool session_declare_update(struct change_session *session, const struct dbd *dbd,
                            struct error *err);

/*
 * Opens those that are not open yet, with the indexes and relatives of any that may be changed,
 * which are added to the list. It locks all or none.
 */
bool session_open(struct change_session *session, struct dbd_list *names, struct error *err);

/* Fails if two open databases that are related, or a database and its open index, are of different
 * states. */
bool session_check_ties(const struct change_session *session, const struct relations *relations,
                        struct error *err);

/* Comes between changes, to keep them within the memory. Segments that have been fetched lapse. */
bool session_relieve(struct change_session *session, struct error *err);

/* `checkpoint` is an id for the log, or NULL. After a failure of any of these three, only ending is
 * left. */
bool session_commit(struct change_session *session, enum commit_kind kind,
                    const uint8_t *checkpoint, struct error *err);
/* The last commit, as update_commit_with makes it, and the end of the log. */
bool session_finish(struct change_session *session, struct publication *publication,
                    recon_change *change, void *context, struct error *err);
bool session_roll_back(struct change_session *session, struct error *err);

/* Backs out what was not committed, and closes the databases. */
void session_end(struct change_session *session);

#endif
