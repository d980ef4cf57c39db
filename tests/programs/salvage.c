/* dfsurgu0 --salvage, against what the model says is still sound. */
#include "support/dbrc.h"
#include "support/tamper.h"
#include "support/tills.h"

SANDBOXED(salvage);

static struct model *load_shop(const char *access)
{
    struct model *model = shop_model(access, 30);
    model->data_set_options = "SIZE=512";
    load_model(model);
    assert_holds(model);
    expect(0, "mkdir good && cp SHOP[1-9K] good");
    return model;
}

/* The rows outside some bytes of SHOP1, and not below a row within them. */
static struct rows survivors(const struct model *model, uint64_t first, uint64_t end)
{
    const struct rows stored = read_unload(model, "SHOP.out");
    struct rows left = {0};
    int lost_level = 0;
    for (const struct row *row = stored.list; row < stored.list + stored.count; row++) {
        const int level = model_level(model, row->type);
        if (lost_level == 0 || level <= lost_level)
            lost_level = row->address >= first && row->address < end ? level : 0;
        if (lost_level == 0)
            add_row(&left, *row);
    }
    return sort_records(model, left);
}

static struct outcome assert_saves(const struct model *model, struct rows expected)
{
    struct outcome outcome = expect(4, "dfsurgu0 SHOP --salvage DFSURGU1=saved");
    assert_same_rows(sort_records(model, read_unload(model, "saved")), expected);
    cr_assert_leq(run("dfsurgl0 SHOP DFSUINPT=saved; code=$?; cp good/* .; exit $code").code,
                  expected.count == 0 ? 4 : 0);
    return outcome;
}

static void damage_each_block(const char *access)
{
    const struct model *model = load_shop(access);
    const size_t size = read_file("SHOP1").length;
    for (size_t at = 0; at < size; at += 512 * (size_t)test_stride()) {
        const struct rows expected = survivors(model, at, at + 512);
        flip_bit("SHOP1", at + 400);
        const char *listing = assert_saves(model, expected).out;
        assert_contains(listing, format("block %zu: the", at / 512));
        assert_contains(listing, format("saved, and %zu lost", model->rows.count - expected.count));
    }
}

Test(salvage, hidam_loses_only_the_damaged_block_and_what_is_below_it)
{
    damage_each_block("HIDAM");
}

Test(salvage, so_does_hdam)
{
    damage_each_block("HDAM");
}

Test(salvage, a_long_chain_goes_on_past_the_damage)
{
    struct model *model = shop_model("HIDAM", 1);
    model->rows.count = 1;
    for (int item = 0; item < 200; item++)
        add_text_row(model, ITEM, format("%03d", item));
    model->data_set_options = "SIZE=512";
    load_model(model);
    assert_holds(model);
    expect(0, "mkdir good && cp SHOP[1K] good");
    const struct rows expected = survivors(model, 8 * 512, 10 * 512);
    expect(0, "dd if=/dev/zero of=SHOP1 bs=512 seek=8 count=2 conv=notrunc");
    assert_contains(assert_saves(model, expected).out, "under root C'0001', twin forward pointer");
    cr_assert_eq(expected.count, 201 - 2 * 9);
}

Test(salvage, needs_no_index_no_end_of_the_file_and_no_consent_of_recon)
{
    const struct model *model = load_shop("HIDAM");
    expect(0, "rm SHOPK");
    assert_contains(assert_saves(model, survivors(model, 0, 0)).out, "SHOPK) does not exist");
    expect(0, "truncate -s 5200 SHOP1");
    assert_contains(assert_saves(model, survivors(model, 5120, UINT64_MAX)).out, "is truncated");
    dbrc(0, "INIT.RECON\nINIT.DB DBD(SHOP)\nINIT.DBDS DBD(SHOP) DDN(SHOP1) DSN(SHOP1)\nCHANGE.DBDS "
            "DBD(SHOP) DDN(SHOP1) RECOV\n");
    assert_contains(expect(4, "dfsurgu0 SHOP --salvage DFSURGU1=saved").out, "RECOV NEEDED");
    assert_same_rows(read_unload(model, "saved"), model->rows);
    assert_contains(expect(16, "sed -i s/BYTES=30/BYTES=31/ IMS/SHOP.dbd && dfsurgu0 SHOP "
                               "--salvage --no-dbrc DFSURGU1=saved")
                        .err,
                    "does not match DBD");
}

Test(salvage, a_lost_partition_does_not_cost_the_others)
{
    struct model *model = load_partitions("PHIDAM", 30, 3);
    expect(0, "rm DB.A00001");
    assert_contains(expect(4, "dfsurgu0 SHOP --salvage DFSURGU1=saved").out,
                    "partition P1 is lost whole");
    assert_same_rows(
        read_unload(model, "saved"),
        (struct rows){model->rows.list + model->rows.count / 3, model->rows.count / 3 * 2});
}

Test(salvage, an_area_is_saved_around_a_damaged_ci)
{
    tills_define();
    tills_format();
    tills_fill();
    flip_bit("TILL1", 2 * TILL_CI + 100);
    assert_lacks(expect(4, "dfsurgu0 TILLS --salvage DFSURGU1=saved").out, " 0 lost");
    expect(0, "dfsurgl0 TILLS DFSUINPT=saved && imscheck TILLS");
}
