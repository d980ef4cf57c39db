#include "io/journal_recovery.h"

#include "base/bytes.h"
#include "base/crc32c.h"
#include "base/memory.h"
#include "io/attributes.h"
#include "io/commit_record.h"
#include "io/intent.h"
#include "io/journal_file.h"
#include "io/lock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* One of the files that the leader lists. */
struct listed_file {
    const char *path;
    bool is_replacement; /* no member, but the first target of the commit's intent */
    bool has_begun;
    uint64_t size;
    uint8_t first_bytes[2][JOURNAL_FIRST_BYTES]; /* before the transaction, and after */
    bool is_ours; /* the file is still the one that was being changed */
};

struct reader {
    const struct file *file;
    const char *path;
    struct arena arena;
    struct identity identity;
    uint64_t transaction;        /* 0 if its number was being written */
    uint64_t durable_end;        /* of that transaction's records, as far as is known */
    struct listed_file *members; /* none if the journal was still being created */
    size_t member_count;
    uint8_t *record;
    size_t length; /* of the record's bytes */
};

static size_t record_size(const struct reader *reader)
{
    return RECORD_BYTES + reader->length + RECORD_TAIL_SIZE;
}

static bool read_record(struct reader *reader, uint64_t position, uint64_t transaction,
                        bool *is_whole, struct error *err)
{
    size_t found = 0;
    *is_whole = false;
    if (!file_read_at(reader->file, position, reader->record, RECORD_BYTES, &found, err))
        return false;
    if (found < RECORD_BYTES || get32(reader->record + RECORD_LENGTH) > RECORD_MOST_BYTES)
        return true;
    reader->length = get32(reader->record + RECORD_LENGTH);
    size_t size = record_size(reader);
    if (!file_read_at(reader->file, position, reader->record, size, &found, err))
        return false;
    *is_whole = found == size &&
                get32(reader->record + size - 4) ==
                    crc32c(journal_seed(&reader->identity, transaction), reader->record, size - 4);
    return true;
}

/* The path with which the record's bytes start, from the current directory. */
static const char *record_path(struct reader *reader, struct error *err)
{
    return arena_print(&reader->arena, err, "%s/%.*s", path_directory(reader->path).text,
                       (int)reader->length, (const char *)reader->record + RECORD_BYTES);
}

static bool read_members(struct reader *reader, struct error *err)
{
    bool is_whole = false;
    for (uint64_t position = JOURNAL_MEMBERS;; position += record_size(reader)) {
        if (!read_record(reader, position, 0, &is_whole, err))
            return false;
        if (!is_whole)
            return true;
        const char *path = record_path(reader, err);
        reader->members = arena_extend(&reader->arena, reader->members, reader->member_count,
                                       sizeof *reader->members, err);
        if (path == NULL || reader->members == NULL)
            return false;
        reader->members[reader->member_count++] = (struct listed_file){
            .path = path,
            .is_replacement = get64(reader->record + RECORD_OFFSET) == LISTED_AS_REPLACEMENT};
    }
}

static bool damaged(const struct reader *reader, struct error *err)
{
    return fail(err, MSG_JOURNAL_LOST, "the journal %s is damaged", reader->path);
}

/*
 * Reads the mark, and holds the list of files against it. If the transaction's number is
 * unreadable, the mark supplies it: a torn number is a commit that did not complete, so backing out
 * is right.
 */
static bool read_mark(struct reader *reader, struct error *err)
{
    uint8_t mark[MARK_SIZE] = {0};
    size_t found = 0;
    if (!file_read_at(reader->file, JOURNAL_MARK, mark, sizeof mark, &found, err))
        return false;
    if (reader->member_count == 0) /* the head was durable before any mark was written */
        return get64(mark + MARK_TRANSACTION) == 0 || damaged(reader, err);
    if (get32(mark + MARK_CHECKSUM) !=
        crc32c(journal_seed(&reader->identity, 0), mark, MARK_CHECKSUM))
        return true;
    if (reader->transaction == 0)
        reader->transaction = get64(mark + MARK_TRANSACTION);
    if (reader->transaction == get64(mark + MARK_TRANSACTION))
        reader->durable_end = get64(mark + MARK_END);
    return reader->member_count >= get16(mark + MARK_MEMBERS) || damaged(reader, err);
}

