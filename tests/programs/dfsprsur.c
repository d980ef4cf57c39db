/* The Surveyor, against sizes from docs/file-formats.md and the addresses in an unload. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/batch.h"
#include "support/dbrc.h"
#include "support/tamper.h"
#include "support/tolls.h"

SANDBOXED(dfsprsur);

enum { BLOCK = 512, BODY = BLOCK - 6, MOST_BLOCKS = 4096 };

/* Code, flags and size take 4 bytes, and each pointer 6. */
static const int PREFIXES[] = {
    [STORE] = 4 + 6 * 5, [ITEM] = 4 + 6 * 3, [PRICE] = 4 + 6 * 2, [NOTE] = 4 + 6 * 2};

static uint64_t size_of(const struct row *row)
{
    const int data = row->type == NOTE && row->length < 6 ? 6 : row->length;
    return (uint64_t)(PREFIXES[row->type] + data + 1) / 2 * 2;
}

static struct model *small_blocks(const char *access, int stores)
{
    struct model *model = shop_model(access, stores);
    model->data_set_options = "SIZE=512";
    return model;
}

static struct rows unloaded(const struct model *model)
{
    expect(0, "dfsurgu0 SHOP DFSURGU1=out");
    return read_unload(model, "out");
}

static struct outcome survey(int code, const char *deck)
{
    write_text("deck", deck);
    return expect(code, "dfsprsur SHOP SYSIN=deck --json json");
}

static const char *text_of(const char *path)
{
    return (const char *)read_file(path).data;
}

/* Round by round, so that a store's new items lie far apart. Store n gets n of them. */
static void scatter(struct batch *batch, void *context)
{
    const int stores = *(const int *)context;
    for (int round = 1; round <= stores; round++)
        for (int store = round; store <= stores; store++)
            assert_status(text_call(batch, "ISRT", format("STORE=%04d,ITEM", store),
                                    format("%03d", 100 + round)),
                          "  ");
}

static struct rows scattered_shop(int stores)
{
    const struct model *model = small_blocks("HIDAM", stores);
    load_model(model);
    write_psb(pcb_source(model, "A"));
    run_batch("", scatter, &stores);
    return unloaded(model);
}

/* The rows of records `first` to `last`, counted from 1, of which every `step`th is taken. */
static struct rows pick(struct rows rows, int first, int last, int step)
{
    struct rows picked = {0};
    int record = 0;
    for (size_t i = 0; i < rows.count; i++) {
        record += rows.list[i].type == STORE;
        if (record >= first && record <= last && (record - first) % step == 0)
            add_row(&picked, rows.list[i]);
    }
    return picked;
}

static const char *totals_of(struct rows rows)
{
    static const int tops[] = {1, 2, 3, 4, 5, 8, 11, 14, 17, MOST_BLOCKS};
    int histogram[COUNT(tops)] = {0};
    uint64_t roots = 0;
    uint64_t bytes = 0;
    for (size_t i = 0; i < rows.count; roots++) {
        bool seen[MOST_BLOCKS] = {0};
        int blocks = 0;
        do {
            blocks += !seen[rows.list[i].address / BLOCK];
            seen[rows.list[i].address / BLOCK] = true;
            bytes += size_of(&rows.list[i]);
        } while (++i < rows.count && rows.list[i].type != STORE);
        size_t bucket = 0;
        while (tops[bucket] < blocks)
            bucket++;
        histogram[bucket]++;
    }
    struct bytes text = {0};
    append_text(&text,
                " TOTAL NUMBER OF ROOTS %" PRIu64 "\n TOTAL LENGTH OF SEGMENTS %" PRIu64
                "\n AVERAGE LENGTH PER DBR %" PRIu64
                "\n\n NO. BLK 1 2 3 4 5 6-8 9-11 12-14 15-17 > 17\n NO. DBR",
                roots, bytes, roots > 0 ? bytes / roots : 0);
    for (size_t i = 0; i < COUNT(tops); i++)
        append_text(&text, " %d", histogram[i]);
    return format("%s\n", text.data);
}

