#include "io/journal.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/crc32c.h"
#include "base/interrupt.h"
#include "base/memory.h"
#include "base/packet.h"
#include "io/attributes.h"
#include "io/commit_record.h"
#include "io/journal_recovery.h"
#include "io/lock.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct journal {
    struct identity identity;
    struct file file; /* the leader's */
    struct path path;
    struct path leader;
    uint16_t member_count;
    uint64_t list_end;
    uint64_t transaction;
    uint64_t end;          /* of the records in the file */
    struct buffer pending; /* records that are not yet in the file */
    uint8_t next_number[JOURNAL_NUMBER_SIZE];
};

static void pack_record(struct buffer *to, uint32_t seed, enum journal_record kind, uint16_t member,
                        uint64_t offset, const void *bytes, size_t length)
{
    size_t start = to->length;
    pack_number(to, 1, kind);
    pack_number(to, 2, member);
    pack_number(to, 8, offset);
    pack_number(to, 4, length);
    buffer_add(to, bytes, length);
    pack_number(to, 4, RECORD_BYTES + length + RECORD_TAIL_SIZE);
    if (!to->failed)
        pack_number(to, 4, crc32c(seed, to->bytes + start, to->length - start));
}

static void encode_number(uint8_t to[JOURNAL_NUMBER_SIZE], const struct journal *journal,
                          uint64_t transaction)
{
    put64(to, transaction);
    put32(to + 8, journal_seed(&journal->identity, transaction));
}

static void pack_transaction(struct buffer *to, const struct journal *journal)
{
    uint8_t number[JOURNAL_NUMBER_SIZE];
    encode_number(number, journal, journal->transaction);
    buffer_add(to, number, sizeof number);
}

static bool pack_path(struct buffer *to, const struct journal *journal, const char *own,
                      const char *member, enum listed_as role, struct error *err)
{
    struct path relative;
    if (!path_relative(&relative, own, member, err))
        return false;
    pack_record(to, journal_seed(&journal->identity, 0), JOURNAL_PATH, 0, role, relative.text,
                strlen(relative.text) + 1);
    return buffer_check(to, err);
}

static bool write_durably(const struct file *file, uint64_t offset, const struct buffer *bytes,
                          struct error *err)
{
    return buffer_check(bytes, err) &&
           file_write_at(file, offset, bytes->bytes, bytes->length, err) && file_sync(file, err);
}

/*
 * We hold the member exclusively, so no other run has this journal. But a job that is waiting for
 * the member may find the new file before we have locked it, and hold it for a moment to look
 * inside.
 */
static bool lock_new_file(struct file *file, const char *path, struct error *err)
{
    const uint64_t deadline = clock_elapsed() + 10000;
    while (!lock_open(file, path, FILE_UPDATE_OR_CREATE, path, err))
        if (!lock_should_retry(deadline, err))
            return false;
    return true;
}

/* Gives the size of what it wrote. `path` outlives the file, as its label. */
static bool create_file(const struct journal *journal, const char *target, struct path *path,
                        struct file *file, uint64_t *size, struct error *err)
{
    struct buffer start = {0};
    packet_begin_with(&start, &JOURNAL_FORMAT, JOURNAL_HAS_LINKS);
    buffer_add(&start, journal->identity.bytes, IDENTITY_SIZE);
    packet_seal(&start);
    pack_name(&start, JOURNAL_NUMBER - start.length, "");
    pack_transaction(&start, journal);
    pack_name(&start, JOURNAL_MEMBERS - start.length, "");

    bool ok = pack_path(&start, journal, target, journal->leader.text, LISTED_AS_MEMBER, err) &&
              path_beside(path, target, JOURNAL_SUFFIX, err) &&
              lock_new_file(file, path->text, err) && file_copy_permissions(file, target, err) &&
              write_durably(file, 0, &start, err) && path_sync_directory(path->text, err);
    *size = start.length;
    buffer_free(&start);
    struct error unused;
    if (!ok && file->is_open)
        path_remove(path->text, &unused);
    if (!ok)
        file_close(file);
    return ok;
}

