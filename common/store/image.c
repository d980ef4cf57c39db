#include "store/image.h"

#include "base/crc32c.h"
#include "base/packet.h"
#include "base/text.h"
#include "store/dedb/area.h"

#include <inttypes.h>
#include <string.h>

const struct format IMAGE_FORMAT = {"IMSUIMAG", "an image copy or a HISAM unload", 1, 0};

enum { TRAILER_SIZE = 4 };

bool image_is_of(const struct image *image, const char *database, const char *dd, size_t ordinal)
{
    const struct header *header = &image->header;
    return text_equal(header->database, database) && header->ordinal == ordinal &&
           (!is_area(header) || text_equal(header->dd, dd));
}

bool image_begin(struct image *image, const struct header *header, struct error *err)
{
    *image = (struct image){.taken_at = clock_now(), .header = *header};
    return identity_create(&image->identity, err);
}

static bool write_head(const struct image *image, struct copies *copies, struct error *err)
{
    struct buffer head = {0};
    packet_begin(&head, &IMAGE_FORMAT);
    buffer_add(&head, image->identity.bytes, IDENTITY_SIZE);
    pack_name(&head, FRAME_HEADER_SIZE + 2, "");
    pack_number(&head, 8, image->taken_at);
    pack_number(&head, 1, image->is_reorganized);
    pack_number(&head, 1, image->images_left);
    for (size_t code = 1; code <= image->type_count; code++)
        pack_number(&head, 8, image->counts[code]);
    size_t body = head.length - FRAMES_HEAD_SIZE - FRAME_HEADER_SIZE;
    pack_name(&head, FRAME_CRC_SIZE, "");
    bool ok = buffer_check(&head, err);
    if (ok) {
        uint8_t *frame = (uint8_t *)head.bytes + FRAMES_HEAD_SIZE;
        put16(frame + FRAME_HEADER_SIZE, body - 2);
        frame_seal(frame, body, FRAME_LAST, &image->identity, FRAMES_HEAD_SIZE);
    }
    ok = ok && copies_write(copies, head.bytes, head.length, err);
    buffer_free(&head);
    return ok;
}

/* Gives how many of the blocks are sound, and adds their checksums to the image's. */
static size_t verify_blocks(const struct block_format *format, uint64_t first,
                            const uint8_t *blocks, size_t count, uint32_t *checksum)
{
    size_t sound = 0;
    for (; sound < count && block_is_intact(format, first + sound, blocks + sound * format->size);
         sound++)
        *checksum =
            crc32c(*checksum, blocks + (sound + 1) * format->size - BLOCK_CRC_SIZE, BLOCK_CRC_SIZE);
    return sound;
}

/* The same for an area, whose bad CIs are replaced. Its list of them is one copy's own affair. */
static size_t mend_blocks(struct mirrors *mirrors, const struct block_format *format,
                          uint64_t first, uint8_t *blocks, size_t count, uint32_t *checksum)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t number = first + i;
        uint8_t *block = blocks + i * format->size;
        if (number == AREA_ERROR_BLOCK)
            mirrors_clean_block(format, block);
        if (!mirror_lacks(&mirrors->list[0], number) &&
            verify_blocks(format, number, block, 1, checksum) == 1)
            continue;
        if (!mirrors_read(mirrors, format, number, block))
            return i;
        (void)verify_blocks(format, number, block, 1, checksum);
    }
    return count;
}

static bool read_blocks(const struct file *file, struct mirrors *mirrors,
                        const struct block_format *format, uint64_t first, uint8_t *blocks,
                        size_t count, uint32_t *checksum, struct error *err)
{
    size_t length = 0;
    if (!file_read_at(file, first * format->size, blocks, count * format->size, &length, err)) {
        if (mirrors == NULL)
            return false;
        length = 0;
    }
    memset(blocks + length, 0, count * format->size - length);
    size_t sound = mirrors != NULL
                       ? mend_blocks(mirrors, format, first, blocks, count, checksum)
                       : verify_blocks(format, first, blocks, length / format->size, checksum);
    if (sound == count)
        return true;
    return fail(err, MSG_BLOCK_DAMAGED,
                "%s, block %" PRIu64 ": the block is damaged%s" HINT
                "no copy is kept; recover the data set from the last good one",
                file->label, first + sound,
                mirrors == NULL ? ": its checksum is wrong"
                                : " or unreadable, and no other data set of the area has it");
}

