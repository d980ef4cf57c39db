/* DEDBs through DL/I, and through an unload and a reload. */
#include <criterion/criterion.h>
#include <string.h>

#include "support/batch.h"
#include "support/model.h"
#include "support/sandbox.h"

SANDBOXED(dedb);

#define ONE_AREA " AREA DD1=BANK1,SIZE=512,UOW=(3,1),ROOT=(4,2)\n"
#define TWO_AREAS                                            \
    " AREA DD1=BANK1,SIZE=1024,UOW=(4,1),ROOT=(9,3)\n AREA " \
    "DD1=BANK2,SIZE=512,UOW=(3,1),ROOT=(20,9)\n"

enum { ACCOUNT, JOURNAL, ORDER };

static struct model *bank_model(const char *areas)
{
    struct model *model = must_allocate(sizeof *model);
    *model = (struct model){
        .name = "BANK",
        .access = "DEDB",
        .randomizer = "(DBFHDC44,2)",
        .areas = areas,
        .type_count = 3,
        .types = {{.name = "ACCOUNT",
                   .length = 20,
                   .key_start = 1,
                   .key_length = 4,
                   .statements =
                       "FIELD NAME=BALANCE,START=5,BYTES=3,TYPE=P\nFIELD "
                       "NAME=VISITS,START=8,BYTES=2,TYPE=H\nFIELD NAME=TOWN,START=10,BYTES=4"},
                  {.name = "JOURNAL",
                   .length = 12,
                   .options = "TYPE=SEQ",
                   .statements = "FIELD NAME=TEXT,START=1,BYTES=4"},
                  {.name = "ORDER", .length = 40, .options = "SSPTR=2", .has_last_pointer = true}}};
    return model;
}

static struct model *make_bank(const char *areas, const char *size)
{
    struct model *model = bank_model(areas);
    write_dbd(model);
    write_file("empty", encode_unload(model, (struct unload_style){0}));
    expect(4, "dfsurgl0 BANK DFSUINPT=empty --size %s", size);
    write_psb(
        " PCB TYPE=DB,DBDNAME=BANK,KEYLEN=4,PROCOPT=AP\n SENSEG NAME=ACCOUNT,PARENT=0\n SENSEG "
        "NAME=JOURNAL,PARENT=ACCOUNT\n SENSEG NAME=ORDER,PARENT=ACCOUNT,SSPTR=((1,U),(2,R))\n");
    return model;
}

static void add_accounts(struct batch *batch, int count)
{
    for (int i = 0; i < count; i++)
        assert_status(text_call(batch, "ISRT", "ACCOUNT", format("%04d", i)), "  ");
}

/* Entry n belongs to account n * 7 % 20. */
static void write_journal(struct batch *batch, void *unused)
{
    (void)unused;
    add_accounts(batch, 20);
    for (int i = 0; i < 200; i++)
        assert_status(text_call(batch, "ISRT", format("ACCOUNT=%04d,JOURNAL", i * 7 % 20),
                                format("J%03d", i)),
                      "  ");
    for (int i = 1; i <= 5; i++)
        assert_status(text_call(batch, "ISRT",
                                i == 4 ? "ACCOUNT=0003,ORDER   *S1" : "ACCOUNT=0003,ORDER",
                                format("B%d", i)),
                      "  ");
    assert_status(text_call(batch, "GHU", "ACCOUNT=0007", NULL), "  ");
    assert_status(make_call(batch, "DLET"), "  ");
}

static void read_journal(struct batch *batch, void *unused)
{
    (void)unused;
    assert_status(text_call(batch, "GU", "ACCOUNT=0014", NULL), "  ");
    for (int i = 182; i >= 0; i -= 20) {
        assert_status(text_call(batch, "GHNP", "JOURNAL", NULL), "  ");
        assert_area(batch, format("J%03d", i));
    }
    assert_status(make_call(batch, "REPL"), "AM");
    assert_status(make_call(batch, "DLET"), "AM");
    assert_status(text_call(batch, "GNP", "JOURNAL", NULL), "GE");
    assert_status(text_call(batch, "GU", "ACCOUNT=0003,ORDER   *R1", NULL), "  ");
    assert_area(batch, "B4");
}

