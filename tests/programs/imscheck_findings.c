/*
 * The findings that imscheck.c and the tests of relationships, indexes and HALDBs do not plant.
 * Every block keeps a valid checksum, unless the finding is about one that does not.
 */
#include <string.h>

#include "database/check/logical_twins.h"
#include "support/dbrc.h"
#include "support/related_model.h"
#include "support/tamper.h"
#include "support/tills.h"
#include "support/tolls.h"

SANDBOXED(imscheck_findings);

enum { FLAGS = 1, TWIN = 4, PARENT = 10, ILK = 10, LOGICAL_PARENT = 16, POINTER_SET = 24 };
enum { FORWARD = LOGICAL_PARENT + 6, BACKWARD = FORWARD + 6, FIRST_LINE = 16, LAST_LINE = 22 };
enum { DATA_BLOCK = 3, ANCHORED_BLOCK, LEAF_BLOCK, MAP_BLOCK = 8, SDEP_BLOCK };
enum { HEADER_ANCHORS = 92, HEADER_OLDEST_SERIAL = 179, HEADER_PARTITION = 199, ENTRIES = 4 };

static const char *database;

static void keep(const char *name)
{
    database = name;
    expect(0, "mkdir ../good && cp -R . ../good");
}

static void unpack(const char *name)
{
    expect(0, "sh \"$TEST_SOURCE\"/tests/fixtures/1/open.sh unpack %s", name);
    keep("SHEDS");
}

/* Checks for the finding, and then repairs the site. */
static const char *finds(const char *finding)
{
    const char *findings = expect(8, "imscheck %s", database).err;
    assert_contains(findings, finding);
    expect(0, "cp -R ../good/. .");
    return findings;
}

static uint64_t first_block(const char *path, uint8_t kind)
{
    uint64_t size = peek(path, HEADER_BLOCK_SIZE, 4);
    uint64_t block = size;
    while (peek(path, block, 1) != kind)
        block += size;
    return block;
}

/* Where a text first is, in EBCDIC. */
static uint64_t text_at(const char *path, const char *text)
{
    struct bytes file = read_file(path);
    uint8_t wanted[32];
    to_ebcdic(wanted, text, strlen(text));
    const uint8_t *found = memmem(file.data, file.length, wanted, strlen(text));
    cr_assert_not_null(found, "%s has no %s", path, text);
    return (uint64_t)(found - file.data);
}

static uint64_t cell_with(const char *path, const char *text)
{
    uint64_t place = text_at(path, text);
    uint64_t block = place - place % peek(path, HEADER_BLOCK_SIZE, 4);
    uint64_t cell = block + 2;
    if (peek(path, block, 1) == ANCHORED_BLOCK)
        cell += 6 * peek(path, HEADER_ANCHORS, 1);
    while (cell + peek(path, cell + 2, 2) <= place)
        cell += peek(path, cell + 2, 2);
    return cell;
}

Test(imscheck_findings, pointers_to_cells_of_the_wrong_kind)
{
    load_model(shop_model("HIDAM", 1));
    keep("SHOP");
    uint64_t item = cell_with("SHOP1", "001ITEM");
    uint64_t note = cell_with("SHOP1", "NOTE 1");
    plant("SHOP1", item + TWIN, 6, note);
    finds("holds a segment of another type");
    plant("SHOP1", item + TWIN, 6, note + peek("SHOP1", note + 2, 2));
    finds("is free space");
    plant("SHOP1", note + FLAGS, 1, 0x08);
    plant("SHOP1", note + PARENT + 6, 6, item);
    assert_contains(finds("is not the data that its segment has moved there"),
                    "1 segments have their data elsewhere, but 0 cells hold such data");
    plant("SHOP1", text_at("SHOP1", "001ITEM"), 1, 0xF9);
    assert_contains(finds("ITEM key C'002'"), "C'901'");
    plant("SHOP1", HEADER_FIRST_ROOT, 6, item);
    finds("pointer to a root");
}

Test(imscheck_findings, index_entries_without_their_roots)
{
    enum { ENTRY = 4 + 6 };
    unpack("hidam");
    uint64_t last = first_block("SHEDXK", LEAF_BLOCK) + ENTRIES + 39 * ENTRY;
    plant("SHEDS1", cell_with("SHEDS1", "S001") + TWIN, 6, cell_with("SHEDS1", "S003"));
    finds("but the chain of roots has no such key");
    plant("SHEDXK", last + 4, 6, cell_with("SHEDS1", "S001"));
    finds("but that root is elsewhere");
    plant("SHEDXK", last + 3, 1, 0xF1);
    finds("where there is no such root");
    flip_bit("SHEDS1", cell_with("SHEDS1", "S040"));
    finds("in a damaged block");
}

