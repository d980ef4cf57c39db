#include "io/journal_file.h"

#include "base/bytes.h"
#include "base/crc32c.h"
#include "base/interrupt.h"
#include "base/memory.h"
#include "base/packet.h"
#include "io/attributes.h"
#include "io/lock.h"

#include <stdlib.h>
#include <string.h>

const struct format JOURNAL_FORMAT = {"IMSUJRNL", "a journal", 1, 0};

struct journal {
    struct identity identity;
    struct file file; /* the leader's */
    struct path path;
    struct path leader;
    uint16_t member_count;
    uint64_t list_end;
    uint64_t transaction;
    uint64_t end; /* of the records in the file */
    struct buffer pending;
};

uint32_t journal_seed(const struct identity *identity, uint64_t transaction)
{
    uint8_t number[8];
    put64(number, transaction);
    return crc32c(crc32c(0, identity->bytes, IDENTITY_SIZE), number, sizeof number);
}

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

static void pack_transaction(struct buffer *to, const struct journal *journal)
{
    pack_number(to, 8, journal->transaction);
    pack_number(to, 4, journal_seed(&journal->identity, journal->transaction));
}

static bool pack_path(struct buffer *to, const struct journal *journal, const char *own,
                      const char *member, struct error *err)
{
    struct path relative;
    if (!path_relative(&relative, own, member, err))
        return false;
    pack_record(to, journal_seed(&journal->identity, 0), JOURNAL_PATH, 0, 0, relative.text,
                strlen(relative.text) + 1);
    return buffer_check(to, err);
}

static bool write_durably(const struct file *file, uint64_t offset, const struct buffer *bytes,
                          struct error *err)
{
    return buffer_check(bytes, err) &&
           file_write_at(file, offset, bytes->bytes, bytes->length, err) && file_sync(file, err);
}

/* Gives the size of what it wrote. `path` outlives the file, as its label. */
static bool create_file(const struct journal *journal, const char *target, struct path *path,
                        struct file *file, uint64_t *size, struct error *err)
{
    struct buffer start = {0};
    packet_begin(&start, &JOURNAL_FORMAT);
    buffer_add(&start, journal->identity.bytes, IDENTITY_SIZE);
    packet_seal(&start);
    pack_name(&start, JOURNAL_NUMBER - start.length, "");
    pack_transaction(&start, journal);
    pack_name(&start, JOURNAL_MEMBERS - start.length, "");

    bool ok = pack_path(&start, journal, target, journal->leader.text, err) &&
              path_beside(path, target, JOURNAL_SUFFIX, err) &&
              lock_open(file, path->text, FILE_UPDATE_OR_CREATE, path->text, err) &&
              file_copy_permissions(file, target, err) && write_durably(file, 0, &start, err) &&
              path_sync_directory(path->text, err);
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

static bool enlist_follower(struct journal *journal, const char *target, struct error *err)
{
    struct buffer entry = {0};
    struct path path;
    struct file file = {0};
    uint64_t size = 0;
    bool ok = pack_path(&entry, journal, journal->path.text, target, err);
    if (ok &&
        (journal->list_end + entry.length > JOURNAL_MARK || journal->member_count == UINT16_MAX))
        ok = fail(err, MSG_UNSUPPORTED,
                  "one step cannot update this many files" HINT
                  "divide the work among several steps");
    ok = ok && file_limit_permissions(&journal->file, target, err) &&
         write_durably(&journal->file, journal->list_end, &entry, err) &&
         create_file(journal, target, &path, &file, &size, err);
    journal->list_end += ok ? entry.length : 0;
    file_close(&file);
    buffer_free(&entry);
    return ok;
}

/*
 * A journal is found by its file's name, so the tag leads to it from any other. It has to be
 * durable only if there already is another.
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
    pack_record(&journal->pending, journal_seed(&journal->identity, journal->transaction), kind,
                member, offset, bytes, length);
    return journal->pending.length < 256 * KIB ? buffer_check(&journal->pending, err)
                                               : write_pending(journal, err);
}

bool journal_begin_member(struct journal *journal, uint16_t member, uint64_t size,
                          const uint8_t *lead, struct error *err)
{
    return add_record(journal, JOURNAL_BEGIN, member, size, lead, JOURNAL_LEAD_SIZE, err);
}

bool journal_save(struct journal *journal, uint16_t member, uint64_t offset, const uint8_t *old,
                  size_t length, struct error *err)
{
    return add_record(journal, JOURNAL_OLD_BYTES, member, offset, old, length, err);
}

bool journal_expect_lead(struct journal *journal, uint16_t member, const uint8_t *lead,
                         struct error *err)
{
    return add_record(journal, JOURNAL_NEW_LEAD, member, 0, lead, JOURNAL_LEAD_SIZE, err);
}

bool journal_name_witness(struct journal *journal, const char *path, uint64_t offset,
                          const uint8_t *bytes, size_t length, struct error *err)
{
    struct path resolved;
    struct path relative;
    if (journal->end == JOURNAL_RECORDS && journal->pending.length == 0)
        return true; /* there is nothing to decide */
    if (!path_resolve(&resolved, path, path, err) ||
        !path_relative(&relative, journal->path.text, resolved.text, err))
        return false;
    struct buffer body = {0};
    buffer_add(&body, relative.text, strlen(relative.text) + 1);
    buffer_add(&body, bytes, length);
    bool ok = buffer_check(&body, err) &&
              add_record(journal, JOURNAL_WITNESS, 0, offset, body.bytes, body.length, err);
    buffer_free(&body);
    return ok;
}

/* It needs no sync of its own: a mark that is lost only claims less. */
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

/* A new number makes all the records in the file those of an earlier transaction. */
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
    const bool was_held =
        interrupt_hold(true); /* a signal is a reason to back out, and must not stop that */
    if (journal->file.is_open && journal_undo(&journal->file, journal->path.text, &unused))
        journal_remove(&journal->file, journal->path.text, &unused);
    (void)interrupt_hold(was_held);
    file_close(&journal->file);
    buffer_free(&journal->pending);
    free(journal);
}
