/* Cells, through the store's own functions, against a list of segments and their prefixes. */
#include "database/load/loader.h"
#include "store/hd/cell_scan.h"
#include "store/hd/edit.h"
#include "store/transaction.h"
#include "support/storage.h"

#include <string.h>

SANDBOXED(cells);

/* USE is a logical child of variable length, with all three pointers. PART is both its parents. */
static const char DBD[] =
    " DBD NAME=BOM,ACCESS=HDAM,RMNAME=(DFSHDC40,1,2)\n DATASET DD1=BOM1,SIZE=512\n"
    " SEGM NAME=PART,BYTES=4\n FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4\n"
    " LCHILD NAME=(USE,BOM),PTR=DBLE,PAIR=USED\n"
    " SEGM NAME=USE,PARENT=((PART),(PART,P,BOM)),BYTES=(200,8),PTR=(LP,LTB)\n"
    " SEGM NAME=USED,PARENT=PART,PTR=PAIRED,SOURCE=((USE,,BOM))\n DBDGEN\n";

enum { MOST_USES = 60, LONGEST = 200, LEAST = 8 };

struct use {
    uint64_t address;
    uint8_t data[LONGEST];
    uint8_t delete_byte;
    uint64_t pointers[3];
};

static struct use uses[MOST_USES]; /* in the order of their twin chain */
static size_t use_count;
static struct logical_children children;
static struct store *store;
static struct chain chain;

static struct database *open_with_one_part(void)
{
    write_text("IMS/BOM", DBD);
    struct environment *env = test_environment();
    struct publication publication = {0};
    struct loader *loader = loader_open(
        env, test_library(env), &(struct load_request){.name = "BOM"}, &publication, &failure);
    assert_ok(loader != NULL);
    const struct segment part = {
        .type = loader_dbd(loader)->by_code[1], .data = (const uint8_t *)"0001", .length = 4};
    assert_ok(loader_add(loader, &part, (struct origin){0}, &failure) &&
              loader_finish(loader, &failure) && loader_publish(loader, &failure));
    loader_close(loader);
    publication_close(&publication);

    env = test_environment();
    struct database *database = database_open_prepared(
        database_prepare(env, test_library(env), "BOM", USE_REORGANIZATION, &failure), &failure);
    assert_ok(database != NULL && database_open_randomizer(database, &failure));
    store = &database->store;
    chain = (struct chain){store, &store->layout.types[2], 0, 0};
    assert_ok(store_find(store, &store->layout.types[1], part.data, &chain.parent, &failure));
    return database;
}

static struct segment fill(struct use *use)
{
    const uint32_t length = LEAST + random_below(random_below(3) == 0 ? LONGEST - LEAST + 1 : 10);
    for (uint32_t i = 2; i < length; i++)
        use->data[i] = (uint8_t)random_below(256);
    set_number(use->data, 2, length);
    return (struct segment){.type = chain.type->type, .data = use->data, .length = length};
}

static uint64_t random_pointer(void)
{
    return (uint64_t)random_below(1U << 24) << 24 | random_below(1U << 24);
}

static uint64_t address_before(size_t index)
{
    return index > 0 ? uses[index - 1].address : 0;
}

static void insert_at(size_t index)
{
    memmove(&uses[index + 1], &uses[index], (use_count++ - index) * sizeof *uses);
    uses[index] = (struct use){0};
    const struct segment segment = fill(&uses[index]);
    assert_ok(edit_insert(&chain, address_before(index), &segment, &uses[index].address, &failure));
}

static void change_one(struct use *use)
{
    const enum logical_pointer which = (enum logical_pointer)random_below(3);
    const uint8_t key[4] = {1, 2, 3, (uint8_t)random_below(256)};
    struct segment segment;
    switch (random_below(5)) {
    case 0:
        use->pointers[which] = random_pointer();
        assert_ok(edit_set_logical_pointer(store, chain.type, use->address, which,
                                           use->pointers[which], &failure));
        break;
    case 1:
        memcpy(use->data + 2, key, sizeof key);
        assert_ok(edit_set_logical_key(store, chain.type, use->address, key, sizeof key, &failure));
        break;
    case 2:
        use->delete_byte ^= DELETED_LOGICALLY;
        assert_ok(edit_mark(store, chain.type, use->address, use->delete_byte,
                            DELETED_LOGICALLY ^ use->delete_byte, &failure));
        break;
    default:
        segment = fill(use);
        assert_ok(edit_replace(store, chain.type, use->address, &segment, &failure));
    }
}

