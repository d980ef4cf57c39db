#include "dataset/log_writer.h"

#include "dd/claim.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static bool write_frame(struct log_writer *writer, enum frame_kind kind, struct error *err)
{
    size_t size = frame_seal(writer->frame, writer->used, kind, &writer->identity, writer->end);
    writer->used = 0;
    for (size_t i = 0; i < writer->count; i++)
        if (!file_write_at(writer->files[i], writer->end, writer->frame, size, err))
            return false;
    writer->end += size;
    return true;
}

static bool sync_files(const struct log_writer *writer, struct error *err)
{
    for (size_t i = 0; i < writer->count; i++)
        if (!file_sync(writer->files[i], err))
            return false;
    return true;
}

bool log_write(struct log_writer *writer, const struct log_record *record, struct error *err)
{
    /* A record has at most old bytes, new bytes, and fields that take less than 256 bytes. */
    if (writer->used + 2 * (size_t)record->length + 256 > FRAME_MOST_BODY &&
        !write_frame(writer, FRAME_PLAIN, err))
        return false;
    uint8_t *room = writer->frame + FRAME_HEADER_SIZE + writer->used;
    size_t length = log_encode(record, room + 2);
    put16(room, length);
    writer->used += 2 + length;
    return true;
}

bool log_writer_open(struct log_writer *writer, struct dd_table *dds, const struct dd_value *values,
                     size_t count, const struct log_record *start, struct error *err)
{
    uint8_t head[FRAMES_HEAD_SIZE];
    assert(count <= COUNT_OF(writer->files));
    *writer = (struct log_writer){
        .count = count,

        .end = sizeof head,
        .frame = allocate(FRAME_HEADER_SIZE + FRAME_MOST_BODY + LOG_MOST_RECORD, err)};
    bool ok = writer->frame != NULL && identity_create(&writer->identity, err);
    format_put_stamp(head, &LOG_FORMAT, 0);
    memcpy(head + FORMAT_STAMP_SIZE, writer->identity.bytes, IDENTITY_SIZE);
    for (size_t i = 0; ok && i < count; i++) {
        writer->commits[i].path = values[i].path;
        writer->files[i] =
            dd_create_claimed(dds, &values[i], SHADOW_EXCLUSIVE, &writer->publication, err);
        ok = writer->files[i] != NULL && file_write_at(writer->files[i], 0, head, sizeof head, err);
    }
    ok = ok && log_write(writer, start, err) && write_frame(writer, FRAME_PLAIN, err) &&
         publication_commit(&writer->publication, err);
    writer->committed = writer->end;
    if (!ok)
        log_writer_close(writer);
    return ok;
}

bool log_prepare(struct log_writer *writer, const struct log_record *commit,
                 struct journal *journal, struct error *err)
{
    if ((writer->used > 0 && !write_frame(writer, FRAME_PLAIN, err)) || !sync_files(writer, err) ||
        !log_write(writer, commit, err))
        return false;
    const size_t size =
        frame_seal(writer->frame, writer->used, FRAME_SYNCED, &writer->identity, writer->end);
    writer->used = 0;
    /* The second copy gets the frame only once the first has it, so either proves the commit. */
    for (size_t i = writer->count; i-- > 0;) {
        struct commit_record *record = &writer->commits[i];
        *record = (struct commit_record){record->path, writer->end, writer->frame, size};
        if (!journal_defer_to(journal, record, err))
            return false;
    }
    return true;
}

bool log_commit(struct log_writer *writer, struct error *err)
{
    uint64_t offset = writer->end;
    for (size_t i = 0; i < writer->count; i++) {
        if (!file_write_at(writer->files[i], offset, writer->frame, writer->commits[i].length,
                           err) ||
            !file_sync(writer->files[i], err))
            return false;
        /* The first copy decides, so a failure on the second must not let the frame be cut off. */
        writer->committed = writer->end = offset + writer->commits[i].length;
    }
    return true;
}

bool log_roll_back(struct log_writer *writer, struct error *err)
{
    writer->used = 0;
    writer->end = writer->committed;
    for (size_t i = 0; i < writer->count; i++)
        if (!file_truncate(writer->files[i], writer->committed, err))
            return false;
    return sync_files(writer, err);
}

bool log_writer_finish(struct log_writer *writer, struct error *err)
{
    writer->used = 0;
    return write_frame(writer, FRAME_LAST, err) && sync_files(writer, err);
}

void log_writer_close(struct log_writer *writer)
{
    publication_close(&writer->publication);
    free(writer->frame);
    *writer = (struct log_writer){0};
}
