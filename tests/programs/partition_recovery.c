/* Copies, accumulation, recovery and backout of a HALDB and of one partition. */
#include "support/history.h"
#include <string.h>

SANDBOXED(partition_recovery);

/* LOW has the stores up to 0199, and HIGH the rest. Both are loaded and copied. */
static void start_haldb(const char *access)
{
    write_text("IMS/SHOP.dbd",
               format(" DBD NAME=SHOP,ACCESS=%s\n SEGM NAME=STORE,PARENT=0,BYTES=20\n"
                      " FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4\n DBDGEN\n",
                      access));
    write_text("IMS/SHOPUP.psb",
               " PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=A,KEYLEN=4\n SENSEG NAME=STORE,PARENT=0\n"
               " PSBGEN LANG=ASSEM,PSBNAME=SHOPUP,CMPAT=YES\n END\n");
    dbrc(0, "INIT.RECON\nINIT.DB DBD(SHOP) TYPHALDB\n"
            "INIT.PART DBD(SHOP) PART(LOW) DSNPREFX(data/shop) KEYSTRNG(0199)\n"
            "INIT.PART DBD(SHOP) PART(HIGH) DSNPREFX(data/shop) KEYSTRNG(X'FF')\n");
    struct model *model = shop_model("HIDAM", 0);
    model->type_count = 1;
    add_text_row(model, STORE, "0001STORE");
    add_text_row(model, STORE, "0900STORE");
    write_file("in", encode_unload(model, (struct unload_style){0}));
    expect(0, "mkdir data && dfsurgl0 SHOP DFSUINPT=in");
    (void)run_generated("GENJCL.IC DBD(SHOP)\n");
}

/* In the unload, the data of each store is four digits and the word STORE. */
static void assert_stores(size_t count)
{
    uint8_t word[5];
    size_t found = 0;
    to_ebcdic(word, "STORE", sizeof word);
    expect(0, "imscheck SHOP && dfsurgu0 SHOP DFSURGU1=out --force");
    const struct bytes unload = read_file("out");
    for (size_t at = 4; at + sizeof word <= unload.length; at++)
        found += unload.data[at - 4] == 0xF0 && memcmp(unload.data + at, word, sizeof word) == 0;
    cr_assert_eq(found, count, "%zu stores, not %zu", found, count);
}

Test(partition_recovery, a_whole_haldb_comes_back_from_copies_an_accumulation_and_a_log)
{
    start_haldb("PHIDAM");
    dbrc(0, "INIT.CAGRP GRPNAME(CAG) GRPMAX(2) GRPMEM((LOW,LOWA),(HIGH,HIGHA),(HIGH,HIGHX))\n");
    update_shop("one", 190);
    (void)run_generated("GENJCL.CA GRPNAME(CAG)\n");
    update_with("two", format("%s%s", new_stores(100, 5), new_stores(300, 5)));
    expect(0, "mv data lost");
    const char *script = run_generated("GENJCL.RECOV DBD(SHOP)\n");
    cr_assert_eq(occurrences(script, "# Recover"), 6);
    cr_assert_eq(occurrences(script, "DFSUCUM="), 3);
    expect(0, "diff -r lost data");
    assert_stores(42);
}

Test(partition_recovery, one_partition_goes_back_to_a_time_and_the_other_stays)
{
    start_haldb("PHDAM,RMNAME=(DFSHDC40,2,10)");
    update_shop("one", 190);
    const char *time = time_now();
    update_with("two", format("%s%s", new_stores(100, 5), new_stores(300, 7)));
    struct bytes high = read_file("data/shop.A00002");
    assert_lacks(run_generated(format("GENJCL.RECOV DBD(LOW) RCVTIME('%s')\n", time)), "HIGH");
    cr_assert(same_bytes(read_file("data/shop.A00002"), high));
    assert_stores(39);
}

/* In an unload, the ILK follows the mark of our longer prefix, tag 5 and its length. */
static uint64_t ilk_of_second_store(void)
{
    expect(0, "dfsurgu0 LOW DFSURGU1=out --force");
    const struct bytes unload = read_file("out");
    const uint8_t *item = unload.data;
    for (int store = 0; store < 2; store++) {
        item = memmem(item + 1, unload.length - (size_t)(item + 1 - unload.data),
                      "\xC9\xE4\x05\x08", 4);
        cr_assert_not_null(item);
    }
    return number_at(item + 4, 8);
}

