/* A registered data set stays in step with its RECON, or the next step says that it has not. */
#include <sys/xattr.h>

#include "support/sites.h"

SANDBOXED(currency);

#define COPY "echo 'GENJCL.IC DBD(SHOP)' | dspurx00 JCLOUT=job && ./job"
#define RECOVER "echo 'GENJCL.RECOV DBD(SHOP)' | dspurx00 JCLOUT=job && ./job"
#define FAR "RECON1=far/r1 RECON2=far/r2 RECON3=far/r3"

static const char *const FIRST_FILES[SITES] = {"SHOP1 SHOPK", "DB.?00001", "SHOP1"};

static void need_tags(void)
{
    if (setxattr(".", "user.probe", "", 0, 0) != 0)
        cr_skip_test("the file system has no extended attributes");
}

static void assert_refused(struct outcome outcome, const char *text)
{
    cr_assert_geq(outcome.code, 4);
    assert_contains(format("%s%s", outcome.out, outcome.err), text);
}

/* RECON is where only DDs lead to it. */
static void start_far_site(void)
{
    need_tags();
    start_shop(false);
    expect(0, "mkdir far");
    dbrc_with(0, FAR,
              "INIT.RECON\nINIT.DB DBD(SHOP)\nINIT.DBDS DBD(SHOP) DDN(SHOP1) DSN(../SHOP1)\n"
              "INIT.DB DBD(SHOPX)\nINIT.DBDS DBD(SHOPX) DDN(SHOPK) DSN(../SHOPK)\n" BOTH_SETS);
    expect(0, "printf 'D1 SHOP SHOP1 A\\nD1 SHOPX SHOPK B\\n' | dfsudmp0 A=a B=b " FAR);
}

Test(currency, an_update_without_recon_dds_finds_recon)
{
    start_far_site();
    cr_assert_eq(try_store(5000, "SHOP1=SHOP1").code, 0);
    assert_refused(try_store(6000, ""), "far/r1");
    assert_refused(try_store(7000, "RECON1=far/none RECON2=far/none2"), "far/");
    expect(0, "rm SHOP1 SHOPK; echo 'GENJCL.RECOV GROUP(BOTH)' | dspurx00 JCLOUT=job " FAR
              " && ./job");
    assert_stores("5000 ");
}

Test(currency, an_update_that_cannot_reach_recon_is_refused)
{
    start_far_site();
    keep_state("before");
    expect(0, "mv far gone");
    assert_refused(try_store(5000, ""), "IMU1255E");
    assert_refused(run(RELOAD_SHOP), "IMU1255E");
    assert_refused(run("imsreorg SHOP"), "IMU1255E");
    dbrc(0, "INIT.RECON\n");
    assert_refused(try_store(5000, ""), "IMU1255E");
    assert_state("before");
    expect(0, "imscheck SHOP");
    cr_assert_eq(try_store(5000, "--no-dbrc").code, 0);
}

Test(currency, a_data_set_that_is_deleted_from_recon_is_free)
{
    start_far_site();
    dbrc_with(0, FAR, "DELETE.DBDSGRP GRPNAME(BOTH)\nDELETE.DB DBD(SHOP)\nDELETE.DB DBD(SHOPX)\n");
    expect(0, "rm -r far");
    add_store(5000);
}

Test(currency, the_step_after_no_dbrc_asks_for_a_copy)
{
    start_shop(true);
    copy_shop("c");
    cr_assert_eq(try_store(5000, "--no-dbrc").code, 0);
    assert_refused(run("imscheck SHOP"), "IMU1254W");
    assert_refused(try_store(6000, ""), "image copy");
    assert_contains(dbrc(0, "LIST.DBDS DBD(SHOP) DDN(SHOP1)\n").out, "IC NEEDED=ON");
    copy_shop("d");
    add_store(6000);
    expect(0, "rm SHOP1 && " RECOVER " && imscheck SHOP");
    assert_stores("5000 6000 ");
}

