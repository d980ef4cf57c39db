#include "dli/gsam_file.h"

#include "base/crc32c.h"
#include "dd/claim.h"
#include "io/path.h"

#include <inttypes.h>
#include <string.h>

static enum record_outcome read_fixed(struct input *input, size_t length, const uint8_t **record,
                                      struct error *err)
{
    if (!input_peek(input, length, err))
        return RECORD_FAILED;
    if (input->available < length)
        return input->available == 0 ? RECORD_END : RECORD_CUT_SHORT;
    *record = input->next;
    input_skip(input, length);
    return RECORD_READ;
}

enum record_outcome gsam_read(struct gsam_reader *reader, uint64_t offset, const uint8_t **record,
                              size_t *length, struct error *err)
{
    struct input *input = &reader->input;
    /* A pipe is out of place only after a record that was too long, and cannot go back to it. */
    if (offset != input->position && input->total_size == 0)
        return RECORD_MALFORMED;
    if (offset != input->position && !input_seek(input, offset, err))
        return RECORD_FAILED;

    struct record_reader records = {.input = input, .framing = FRAMING_RDW};
    *length = reader->layout.longest;
    enum record_outcome outcome = reader->layout.format == GSAM_FIXED
                                      ? read_fixed(input, *length, record, err)
                                      : record_read(&records, record, length, err);
    if (outcome != RECORD_READ)
        return outcome;
    if (*length > reader->layout.longest)
        return RECORD_MALFORMED;
    reader->mark = (struct gsam_mark){input->position, offset, crc32c(0, *record, *length)};
    return RECORD_READ;
}

static bool refuse_stream(const char *label, struct error *err)
{
    return fail(
        err, MSG_RESTART_REFUSED,
        "%s is not a regular file with data, so GSAM cannot go back to the checkpoint in it" HINT
        "give the file that the first run used; a pipe cannot be restarted",
        label);
}

/*
 * Only the last record is compared, so that the user can correct the one that stopped the first
 * run.
 */
bool gsam_reader_resume(struct gsam_reader *reader, const struct dd *dd,
                        const struct gsam_mark *mark, struct error *err)
{
    if (reader->input.total_size == 0)
        return refuse_stream(dd->values[0].label, err);
    const uint8_t *record = NULL;
    size_t length = 0;
    if (gsam_read(reader, mark->checked_from, &record, &length, err) == RECORD_FAILED)
        return false;
    if (reader->mark.offset == mark->offset && reader->mark.crc == mark->crc)
        return true;
    uint64_t offset = mark->checked_from;
    const char *label = input_locate(&reader->input, &offset);
    return fail(err, MSG_RESTART_REFUSED,
                "%s does not have, at byte %" PRIu64
                ", the record that was read last before the checkpoint" HINT
                "give the first run's input; it may differ only after that record",
                label, offset);
}

/* Whether a file starts with the records that had been written when the mark was taken. */
static bool holds_mark(const struct gsam_writer *writer, const char *path,
                       const struct gsam_mark *mark, bool *holds, struct error *err)
{
    struct input_source source = {.path = path, .label = path};
    struct gsam_reader reader = {.layout = writer->layout};
    uint32_t crc = 0;
    *holds = false;
    if (!path_exists(path))
        return true;
    enum record_outcome outcome =
        input_open(&reader.input, &source, 1, err) ? RECORD_READ : RECORD_FAILED;
    while (outcome == RECORD_READ && reader.mark.offset < mark->offset) {
        const uint8_t *record = NULL;
        size_t length = 0;
        outcome = gsam_read(&reader, reader.mark.offset, &record, &length, err);
        if (outcome == RECORD_READ)
            crc = crc32c(crc, record, length);
    }
    input_close(&reader.input);
    *holds = reader.mark.offset == mark->offset && crc == mark->crc;
    return outcome != RECORD_FAILED;
}

/*
 * Finds the first run's records. They are in the partial file, or in the output itself if that run
 * came as far as publishing it.
 */
