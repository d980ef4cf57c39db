/* HALDBs whose partitions an exit selects: BYSUFFIX, by the last digit of the key. */
#include <criterion/criterion.h>
#include <string.h>

#include "support/batch.h"
#include "support/dbrc.h"
#include "support/model.h"
#include "support/sandbox.h"
#include <stdlib.h>

SANDBOXED(partition_exit);

enum { STORES = 30 };

static struct model *load_shop(const char *access)
{
    struct model *model = shop_model("HDAM", STORES);
    model->access = access;
    model->areas = "";
    model->randomizer = strcmp(access, "PHDAM") == 0 ? model->randomizer : NULL;
    write_dbd(model);
    write_psb(pcb_source(model, "A"));
    write_file("plain", encode_unload(model, (struct unload_style){0}));
    dbrc(0, "INIT.RECON\nINIT.DB DBD(SHOP) TYPHALDB NOICREQ PARTSEL(BYSUFFIX)\n"
            "INIT.PART DBD(SHOP) PART(ODD) DSNPREFX(DB) KEYSTRNG(13579)\n"
            "INIT.PART DBD(SHOP) PART(EVEN) DSNPREFX(DB) KEYSTRNG(02468)\n");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=plain").err,
                    "selected by BYSUFFIX.so, and STEPLIB lacks it");
    use_modules();
    expect(0, "dfsurgl0 SHOP DFSUINPT=plain");
    return model;
}

static void assert_whole(const struct model *model)
{
    expect(0, "imscheck SHOP && env -u DD_STEPLIB dfsurgu0 SHOP DFSURGU1=all");
    assert_same_rows(sort_records(model, read_unload(model, "all")), model->rows);
}

static int count_roots(struct batch *batch, const char *ssa)
{
    int count = 0;
    for (const char *function = "GU";; function = "GN", count++) {
        add_ssa(batch, ssa);
        if (strcmp(make_call(batch, function), "  ") != 0)
            return count;
    }
}

static void make_calls(struct batch *batch, void *unused)
{
    (void)unused;
    cr_assert_eq(count_roots(batch, "STORE    "), STORES);
    cr_assert_eq(count_roots(batch, "STORE   (KEY     >=\xF0\xF0\xF2\xF1)"), 10);
    cr_assert_eq(count_roots(batch, "STORE   (KEY     <=\xF0\xF0\xF0\xF8)"), 8);
    for (int store = 1; store <= STORES; store++) {
        assert_status(text_call(batch, "GU", format("STORE=%04d", store), NULL), "  ");
        assert_area(batch, format("%04d", store));
    }
    /* The even ones come first. */
    assert_status(text_call(batch, "GN", "STORE=0001", NULL), "  ");
    assert_status(text_call(batch, "GN", "STORE=0030", NULL), "GE");
    assert_status(text_call(batch, "GU", "STORE=0031", NULL), "GE");
    assert_status(text_call(batch, "GU", "STORE=000A", NULL), "GE");
    assert_status(text_call(batch, "ISRT", "STORE", "000A"), "FM");
    assert_status(text_call(batch, "ISRT", "STORE", "0007"), "II");
    assert_status(text_call(batch, "ISRT", "STORE", "0000"), "  ");
    assert_status(text_call(batch, "GHU", "STORE=0000", NULL), "  ");
    assert_status(make_call(batch, "DLET"), "  ");
}

static void try_organization(const char *access)
{
    struct model *model = load_shop(access);
    expect(0, "dfsurgu0 ODD DFSURGU1=odd && dfsurgl0 ODD DFSUINPT=odd");
    struct rows odd = read_unload(model, "odd");
    size_t roots = 0;
    for (size_t i = 0; i < odd.count; i++)
        roots += odd.list[i].type == STORE && odd.list[i].data[3] % 2 == 1;
    cr_assert_eq(roots, STORES / 2);
    assert_contains(expect(16, "dfsurgl0 EVEN DFSUINPT=odd").err,
                    "outside the key range of partition EVEN");
    run_batch("", make_calls, NULL);
    assert_whole(model);
}

Test(partition_exit, phidam)
{
    try_organization("PHIDAM");
}

Test(partition_exit, phdam)
{
    try_organization("PHDAM");
}

Test(partition_exit, a_new_partition_takes_keys_and_discards_none)
{
    struct model *model = load_shop("PHIDAM");
    assert_contains(dbrc(0, "INIT.PART DBD(SHOP) PART(ZERO) DSNPREFX(DB) KEYSTRNG(0)\n").out,
                    "may now look for keys of SHOP in other partitions");
    expect(0, "dfsupnt0 SHOP");
    assert_contains(expect(8, "imscheck SHOP").out, "C'0020' is outside the partition's key range");
    assert_contains(expect(4, "env -u DD_STEPLIB imscheck EVEN").out, "STEPLIB lacks it");
    expect(0, "dfsurgu0 EVEN DFSURGU1=even && dfsurgl0 SHOP DFSUINPT=even");
    assert_whole(model);

    const char *listing = dbrc_with(0, "EXPORT=exported", "LIST.DB DBD(SHOP) EXPORT\n").out;
    assert_contains(listing, "PSNAME=BYSUFFIX");
    expect(0,
           "rm RECON? && { echo INIT.RECON; cat exported; echo 'CHANGE.DB DBD(SHOP) NOPINIT'; } | "
           "dspurx00");
    assert_whole(model);
}

Test(partition_exit, imsreorg_moves_records_and_a_stale_merge_is_noticed)
{
    const struct model *model = load_shop("PHIDAM");
    dbrc(0, "CHANGE.PART DBD(SHOP) PART(ODD) KEYSTRNG(135)\nINIT.PART DBD(SHOP) PART(HIGH) "
            "DSNPREFX(DB) KEYSTRNG(79)\n");
    expect(0, "imsreorg SHOP");
    assert_whole(model);
    expect(0, "printf 'L        ISRT  STORE\\nL        DATA  0077\\nE      OK\\n' | dfsddlt0 RUN");
    dbrc(0, "DELETE.PART DBD(SHOP) PART(HIGH)\nCHANGE.PART DBD(SHOP) PART(ODD) KEYSTRNG(13579)\n");
    assert_contains(expect(4, "dfsurgl0 SHOP DFSUINPT=all").out,
                    "the former partition HIGH has commits");
    expect(0, "imsreorg SHOP");
    assert_whole(model);
}
