#include "dataset/copies.h"

#include <assert.h>

bool copies_create(struct copies *copies, enum shadow_kind kind, struct error *err)
{
    for (struct copy *copy = copies->list; copy < copies->list + copies->count; copy++) {
        copy->file = dd_create(copies->dds, copy->dd, kind, &copy->publication, err);
        if (copy->file == NULL)
            return false;
    }
    return true;
}

bool copies_start(struct copies *copies, const uint64_t *offsets, struct error *err)
{
    for (size_t i = 0; i < copies->count; i++) {
        struct copy *copy = &copies->list[i];
        const struct writer_plan plan = {.file = copy->file,
                                         .offset = offsets != NULL ? offsets[i] : 0,
                                         .chunk_size =
                                             writer_chunk_size(copies->memory, copies->count)};
        copy->is_live = true;
        if ((offsets != NULL && !copy->file->is_stream &&
             !file_truncate(copy->file, plan.offset, err)) ||
            !output_open(&copy->writer.output, &plan, err))
            return false;
    }
    return true;
}

bool copies_open(struct copies *copies, const char *first, const char *second, struct error *err)
{
    copies->count = second[0] != '\0' ? 2 : 1;
    for (size_t i = 0; i < copies->count; i++) {
        copies->list[i].dd = dd_require(copies->dds, i == 0 ? first : second, err);
        if (copies->list[i].dd == NULL)
            return false;
    }
    return copies_create(copies, SHADOW_SEQUENTIAL, err) && copies_start(copies, NULL, err);
}

static void close_copy(struct copy *copy)
{
    output_close(&copy->writer.output);
    publication_close(&copy->publication);
    copy->is_live = false;
}

bool copies_survive(struct copies *copies, struct copy *lost, struct error *err)
{
    if (err->id != MSG_IO && err->id != MSG_DISK_FULL)
        return false;
    size_t number = (size_t)(lost - copies->list);
    assert(number < MAX_COPIES);
    close_copy(lost);
    sink_degrade(copies->sink, copies->losses[number]);
    if (!copies->list[1 - number].is_live)
        return false;
    sink_report(copies->sink, err);
    sink_say(copies->sink, MSG_COPY_LOST, "copy %zu is abandoned; the work goes on with copy %zu",
             number + 1, 2 - number);
    return true;
}

bool copies_write(struct copies *copies, const void *bytes, size_t length, struct error *err)
{
    for (struct copy *copy = copies->list; copy < copies->list + copies->count; copy++)
        if (copy->is_live && !output_write(&copy->writer.output, bytes, length, err) &&
            !copies_survive(copies, copy, err))
            return false;
    return true;
}

uint8_t *copies_reserve(struct copies *copies, struct error *err)
{
    for (struct copy *copy = copies->list; copy < copies->list + copies->count; copy++) {
        uint8_t *room = copy->is_live ? output_reserve(&copy->writer.output, err) : NULL;
        if (room != NULL || (copy->is_live && !copies_survive(copies, copy, err)))
            return room;
    }
    return NULL;
}

bool copies_advance(struct copies *copies, size_t length, struct error *err)
{
    struct copy *first = &copies->list[!copies->list[0].is_live];
    struct copy *second = &copies->list[1];
    const uint8_t *bytes = first->writer.output.chunk + first->writer.output.used;
    output_advance(&first->writer.output, length);
    return first == second || !second->is_live ||
           output_write(&second->writer.output, bytes, length, err) ||
           copies_survive(copies, second, err);
}

bool copies_publish(struct copies *copies, struct error *err)
{
    for (size_t i = 0; i < copies->count; i++) {
        struct copy *copy = &copies->list[i];
        if (!copy->is_live)
            continue;
        const struct dd_value *value = &copy->dd->values[0];
        if (record_flush(&copy->writer, err) && publication_commit(&copy->publication, err))
            sink_say(copies->sink, MSG_COPY_WRITTEN, "COPY %zu ON VOLUME(S) - %s", i + 1,
                     value->kind == DD_PATH    ? value->path
                     : value->kind == DD_DUMMY ? "DUMMY"
                                               : "standard output");
        else if (!copies_survive(copies, copy, err))
            return false;
    }
    return true;
}

void copies_close(struct copies *copies)
{
    for (size_t i = 0; i < MAX_COPIES; i++)
        close_copy(&copies->list[i]);
}
