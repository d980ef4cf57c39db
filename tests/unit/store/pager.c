/* The pager against an array of blocks. */
#include "store/pager.h"
#include "support/storage.h"

#include <string.h>

SANDBOXED(pager);

enum { SIZE = BLOCK_UNIT, BODY = SIZE - BLOCK_CRC_SIZE, MOST_BLOCKS = 200 };

struct image {
    uint8_t blocks[MOST_BLOCKS][BODY];
    uint64_t count;
};

static struct file file;
static struct header header = {.block_size = SIZE, .load = {{1}}};
static struct image seen;    /* what a read must give */
static struct image written; /* what the file must hold */

static struct pager *open_pager(uint64_t memory)
{
    if (!file.is_open)
        assert_ok(file_open(&file, "set", FILE_UPDATE_OR_CREATE, "set", &failure));
    struct pager *pager = pager_open(&file, NULL, &header, memory, &failure);
    assert_ok(pager != NULL);
    return pager;
}

static void scribble(uint8_t *block, uint64_t number)
{
    assert_ok(block != NULL);
    cr_assert_arr_eq(block, seen.blocks[number], BODY);
    const uint32_t at = random_below(BODY);
    block[at] = seen.blocks[number][at] = (uint8_t)(1 + random_below(255));
}

static void append_block(struct pager *pager)
{
    uint64_t number = 0;
    uint8_t *block = pager_append(pager, &number, &failure);
    cr_assert_eq(number, seen.count);
    memset(seen.blocks[seen.count++], 0, BODY);
    scribble(block, number);
}

/* A transaction gets each changed block once, in order, with what the file has for it. */
static void write_out(struct pager *pager)
{
    const size_t count = pager_change_count(pager);
    const struct block_change *changes = pager_seal_changes(pager);
    for (size_t i = 0; i < count; i++) {
        const uint64_t number = changes[i].block;
        cr_assert(i == 0 || number > changes[i - 1].block);
        cr_assert_eq(changes[i].before == NULL, number >= written.count);
        cr_assert(changes[i].before == NULL ||
                  memcmp(changes[i].before, written.blocks[number], BODY) == 0);
    }
    assert_ok(pager_write_changes(pager, &failure));
    written = seen;
}

static void assert_file_is_as_written(void)
{
    const struct bytes content = read_file("set");
    cr_assert_eq(content.length, written.count * SIZE);
    for (size_t i = 0; i < written.count; i++)
        cr_assert_arr_eq(content.data + i * SIZE, written.blocks[i], BODY, "block %zu", i);
}

static void read_run(struct pager *pager, uint64_t first)
{
    for (uint64_t number = first; number < seen.count && random_below(12) != 0; number++) {
        const uint8_t *block = pager_read(pager, number, &failure);
        assert_ok(block != NULL);
        cr_assert_arr_eq(block, seen.blocks[number], BODY, "block %lu", number);
    }
}

static void take_random_step(struct pager *pager)
{
    const uint32_t choice = random_below(100);
    const uint64_t number = random_below((uint32_t)seen.count);
    if (choice < 50) {
        read_run(pager, number);
    } else if (choice < 85) {
        scribble(pager_write(pager, number, &failure), number);
    } else if (choice < 92 && seen.count < MOST_BLOCKS) {
        append_block(pager);
    } else if (choice < 98) {
        assert_file_is_as_written();
        write_out(pager);
    } else {
        pager_drop_changes(pager);
        seen = written;
        header.block_count = written.count;
    }
}

Test(pager, reads_give_the_latest_bytes_whatever_the_cache_holds)
{
    seed_random(1);
    for (uint64_t memory = 0; memory <= MIB; memory = memory * 8 + 8 * KIB) {
        struct pager *pager = open_pager(memory);
        append_block(pager);
        write_out(pager);
        for (int step = 0; step < 700; step++)
            take_random_step(pager);
        write_out(pager);
        pager_close(pager);
        assert_file_is_as_written();
    }
}

static void assert_only_bad(uint64_t bad, const char *complaint)
{
    struct pager *pager = open_pager(MIB);
    for (uint64_t number = 0; number < header.block_count; number++)
        cr_assert_eq(pager_read(pager, number, &failure) == NULL, number == bad, "block %lu",
                     number);
    cr_assert_null(pager_read(pager, bad, &failure));
    assert_contains(failure.text, complaint);
    pager_close(pager);
}

Test(pager, a_block_is_refused_if_it_is_damaged_moved_foreign_or_missing)
{
    struct pager *pager = open_pager(0);
    for (int i = 0; i < 20; i++)
        append_block(pager);
    write_out(pager);
    pager_close(pager);
    assert_only_bad(20, "has no block 20");

    const struct bytes sound = read_file("set");
    const uint8_t flipped = sound.data[7 * SIZE + 100] ^ 1;
    assert_ok(file_write_at(&file, 7 * SIZE + 100, &flipped, 1, &failure));
    assert_only_bad(7, "block 7: the block is damaged");
    assert_ok(
        file_write_at(&file, (uint64_t)7 * SIZE, sound.data + (size_t)8 * SIZE, SIZE, &failure));
    assert_only_bad(7, "block 7: the block is damaged");

    assert_ok(file_write_at(&file, 0, sound.data, sound.length, &failure) &&
              file_truncate(&file, sound.length - 1, &failure));
    assert_only_bad(19, "truncated");

    header.load.bytes[0]++;
    pager = open_pager(0);
    cr_assert_null(pager_read(pager, 3, &failure));
    pager_close(pager);
}