/* The stamp of each entry, from the prefixes of an unload. */
static struct bytes stamps_in(const char *path)
{
    struct bytes unload = read_file(path);
    struct bytes stamps = {must_allocate((size_t)200 * 8), (size_t)200 * 8};
    for (size_t at = 0; at < unload.length; at += number_at(unload.data + at, 2)) {
        const uint8_t *record = unload.data + at + 4;
        if (record[0] != JOURNAL + 1)
            continue;
        const uint8_t *data = record + number_at(record + 2, 2);
        cr_assert_eq(number_at(record + 35, 4), 0xC9E40208);
        memcpy(stamps.data + (size_t)8 * (size_t)((data[1] & 15) * 100 + (data[2] & 15) * 10 +
                                                  (data[3] & 15)),
               record + 39, 8);
    }
    return stamps;
}

Test(dedb, a_reload_into_other_areas_keeps_sdeps_stamps_and_subset_pointers)
{
    make_bank(TWO_AREAS, "64K");
    run_batch("", write_journal, NULL);
    run_batch("", read_journal, NULL);
    assert_contains(expect(0, "imscheck BANK && dfsurgu0 BANK DFSURGU1=before").out,
                    "JOURNAL 2 200");
    write_dbd(bank_model(" AREA DD1=BANK1,SIZE=2048,UOW=(3,1),ROOT=(4,2)\n"));
    assert_contains(expect(8, "imscheck BANK").out, "does not match DBD BANK");
    assert_contains(
        expect(0, "dfsurgl0 BANK DFSUINPT=before && imscheck BANK && dfsurgu0 BANK DFSURGU1=after")
            .out,
        "JOURNAL 2 200");
    run_batch("", read_journal, NULL);
    struct bytes stamps = stamps_in("after");
    cr_assert(same_bytes(stamps, stamps_in("before")));
    for (size_t i = 0; i < 200; i++)
        cr_assert_neq(number_at(stamps.data + 8 * i, 8), 0);
    assert_contains(expect(16, "dfsurgl0 BANK DFSUINPT=before --size 36K").err,
                    "SDEP part of BANK1");
    expect(0, "dfsurgu0 BANK DFSURGU1=again && cmp after again");
}

Test(dedb, an_unload_without_stamps_keeps_its_order)
{
    struct model *model = bank_model(TWO_AREAS);
    for (int i = 0; i < 30; i++) {
        add_text_row(model, ACCOUNT, format("%04d", i));
        for (int entry = i % 4; entry > 0; entry--)
            add_text_row(model, JOURNAL, format("J%d", entry));
        add_text_row(model, ORDER, "BUY");
    }
    load_model(model);
    assert_holds(model);
}

static void use_subsets(struct batch *batch, void *unused)
{
    static const char *const steps[][4] = {
        {"GU", "ORDER   *R1", "GE", NULL},   {"GU", "ORDER   *W1", "  ", "B1"},
        {"GN", "ORDER   *W1", "  ", "B2"},   {"GU", "ORDER   *R1M1", "  ", "B1"},
        {"GHU", "ORDER   *R1", "  ", "B2"},  {"DLET", NULL, "  ", NULL},
        {"GU", "ORDER   *R1", "  ", "B3"},   {"ISRT", "ORDER   *R1", "  ", "NEW"},
        {"GN", "ORDER", "  ", "B3"},         {"GU", "ORDER   *LS1", "  ", "B4"},
        {"GU", "ORDER   *R1Z1", "  ", "B4"}, {"GU", "ORDER   *R1", "GE", NULL},
        {"GU", "ORDER   *S2", "AM", NULL},   {"GU", "ORDER   *R3", "AJ", NULL},
        {"GU", "ORDER   *S1Z1", "AJ", NULL}};
    (void)unused;
    add_accounts(batch, 1);
    for (int i = 1; i <= 4; i++)
        assert_status(text_call(batch, "ISRT", "ACCOUNT=0000,ORDER", format("B%d", i)), "  ");
    for (size_t i = 0; i < COUNT(steps); i++) {
        const char *const *step = steps[i];
        cr_assert_str_eq(text_call(batch, step[0],
                                   step[1] != NULL ? format("ACCOUNT=0000,%s", step[1]) : "",
                                   step[0][0] == 'I' ? step[3] : NULL),
                         step[2], "step %zu", i);
        if (step[3] != NULL)
            assert_area(batch, step[3]);
    }
}

Test(dedb, subset_pointers)
{
    make_bank(ONE_AREA, "16K");
    run_batch("", use_subsets, NULL);
    expect(0, "imscheck BANK");
}