Test(imscheck_findings, a_node_that_the_index_does_not_lead_to)
{
    unpack("hisam");
    plant("SHEDS1", first_block("SHEDS1", DATA_BLOCK), 1, LEAF_BLOCK);
    finds("2 blocks are index nodes, but the index leads to 1");
}

Test(imscheck_findings, a_root_that_is_reached_twice_or_that_the_randomizer_rejects)
{
    struct model *model = shop_model("HDAM", 3);
    model->randomizer = "(DIGITS,2,5)";
    use_modules();
    load_model(model);
    keep("SHOP");
    plant("SHOP1", first_block("SHOP1", ANCHORED_BLOCK) + 2, 6, cell_with("SHOP1", "0001STORE"));
    finds("STORE key C'0001' is reached more than once");
    plant("SHOP1", text_at("SHOP1", "0001STORE"), 1, 0x4B);
    finds("DIGITS rejects key C'.001'");
}

Test(imscheck_findings, the_parts_of_an_area)
{
    enum { SDEP_STAMP = 10, SDEP_SERIAL = 18 };
    unpack("dedb");
    uint64_t map = first_block("AREA1", MAP_BLOCK);
    uint64_t sdep = cell_with("AREA1", "Guest 7");
    plant("AREA1", map, 1, DATA_BLOCK);
    finds("a block of kind 3 cannot be in this place");
    plant("AREA1", map + 4, 2, peek("AREA1", map + 4, 2) + 2);
    finds("which the map of independent overflow contradicts");
    cr_assert_neq(peek("AREA1", map + 2, 2), 0);
    plant("AREA1", map + 2, 2, 3 - peek("AREA1", map + 2, 2));
    finds("but its CI is not that unit's");
    plant("AREA1", HEADER_OLDEST_SERIAL, 6, peek("AREA1", HEADER_OLDEST_SERIAL, 6) + 1);
    finds("the header does not agree with the oldest SDEP");
    plant("AREA1", sdep + SDEP_SERIAL, 6, 99);
    finds("this SDEP does not follow on from the one before");
    plant("AREA1", sdep + SDEP_STAMP, 8, 1);
    finds("this SDEP does not follow on from the one before");
    plant("AREA1", sdep + TWIN, 6, 1 << 30);
    finds("is outside the live SDEPs");
}

Test(imscheck_findings, copies_of_an_area_and_subset_pointers)
{
    enum { SUBSET = TWIN + 3 * 6 }; /* after the twin, the newest JOURNAL and the first SALE */
    tills_define();
    tills_register(2);
    tills_format();
    tills_fill();
    keep("TILLS");
    uint64_t till = cell_with("a", "0007  ");
    plant("b", text_at("b", "06 AT 7 ") + 20, 1, 0xC1);
    finds("this copy of the CI differs from another");
    flip_bit("b", till);
    finds("this copy of the CI is bad, though another is good");
    cr_assert_eq(peek("a", till + SUBSET, 6), cell_with("a", "06 AT 7 "));
    plant("a", till + SUBSET, 6, cell_with("a", "06 AT 8 "));
    plant("b", till + SUBSET, 6, cell_with("a", "06 AT 8 "));
    finds("a subset pointer to SALE: it leads to none of the twins");
}

Test(imscheck_findings, a_root_in_the_wrong_area)
{
    tolls_create(2);
    keep("TOLLDB");
    uint64_t north = text_at("NORTH", "G00");
    plant("NORTH", north, 4, peek("SOUTH", text_at("SOUTH", "G00"), 4));
    finds("is in this area, but the randomizer sends it to SOUTH");
}

Test(imscheck_findings, a_unique_key_twice_in_a_secondary_index)
{
    enum { KEY = 12, ENTRY = KEY + 8 + 6 };
    unpack("related");
    uint64_t first = first_block("NAMESK", LEAF_BLOCK) + ENTRIES;
    for (size_t i = 0; i < KEY; i += 4)
        plant("NAMESK", first + ENTRY + i, 4, peek("NAMESK", first + i, 4));
    plant("NAMESK", first + ENTRY + KEY, 8, peek("NAMESK", first + KEY, 8) + 2);
    finds("repeats a unique key");
}

Test(imscheck_findings, relatives_from_another_moment_or_without_a_dbd)
{
    enum { TIE_VALUE = 512 + 2 + 8 };
    unpack("related");
    plant("CREWS1", TIE_VALUE, 8, peek("CREWS1", TIE_VALUE, 8) ^ 2);
    finds("SHEDS and CREWS are not from the same moment");
    assert_contains(expect(4, "rm IMS/NAMES.dbd && imscheck SHEDS").out,
                    "relationships and indexes are not checked");
}

