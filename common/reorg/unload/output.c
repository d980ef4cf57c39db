#include "reorg/unload/output.h"

#include "dataset/unload_digest.h"
#include "dataset/unload_format.h"
#include "dataset/unload_writer.h"
#include "dd/keep.h"

#include <string.h>

void unload_output_init(struct unload_output *output, const struct environment *env,
                        const struct dbd *dbd, const struct dd *const dds[MAX_COPIES],
                        bool is_blocked)
{
    output->dbd = dbd;
    output->copies = (struct copies){.dds = env->dds,
                                     .sink = env->sink,
                                     .memory = env->memory,
                                     .losses = {SEVERITY_ERROR, SEVERITY_WARNING},
                                     .count = dds[1] != NULL ? 2 : 1};
    for (size_t i = 0; i < MAX_COPIES; i++) {
        output->copies.list[i].dd = dds[i];
        output->copies.list[i].writer.blocked = is_blocked;
    }
}

bool unload_output_create(struct unload_output *output, bool is_resumable, struct error *err)
{
    struct copies *copies = &output->copies;
    if (copies->count == 1)
        sink_say(copies->sink, MSG_ONE_COPY,
                 "DDNAME FOR SECOND COPY WAS NOT SUPPLIED, 1 COPY REQUEST PROCESSED");
    for (const struct copy *copy = copies->list; copy < copies->list + copies->count; copy++)
        if (is_resumable && copy->dd->values[0].kind != DD_PATH)
            return fail(err, MSG_DD_VALUE,
                        "%s cannot be restarted, so it cannot have checkpoints" HINT
                        "name a file, or leave out DFSUCKPT and DFSURSRT",
                        copy->dd->values[0].label);
    return copies_create(copies, is_resumable ? SHADOW_RESUMABLE : SHADOW_SEQUENTIAL, err);
}

bool unload_output_start(struct unload_output *output, struct error *err)
{
    /* Offsets that are given make copies_start cut off what an earlier run has left. */
    static const uint64_t offsets[MAX_COPIES] = {0};
    return copies_start(&output->copies, offsets, err) && unload_output_write_header(output, err);
}

bool unload_output_write_header(struct unload_output *output, struct error *err)
{
    for (size_t i = 0; i < output->copies.count; i++)
        if (!unload_write_header(&output->copies.list[i].writer, output->dbd, err))
            return false;
    return true;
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

/* The reader heeds no control record whose body is shorter than a name. */
bool unload_output_write_mark(struct unload_output *output, uint8_t kind, struct error *err)
{
    return write_control(&output->copies, kind, (const uint8_t[NAME_LENGTH]){0}, NAME_LENGTH, err);
}

bool unload_output_write_scope(struct unload_output *output, const struct scope *scope,
                               size_t key_length, struct error *err)
{
    struct copies *copies = &output->copies;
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

bool unload_output_write_segment(struct unload_output *output, const struct segment *segment,
                                 struct error *err)
{
    struct copies *copies = &output->copies;
    tally_add(&output->tally, segment);
    uint64_t *digest = copies->keeps_digest ? &copies->digest : NULL;
    for (struct copy *copy = copies->list; copy < copies->list + MAX_COPIES; copy++) {
        if (!copy->is_live)
            continue;
        if (unload_write_segment(&copy->writer, segment, digest, err))
            digest = NULL; /* the segment goes into the digest only once */
        else if (!copies_survive(copies, copy, err))
            return false;
    }
    return true;
}

bool unload_output_write_checkpoint(struct unload_output *output, struct checkpoint *checkpoint,
                                    struct error *err)
{
    struct copies *copies = &output->copies;
    uint8_t mark[CHECKPOINT_MARK_SIZE];
    checkpoint_mark(checkpoint, mark);
    tally_end_record(&output->tally);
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

bool unload_output_write_trailer(struct unload_output *output, struct error *err)
{
    struct copies *copies = &output->copies;
    tally_end_record(&output->tally);
    for (struct copy *copy = copies->list; copy < copies->list + copies->count; copy++)
        if (copy->is_live &&
            !unload_write_trailer(&copy->writer, output->dbd, &output->tally, err) &&
            !copies_survive(copies, copy, err))
            return false;
    return true;
}

static bool keep_replaced(struct unload_output *output, struct copy *copy, struct error *err)
{
    const struct dd_value *value = &copy->dd->values[0];
    const struct file *file = copy->file;
    struct unload_summary old = {0};
    enum unload_extent extent = UNLOAD_START;
    struct error loss;
    if (!copy->is_live || file->is_stream)
        return true;
    if (!unload_summarize(value->path, &extent, &old, err))
        return false;
    if (!old.has_segments ||
        memcmp(old.root_name, output->dbd->by_code[1]->ebcdic_name, NAME_LENGTH) != 0)
        return true;
    error_set(&loss, MSG_ONLY_COPY,
              "the output %s is %s, and is in place of an unload that may have more", value->label,
              output->tally.total == 0 ? "empty" : "incomplete");
    return dd_keep_replaced(output->copies.dds, &copy->publication, &file, 1, &loss, err);
}

bool unload_output_keep_replaced(struct unload_output *output, struct error *err)
{
    for (size_t i = 0; i < output->copies.count; i++)
        if (!keep_replaced(output, &output->copies.list[i], err))
            return false;
    return true;
}
