/*
 * The undo journal, which makes changes in place to several files one event.
 *
 * Each file that a run changes is a member, and has ".NAME.journal" beside it. The first member is
 * the leader. Its journal lists all the members, and holds the old content of whatever the open
 * transaction has overwritten. The journals of the others, the followers, only point to it, so that
 * a crash is noticed whichever file is opened next.
 *
 * The writer keeps this order, and recovery (io/journal_recovery.h) relies on it:
 *
 *  1. It saves the old bytes, and syncs the journal.
 *  2. It overwrites them in the members. A large transaction repeats 1 and 2.
 *  3. It syncs the members.
 *  4. It raises the transaction's number in the journal, and syncs that. This is the commit.
 *
 * A crash before 4 finds the old content of everything that may have changed, and a crash after it
 * finds no open transaction.
 *
 * A logged run has two records of a commit, the log and this journal, and a crash can fall between
 * them. So the log alone decides. Before its COMMIT frame is written, between 3 and 4, the journal
 * notes where that frame will be. Recovery keeps the transaction if it finds the frame there, and
 * else backs it out.
 */
#ifndef IO_JOURNAL_H
#define IO_JOURNAL_H
#include "io/commit_record.h"
#include "io/journal_file.h"

struct journal;

/* No file is created until the first member is enlisted. */
struct journal *journal_open(struct error *err);

/* The caller holds the file exclusively. Members are numbered from 0. */
bool journal_enlist(struct journal *journal, const char *path, const char *label, uint16_t *member,
                    struct error *err);

/* Comes before a transaction's first change to a member, with its size and its JOURNAL_FIRST_BYTES.
 */
bool journal_begin_file(struct journal *journal, uint16_t member, uint64_t size,
                        const uint8_t *first_bytes, struct error *err);
bool journal_save(struct journal *journal, uint16_t member, uint64_t offset, const uint8_t *old,
                  size_t length, struct error *err);
/* Says what those first bytes are about to become, so that recovery still recognizes the file. */
bool journal_expect_first_bytes(struct journal *journal, uint16_t member,
                                const uint8_t *first_bytes, struct error *err);

/* Makes the open transaction count as committed once this record, or any other that is given,
 * exists. */
bool journal_defer_to(struct journal *journal, const struct commit_record *record,
                      struct error *err);

/* After this, the members may be changed as recorded. */
bool journal_sync(struct journal *journal, struct error *err);

/*
 * For a commit that also replaces files (io/publish.h). The first gives what journal_commit will
 * write, and returns false if no transaction is open. After the second, recovery settles the intent
 * of `target`, a resolved path, before it removes the journal. A rollback writes the same record as
 * a commit, so from here on the caller may only commit or close.
 */
bool journal_next_commit(struct journal *journal, struct commit_record *record);
bool journal_list_replacement(struct journal *journal, const char *target, struct error *err);

/* The caller has synced the members. */
bool journal_commit(struct journal *journal, struct error *err);
bool journal_roll_back(struct journal *journal, struct error *err);

/* Backs out an open transaction and removes the journal. What fails is left for the next opener. */
void journal_close(struct journal *journal);

#endif