struct journal *journal_open(struct error *err)
{
    struct journal *journal = allocate(sizeof *journal, err);
    if (journal == NULL)
        return NULL;
    journal->transaction = 1;
    journal->end = JOURNAL_RECORDS;
    if (identity_create(&journal->identity, err))
        return journal;
    free(journal);
    return NULL;
}

static bool list_file(struct journal *journal, const char *target, enum listed_as role,
                      struct error *err)
{
    struct buffer entry = {0};
    bool ok = pack_path(&entry, journal, journal->path.text, target, role, err);
    if (ok &&
        (journal->list_end + entry.length > JOURNAL_MARK || journal->member_count == UINT16_MAX))
        ok = fail(err, MSG_UNSUPPORTED,
                  "one step cannot update this many files" HINT
                  "divide the work among several steps");
    ok = ok && write_durably(&journal->file, journal->list_end, &entry, err);
    journal->list_end += ok ? entry.length : 0;
    buffer_free(&entry);
    return ok;
}

/* The leader lists it first, so that no follower's journal can exist that recovery does not know.
 */
static bool enlist_follower(struct journal *journal, const char *target, struct error *err)
{
    struct path path;
    struct file file = {0};
    uint64_t size = 0;
    const bool ok = file_limit_permissions(&journal->file, target, err) &&
                    list_file(journal, target, LISTED_AS_MEMBER, err) &&
                    create_file(journal, target, &path, &file, &size, err);
    file_close(&file);
    return ok;
}

/*
 * A journal is found by its file's name, so a file with a second name (a hard link) could be opened
 * without recovery. The tag leads to the journal from any name. It needs a sync only if a second
 * name exists already.
 */
static bool tag_member(const char *target, const char *label, struct error *err)
{
    struct file_status status;
    struct file file = {0};
    const bool is_tagged = tag_write(target, TAG_JOURNAL, target);
    if (!path_get_status(target, &status) || status.name_count == 1)
        return true;
    if (!is_tagged)
        return fail(err, MSG_UNSUPPORTED,
                    "%s has a second name, under which a crash would leave uncommitted blocks, and "
                    "its file system has no extended attributes to guard against that" HINT
                    "replace the other hard links by copies",
                    label);
    const bool ok = file_open(&file, target, FILE_READ, label, err) && file_sync(&file, err);
    file_close(&file);
    return ok;
}

bool journal_enlist(struct journal *journal, const char *path, const char *label, uint16_t *member,
                    struct error *err)
{
    struct path target;
    if (!path_resolve(&target, path, label, err))
        return false;
    if (journal->member_count == 0)
        journal->leader = target;
    if (!(journal->member_count == 0 ? create_file(journal, target.text, &journal->path,
                                                   &journal->file, &journal->list_end, err)
                                     : enlist_follower(journal, target.text, err)))
        return false;
    *member = journal->member_count++;
    return tag_member(target.text, label, err);
}

static bool write_pending(struct journal *journal, struct error *err)
{
    struct buffer *pending = &journal->pending;
    bool ok = buffer_check(pending, err) &&
              file_write_at(&journal->file, journal->end, pending->bytes, pending->length, err);
    journal->end += pending->length;
    buffer_truncate(pending, 0);
    return ok;
}

static bool add_record(struct journal *journal, enum journal_record kind, uint16_t member,
                       uint64_t offset, const void *bytes, size_t length, struct error *err)
{
    assert(member < journal->member_count && length <= RECORD_MOST_BYTES);
    pack_record(&journal->pending, journal_seed(&journal->identity, journal->transaction), kind,
                member, offset, bytes, length);
    return journal->pending.length < 256 * KIB ? buffer_check(&journal->pending, err)
                                               : write_pending(journal, err);
}

bool journal_begin_file(struct journal *journal, uint16_t member, uint64_t size,
                        const uint8_t *first_bytes, struct error *err)
{
    return add_record(journal, JOURNAL_BEGIN, member, size, first_bytes, JOURNAL_FIRST_BYTES, err);
}