/* An index that was not recovered with it would take the new segment for the old. */
Test(partition_recovery, an_ilk_that_a_recovery_undoes_is_not_given_out_again)
{
    start_haldb("PHIDAM");
    const char *time = time_now();
    update_with("one", new_stores(100, 1));
    uint64_t undone = ilk_of_second_store();
    (void)run_generated(format("GENJCL.RECOV DBD(LOW) RCVTIME('%s')\n", time));
    update_with("two", new_stores(101, 1));
    cr_assert_neq(ilk_of_second_store(), undone);
}

Test(partition_recovery, statements_may_name_the_master)
{
    start_haldb("PHIDAM");
    expect(0, "echo 'D1 SHOP LOWA ONE' | dfsudmp0 ONE=low && echo 'D1 SHOP HIGHA ONE' | dfsudmp0 "
              "ONE=high");
    update_shop("log", 190);
    write_text("cards", "DB0SHOP\n");
    expect(0, "dfsucum0 SYSIN=cards DFSULOG=log DFSUCUMN=all && mv data/shop.A00002 lost");
    assert_contains(expect(8, "echo 'S  SHOP HIGHA' | dfsurdb0 SHOP DFSUDUMP=low DFSUCUM=all").err,
                    "not of HIGHA of HIGH");
    expect(0, "echo 'S  SHOP HIGHA' | dfsurdb0 SHOP DFSUDUMP=high DFSUCUM=all && cmp lost "
              "data/shop.A00002");
    assert_contains(expect(8, "echo 'D1 SHOP NONEA ONE' | dfsudmp0 ONE=none").err,
                    "no partition of SHOP");
}

Test(partition_recovery, a_backout_undoes_a_run_in_every_partition)
{
    start_haldb("PHIDAM");
    update_shop("log", 190);
    assert_stores(32);
    expect(
        0,
        "echo 'BYPASS LOGVER' | dfsbbo00 SHOPUP --parm DBRC=C SYSIN=- IMSLOGR=log IEFRDER=undone");
    assert_stores(2);
    expect(0, "mv data lost");
    (void)run_generated("GENJCL.RECOV DBD(SHOP)\n");
    expect(0, "diff -r lost data");
}

Test(partition_recovery, a_script_leaves_out_a_partition_that_is_not_in_use)
{
    start_haldb("PHIDAM");
    dbrc(0, "CHANGE.DB DBD(LOW) PINIT\n");
    assert_contains(dbrc_with(4, "JCLOUT=job.sh", "GENJCL.IC DBD(SHOP)\n").out,
                    "LOW has PARTITION INIT NEEDED");
    assert_lacks((const char *)read_file("job.sh").data, "LOWA");
    expect(0, "./job.sh");
    dbrc_with(12, "JCLOUT=job.sh", "GENJCL.RECOV DBD(LOW)\n");
    assert_contains(expect(8, "echo 'D1 LOW LOWA ONE' | dfsudmp0 ONE=low").err, "INIT NEEDED");
}

Test(partition_recovery, a_range_stays_while_a_job_updates_its_partition)
{
    start_haldb("PHIDAM");
    int holder = hold_shop("log");
    assert_contains(dbrc(12, "CHANGE.PART DBD(SHOP) PART(LOW) KEYSTRNG(05)\n").err, "is in use");
    kill_holder(holder);
}

Test(partition_recovery, a_copy_that_is_older_than_the_key_range_gives_a_warning)
{
    start_haldb("PHIDAM");
    dbrc_with(0, "JCLOUT=job.sh",
              "CHANGE.PART DBD(SHOP) PART(LOW) KEYSTRNG(05)\nCHANGE.DB DBD(SHOP) "
              "NOPINIT\nGENJCL.RECOV DBD(SHOP)\n");
    const char *listing = expect(4, "./job.sh").out;
    assert_contains(listing, "before the key range of partition LOW changed");
    assert_contains(listing, "before the key range of partition HIGH changed");
    (void)run_generated("GENJCL.IC DBD(LOW)\n");
    (void)run_generated("GENJCL.RECOV DBD(LOW)\n");
}