/* The caller frees the arena, even on failure. */
static bool open_reader(struct reader *reader, const struct file *file, const char *path,
                        struct error *err)
{
    enum { HEAD_SIZE = FORMAT_STAMP_SIZE + IDENTITY_SIZE };
    uint8_t start[JOURNAL_MEMBERS] = {0};
    size_t found = 0;
    *reader = (struct reader){.file = file, .path = path};
    reader->record =
        arena_allocate(&reader->arena, RECORD_BYTES + RECORD_MOST_BYTES + RECORD_TAIL_SIZE, err);
    if (reader->record == NULL || !file_read_at(file, 0, start, sizeof start, &found, err))
        return false;
    if (found < sizeof start || get32(start + HEAD_SIZE) != crc32c(0, start, HEAD_SIZE))
        return read_mark(reader, err);
    memcpy(reader->identity.bytes, start + FORMAT_STAMP_SIZE, IDENTITY_SIZE);
    uint64_t transaction = get64(start + JOURNAL_NUMBER);
    if (get32(start + JOURNAL_NUMBER + 8) == journal_seed(&reader->identity, transaction))
        reader->transaction = transaction;
    return format_check_stamp(start, found, &JOURNAL_FORMAT, path, err) &&
           read_members(reader, err) && read_mark(reader, err);
}

/*
 * An empty journal counts as none. A job leaves one if it dies while creating it, or may not remove
 * it.
 */
static bool is_present(const char *journal)
{
    struct file_status status;
    return path_get_status(journal, &status) && status.size > 0;
}

/*
 * Whether a file has a journal with this one's identity beside it. Recovery restores bytes in no
 * other file, so a planted or stale path in the list can do no harm.
 */
static bool is_enlisted(const struct reader *reader, const char *target, struct path *path,
                        bool *enlisted, struct error *err)
{
    struct file file = {0};
    uint8_t head[FORMAT_STAMP_SIZE + IDENTITY_SIZE];
    size_t found = 0;
    bool ok = path_beside(path, target, JOURNAL_SUFFIX, err) &&
              (!is_present(path->text) ||
               (file_open_if_present(&file, path->text, FILE_READ, path->text, err) &&
                (!file.is_open || file_read_at(&file, 0, head, sizeof head, &found, err))));
    *enlisted = found == sizeof head &&
                memcmp(head + FORMAT_STAMP_SIZE, reader->identity.bytes, IDENTITY_SIZE) == 0;
    file_close(&file);
    return ok;
}

static bool find_commit_record(struct reader *reader, bool *is_committed, struct error *err)
{
    const uint8_t *body = reader->record + RECORD_BYTES;
    const size_t path_size =
        smaller(strnlen((const char *)body, reader->length) + 1, reader->length);
    const struct commit_record record = {record_path(reader, err),
                                         get64(reader->record + RECORD_OFFSET), body + path_size,
                                         reader->length - path_size};
    return record.path != NULL && commit_record_exists(&record, is_committed, err);
}

static struct listed_file *file_of_record(const struct reader *reader)
{
    size_t index = get16(reader->record + RECORD_MEMBER);
    return index < reader->member_count ? &reader->members[index] : NULL;
}

/*
 * Reads forwards to the last whole record. The writer changes no block before its record is
 * durable, so a torn tail describes nothing that needs undoing.
 */
static bool scan_records(struct reader *reader, uint64_t *end, bool *is_committed,
                         struct error *err)
{
    bool is_whole = false;
    for (*end = JOURNAL_RECORDS; reader->transaction != 0; *end += record_size(reader)) {
        if (!read_record(reader, *end, reader->transaction, &is_whole, err))
            return false;
        if (!is_whole)
            break;
        uint8_t kind = reader->record[RECORD_KIND];
        struct listed_file *member = file_of_record(reader);
        if (kind == JOURNAL_COMMIT_RECORD && !*is_committed &&
            !find_commit_record(reader, is_committed, err))
            return false;
        if (member == NULL || reader->length != JOURNAL_FIRST_BYTES)
            continue;
        if (kind == JOURNAL_BEGIN) {
            member->has_begun = true;
            member->size = get64(reader->record + RECORD_OFFSET);
            memcpy(member->first_bytes[0], reader->record + RECORD_BYTES, JOURNAL_FIRST_BYTES);
        }
        if (kind == JOURNAL_BEGIN || kind == JOURNAL_NEW_FIRST_BYTES)
            memcpy(member->first_bytes[1], reader->record + RECORD_BYTES, JOURNAL_FIRST_BYTES);
    }
    return *end >= reader->durable_end || damaged(reader, err);
}

/*
 * Sets `is_ours` unless the file has been replaced since the crash, as by a restore. A torn write
 * can leave each of its first bytes old or new, but nothing else.
 */