Test(imscheck_findings, indirect_pointers_and_entries)
{
    unpack("haldb");
    uint64_t shift = cell_with("C.A00001", "S007D1");
    plant("C.A00001", shift + POINTER_SET, 4, peek("S.A00001", HEADER_PARTITION, 4));
    plant("C.A00001", shift + POINTER_SET + 4, 6, cell_with("S.A00001", "S008"));
    finds("key C'S007': a pointer has the wrong RBA");
    plant("S.L00001", first_block("S.L00001", LEAF_BLOCK) + ENTRIES + 8, 6, 2);
    finds("a pointer needs the ILDS, which lacks the segment");
    plant("S.A00001", text_at("S.A00001", "Shed 7 "), 1, 0xC1);
    finds("the entry is missing");
    plant("N.A00001", text_at("N.A00001", "Shed 98 "), 1, 0xF9);
    assert_contains(finds("is outside the partition's key range"), "the entry should not be there");
    plant("N.A00001", HEADER_ENTRY_COUNT, 8, 7);
    finds("the header counts 7 index entries, but there are 40");
    assert_contains(expect(4, "rm IMS/CREWS.dbd && imscheck SHEDS").out,
                    "relationships and indexes are not checked");
}

Test(imscheck_findings, two_segments_with_one_ilk)
{
    unpack("haldb");
    uint64_t ilk = peek("S.A00001", cell_with("S.A00001", "S001") + ILK, 8);
    plant("S.A00001", cell_with("S.A00001", "S002") + ILK, 8, ilk);
    finds(format("has ILK X'%016llX', as has another", (unsigned long long)ilk));
    plant("S.A00002", cell_with("S.A00002", "S030") + ILK, 8, ilk);
    finds("IMU1230E");
}

static struct related_model family(bool is_symbolic)
{
    struct related_model related =
        related_model((struct relationship_style){VIRTUAL_PAIRING, "HIDAM", "HIDAM", is_symbolic,
                                                  .has_backward_pointers = !is_symbolic},
                      1, 0);
    static const char *const lines[] = {"00010110AAAA", "00010120BBBB", "00010130CCCC",
                                        "00010210DDDD"};
    for (size_t i = 0; i < COUNT(lines); i++)
        add_text_row(related.orders, related.line, lines[i]);
    return related;
}