static const char *tenths_of(struct rows rows)
{
    const uint64_t last = read_file("SHOP1").length / BLOCK - 1;
    const uint64_t tenth = (last + 9) / 10;
    struct bytes text = {0};
    for (uint64_t low = 1; low <= last; low += tenth) {
        const uint64_t high = low + tenth > last ? last : low + tenth - 1;
        uint64_t bytes = 0;
        uint64_t count = 0;
        for (size_t i = 0; i < rows.count; i++) {
            const bool is_inside =
                rows.list[i].address / BLOCK >= low && rows.list[i].address / BLOCK <= high;
            bytes += is_inside ? size_of(&rows.list[i]) : 0;
            count += is_inside;
        }
        const char *percent =
            format("%.1f", 100.0 * (double)bytes / (double)((high - low + 1) * BLOCK) + 1e-9);
        append_text(&text, " SHOP1 512 %" PRIu64 "-%s %" PRIu64 " %" PRIu64 " %" PRIu64 " %s\n",
                    low, high == last ? "EOD" : format("%" PRIu64, high), bytes, count,
                    count > 0 ? bytes / count : 0, percent + (percent[0] == '0'));
    }
    return (const char *)text.data;
}

Test(dfsprsur, a_scattered_database_is_measured_and_then_left_alone)
{
    const struct rows rows = scattered_shop(40);
    expect(0, "cksum SHOP1 SHOPK >before");
    const char *out = expect(0, "dfsprsur SHOP --json json").out;
    assert_contains(out, format("SURVEYOR DATABASE REPORT FOR DBD SHOP\n\n%s", totals_of(rows)));
    assert_contains(out, tenths_of(rows));
    assert_contains(out, "would bring its scatter from");
    assert_contains(text_of("json"),
                    "\"segments\": {\"STORE\": 40, \"ITEM\": 940, \"PRICE\": 120, \"NOTE\": 40}");
    assert_contains(text_of("json"), "\"command\": \"imsreorg SHOP\"");
    assert_contains(survey(0, "SAMPLE=3\n").out, totals_of(pick(rows, 1, 40, 3)));
    assert_contains(expect(0, "dfsprsur SHOP --max-scatter 100").out, "Leave SHOP as it is");
    expect(0, "cksum SHOP1 SHOPK | cmp - before && dfsurgl0 SHOP DFSUINPT=out");
    assert_contains(expect(0, "dfsprsur SHOP").out, "Leave SHOP as it is");
    assert_tidy();
}

Test(dfsprsur, keyrange_takes_full_generic_and_continued_keys)
{
    const struct rows rows = scattered_shop(40);
    const char *out = survey(0, "* A COMMENT\n  DBNAME=SHOP\nKEYRANGE=(0005,002,10) TO 29\n").out;
    for (int first = 5; first < 30; first += 10) {
        const int last = first < 25 ? first + 9 : 29;
        assert_contains(
            out,
            format(
                "KEYRANGE PARTITION REPORT FOR DBD SHOP\n\n KEYRANGE = '%04d'\n TO = '%04d'\n\n%s",
                first, last, totals_of(pick(rows, first, last, 1))));
        assert_contains(out, tenths_of(pick(rows, first, last, 1)));
    }
    assert_contains(
        out, format("KEYRANGE RANGE REPORT FOR DBD SHOP\n\n KEYRANGE = '0005'\n TO = '002'\n\n%s",
                    totals_of(pick(rows, 5, 29, 1))));
    assert_contains(text_of("json"), "\"partition_count\": 3");
    assert_contains(survey(0, format("%71sX00000010\n               F3',EOD,9999)\nSAMPLE=4\n",
                                     "KEYRANGE=(X'F0F0"))
                        .out,
                    totals_of(pick(rows, 30, 40, 4)));
    assert_contains(survey(0, format("%-71sX\n   7)\n", "KEYRANGE=(ALL, ALL OF IT")).out,
                    format("'0001'\n TO = '0040'\n\n%s", totals_of(rows)));
    assert_contains(survey(0, format("%72s\nMODE=ONLINE\n", "KEYRANGE=(C'0040',EOD,1)")).out,
                    totals_of(pick(rows, 40, 40, 1)));
    assert_contains(survey(4, "KEYRANGE=(9,EOD,5)\n").out, "no database record in this KEYRANGE");
}