bool image_write(const struct image *image, const struct file *file, struct mirrors *mirrors,
                 struct copies *copies, struct error *err)
{
    const struct header *header = &image->header;
    const struct block_format format = header_block_format(header);
    uint32_t checksum = crc32c(0, image->identity.bytes, IDENTITY_SIZE);
    if (!write_head(image, copies, err))
        return false;
    for (uint64_t block = 0, count = 0; block < header->block_count; block += count) {
        count = smaller(OUTPUT_MAX_RESERVE / format.size, header->block_count - block);
        uint8_t *room = copies_reserve(copies, err);
        if (room == NULL ||
            !read_blocks(file, mirrors, &format, block, room, count, &checksum, err) ||
            !copies_advance(copies, count * format.size, err))
            return false;
        sink_progress(copies->sink, "copying", block, header->block_count);
    }
    uint8_t trailer[TRAILER_SIZE];
    put32(trailer, checksum);
    return copies_write(copies, trailer, sizeof trailer, err);
}

static bool read_head(struct image_reader *reader, struct frame_reader *frames, struct error *err)
{
    struct image *image = &reader->image;
    struct unpacker fields = {0};
    if (!frame_read(frames, &fields.next, &fields.left, err))
        return false;
    image->identity = frames->identity;
    image->taken_at = unpack_number(&fields, 8);
    image->is_reorganized = unpack_number(&fields, 1) != 0;
    image->images_left = (uint8_t)unpack_number(&fields, 1);
    while (fields.left >= 8 && image->type_count < MAX_SEGMENT_TYPES)
        image->counts[++image->type_count] = unpack_number(&fields, 8);
    if (fields.overran)
        return frame_reject(frames, err);
    return input_peek(reader->input, LARGEST_BLOCK_SIZE, err) &&
           header_decode(reader->input->next, smaller(reader->input->available, LARGEST_BLOCK_SIZE),
                         reader->label, &image->header, err);
}

bool image_reader_open(struct image_reader *reader, struct input *input, bool *has_image,
                       struct error *err)
{
    struct frame_reader frames;
    *reader = (struct image_reader){.input = input};
    bool ok = frame_reader_open(&frames, input, &IMAGE_FORMAT, has_image, err);
    reader->label = frames.label;
    if (ok && *has_image && !read_head(reader, &frames, err)) {
        if (err->id == MSG_FILE_DAMAGED || err->id == MSG_BLOCK_DAMAGED ||
            err->id == MSG_FORMAT_FOREIGN)
            error_set(err, MSG_COPY_DAMAGED, "%s is truncated or damaged in its header",
                      reader->label);
        return false;
    }
    reader->format = header_block_format(&reader->image.header);
    reader->checksum = crc32c(0, reader->image.identity.bytes, IDENTITY_SIZE);
    return ok;
}

static bool read_trailer(struct image_reader *reader, struct error *err)
{
    struct input *input = reader->input;
    if (!input_peek(input, TRAILER_SIZE, err))
        return false;
    if (input->available < TRAILER_SIZE || get32(input->next) != reader->checksum)
        return fail(err, MSG_COPY_DAMAGED,
                    "%s is truncated or damaged: its blocks do not add up to its trailer",
                    reader->label);
    input_skip(input, TRAILER_SIZE);
    return true;
}

bool image_read(struct image_reader *reader, const uint8_t **blocks, size_t *count,
                struct error *err)
{
    struct input *input = reader->input;
    size_t size = reader->format.size;
    uint64_t total = reader->image.header.block_count;
    *count = 0;
    if (reader->next_block >= total)
        return read_trailer(reader, err);
    if (!input_peek(input, size, err))
        return false;
    *blocks = input->next;
    *count = verify_blocks(&reader->format, reader->next_block, input->next,
                           smaller(input->available / size, total - reader->next_block),
                           &reader->checksum);
    if (*count == 0)
        return fail(err, MSG_COPY_DAMAGED, "%s is %s at block %" PRIu64 " of %" PRIu64,
                    reader->label, input->available < size ? "truncated" : "damaged",
                    reader->next_block, total);
    input_skip(input, *count * size);
    reader->next_block += *count;
    return true;
}

bool image_restore(struct image_reader *reader, const struct sink *sink, uint64_t memory,
                   const struct file *file, image_observer *observer, void *context,
                   struct error *err)
{
    const struct writer_plan plan = {.file = file, .chunk_size = writer_chunk_size(memory, 1)};
    struct output output = {0};
    const uint8_t *blocks = NULL;
    size_t count = 1;
    bool ok = file == NULL || output_open(&output, &plan, err);
    while (ok && count > 0) {
        ok = image_read(reader, &blocks, &count, err) &&
             (file == NULL || output_write(&output, blocks, count * reader->format.size, err));
        if (ok && observer != NULL)
            observer(context, blocks, count);
        sink_progress(sink, "reading the copy", reader->next_block,
                      reader->image.header.block_count);
    }
    ok = ok && (file == NULL || output_flush(&output, err));
    output_close(&output);
    return ok;
}
