/* A step that would discard commits keeps the files that it displaces, and imsundo puts them back.
 */
#include "support/sites.h"
#include "support/tamper.h"

SANDBOXED(kept_files);

#define UNLOAD(file) "dfsurgu0 SHOP DFSURGU1=" file
#define RELOAD(file) "dfsurgl0 SHOP DFSUINPT=" file
#define RECOVER "echo 'S  SHOP SHOP1' | dfsurdb0 "
#define FORMAT_AREA                                                                       \
    "printf 'CHANGE.DBDS DBD(SHOP) AREA(SHOP1) RECOV\\nCHANGE.ADS DBD(SHOP) AREA(SHOP1) " \
    "ADDN(SHOP1) UNAVAIL\\n' | dspurx00 && echo ALL | dbfumin0 SHOP"

/* For the stores from 4000 on. */
static const char *const EMPTYINGS[SITES] = {"echo ALL | dfsurgl0 SHOP DFSUINPT=empty",
                                             "dfsupnt0 P2", FORMAT_AREA};

static void write_empty_unload(struct model *model)
{
    model->rows.count = 0;
    write_file("empty", encode_unload(model, (struct unload_style){0}));
}

Test(kept_files, an_ordinary_reorganization_and_its_rerun_keep_nothing)
{
    for (enum site site = 0; site < SITES; site++) {
        start_site(site);
        for (int night = 1; night <= 3; night++) {
            add_store(5000 + 10 * night);
            expect(0, UNLOAD("u") " && " UNLOAD("u") " && " RELOAD("u") " && " RELOAD("u"));
            expect(0, "imsreorg SHOP && mv u renamed && cat renamed | " RELOAD("-"));
        }
        cr_assert_eq(count_kept(), 0);
        assert_stores("5010 5020 5030 ");
    }
}

Test(kept_files, a_stale_unload_is_known_whatever_came_between)
{
    static const char *const betweens[] = {
        "true", "imsreorg SHOP", UNLOAD("new") " && " RELOAD("new"),
        ("for job in IC RECOV; do echo \"GENJCL.$job DBD(SHOP)\" "
         "| dspurx00 JCLOUT=job && ./job; done")};
    for (enum site site = 0; site < SITES; site++)
        for (size_t i = 0; i < COUNT(betweens); i++) {
            start_site(site);
            expect(0, UNLOAD("old"));
            add_store(5000);
            expect(0, "%s", betweens[i]);
            assert_kept_and_undo("mv old renamed; " RELOAD("renamed"));
            assert_stores("5000 ");
        }
}

Test(kept_files, the_step_does_as_it_is_told_and_force_discards)
{
    start_site(SITE_HIDAM);
    expect(0, UNLOAD("old"));
    add_store(5000);
    const struct bytes before = read_file("SHOP1");
    const struct outcome outcome = expect(4, RELOAD("old") " --json result");
    assert_contains(outcome.out, "SHOP has had 1 commit since it was unloaded");
    assert_stores("");
    expect(0, "cat SHOP1.kept-* >data; grep -F $(ls SHOP1.kept-*) result; grep -F $(ls "
              "SHOPK.kept-*) result");
    cr_assert(same_bytes(read_file("data"), before));

    expect(0, "rm *.kept-*");
    add_store(6000);
    expect(0, RELOAD("old") " --force");
    cr_assert_eq(count_kept(), 0);
    assert_stores("");
}

Test(kept_files, an_unload_from_an_abandoned_history_lacks_the_new_one)
{
    for (enum site site = 0; site < SITES; site++) {
        start_site(site);
        expect(0, UNLOAD("base"));
        add_store(5000);
        add_store(5010);
        expect(0, UNLOAD("abandoned") " && " RELOAD("base") " --force");
        add_store(6000);
        assert_kept_and_swap(RELOAD("abandoned"));
        assert_stores("6000 ");
    }
}

Test(kept_files, a_refresh_from_elsewhere_keeps_nothing)
{
    for (enum site site = 0; site < SITES; site++) {
        start_site(site);
        add_store(1000);
        write_file("mainframe", encode_unload(shop_model("HIDAM", 9), (struct unload_style){0}));
        assert_contains(expect(0, RELOAD("mainframe")).out, "IMU1252I");
        add_store(2000);
        expect(0, "imsexport SHOP --out t && sed -i /^2000/d t/STORE.csv && "
                  "imsimport SHOP --in t DFSURGU1=imported && " RELOAD("imported"));
        cr_assert_eq(count_kept(), 0);
        assert_stores("");
    }
}

Test(kept_files, emptying_is_safe_only_while_an_unload_has_everything)
{
    for (enum site site = SITE_HALDB; site < SITES; site++) {
        start_site(site);
        add_store(5000);
        assert_kept_and_undo(EMPTYINGS[site]);
        expect(0, UNLOAD("u"));
        add_store(6000);
        assert_kept_and_undo(EMPTYINGS[site]);
        expect(0, UNLOAD("u") " && mv u away");
        assert_kept_and_undo(EMPTYINGS[site]);
        expect(0, UNLOAD("u") " && truncate -s -30 u");
        assert_kept_and_undo(EMPTYINGS[site]);
        expect(0, UNLOAD("u") " && %s && %s && " RELOAD("u"), EMPTYINGS[site], EMPTYINGS[site]);
        cr_assert_eq(count_kept(), 0);
        assert_stores("5000 6000 ");
    }
}