/* The block of a root, from 1, by the built-in randomizer. */
static uint64_t home_of(const struct row *root, uint64_t blocks)
{
    uint64_t x = 4 ^ number_at(root->data, 4) << 32;
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return (((x ^ x >> 31) >> 32) * blocks >> 32) + 1;
}

static struct rows homed_in(struct rows rows, uint64_t blocks, uint64_t low, uint64_t high)
{
    struct rows picked = {0};
    uint64_t home = 0;
    for (size_t i = 0; i < rows.count; i++) {
        home = rows.list[i].type == STORE ? home_of(&rows.list[i], blocks) : home;
        if (home >= low && home <= high)
            add_row(&picked, rows.list[i]);
    }
    return picked;
}

/* The area is large enough to have a second space map, before its block 507. */
Test(dfsprsur, fromarea_counts_blocks_as_the_randomizer_does)
{
    struct model *model = small_blocks("HDAM", 400);
    model->randomizer = "(DFSHDC40,2,600)";
    load_model(model);
    const struct rows rows = unloaded(model);
    const char *out = survey(0, "FROMAREA=(500,519,3)\n").out;
    for (uint64_t low = 500; low <= 519; low += 3) {
        const uint64_t high = low < 518 ? low + 2 : 519;
        assert_contains(out, format("PARTITION BLOCK NUMBERS %" PRIu64 " TO %" PRIu64 "\n\n%s", low,
                                    high, totals_of(homed_in(rows, 600, low, high))));
    }
    assert_contains(out, format("RANGE BLOCK NUMBERS 500 TO 519\n\n%s",
                                totals_of(homed_in(rows, 600, 500, 519))));
    assert_contains(survey(4, "FROMAREA=(1,700,9999)\n").out,
                    format("RANGE BLOCK NUMBERS 1 TO 600\n\n%s", totals_of(rows)));
    assert_contains(survey(8, "FROMAREA=(601,EOD,1)\n").err, "ends at block 600");
    assert_contains(survey(8, "KEYRANGE=(ALL,1)\n").err, "use FROMAREA");

    /* The header and the description come before the first map. */
    const uint64_t first = 2 + (peek("SHOP1", 84, 4) + BODY - 1) / BODY;
    uint64_t home = 0;
    size_t away = 0;
    for (size_t i = 0; i < rows.count; i++) {
        home = rows.list[i].type == STORE ? home_of(&rows.list[i], 600) - 1 : home;
        away += rows.list[i].address / BLOCK != first + home + home / BODY;
    }
    const size_t share = away * 10000 / rows.count;
    assert_contains(out, format("overflow %zu.%02zu%% %zu.%02zu%%", share / 100, share % 100,
                                share / 100, share % 100));
}

/* After a load, each data block has at most one free element, at its end. */
static const char *free_space_of(struct rows rows, uint64_t low, uint64_t high, uint64_t step)
{
    uint64_t used[MOST_BLOCKS] = {0};
    uint64_t elements = 0;
    uint64_t bytes = 0;
    uint64_t blocks = 0;
    for (size_t i = 0; i < rows.count; i++)
        used[rows.list[i].address / BLOCK] += size_of(&rows.list[i]);
    for (uint64_t block = low; block <= high; block += step, blocks++) {
        const bool has_free = peek("SHOP1", block * BLOCK, 1) == 3 && BODY - used[block] >= 4;
        elements += has_free;
        bytes += has_free ? BODY - used[block] : 0;
    }
    const uint64_t share = bytes * 1000 / (blocks * BODY);
    return format(
        "BLOCK NUMBERS %" PRIu64 " TO %" PRIu64 "\n\n TOTAL NUMBER OF FREE SPACE ELEMENTS %" PRIu64
        "\n TOTAL AMOUNT OF FREE SPACE %" PRIu64 "\n TOTAL NUMBER OF BLOCKS ACCESSED %" PRIu64
        "\n AVERAGE AMOUNT OF FREE SPACE PER FSE %" PRIu64
        "\n PERCENT OF FREE SPACE TO TOTAL AREA %.0" PRIu64 ".%" PRIu64 "\n",
        low, high, elements, bytes, blocks, elements > 0 ? bytes / elements : 0, share / 10,
        share % 10);
}