static bool find_earlier(const struct gsam_writer *writer, const struct dd_value *value,
                         bool *is_published, struct error *err)
{
    struct path target;
    struct path partial;
    bool is_partial = false;
    if (!published_settle(value->path, value->label, err) ||
        !path_resolve(&target, value->path, value->label, err) ||
        !path_format(&partial, err, "%s" PARTIAL_SUFFIX, target.text) ||
        !holds_mark(writer, partial.text, &writer->mark, &is_partial, err) ||
        (!is_partial && !holds_mark(writer, target.text, &writer->mark, is_published, err)))
        return false;
    return is_partial || *is_published ||
           fail(err, MSG_RESTART_REFUSED,
                "neither %s nor its " PARTIAL_SUFFIX " file starts with the %" PRIu64
                " bytes that were written before the checkpoint" HINT
                "name the first run's output, and leave its " PARTIAL_SUFFIX " file beside it",
                value->label, writer->mark.offset);
}

static bool copy_published(const struct gsam_writer *writer, const struct dd_value *value,
                           struct error *err)
{
    struct file file = {0};
    bool ok = file_open(&file, value->path, FILE_READ, value->label, err) &&
              file_copy_start(&file, writer->file, writer->mark.offset, err);
    file_close(&file);
    return ok;
}

bool gsam_writer_open(struct gsam_writer *writer, struct environment *env, const struct dd *dd,
                      const struct gsam_mark *mark, struct error *err)
{
    const struct dd_value *value = &dd->values[0];
    bool is_published = false;
    writer->mark = *mark;
    writer->is_kept = mark->offset > 0;
    writer->is_resumable = value->kind == DD_PATH && !publication_is_direct(value->path);
    if (writer->is_kept && value->kind != DD_DUMMY &&
        !(writer->is_resumable ? find_earlier(writer, value, &is_published, err)
                               : refuse_stream(value->label, err)))
        return false;

    writer->file =
        dd_create(env->dds, dd, writer->is_resumable ? SHADOW_RESUMABLE : SHADOW_SEQUENTIAL,
                  writer->publication, err);
    if (writer->file == NULL || (is_published && !copy_published(writer, value, err)) ||
        (writer->is_resumable && !file_truncate(writer->file, mark->offset, err)))
        return false;
    /* The buffers are small, to leave the memory to the databases. */
    const struct writer_plan plan = {.file = writer->file,
                                     .offset = mark->offset,
                                     .chunk_size = writer_chunk_size(env->memory, 16)};
    return output_open(&writer->records.output, &plan, err);
}

bool gsam_write(struct gsam_writer *writer, const uint8_t *record, size_t length, struct error *err)
{
    if (writer->layout.format == GSAM_FIXED) {
        if (!output_write(&writer->records.output, record, length, err))
            return false;
    } else {
        uint8_t *room = record_add(&writer->records, length, err);
        if (room == NULL)
            return false;
        memcpy(room, record, length);
    }
    writer->mark.offset = output_offset(&writer->records.output);
    writer->mark.crc = crc32c(writer->mark.crc, record, length);
    return true;
}

bool gsam_writer_checkpoint(struct gsam_writer *writer, struct error *err)
{
    if (writer->durable == writer->mark.offset)
        return true;
    if (!record_flush(&writer->records, err) || !file_sync(writer->file, err))
        return false;
    writer->durable = writer->mark.offset;
    writer->is_kept = true;
    return true;
}

bool gsam_writer_finish(struct gsam_writer *writer, struct error *err)
{
    return record_flush(&writer->records, err);
}

void gsam_writer_close(struct gsam_writer *writer)
{
    struct error unused;
    output_close(&writer->records.output);
    /* The publication removes a partial file that is empty. */
    if (writer->file != NULL && writer->is_resumable && !writer->is_kept &&
        !publication_is_decided(writer->publication, writer->file))
        file_truncate(writer->file, 0, &unused);

    writer->file = NULL;
}