static bool recognize(const struct reader *reader, struct listed_file *member, struct error *err)
{
    struct path journal;
    struct file file = {0};
    uint8_t first_bytes[JOURNAL_FIRST_BYTES];
    size_t found = 0;
    bool enlisted = false;
    bool ok =
        !member->has_begun ||
        (is_enlisted(reader, member->path, &journal, &enlisted, err) &&
         file_open_if_present(&file, member->path, FILE_READ, member->path, err) &&
         (!file.is_open || file_read_at(&file, 0, first_bytes, sizeof first_bytes, &found, err)));
    file_close(&file);
    member->is_ours = enlisted && found == sizeof first_bytes;
    for (size_t i = 0; i < found; i++)
        member->is_ours = member->is_ours && (first_bytes[i] == member->first_bytes[0][i] ||
                                              first_bytes[i] == member->first_bytes[1][i]);
    return ok;
}

/* Backwards, because a block that was written twice has its oldest bytes first. */
static bool restore_bytes(struct reader *reader, uint64_t end, struct error *err)
{
    struct file file = {0};
    const struct listed_file *current = NULL;
    bool ok = true;
    while (ok && end > JOURNAL_RECORDS) {
        uint8_t tail[RECORD_TAIL_SIZE] = {0};
        size_t found = 0;
        bool is_whole = false;
        ok = file_read_at(reader->file, end - sizeof tail, tail, sizeof tail, &found, err) &&
             read_record(reader, end - get32(tail), reader->transaction, &is_whole, err);
        if (ok && !is_whole)
            ok = fail(err, MSG_IO, "%s did not give back what was written to it", reader->path);
        end -= record_size(reader);
        const struct listed_file *member = ok ? file_of_record(reader) : NULL;
        if (member == NULL || !member->is_ours || reader->record[RECORD_KIND] != JOURNAL_OLD_BYTES)
            continue;
        if (member != current) {
            file_close(&file);
            ok = file_open(&file, member->path, FILE_UPDATE, member->path, err);
            current = member;
        }
        ok = ok && file_write_at(&file, get64(reader->record + RECORD_OFFSET),
                                 reader->record + RECORD_BYTES, reader->length, err);
    }
    file_close(&file);
    return ok;
}

static bool restore_size(const struct listed_file *member, struct error *err)
{
    struct file file = {0};
    bool ok =
        !member->is_ours || (file_open(&file, member->path, FILE_UPDATE, member->path, err) &&
                             file_truncate(&file, member->size, err) && file_sync(&file, err));
    file_close(&file);
    return ok;
}

bool journal_undo(const struct file *file, const char *path, struct error *err)
{
    struct reader reader;
    uint64_t end = 0;
    bool is_committed = false;
    bool ok =
        open_reader(&reader, file, path, err) && scan_records(&reader, &end, &is_committed, err);
    for (size_t i = 0; ok && !is_committed && i < reader.member_count; i++)
        ok = recognize(&reader, &reader.members[i], err);
    ok = ok && (is_committed || restore_bytes(&reader, end, err));
    for (size_t i = 0; ok && i < reader.member_count; i++)
        ok = restore_size(&reader.members[i], err);
    arena_free(&reader.arena);
    return ok;
}

/* In a sticky directory a colleague's journal cannot be removed, so it is emptied instead. */
static bool remove_durably(const char *path, struct error *err)
{
    struct file file = {0};
    if (path_remove(path, err))
        return path_sync_directory(path, err);
    bool ok = errno == EPERM &&
              (!is_present(path) || (file_open(&file, path, FILE_UPDATE, path, err) &&
                                     file_truncate(&file, 0, err) && file_sync(&file, err)));
    file_close(&file);
    return ok;
}

/*
 * A dead process may have removed a follower's journal without a sync. It must not come back after
 * a power cut, when its leader is gone.
 */
static bool confirm_removal(const char *path, struct error *err)
{
    return !path_is_directory(path_directory(path).text) || path_sync_directory(path, err);
}

/* The intent looks into this journal for its verdict, so it is settled while the journal is still
 * there. */
static bool settle_replacement(const char *path, struct error *err)
{
    struct path target;
    if (!path_is_directory(path_directory(path).text))
        return fail(err, MSG_IO,
                    "%s was being replaced in the same commit, and its directory is missing" HINT
                    "put the directory back; if it is gone for good, make an empty one",
                    path);
    return path_resolve(&target, path, path, err) && intent_settle(target.text, target.text, err);
}

static bool remove_one(const struct reader *reader, size_t index, struct error *err)
{
    const char *path = reader->members[index].path;
    struct path journal;
    bool enlisted = false;
    if (!is_enlisted(reader, path, &journal, &enlisted, err))
        return false;
    if (enlisted)
        tag_remove(path, TAG_JOURNAL);
    return index == 0 ||
           (enlisted ? remove_durably(journal.text, err) : confirm_removal(journal.text, err));
}