Test(dfsprsur, toarea_finds_the_free_space)
{
    struct model *model = small_blocks("HIDAM", 60);
    model->data_set_options = "SIZE=512,FRSPC=(4,20)";
    load_model(model);
    const struct rows rows = unloaded(model);
    const uint64_t last = read_file("SHOP1").length / BLOCK - 1;
    const char *out = survey(0, "TOAREA=(SHOP1,0,21,10)\nTOAREA=(SHOP1,ALL,9999)\n").out;
    assert_contains(out, format("TOAREA PARTITION REPORT FOR DBD SHOP DSG SHOP1\n\n PARTITION %s",
                                free_space_of(rows, 2, 11, 1)));
    assert_contains(out, format("PARTITION %s", free_space_of(rows, 12, 21, 1)));
    assert_contains(out, format("TOAREA RANGE REPORT FOR DBD SHOP\n\n RANGE %s",
                                free_space_of(rows, 2, 21, 1)));
    assert_contains(out, format("RANGE %s", free_space_of(rows, 2, last, 1)));

    struct bytes empty = {0};
    int count = 0;
    for (uint64_t block = 2; block <= last; block++)
        if (peek("SHOP1", block * BLOCK, 3) == 0x030000 && ++count <= 10)
            append_text(&empty, " %" PRIu64, block);
    cr_assert_gt(count, 10);
    assert_contains(
        out, format("SIZE NUMBER LOCATION (FIRST TEN)\n %d %d%s\n", BODY, count, empty.data));
    assert_contains(survey(0, "TOAREA=(SHOP1,9,EOD,7)\nSAMPLE=3\n").out,
                    format("RANGE %s", free_space_of(rows, 9, last, 3)));

    plant("SHOP1", rows.list[0].address + 2, 2, 1);
    assert_contains(survey(8, "TOAREA=(SHOP1,ALL,9)\n").err, "a cell has an impossible size");
    expect(8, "dfsprsur SHOP --html page");
    cr_assert(!file_exists("page"));
}

Test(dfsprsur, the_recommended_blocks_cure_the_overflow)
{
    struct model *model = shop_model("HDAM", 600);
    model->data_set_options = "SIZE=2048";
    model->randomizer = "(DFSHDC40,2,40)";
    load_model(model);
    assert_contains(survey(0, "").out, "Run: imsreorg SHOP --new-dbd FILE");
    const char *advice = strstr(text_of("json"), "RMNAME from 40 to ");
    cr_assert_not_null(advice);
    const long blocks = strtol(advice + strlen("RMNAME from 40 to "), NULL, 10);
    cr_assert_lt(blocks, 300, "the records fill 86 blocks");
    model->randomizer = format("(DFSHDC40,2,%ld)", blocks);
    load_model(model);
    assert_contains(survey(0, "").out, "Leave SHOP as it is");

    model->randomizer = format("(DFSHDC40,2,%ld,100)", blocks);
    load_model(model);
    const char *out = survey(0, "").out;
    assert_contains(out, "longer than a block or than the byte limit");
    assert_lacks(out, "Raise the blocks");
}