Test(currency, a_recovery_keeps_what_no_dbrc_has_changed)
{
    start_shop(true);
    copy_shop("c");
    cr_assert_eq(try_store(5000, "--no-dbrc").code, 0);
    keep_state("latest");
    cr_assert_geq(run(RECOVER).code, 4);
    expect(0, "for f in SHOP1 SHOP1.kept-*; do cmp -s latest.data $f && exit; done; exit 1");
}

Test(currency, a_return_from_nonrecov_asks_for_a_copy)
{
    start_shop(true);
    copy_shop("c");
    dbrc(0, "CHANGE.DB DBD(SHOP) NONRECOV\nCHANGE.DB DBD(SHOPX) NONRECOV\n");
    add_store(5000);
    dbrc(0, "CHANGE.DB DBD(SHOP) RECOVABL\nCHANGE.DB DBD(SHOPX) RECOVABL\n");
    assert_refused(try_store(6000, ""), "image copy");
    copy_shop("d");
    add_store(6000);
}

Test(currency, files_that_are_one_run_old_are_reported_and_not_updated)
{
    for (enum site site = 0; site < SITES; site++) {
        start_site(site);
        add_store(1000);
        expect(0, "mkdir old new; cp -a %s old", FIRST_FILES[site]);
        add_store(2000);
        expect(0, "cp -a %s new; cp old/* .", FIRST_FILES[site]);
        assert_refused(run("imscheck SHOP"), "older than RECON says");
        assert_refused(try_store(3000, ""), "older than RECON says");
        assert_refused(run("imsreorg SHOP"), "older than RECON says");
        assert_refused(run(COPY), "older than RECON says");
        expect(0, "cp new/* . && imscheck SHOP");
        add_store(3000);
        assert_stores("1000 2000 3000 ");
    }
}

Test(currency, an_old_file_is_accepted_once_recon_is_told)
{
    start_site(SITE_HIDAM);
    keep_state("old");
    add_store(1000);
    expect(0, "cp old.data SHOP1; cp old.index SHOPK");
    dbrc(0, "NOTIFY.REORG DBD(SHOP) DDN(SHOP1)\nNOTIFY.REORG DBD(SHOPX) DDN(SHOPK)\n");
    copy_shop("c");
    add_store(2000);
    expect(0, "imscheck SHOP");
    assert_stores("2000 ");
}

Test(currency, a_restart_needs_the_stamp_as_well_as_the_count)
{
    start_shop(false);
    update_with("l0", new_stores(100, 2000));
    copy_shop("c");
    add_store(5000);
    expect(8,
           "ulimit -f 100; dfsurgu0 SHOP DFSURGU1=out DFSUCKPT=ckpt --checkpoint-every 50 --quiet");
    recover_shop("c", "");
    add_store(6000);
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=out DFSURSRT=ckpt").err,
                    "reloaded or updated since");
}

Test(currency, a_reload_keeps_the_code_page)
{
    for (enum site site = 0; site < SITES; site++) {
        start_site(site);
        expect(0, RELOAD_SHOP " --codepage IBM273 && dfsurgu0 SHOP DFSURGU1=u");
        expect(0, "IMS_CODEPAGE=IBM037 dfsurgl0 SHOP DFSUINPT=u && imsreorg SHOP");
        expect(0, "rm %s && dfsurgl0 SHOP DFSUINPT=u", FIRST_FILES[site]);
        write_text("calls", "L        ISRT  STORE\nL        DATA  0100\xC3\x84\nE      OK\n");
        expect(0, "dfsddlt0 SHOPUP SYSIN=calls");
        /* The letter is X'4A' in IBM273, and X'63' in the other two. */
        expect(0, "dfsurgu0 SHOP DFSURGU1=u && od -An -v -tx1 u | tr -d '\\n' | grep -q 'f0 f1 f0 "
                  "f0 4a'");
    }
}
