#include "restart.h"

#include "base/crc32c.h"
#include "base/packet.h"
#include "dataset/work.h"
#include "dd/claim.h"
#include "step/step.h"

#include <inttypes.h>

static uint32_t digest_cards(const struct request *request)
{
    uint32_t digest = crc32c(0, request->control.run.bytes, IDENTITY_SIZE);
    for (size_t i = 0; request->segments != NULL && i < request->control.database_count; i++)
        digest =
            crc32c(digest, buffer_text(&request->segments[i]), request->segments[i].length + 1);
    return digest;
}

static void unpack_position(struct unpacker *from, struct position *position)
{
    position->number = (uint32_t)unpack_number(from, 4);
    position->database = (uint16_t)unpack_number(from, 2);
    unpack_bytes(from, position->load.bytes, IDENTITY_SIZE);
    position->update_stamp = unpack_number(from, 8);
    position->next_anchor = unpack_number(from, 8);
    position->next_root = unpack_number(from, 8);
    position->records = unpack_number(from, 8);
    position->cards = (uint32_t)unpack_number(from, 4);
}

bool work_file_checkpoint(struct step *step, struct work_file *work, struct error *err)
{
    struct position *position = &work->position;
    struct buffer packet = {0};
    pack_number(&packet, 1, WORK_CHECKPOINT);
    pack_number(&packet, 4, ++position->number);
    pack_number(&packet, 2, position->database);
    buffer_add(&packet, position->load.bytes, IDENTITY_SIZE);
    pack_number(&packet, 8, position->update_stamp);
    pack_number(&packet, 8, position->next_anchor);
    pack_number(&packet, 8, position->next_root);
    pack_number(&packet, 8, position->records);
    pack_number(&packet, 4, position->cards);
    if (!frame_add_packet(&work->writer, &packet, err) ||
        !frame_end(&work->writer, FRAME_PLAIN, err) || !output_flush(&work->writer.output, err) ||
        !file_sync(work->file, err))
        return false;
    step_say(step, MSG_CHECKPOINT_TAKEN, "DFSURGS0 CHECKPOINT %05" PRIu32 " TAKEN ON %s",
             position->number, work->file->label);
    return true;
}

static bool find_checkpoint(const struct request *request, struct frame_reader *reader,
                            struct position *position, struct error *err)
{
    while (position->number != request->restart) {
        struct unpacker fields = {0};
        bool is_sound = frame_read(reader, &fields.next, &fields.left, err);
        if (!is_sound && err->id != MSG_FILE_DAMAGED)
            return false;
        if (!is_sound || fields.next == NULL)
            return fail(err, MSG_RESTART_REFUSED,
                        "%s does not hold checkpoint %" PRIu32 "; its last is %" PRIu32 HINT
                        "name that one, or scan from the start without RSTRT",
                        reader->label, request->restart, position->number);
        if (unpack_number(&fields, 1) == WORK_CHECKPOINT)
            unpack_position(&fields, position);
    }
    return position->cards == digest_cards(request) ||
           fail(err, MSG_RESTART_REFUSED,
                "%s is from a scan with another DFSURCDS or other DBS cards" HINT
                "give those of the first run, or scan from the start without RSTRT",
                reader->label);
}

/* DFSURSRT is usually the partial file itself, which then needs no copying. */
static bool carry_over(const struct dd_value *from, const struct file *to, uint64_t size,
                       struct error *err)
{
    struct file file = {0};
    if (from->kind != DD_PATH)
        return fail(err, MSG_DD_VALUE,
                    "%s must be a file" HINT "name the first run's DFSURWF1, or its " PARTIAL_SUFFIX
                    " file",
                    from->label);
    bool ok =
        file_is_at(to, from->path) || (file_open(&file, from->path, FILE_READ, from->label, err) &&
                                       file_copy_start(&file, to, size, err));
    file_close(&file);
    return ok && file_truncate(to, size, err);
}

static bool restart(struct step *step, const struct request *request, const struct dd *output,
                    struct work_file *work, struct error *err)
{
    struct input input = {0};
    struct frame_reader reader;
    const struct dd *dd = dd_require(&step->dds, "DFSURSRT", err);
    bool ok = dd != NULL && dd_check_single(dd, err) &&
              frame_reader_open_dd(&reader, &step->dds, "DFSURSRT", &input, &WORK_FORMAT, err) &&
              find_checkpoint(request, &reader, &work->position, err);
    uint64_t size = input.position;
    input_close(&input);
    if (!ok)
        return false;
    claim_release(&step->dds, dd->values[0].path);
    work->file = dd_create(&step->dds, output, SHADOW_RESUMABLE, &work->publication, err);
    if (work->file == NULL || !carry_over(&dd->values[0], work->file, size, err) ||
        !frame_writer_resume(&work->writer, work->file, &reader.identity, size, step->env.memory,
                             err))
        return false;
    step_say(step, MSG_RESTART_DONE, "RESTART COMPLETE FOR DFSURGS0 AT CHECKPOINT %05" PRIu32,
             request->restart);
    return true;
}

bool work_file_open(struct step *step, const struct request *request, struct work_file *work,
                    struct error *err)
{
    const struct dd *dd = dd_require(&step->dds, "DFSURWF1", err);
    if (dd == NULL)
        return false;
    if (request->restart != 0)
        return restart(step, request, dd, work, err);
    work->position.cards = digest_cards(request);
    work->file =
        dd_create(&step->dds, dd, request->interval != 0 ? SHADOW_RESUMABLE : SHADOW_SEQUENTIAL,
                  &work->publication, err);
    return work->file != NULL && (request->interval == 0 || file_truncate(work->file, 0, err)) &&
           frame_writer_open(&work->writer, work->file, &WORK_FORMAT, step->env.memory, err);
}

void work_file_close(struct work_file *work)
{
    frame_writer_close(&work->writer);
    publication_close(&work->publication);
}
