#include "support/tamper.h"

#include <stdlib.h>
#include <string.h>

enum { HEADER_IDENTITY = 20, IDENTITY_AND_ORDINAL = 17 };

uint32_t slow_crc32c(uint32_t crc, const uint8_t *bytes, size_t length)
{
    crc = ~crc;
    for (size_t bit = 0; bit < 8 * length; bit++)
        crc = ((crc ^ (uint32_t)bytes[bit / 8] >> bit % 8) & 1) != 0 ? crc >> 1 ^ 0x82F63B78
                                                                     : crc >> 1;
    return ~crc;
}

uint64_t peek(const char *path, uint64_t offset, size_t size)
{
    struct bytes file = read_file(path);
    cr_assert_leq(offset + size, file.length);
    return number_at(file.data + offset, size);
}

void plant(const char *path, uint64_t offset, size_t size, uint64_t number)
{
    struct bytes file = read_file(path);
    cr_assert_leq(offset + size, file.length);
    size_t block_size = number_at(file.data + HEADER_BLOCK_SIZE, 4);
    uint8_t *block = file.data + offset / block_size * block_size;
    uint8_t block_number[8];
    set_number(file.data + offset, size, number);
    set_number(block_number, sizeof block_number, offset / block_size);
    uint32_t crc = slow_crc32c(0, file.data + HEADER_IDENTITY, IDENTITY_AND_ORDINAL);
    crc = slow_crc32c(slow_crc32c(crc, block_number, sizeof block_number), block, block_size - 4);
    set_number(block + block_size - 4, 4, crc);
    write_file(path, file);
}

void flip_bit(const char *path, uint64_t offset)
{
    struct bytes file = read_file(path);
    cr_assert_lt(offset, file.length);
    file.data[offset] ^= 0x10;
    write_file(path, file);
}

enum { HEADER_BLOCK_COUNT = 102, FRAMED_HEAD = 32, FRAME_OVERHEAD = 12, LAST_FRAME = 3 };

struct pieces {
    struct piece list[256];
    size_t count;
    size_t end;
};

static void add_piece(struct pieces *pieces, size_t length)
{
    cr_assert_lt(pieces->count, COUNT(pieces->list));
    pieces->list[pieces->count++] = (struct piece){pieces->end, pieces->end + length};
    pieces->end += length;
}

static void add_blocks(struct pieces *pieces, const uint8_t *header)
{
    for (uint64_t i = 0; i < number_at(header + HEADER_BLOCK_COUNT, 8); i++)
        add_piece(pieces, number_at(header + HEADER_BLOCK_SIZE, 4));
}

static void add_frames(struct pieces *pieces, struct bytes file)
{
    add_piece(pieces, FRAMED_HEAD);
    for (uint8_t kind = 0; kind != LAST_FRAME && pieces->end < file.length;) {
        kind = file.data[pieces->end + 4];
        add_piece(pieces, FRAME_OVERHEAD + number_at(file.data + pieces->end, 4));
    }
}

/* A journal is mostly a hole, which holds nothing. */
static void add_stretches(struct pieces *pieces, struct bytes file, size_t size)
{
    static const uint8_t zeros[512];
    while (pieces->end < file.length) {
        size_t length = file.length - pieces->end < size ? file.length - pieces->end : size;
        if (file.length > 1 << 20 && memcmp(file.data + pieces->end, zeros, length) == 0)
            pieces->end += length;
        else
            add_piece(pieces, length);
    }
}

static bool has_magic(const uint8_t *at, const char *magics)
{
    return memcmp(at, "IMSU", 4) == 0 && strstr(magics, format("%.4s", at + 4)) != NULL;
}

static struct pieces find_pieces(struct bytes file)
{
    struct pieces pieces = {0};
    while (pieces.end < file.length) {
        const uint8_t *at = file.data + pieces.end;
        if (has_magic(at, "DBDS"))
            add_blocks(&pieces, at);
        else if (has_magic(at, "IMAG LOGF ACUM RCDS RWF1 RWF3 RIDX"))
            add_frames(&pieces, file);
        else if (has_magic(file.data, "IMAG"))
            add_piece(&pieces, 4);
        else if (memcmp(file.data, "IMSU", 4) == 0)
            add_stretches(&pieces, file, file.length > 4096 ? 512 : 32);
        else
            add_piece(&pieces, number_at(at, 2));
    }
    cr_assert_eq(pieces.end, file.length);
    return pieces;
}

static void add_harm(struct harms harms[HARM_KINDS], struct harm harm)
{
    struct harms *own = &harms[harm.kind];
    own->list = realloc(own->list, (own->count + 1) * sizeof harm); // NOLINT: asserted below
    cr_assert_not_null(own->list);
    own->list[own->count++] = harm;
}

static size_t random_within(size_t length, size_t most)
{
    return random_below((uint32_t)(length < most ? length : most));
}

static bool differ(struct bytes file, struct piece one, struct piece other)
{
    return !same_bytes((struct bytes){file.data + one.start, one.end - one.start},
                       (struct bytes){file.data + other.start, other.end - other.start});
}

void list_harms(const char *path, struct harms harms[HARM_KINDS])
{
    const struct bytes file = read_file(path);
    const struct pieces pieces = find_pieces(file);
    for (size_t i = 0; i < pieces.count; i++) {
        const struct piece piece = pieces.list[i];
        const size_t length = piece.end - piece.start;
        const size_t inside = piece.start + random_within(length, length);
        const size_t flips[] = {piece.start + random_within(length, 8), inside,
                                piece.end - 1 - random_within(length, 4)};
        for (size_t flip = 0; flip < COUNT(flips); flip++)
            add_harm(harms, (struct harm){HARM_FLIP, path, .offset = flips[flip]});
        add_harm(harms, (struct harm){HARM_CUT, path, .offset = piece.start});
        add_harm(harms, (struct harm){HARM_CUT, path, .offset = inside});
        if (i + 1 < pieces.count && differ(file, piece, pieces.list[i + 1]))
            add_harm(harms, (struct harm){HARM_SWAP, path, .pieces = {piece, pieces.list[i + 1]}});
        if (i + 2 < pieces.count) {
            size_t other = i + 2 + random_below((uint32_t)(pieces.count - i - 2));
            if (differ(file, piece, pieces.list[other]))
                add_harm(harms,
                         (struct harm){HARM_SWAP, path, .pieces = {piece, pieces.list[other]}});
        }
    }
}

static void swap_pieces(struct bytes *file, struct piece first, struct piece second)
{
    struct bytes swapped = {0};
    append(&swapped, file->data + second.start, second.end - second.start);
    append(&swapped, file->data + first.end, second.start - first.end);
    append(&swapped, file->data + first.start, first.end - first.start);
    memcpy(file->data + first.start, swapped.data, swapped.length);
    free(swapped.data);
}

const char *inflict(struct harm harm)
{
    struct bytes file = read_file(harm.path);
    if (harm.kind == HARM_FLIP)
        file.data[harm.offset] ^= (uint8_t)(1 << random_below(8));
    else if (harm.kind == HARM_CUT)
        file.length = harm.offset;
    else
        swap_pieces(&file, harm.pieces[0], harm.pieces[1]);
    write_file(harm.path, file);
    free(file.data);
    if (harm.kind == HARM_SWAP)
        return format("%s with the pieces at %zu and %zu swapped", harm.path, harm.pieces[0].start,
                      harm.pieces[1].start);
    return format("%s %s at %zu", harm.path, harm.kind == HARM_CUT ? "cut" : "flipped",
                  harm.offset);
}