Test(kept_files, a_job_that_is_rerun_from_the_top_keeps_its_only_unload)
{
    for (enum site site = SITE_HALDB; site < SITES; site++) {
        start_site(site);
        add_store(5000);
        expect(0, UNLOAD("u") " && cp u first && %s", EMPTYINGS[site]);
        assert_contains(expect(4, UNLOAD("u")).out, "IMU1250W");
        expect(0, "cmp first u.kept-*");
        expect(4, RELOAD("u"));
        expect(4, "imsundo u.kept-*");
        expect(0, "cmp first u && " RELOAD("u"));
        assert_stores("5000 ");
    }
}

Test(kept_files, no_other_output_takes_the_place_of_an_only_copy)
{
    start_site(SITE_HALDB);
    add_store(5000);
    expect(0, UNLOAD("u") " && cp u first && dfsupnt0 P2");
    cr_assert_geq(run("imscheck SHOP SYSPRINT=u").code, 4);
    cr_assert_geq(run("dbdgen IMS/SHOP.dbd --json u").code, 4);
    expect(0, "for f in u u.kept-*; do cmp -s first $f && exit; done; exit 1");
}

Test(kept_files, prereorganization_and_an_empty_unload_are_initializations)
{
    write_empty_unload(start_site(SITE_HIDAM));
    add_store(5000);
    assert_kept_and_undo(EMPTYINGS[SITE_HIDAM]);
    assert_stores("5000 ");

    start_site(SITE_HALDB);
    add_store(5000);
    dbrc(0, "CHANGE.DB DBD(P2) PINIT\n");
    assert_kept_and_undo("echo DBR=SHOP | dfsurpr0 DFSURCDS=cds");
    assert_stores("5000 ");
}

Test(kept_files, a_load_program_may_be_rerun_until_there_is_a_commit)
{
    for (int is_registered = 0; is_registered <= 1; is_registered++) {
        start_site(SITE_HIDAM);
        expect(0, "rm SHOP1 SHOPK RECON?; sed 's/T=A/T=LS/; s/SHOPUP/SHOPLD/' IMS/SHOPUP.psb "
                  ">IMS/SHOPLD.psb");
        if (is_registered)
            dbrc(0, "INIT.RECON\nINIT.DB DBD(SHOP) NOICREQ\nINIT.DBDS DBD(SHOP) DDN(SHOP1) "
                    "DSN(SHOP1)\n");
        write_text("load", new_stores(1, 3));
        expect(0, "dfsddlt0 SHOPLD SYSIN=load && dfsddlt0 SHOPLD SYSIN=load");
        add_store(5000);
        assert_kept_and_swap("dfsddlt0 SHOPLD SYSIN=load");
        assert_stores("5000 ");
    }
}

Test(kept_files, a_program_that_loads_a_whole_haldb_keeps_a_partition_with_commits)
{
    start_site(SITE_HALDB);
    expect(0, "sed 's/T=A/T=LS/; s/SHOPUP/SHOPLD/' IMS/SHOPUP.psb >IMS/SHOPLD.psb");
    write_text("load", new_stores(1, 3));
    add_store(2000);
    assert_kept_and_swap("dfsddlt0 SHOPLD SYSIN=load");
    assert_stores("2000 ");
}

Test(kept_files, a_recovery_keeps_a_sound_data_set_that_is_newer)
{
    start_shop(false);
    copy_shop("c");
    update_shop("l1", 100);
    update_shop("l2", 200);
    keep_state("latest");
    assert_kept_and_swap(RECOVER "DFSUDUMP=c.SHOP1 DFSULOG=l1");
    assert_state("latest");
    expect(0, RECOVER "DFSUDUMP=c.SHOP1 DFSULOG=l1 DFSULOG=l2");
    expect(0, "imsreorg SHOP");
    add_store(5000);
    assert_kept_and_swap(RECOVER "DFSUDUMP=c.SHOP1 DFSULOG=l1 DFSULOG=l2");
}

Test(kept_files, a_recovery_to_a_time_keeps_only_for_commits_before_it)
{
    start_shop(false);
    copy_shop("c");
    update_shop("l1", 100);
    const char *then = time_now();
    expect(0, "dfsbbo00 SHOPUP IMSLOGR=l1 IEFRDER=l2");
    recover_data(0, "DFSUDUMP=c.SHOP1 DFSULOG=l1 DFSULOG=l2", then);
    recover_data(4, "DFSUDUMP=c.SHOP1 DFSULOG=DUMMY", then);
    cr_assert_eq(count_kept(), 1);
}

Test(kept_files, a_recovery_under_an_old_recon_keeps_what_that_never_saw)
{
    start_shop(true);
    copy_shop("c");
    expect(0, "mkdir old; cp RECON? old");
    update_shop("l1", 100);
    keep_state("latest");
    expect(4, "cp old/* .; " RECOVER "DFSUDUMP=c.SHOP1");
    expect(0, "cmp latest.data SHOP1.kept-*");
}