Test(dfsprsur, each_group_has_its_own_blocks_and_may_be_empty)
{
    struct model *model = small_blocks("HIDAM", 1);
    model->types[NOTE].group = 1;
    load_model(model);
    const char *out = survey(0, "KEYRANGE=(ALL,1)\n").out;
    assert_contains(out, "NO. DBR 0 1 0 0 0 0 0 0 0 0\n");
    assert_contains(out, format("-EOD %" PRIu64 " 1 ", size_of(&model->rows.list[7])));
    assert_contains(
        survey(0, "TOAREA=(SHOP2,ALL,99)\n").out,
        format("AMOUNT OF FREE SPACE %" PRIu64 "\n", BODY - size_of(&model->rows.list[7])));
    model->rows.count = 0;
    write_file("empty", encode_unload(model, (struct unload_style){0}));
    assert_contains(expect(0, "dfsurgl0 SHOP DFSUINPT=empty; dfsprsur SHOP --html page").out,
                    totals_of(model->rows));
    assert_contains(text_of("page"), "&middot; 0 records");
    survey(4, "KEYRANGE=(ALL,1)\n");
}

Test(dfsprsur, a_parm_names_a_psb)
{
    const struct model *model = shop_model("HIDAM", 3);
    load_model(model);
    write_psb(pcb_source(model, "G"));
    write_text("deck", "DBNAME=SHOP\nKEYRANGE=(ALL,2)\n");
    const char *out = expect(0, "dfsprsur <deck").out;
    cr_assert_str_eq(expect(0, "dfsprsur --parm DLI,DFSPRSUR,RUN <deck").out, out);
    cr_assert_str_eq(expect(0, "dfsrrc00 --parm BMP,DFSPRSUR,RUN SYSIN=deck IEFRDER=DUMMY").out,
                     out);
    assert_contains(expect(8, "echo SAMPLE=2 | dfsprsur --parm DLI,DFSPRSUR,RUN").err,
                    "names no database");
    assert_contains(expect(8, "dfsprsur --parm DLI,DFSPRSUR,NONE <deck").err, "NONE");
    write_psb(" PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=G,KEYLEN=9\n SENSEG NAME=STORE,PARENT=0\n");
    assert_contains(expect(8, "dfsrrc00 --parm DLI,DFSPRSUR,RUN <deck").err,
                    "not sensitive to ITEM");
}

Test(dfsprsur, bad_statements_are_refused_with_their_place)
{
    const char *const cases[][2] = {
        {"FROMAREA=(ALL,1)", "use KEYRANGE"},
        {"KEYRANGE=(ALL,1)\nTOAREA=(SHOP1,ALL,1)", "exclude one another"},
        {"KEYRANGE=(ALL,1)\nKEYRANGE=(ALL,2)", "given twice"},
        {"KEYRANGE=(1,2)", "(low,high,n)"},
        {"KEYRANGE=(ALL,EOD,2)", "(ALL,n)"},
        {"KEYRANGE=(ALL,10000)", "from 1 to 9999"},
        {"KEYRANGE=(00001,EOD,1)", "has 5 bytes"},
        {"KEYRANGE=(X'F',EOD,1)", "hexadecimal"},
        {"KEYRANGE=(2,1,1)", "above the high key"},
        {continued("KEYRANGE=(1,"), "no card follows"},
        {format("%76s\nEOD,1)", "KEYRANGE=(0000001,"), "never closed"},
        {"TOAREA=(SHOPK,ALL,1)", "name one of SHOP1"},
        {"TOAREA=(SHOP1,3,2,1)", "lower block first"},
        {"SAMPLE=1001", "from 1 to 1000"},
        {"MODE=FAST", "BATCH ONLINE"},
        {"DBNAME=OTHER", "the step is for SHOP"},
        {"KEYS=1", "no statement 'KEYS'"},
    };
    load_model(shop_model("HIDAM", 3));
    for (size_t i = 0; i < COUNT(cases); i++) {
        const struct outcome outcome = survey(8, cases[i][0]);
        assert_contains(outcome.err, cases[i][1]);
        assert_contains(outcome.err, "SYSIN (deck), line ");
        assert_lacks(outcome.out, "REPORT");
    }
    assert_contains(expect(8, "yes 'TOAREA=(SHOP1,ALL,1)' | head -11 | dfsprsur SHOP SYSIN=-").err,
                    "at most 10");
    assert_contains(expect(8, "dfsprsur SHOPX").err, "ACCESS=INDEX");
    expect(0, "cksum SHOP1 >before; ! dfsprsur SHOP --html SHOP1 && cksum SHOP1 | cmp - before");
}