/* The chain is A, B, C. D has another parent. */
Test(imscheck_findings, each_way_in_which_a_logical_chain_is_wrong)
{
    struct related_model related = family(false);
    load_related(&related);
    keep("PART");
    uint64_t kind = cell_with("PART1", "01KIND");
    uint64_t a = cell_with("ORDER1", "AAAA");
    uint64_t b = cell_with("ORDER1", "BBBB");
    uint64_t c = cell_with("ORDER1", "CCCC");
    const struct {
        const char *file;
        uint64_t offset, value;
        const char *finding;
    } cases[] = {
        {"ORDER1", a + FORWARD, c, "backward pointer is wrong"},
        {"ORDER1", b + FORWARD, 0, "its chain has 2 LINE, but 3 name it"},
        {"ORDER1", b + FORWARD, cell_with("ORDER1", "DDDD"), "a child of another parent"},
        {"ORDER1", b + FORWARD, a, "a child whose key is out of order"},
        {"ORDER1", c + FORWARD, a, "past all the children that name it"},
        {"ORDER1", c + FORWARD, c, "past all the children that name it"},
        {"ORDER1", a + BACKWARD, c, "backward pointer is wrong"},
        {"ORDER1", c + BACKWARD, a, "backward pointer is wrong"},
        {"PART1", kind + FIRST_LINE, 0, "its chain has 0 LINE, but 3 name it"},
        {"PART1", kind + FIRST_LINE, b, "backward pointer is wrong"},
        {"PART1", kind + LAST_LINE, b, "its pointer to the last LINE"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        plant(cases[i].file, cases[i].offset, 6, cases[i].value);
        finds(cases[i].finding);
    }
    plant("ORDER1", text_at("ORDER1", "10AAAA"), 1, 0xF9);
    finds("a child whose key is out of order");
}

Test(imscheck_findings, parents_that_symbolic_pointers_cannot_tell_apart)
{
    struct related_model related = family(true);
    related.parts->types[KIND].allows_duplicates = true;
    load_related(&related);
    keep("PART");
    plant("PART1", text_at("PART1", "02KIND") + 1, 1, 0xF1);
    finds("another has the same concatenated key");
}

Test(imscheck_findings, a_child_too_short_for_its_parents_key)
{
    struct related_model related = family(false);
    related.orders->types[related.line].length = 14;
    related.orders->types[related.line].min_length = 4;
    related.parts->types[KIND].statements = "LCHILD NAME=(LINE,ORDER)";
    related.orders->types[related.line].pointer = "(TWIN,LPARNT)";
    related.orders->rows.count = 1;
    add_text_row(related.orders, related.line, "00010110AAAA");
    load_related(&related);
    keep("PART");
    plant("ORDER1", text_at("ORDER1", "00010110AAAA") - 2, 2, 4);
    finds("a LINE has 4 bytes, too few for the 6-byte key");
}

enum { TWINS = 3, TARGETS = TWINS + 2 }; /* a pointer is 0, a twin from 1, or a stray */

struct chain {
    uint64_t first, last, forward[TWINS], backward[TWINS];
    const char *keys;
};

/* Whether the pointers are those of some order of the twins in which the keys rise. */
static bool is_right(const struct chain *chain, bool is_unique, bool is_double)
{
    static const uint8_t orders[][TWINS] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                            {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    for (size_t i = 0; i < COUNT(orders); i++) {
        const uint8_t x = orders[i][0];
        const uint8_t y = orders[i][1];
        const uint8_t z = orders[i][2];
        if (chain->first == x + 1U && chain->forward[x] == y + 1U && chain->forward[y] == z + 1U &&
            chain->forward[z] == 0 && chain->keys[x] + is_unique <= chain->keys[y] &&
            chain->keys[y] + is_unique <= chain->keys[z] &&
            (!is_double || (chain->last == z + 1U && chain->backward[x] == 0 &&
                            chain->backward[y] == x + 1U && chain->backward[z] == y + 1U)))
            return true;
    }
    return false;
}

static bool is_passed(const struct chain *chain, const struct relationship *relationship)
{
    static struct logical_twins twins = {.most = 1024};
    buffer_truncate(&twins.links, 0);
    for (size_t twin = TWINS; twin-- > 0;) {
        uint8_t link[3 * 6 + 1];
        set_number(link, 6, twin + 1);
        set_number(link + 6, 6, chain->forward[twin]);
        set_number(link + 12, 6, chain->backward[twin]);
        link[18] = (uint8_t)chain->keys[twin];
        logical_twins_add(&twins, relationship, link);
    }
    return logical_twins_is_sound(&twins, relationship, TWINS,
                                  &(struct logical_children){chain->first, chain->last, 0});
}

/* Returns how many settings of the pointers are right. */
static size_t try_every_chain(const char *keys, bool is_unique, bool is_double)
{
    struct dbd_field key = {.sequence = is_unique ? SEQUENCE_UNIQUE : SEQUENCE_MULTIPLE};
    struct dbd_segment pair = {.key = &key};
    struct dbd_segment child = {.logical_twins = is_double ? LOGICAL_TWINS_BOTH : 0};
    struct dbd_lchild lchild = {.pointer = is_double ? LCHILD_DOUBLE : LCHILD_SINGLE};
    const struct relationship relationship = {
        .child = &child, .pair = &pair, .lchild = &lchild, .twin_key_length = 1};
    struct chain chain = {.keys = keys};
    uint64_t *const pointers[] = {&chain.first,       &chain.forward[0], &chain.forward[1],
                                  &chain.forward[2],  &chain.last,       &chain.backward[0],
                                  &chain.backward[1], &chain.backward[2]};
    const size_t count = is_double ? COUNT(pointers) : 1 + TWINS;
    size_t right = 0;
    for (size_t turned = 0; turned < count;) {
        bool expected = is_right(&chain, is_unique, is_double);
        if (is_passed(&chain, &relationship) != expected)
            cr_assert_fail("keys %s: a %s chain is misjudged", keys, expected ? "right" : "wrong");
        right += expected;
        for (turned = 0; turned < count && ++*pointers[turned] == TARGETS; turned++)
            *pointers[turned] = 0;
    }
    return right;
}

Test(imscheck_findings, the_check_in_memory_passes_exactly_the_right_chains)
{
    for (int is_double = 0; is_double <= 1; is_double++) {
        cr_assert_eq(try_every_chain("BCA", true, is_double), 1);
        cr_assert_eq(try_every_chain("ABA", true, is_double), 0);
        cr_assert_eq(try_every_chain("ABA", false, is_double), 2);
        cr_assert_eq(try_every_chain("AAA", false, is_double), 6);
    }
}