bool journal_remove(const struct file *file, const char *path, struct error *err)
{
    struct reader reader;
    bool ok = open_reader(&reader, file, path, err);
    /* The intent comes first, so that all the members still lead here if it cannot be settled. */
    for (size_t i = 0; ok && i < reader.member_count; i++)
        ok = !reader.members[i].is_replacement || settle_replacement(reader.members[i].path, err);
    for (size_t i = 0; ok && i < reader.member_count; i++)
        ok = reader.members[i].is_replacement || remove_one(&reader, i, err);
    arena_free(&reader.arena);
    return ok && remove_durably(path, err);
}

/* Gives the path of the leader's journal, or an empty one if that is lost. */
static bool find_leader(const struct file *own, const char *path, struct path *leader,
                        struct error *err)
{
    struct reader reader;
    bool enlisted = true;
    bool ok = open_reader(&reader, own, path, err) &&
              (reader.member_count == 0
                   ? path_format(leader, err, "%s", path)
                   : is_enlisted(&reader, reader.members[0].path, leader, &enlisted, err));
    if (!enlisted)
        leader->text[0] = '\0';
    arena_free(&reader.arena);
    return ok;
}

/* `file` is the leader's journal, locked, or closed if another process has just removed it. */
static bool back_out(struct file *file, const char *leader, const char *label, struct error *err)
{
    file->label = leader;
    /* Without the sync, a power cut could undo the commit after some followers have gone. */
    const bool ok = !file->is_open || (file_sync(file, err) && journal_undo(file, leader, err) &&
                                       journal_remove(file, leader, err));
    if (!ok && err->id != MSG_LOCKED)
        error_locate(err, "backing out an unfinished update of %s", label);
    return ok;
}

static bool lock_leader(struct file *file, const char *leader, const char *label, struct error *err)
{
    if (lock_leftover(file, leader, LEFTOVER_NEEDED, label, err))
        return true;
    if (err->id != MSG_LOCKED)
        error_locate(err, "backing out an unfinished update of %s", label);
    return false;
}

/*
 * A journal that is still empty passes for its own leader. Its lock is kept until it is removed, or
 * else a live run could meanwhile fill it in as a follower's.
 */
static bool settle_beside(const char *target, const char *label, struct error *err)
{
    struct path path;
    struct path leader = {""};
    struct file file = {0};
    bool ok = path_beside(&path, target, JOURNAL_SUFFIX, err) &&
              lock_leftover(&file, path.text, LEFTOVER_NEEDED, label, err);
    if (!file.is_open)
        return ok;

    ok = find_leader(&file, path.text, &leader, err);
    if (ok && leader.text[0] == '\0') {
        ok =
            !file_is_at(&file, path.text) ||
            fail(err, MSG_JOURNAL_LOST,
                 "%s was being updated when its job died, and the journal that %s leads to is gone",
                 label, path.text);
    } else if (ok && file_is_at(&file, leader.text)) {
        ok = back_out(&file, leader.text, label, err);
    } else if (ok) {
        file_close(&file);
        ok =
            lock_leader(&file, leader.text, label, err) && back_out(&file, leader.text, label, err);
    }
    file_close(&file);
    return ok;
}

/* Whether the file is being updated, or was when its job died, under another name than this. */
static bool has_journal_elsewhere(const char *target, struct tag_text *name)
{
    struct path journal;
    struct error unused;
    return tag_read(target, TAG_JOURNAL, name) && strcmp(name->text, target) != 0 &&
           path_beside(&journal, name->text, JOURNAL_SUFFIX, &unused) && is_present(journal.text);
}

/* A copy of a file may have its tag too, and is none of that journal's business. */
static bool is_second_name(const char *target, const char *name)
{
    struct file_status one;
    struct file_status other;
    return path_get_status(target, &one) && path_get_status(name, &other) &&
           same_file(&one, &other);
}

bool journal_settle(const char *target, const char *label, struct error *err)
{
    struct tag_text name;
    if (!settle_beside(target, label, err))
        return false;
    if (!has_journal_elsewhere(target, &name))
        return true;
    if (is_second_name(target, name.text))
        return settle_beside(name.text, label, err);
    return path_exists(name.text) ||
           fail(err, MSG_JOURNAL_LOST,
                "%s was being updated as %s when its job died, and its journal is still there" HINT
                "move the file back, and open it there once",
                label, name.text);
}

bool journal_check_absent(const char *target, const char *label, struct error *err)
{
    struct path path;
    struct tag_text name;
    if (!path_beside(&path, target, JOURNAL_SUFFIX, err))
        return false;
    return !(is_present(path.text) ||
             (has_journal_elsewhere(target, &name) && is_second_name(target, name.text))) ||
           fail(err, MSG_LOCKED, "%s is being updated by another process", label);
}

bool journal_forget(const char *target, struct error *err)
{
    struct path path;
    return path_beside(&path, target, JOURNAL_SUFFIX, err) && remove_durably(path.text, err);
}