/* The SDEP part starts at CI 2 + (4 + 1) * 3 = 17 and has 3. A cell has 36 bytes, so 14 fit in
 * each. */
static void fill_sequential(struct batch *batch, void *unused)
{
    (void)unused;
    add_accounts(batch, 2);
    for (int i = 0; i < 42; i++)
        assert_status(text_call(batch, "ISRT", "ACCOUNT=0000,JOURNAL", format("J%03d", i)), "  ");
    assert_status(text_call(batch, "ISRT", "ACCOUNT=0000,JOURNAL", "MORE"), "FS");
    assert_status(text_call(batch, "ISRT", "ACCOUNT *D,JOURNAL", "0009"), "FS");
    assert_status(text_call(batch, "GU", "ACCOUNT=0009", NULL), "GE");
    assert_status(text_call(batch, "POS", "ACCOUNT=0000", NULL), "  ");
    cr_assert_eq(number_at(batch->area, 2), 26);
    cr_assert_eq(number_at(batch->area + 10, 8),
                 (UINT64_C(1) << 32) + (uint64_t)(19 * 512 + 2 + 13 * 36));
    cr_assert_eq(number_at(batch->area + 18, 8), 5,
                 "no SDEP CI is unused, and 5 of independent overflow");
    assert_status(text_call(batch, "POS", "JOURNAL.TEXT=J014", NULL), "  ");
    cr_assert_eq(number_at(batch->area + 14, 4), 18 * 512 + 2);
    assert_status(text_call(batch, "POS", "ACCOUNT=0001", NULL), "  ");
    cr_assert_eq(number_at(batch->area + 10, 8), 0);
    assert_status(text_call(batch, "POS", "", NULL), "  ");
    cr_assert_eq(number_at(batch->area + 14, 4), 19 * 512 + 2 + 14 * 36);
}

Test(dedb, positions_and_a_full_sdep_part)
{
    make_bank(ONE_AREA, "10K");
    run_batch("", fill_sequential, NULL);
    assert_contains(expect(0, "imscheck BANK").out, "JOURNAL 2 42");
}

/* Orders have 56 bytes: 7 fit beside the root, and 9 in the overflow CI and each of 5 independent
 * ones. */
static void fill_direct(struct batch *batch, void *unused)
{
    (void)unused;
    for (int round = 0; round < 2; round++) {
        int count = 0;
        assert_status(text_call(batch, "ISRT", "ACCOUNT", round == 0 ? "0000" : "0001"), "  ");
        while (strcmp(text_call(batch, "ISRT", "ORDER", "BUY"), "  ") == 0)
            count++;
        cr_assert_str_eq(dli_feedback(batch->dli, 0)->status, "FS");
        cr_assert_eq(count, 7 + 6 * 9);
        assert_status(text_call(batch, "GHU", "ACCOUNT", NULL), "  ");
        if (round == 0)
            assert_status(make_call(batch, "DLET"), "  ");
    }
}

Test(dedb, a_full_area_gives_fs_and_deleted_space_is_free_at_once)
{
    make_bank(ONE_AREA, "10K");
    run_batch("", fill_direct, NULL);
    expect(0, "imscheck BANK");
}

static const char *field_call(struct batch *batch, const char *arguments, size_t length)
{
    memcpy(batch->area, arguments, length);
    return text_call(batch, "FLD", "ACCOUNT=0000", NULL);
}

#define FIELD_CALL(arguments) field_call(batch, arguments, sizeof(arguments) - 1)

static void change_fields(struct batch *batch, void *unused)
{
    (void)unused;
    add_accounts(batch, 1);
    assert_status(FIELD_CALL("BALANCE  +\x00\x00\x1C "), "FE");
    cr_assert_eq(batch->area[8], 'E', "blanks are no packed number");
    assert_status(FIELD_CALL("BALANCE  =\x00\x10\x0C*VISITS   =\xFF\xFF "), "  ");
    assert_status(FIELD_CALL("BALANCE  H\x00\x10\x0F*BALANCE  -\x00\x12\x5C*VISITS   +\x00\x03 "),
                  "  ");
    assert_status(FIELD_CALL("VISITS   +\x00\x01*BALANCE  G\x00\x00\x0C "), "FE");
    cr_assert(batch->area[8] == ' ' && batch->area[21] == 'D');
    assert_status(FIELD_CALL("BALANCE  -\x99\x99\x9C*KEY      =0001*TOWN     +ABCD*NOSUCH   E "),
                  "FE");
    cr_assert(batch->area[8] == 'G' && batch->area[22] == 'F' && batch->area[37] == 'A' &&
              batch->area[52] == 'H');
    assert_status(text_call(batch, "GU", "ACCOUNT=0000", NULL), "  ");
    cr_assert_arr_eq(batch->area + 4, "\x00\x02\x5D\x00\x02", 5);
}

