#include "outputs.h"

#include "base/text.h"
#include "dataset/unload_format.h"
#include "dataset/unload_writer.h"
#include "step/step.h"

bool outputs_find(struct step *step, struct copies *copies, struct error *err)
{
    const char *format = step_option(step, "recfm");
    int choice = format != NULL ? text_find_word("V VB", format) : 0;
    if (choice < 0)
        return fail(err, MSG_USAGE, "--recfm takes V or VB, not '%s'", format);
    *copies = step_copies(step, SEVERITY_ERROR, SEVERITY_WARNING);
    copies->list[0].writer.blocked = copies->list[1].writer.blocked = choice == 1;
    copies->list[0].dd = dd_require(&step->dds, "DFSURGU1", err);
    if (copies->list[0].dd == NULL ||
        !dd_find_real(&step->dds, "DFSURGU2", &copies->list[1].dd, err))
        return false;
    copies->count = copies->list[1].dd != NULL ? 2 : 1;
    return true;
}

bool outputs_create(struct copies *copies, enum shadow_kind kind, struct error *err)
{
    if (copies->count == 1)
        sink_say(copies->sink, MSG_ONE_COPY,
                 "DDNAME FOR SECOND COPY WAS NOT SUPPLIED, 1 COPY REQUEST PROCESSED");
    for (const struct copy *copy = copies->list; copy < copies->list + copies->count; copy++)
        if (kind == SHADOW_RESUMABLE && copy->dd->values[0].kind != DD_PATH)
            return fail(err, MSG_DD_VALUE,
                        "%s cannot be restarted, so it cannot have checkpoints" HINT
                        "name a file, or leave out DFSUCKPT and DFSURSRT",
                        copy->dd->values[0].label);
    return copies_create(copies, kind, err);
}

bool outputs_start(struct copies *copies, const struct dbd *dbd, const uint64_t offsets[MAX_COPIES],
                   struct error *err)
{
    bool ok = copies_start(copies, offsets, err);
    for (size_t i = 0; ok && i < copies->count; i++)
        ok = offsets[i] != 0 || unload_write_header(&copies->list[i].writer, dbd, err);
    return ok;
}

static bool write_control(struct copies *copies, uint8_t kind, const void *body, size_t length,
                          struct error *err)
{
    for (struct copy *copy = copies->list; copy < copies->list + copies->count; copy++)
        if (copy->is_live && !unload_write_control(&copy->writer, kind, body, length, err) &&
            !copies_survive(copies, copy, err))
            return false;
    return true;
}

bool outputs_write_mark(struct copies *copies, uint8_t kind, struct error *err)
{
    return write_control(copies, kind, (const uint8_t[NAME_LENGTH]){0}, NAME_LENGTH, err);
}

bool outputs_write_scope(struct copies *copies, const struct scope *scope, size_t key_length,
                         struct error *err)
{
    struct buffer body = {0};
    scope_encode(scope, key_length, &body);
    bool ok = buffer_check(&body, err) &&
              write_control(copies, CONTROL_PARTITION, body.bytes, body.length, err);
    buffer_truncate(&body, 0);
    scope_encode_content(scope, &body);
    ok = ok && (scope->name[0] == '\0' ||
                (buffer_check(&body, err) &&
                 write_control(copies, CONTROL_CONTENT, body.bytes, body.length, err)));
    buffer_free(&body);
    return ok;
}

bool outputs_write_segment(struct copies *copies, const struct segment *segment, struct error *err)
{
    uint64_t *digest = copies->keeps_digest ? &copies->digest : NULL;
    for (struct copy *copy = copies->list; copy < copies->list + copies->count; copy++) {
        if (!copy->is_live)
            continue;
        if (unload_write_segment(&copy->writer, segment, digest, err))
            digest = NULL;
        else if (!copies_survive(copies, copy, err))
            return false;
    }
    return true;
}

bool outputs_write_checkpoint(struct copies *copies, struct checkpoint *checkpoint,
                              struct error *err)
{
    uint8_t mark[CHECKPOINT_MARK_SIZE];
    checkpoint_mark(checkpoint, mark);
    for (size_t i = 0; i < copies->count; i++) {
        struct copy *copy = &copies->list[i];
        if (copy->is_live &&
            !(unload_write_control(&copy->writer, CONTROL_CHECKPOINT, mark, sizeof mark, err) &&
              record_flush(&copy->writer, err) && file_sync(copy->file, err)) &&
            !copies_survive(copies, copy, err))
            return false;
        checkpoint->copy_sizes[i] = copy->is_live ? output_offset(&copy->writer.output) : 0;
    }
    return true;
}

bool outputs_finish(struct copies *copies, const struct dbd *dbd, const struct tally *tally,
                    struct error *err)
{
    for (struct copy *copy = copies->list; copy < copies->list + copies->count; copy++)
        if (copy->is_live && !unload_write_trailer(&copy->writer, dbd, tally, err) &&
            !copies_survive(copies, copy, err))
            return false;
    return true;
}