Test(dfsprsur, a_haldb_is_surveyed_by_partition)
{
    struct model *model = shop_model("HDAM", 30);
    model->access = "PHIDAM";
    model->areas = "";
    model->randomizer = NULL;
    write_dbd(model);
    write_file("plain", encode_unload(model, (struct unload_style){0}));
    dbrc(0, "INIT.RECON\nINIT.DB DBD(SHOP) TYPHALDB NOICREQ\n"
            "INIT.PART DBD(SHOP) PART(LOW) DSNPREFX(DB) KEYSTRNG(0012)\n"
            "INIT.PART DBD(SHOP) PART(TOP) DSNPREFX(DB) KEYSTRNG(0099)\n");
    const char *out =
        expect(0, "dfsurgl0 SHOP DFSUINPT=plain --quiet && dfsprsur SHOP --html page").out;
    assert_contains(out, "FOR DBD LOW\n\n TOTAL NUMBER OF ROOTS 12\n");
    assert_contains(out, "FOR DBD TOP\n\n TOTAL NUMBER OF ROOTS 18\n");
    assert_contains(text_of("page"),
                    "PHIDAM in 2 partitions &middot; 30 records &middot; 240 segments");
    assert_contains(survey(8, "KEYRANGE=(ALL,5)\n").err, "name one partition");
    assert_contains(expect(0, "echo 'KEYRANGE=(002,EOD,99)' | dfsprsur TOP SYSIN=-").out,
                    "TOTAL NUMBER OF ROOTS 11\n");
}

Test(dfsprsur, a_dedb_is_surveyed_by_area)
{
    tolls_create(2);
    tolls_insert(1, 20);
    const char *out = expect(0, "dfsprsur TOLLDB --html page").out;
    assert_contains(out, "FOR DBD TOLLDB AREA NORTH");
    assert_contains(out, "FOR DBD TOLLDB AREA SOUTH");
    assert_contains(text_of("page"), ">8 segments<");
    assert_contains(text_of("page"), ">20 segments<");
    assert_contains(text_of("page"), "SOUTH, units of work");
    assert_contains(expect(8, "echo 'FROMAREA=(ALL,5)' | dfsprsur TOLLDB SYSIN=-").err,
                    "ACCESS=DEDB");
}

Test(dfsprsur, the_page_stands_alone_and_keys_stay_text)
{
    struct model *model = shop_model("HISAM", 0);
    add_text_row(model, STORE, "<u>&");
    add_text_row(model, ITEM, "001");
    load_model(model);
    const char *page = expect(0, "dfsprsur SHOP --html -").out;
    cr_assert_eq(strncmp(page, "<!DOCTYPE html>", 15), 0);
    assert_contains(page, "&#60;u&#62;&#38;&#39;</code></td><td>2</td><td>106</td><td>2</td>");
    const char *const absent[] = {"<u>", "<script", "src=", "href=", "url(", "@import"};
    for (size_t i = 0; i < COUNT(absent); i++)
        assert_lacks(page, absent[i]);
}

Test(dfsprsur, the_page_and_the_json_file_are_bounded)
{
    struct model *model = small_blocks("HDAM", 0);
    model->randomizer = "(DFSHDC40,1,20000)";
    add_text_row(model, STORE, "0001");
    for (int i = 0; i < 30000; i++)
        add_text_row(model, NOTE, "NOTE");
    load_model(model);
    assert_contains(expect(0, "dfsprsur SHOP --html page").out, "NO. DBR 0 0 0 0 0 0 0 0 0 1\n");
    cr_assert_lt(read_file("page").length, 100000);
    assert_contains(text_of("page"), "class=\"f0\"");
    assert_contains(text_of("page"), "class=\"f5\"");
    survey(0, "TOAREA=(SHOP1,2,1201,1)\n");
    assert_contains(
        text_of("json"),
        "\"partition_count\": 1200, \"range\": {\"low_block\": 2, \"high_block\": 1201");
    cr_assert_eq(occurrences(text_of("json"), "\"largest\""), 1000);
}