Test(dedb, the_field_call_changes_all_or_nothing)
{
    make_bank(ONE_AREA, "10K");
    run_batch("", change_fields, NULL);
}

static void open_accounts(struct batch *batch, void *unused)
{
    (void)unused;
    add_accounts(batch, 40);
}

static void count_accounts(struct batch *batch, void *context)
{
    int *counts = context;
    assert_status(text_call(batch, "GN", "ACCOUNT", NULL), "FH");
    while (strcmp(text_call(batch, "GN", "ACCOUNT", NULL), "GB") != 0)
        counts[0]++;
    for (int i = 0; i < 40; i++)
        counts[1] += strcmp(text_call(batch, "GU", format("ACCOUNT=%04d", i), NULL), "FH") == 0;
}

Test(dedb, a_missing_area_gives_fh_and_the_others_serve)
{
    int counts[2] = {0};
    make_bank(TWO_AREAS, "64K");
    run_batch("", open_accounts, NULL);
    expect(0, "rm BANK1");
    run_batch("", count_accounts, counts);
    cr_assert(counts[0] > 0 && counts[1] > 0 && counts[0] + counts[1] == 40);
    assert_contains(expect(8, "imscheck BANK").out, format("ACCOUNT 1 %d", counts[0]));
    assert_contains(expect(16, "dfsurgu0 BANK DFSURGU1=out").err, "BANK1");
}

static void use_chosen_areas(struct batch *batch, void *unused)
{
    static const char *const order[] = {"0911", "0121", "0031", "0512", "0042"};
    (void)unused;
    assert_status(text_call(batch, "ISRT", "ACCOUNT", "0512"), "  ");
    assert_status(text_call(batch, "ISRT", "ACCOUNT", "0911"), "  ");
    assert_status(text_call(batch, "GU", "ACCOUNT", NULL), "  ");
    for (size_t i = 0; i < COUNT(order); i++) {
        assert_area(batch, order[i]);
        assert_status(text_call(batch, "GN", "ACCOUNT", NULL), i + 1 < COUNT(order) ? "  " : "GB");
    }
}

static void miss_the_first_area(struct batch *batch, void *unused)
{
    (void)unused;
    assert_status(text_call(batch, "GU", "ACCOUNT=0911", NULL), "FH");
    assert_status(text_call(batch, "GU", "ACCOUNT=0031", NULL), "FH");
    assert_status(text_call(batch, "GU", "ACCOUNT=0512", NULL), "  ");
    assert_status(text_call(batch, "GU", "ACCOUNT=0042", NULL), "  ");
}

Test(dedb, a_randomizer_from_steplib_chooses_the_area_and_the_anchor_point)
{
    struct model *model = bank_model(TWO_AREAS);
    model->randomizer = "BYDIGIT";
    write_dbd(model);
    write_psb(pcb_source(model, "A"));
    add_text_row(model, ACCOUNT, "0031");
    add_text_row(model, ACCOUNT, "0042");
    add_text_row(model, ACCOUNT, "0121");
    write_file("good", encode_unload(model, (struct unload_style){0}));
    add_text_row(model, ACCOUNT, "0213");
    write_file("third", encode_unload(model, (struct unload_style){0}));
    expect(
        0,
        "mkdir exits && cp $MODULES/BYDIGIT.so exits && dfsurgl0 BANK DFSUINPT=good STEPLIB=exits");
    assert_contains(expect(16, "dfsurgl0 BANK DFSUINPT=third STEPLIB=exits").err, "BYDIGIT");
    run_batch("STEPLIB=exits", use_chosen_areas, NULL);
    assert_contains(expect(0, "imscheck BANK STEPLIB=exits && rm BANK1").out, "ACCOUNT 1 5");
    run_batch("STEPLIB=exits", miss_the_first_area, NULL);
}