Test(kept_files, a_hisam_reload_is_judged_too)
{
    struct model *model = shop_model("HISAM", 6);
    model->types[STORE].pointer = NULL;
    model->types[ITEM].has_last_pointer = false;
    start_site(SITE_HIDAM);
    expect(0, "rm RECON? SHOP1 SHOPK IMS/*.dbd");
    load_model(model);
    expect(
        0,
        "echo 'R1 SHOP SHOP1 OUT' | dfsurul0 OUT=u && dfsurrl0 DFSUIN01=u && dfsurrl0 DFSUIN01=u");
    add_store(5000);
    assert_kept_and_swap("dfsurrl0 DFSUIN01=u");
    assert_stores("5000 ");
}

Test(kept_files, the_unload_of_another_database_is_refused)
{
    struct model *other = shop_model("HIDAM", 0);
    start_site(SITE_HIDAM);
    add_store(5000);
    other->types[STORE].name = "DEPOT";
    write_file("empty", encode_unload(other, (struct unload_style){0}));
    assert_contains(expect(16, RELOAD("empty")).err, "its root is DEPOT");

    other = shop_model("HIDAM", 8);
    other->name = "TWIN";
    write_dbd(other);
    dbrc(0, "INIT.DB DBD(TWIN)\nINIT.DBDS DBD(TWIN) DDN(TWIN1) DSN(TWIN1)\n");
    load_model(other);
    expect(0, "dfsurgu0 TWIN DFSURGU1=twin");
    assert_contains(expect(16, RELOAD("twin")).err, "as an unload of TWIN");
    assert_stores("5000 ");
    expect(0, RELOAD("twin") " --force");
}

Test(kept_files, a_compressed_unload_is_refused)
{
    struct model *model = start_site(SITE_HIDAM);
    model->types[STORE].options = "COMPRTN=DFSCMPX0";
    expect(0, "rm RECON? SHOP1 SHOPK");
    load_model(model);
    struct model *compressed = shop_model("HIDAM", 2);
    for (size_t i = 0; i < compressed->rows.count; i++) {
        struct row *row = &compressed->rows.list[i];
        if (row->type == STORE) {
            row->length = 14;
            set_number(row->data, 2, 14);
        }
    }
    write_file("u", encode_unload(compressed, (struct unload_style){0}));
    assert_contains(expect(16, RELOAD("u")).err, "still compressed by DFSCMPX0");
    assert_holds(model);
}

Test(kept_files, imsundo_keeps_what_was_committed_since)
{
    for (enum site site = 0; site < SITES; site++) {
        start_site(site);
        expect(0, UNLOAD("old"));
        add_store(5000);
        const char *first = undo_command(expect(4, RELOAD("old")));
        add_store(6000);
        const char *second = undo_command(expect(4, "%s", first));
        assert_stores("5000 ");
        assert_contains(expect(8, "%s", first).err, "IMU1259E");
        expect(0, "%s --force", second);
        add_store(7000);
        assert_stores("6000 7000 ");
        expect(0, "imscheck SHOP");
        cr_assert_eq(count_kept(), 0);
    }
}

Test(kept_files, imsundo_refuses_what_it_cannot_put_back_whole)
{
    start_site(SITE_HIDAM);
    expect(0, UNLOAD("old"));
    add_store(5000);
    expect(4, RELOAD("old"));
    keep_state("now");
    assert_contains(expect(8, "imsundo SHOP1.kept-* old").err, "old is no kept file");
    assert_contains(expect(8, "cp SHOP1.kept-* elsewhere.kept-1; imsundo elsewhere.kept-1").err,
                    "is not the file that RECON has");
    assert_contains(expect(8, "imsundo SHOP1.kept-* elsewhere.kept-1").err,
                    "kept by different steps");
    assert_contains(expect(8, "mkdir new; sed s/BYTES=30/BYTES=32/ IMS/SHOP.dbd >new/SHOP.dbd; "
                              "imsundo SHOP?.kept-* IMS=new IMS=IMS")
                        .err,
                    "IMU0301E");
    const int holder = hold_shop("log");
    expect(8, "imsundo SHOP?.kept-*");
    kill_holder(holder);
    expect(0, "imscheck SHOP");
    cr_assert_eq(count_kept(), 3);
    assert_tidy();
}

Test(kept_files, a_generation_that_another_job_registers_meanwhile_is_passed_over)
{
    start_site(SITE_HIDAM);
    write_text("card", "D1 SHOP     SHOP1    IC\n");
    /* The first job has fixed its generations by the time that it opens the pipe. */
    expect(0, "mkfifo pipe; dfsudmp0 'IC=ic(+1)' SYSIN=pipe & exec 3>pipe\n"
              "dfsudmp0 'IC=ic(+1)' SYSIN=card && cat card >&3 && exec 3>&- && wait $!");
    expect(0, "test -s ic.G0001V00 -a -s ic.G0002V00");
}