static void take_random_step(void)
{
    const uint32_t choice = random_below(10);
    const size_t index = use_count > 0 ? random_below((uint32_t)use_count) : 0;
    if (use_count == 0 || (choice < 2 && use_count < MOST_USES)) {
        insert_at(index + (use_count > 0 ? random_below(2) : 0));
    } else if (choice == 2) {
        assert_ok(edit_remove(&chain, address_before(index), uses[index].address, &failure));
        memmove(&uses[index], &uses[index + 1], (--use_count - index) * sizeof *uses);
    } else if (choice == 3) {
        const struct type_layout *part = &store->layout.types[1];
        children = (struct logical_children){random_pointer(), random_pointer(), 0};
        assert_ok(edit_set_logical_children(store, part, chain.parent, part->type->lchildren,
                                            &children, &failure));
    } else {
        change_one(&uses[index]);
    }
}

/* Returns how many of the segments are separated from their data. */
static size_t assert_segments(void)
{
    struct segment segment;
    size_t separated = 0;
    assert_ok(store_fetch(store, &store->layout.types[1], chain.parent, &segment, &failure));
    const struct logical_children stored =
        store_logical_children(store, &segment, segment.type->lchildren);
    cr_assert(stored.first == children.first && stored.last == children.last);

    uint64_t next = store_first_child(store, &segment, chain.type);
    for (const struct use *use = uses; use < uses + use_count; use++) {
        cr_assert_eq(next, use->address);
        assert_ok(store_fetch(store, chain.type, next, &segment, &failure));
        cr_assert(segment.length == number_at(use->data, 2) &&
                  memcmp(segment.data, use->data, segment.length) == 0);
        cr_assert(segment.delete_byte == use->delete_byte &&
                  store_parent_of(store, &segment) == chain.parent);
        cr_assert(segment.addresses.logical_parent == use->pointers[LOGICAL_PARENT] &&
                  segment.addresses.logical_twin_forward == use->pointers[LOGICAL_TWIN_FORWARD] &&
                  segment.addresses.logical_twin_backward == use->pointers[LOGICAL_TWIN_BACKWARD]);
        separated += store_is_separated(store, &segment);
        next = store_next_twin(store, &segment);
    }
    cr_assert_eq(next, 0);
    return separated;
}

/* The cells tile each block, and are the model's segments, their separated data, and free space. */
static void assert_blocks(size_t separated)
{
    const struct header *header = store_header(store);
    size_t counts[CELL_IS_IMPOSSIBLE + 1] = {0};
    for (uint64_t number = 1; number < header->block_count; number++) {
        const uint8_t *block = store_read_block(store, 0, number, &failure);
        assert_ok(block != NULL);
        struct cell_scan scan = cell_scan_start(&store->layout, header, block);
        for (struct found_cell cell; block_has_cells(block) && cell_scan_next(&scan, &cell);)
            counts[cell.kind]++;
        cr_assert(!block_has_cells(block) || cell_scan_is_complete(&scan));
    }
    cr_assert(counts[CELL_IS_SEGMENT] == use_count + 1 &&
              counts[CELL_IS_SEPARATED_DATA] == separated && counts[CELL_IS_IMPOSSIBLE] == 0);
}

Test(cells, give_back_what_was_put_in_them_as_they_grow_and_move)
{
    struct database *database = open_with_one_part();
    size_t most_separated = 0;
    seed_random(3);
    for (int step = 0; step < 1500; step++) {
        take_random_step();
        const size_t separated = assert_segments();
        assert_blocks(separated);
        most_separated = larger(most_separated, separated);
    }
    cr_assert_gt(most_separated, 5);
    database_close(database);
}

Test(cells, a_pointer_is_refused_unless_it_leads_to_a_segment_of_its_type)
{
    struct database *database = open_with_one_part();
    const uint64_t size = store_header(store)->block_count * store_header(store)->block_size;
    struct segment segment;
    insert_at(0);
    memset(uses[0].data + 2, 0xFF, LONGEST - 2);
    for (uint64_t address = 0; address < size + 1024; address++)
        cr_assert_eq(store_fetch(store, chain.type, address, &segment, &failure),
                     address == uses[0].address, "RBA %lu", address);
    database_close(database);
}