bool journal_save(struct journal *journal, uint16_t member, uint64_t offset, const uint8_t *old,
                  size_t length, struct error *err)
{
    return add_record(journal, JOURNAL_OLD_BYTES, member, offset, old, length, err);
}

bool journal_expect_first_bytes(struct journal *journal, uint16_t member,
                                const uint8_t *first_bytes, struct error *err)
{
    return add_record(journal, JOURNAL_NEW_FIRST_BYTES, member, 0, first_bytes, JOURNAL_FIRST_BYTES,
                      err);
}

static bool has_transaction(const struct journal *journal)
{
    return journal->end > JOURNAL_RECORDS || journal->pending.length > 0;
}

bool journal_defer_to(struct journal *journal, const struct commit_record *record,
                      struct error *err)
{
    struct path resolved;
    struct path relative;
    assert(record->length <= LONGEST_COMMIT_RECORD);
    if (!has_transaction(journal))
        return true;
    if (!path_resolve(&resolved, record->path, record->path, err) ||
        !path_relative(&relative, journal->path.text, resolved.text, err))
        return false;

    struct buffer body = {0};
    buffer_add(&body, relative.text, strlen(relative.text) + 1);
    buffer_add(&body, record->bytes, record->length);
    bool ok = buffer_check(&body, err) && add_record(journal, JOURNAL_COMMIT_RECORD, 0,
                                                     record->offset, body.bytes, body.length, err);
    buffer_free(&body);
    return ok;
}

bool journal_next_commit(struct journal *journal, struct commit_record *record)
{
    encode_number(journal->next_number, journal, journal->transaction + 1);
    *record = (struct commit_record){journal->path.text, JOURNAL_NUMBER, journal->next_number,
                                     JOURNAL_NUMBER_SIZE};
    return has_transaction(journal);
}

bool journal_list_replacement(struct journal *journal, const char *target, struct error *err)
{
    assert(journal->file.is_open);
    if (!list_file(journal, target, LISTED_AS_REPLACEMENT, err))
        return false;
    journal->member_count++;
    return true;
}

/* The mark needs no sync of its own: if it is lost, an earlier one remains, which claims less. */
static bool write_mark(const struct journal *journal, struct error *err)
{
    uint8_t mark[MARK_SIZE];
    put64(mark + MARK_TRANSACTION, journal->transaction);
    put64(mark + MARK_END, journal->end);
    put16(mark + MARK_MEMBERS, journal->member_count);
    put32(mark + MARK_CHECKSUM, crc32c(journal_seed(&journal->identity, 0), mark, MARK_CHECKSUM));
    return file_write_at(&journal->file, JOURNAL_MARK, mark, sizeof mark, err);
}

bool journal_sync(struct journal *journal, struct error *err)
{
    return !journal->file.is_open || (write_pending(journal, err) &&
                                      file_sync(&journal->file, err) && write_mark(journal, err));
}

/*
 * Each record's checksum covers its transaction's number, so a new number voids them all at once.
 */
bool journal_commit(struct journal *journal, struct error *err)
{
    buffer_truncate(&journal->pending, 0);
    if (journal->end == JOURNAL_RECORDS)
        return true;
    struct buffer number = {0};
    journal->transaction++;
    journal->end = JOURNAL_RECORDS;
    pack_transaction(&number, journal);
    bool ok = write_durably(&journal->file, JOURNAL_NUMBER, &number, err);
    buffer_free(&number);
    return ok;
}

bool journal_roll_back(struct journal *journal, struct error *err)
{
    return (journal->end == JOURNAL_RECORDS ||
            journal_undo(&journal->file, journal->path.text, err)) &&
           journal_commit(journal, err);
}

void journal_close(struct journal *journal)
{
    if (journal == NULL)
        return;
    struct error unused;
    /* A signal is a reason to back out, and must not stop the backout. */
    const bool was_held = interrupt_hold(true);
    if (journal->file.is_open && journal_undo(&journal->file, journal->path.text, &unused))
        journal_remove(&journal->file, journal->path.text, &unused);
    (void)interrupt_hold(was_held);
    file_close(&journal->file);
    buffer_free(&journal->pending);
    free(journal);
}
