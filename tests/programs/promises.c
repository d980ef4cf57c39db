/* All or nothing, no wrong pairing, one writer, bounded memory. */
#include <string.h>

#include "support/history.h"
#include "support/model.h"
#include "support/sweep.h"
#include "support/tamper.h"

SANDBOXED(promises);

struct states {
    const struct model *old;
    const struct model *new;
    int old_seen;
    int new_seen;
};

static void is_wholly_old_or_new(struct outcome outcome, void *context)
{
    struct states *states = context;
    bool is_new = contains(expect(0, "imscheck SHOP").out, "STORE 1 9\n");
    cr_assert(outcome.code >= 8 || is_new);
    *(is_new ? &states->new_seen : &states->old_seen) += 1;
    assert_holds(is_new ? states->new : states->old);
    assert_tidy();
}

static struct states sweep_reload(const char *fault)
{
    struct model *old = shop_model("HIDAM", 4);
    struct model *new = shop_model("HIDAM", 9);
    old->types[NOTE].group = new->types[NOTE].group = 1;
    expect(0, "mkdir disk2; ln -s disk2/index SHOPK");
    load_model(old);
    write_file("new", encode_unload(new, (struct unload_style){0}));
    struct states states = {old, new, 0, 0};
    sweep_faults(fault, "dfsurgl0 SHOP DFSUINPT=new", is_wholly_old_or_new, &states);
    cr_assert_gt(states.old_seen, 5 / test_stride());
    return states;
}

Test(promises, a_reload_killed_at_any_call_leaves_the_old_or_the_new)
{
    cr_assert_gt(sweep_reload("kill").new_seen, 5 / test_stride());
}

Test(promises, a_reload_with_any_call_failing_leaves_the_old_or_the_new)
{
    cr_assert_gt(sweep_reload("error").new_seen, 5 / test_stride());
}

Test(promises, a_reload_on_a_full_disk_leaves_the_old)
{
    cr_assert_eq(sweep_reload("full").new_seen, 0);
}

Test(promises, a_kill_during_recovery_is_recovered_even_in_a_moved_directory)
{
    struct states states = {shop_model("HIDAM", 4), shop_model("HIDAM", 9), 0, 0};
    load_model(states.old);
    write_file("new", encode_unload(states.new, (struct unload_style){0}));
    for (int call = 1; !file_exists(".SHOP1.intent") || read_file(".SHOP1.intent").length == 0;
         call++)
        cr_assert_eq(run_with_fault("kill", call, "dfsurgl0 SHOP DFSUINPT=new").code, 137);
    expect(0, "cp -a . ../moved && IMS_HOME=../moved imscheck SHOP | grep 'STORE  *1  *9'");
    cr_assert(file_exists(".SHOP1.shadow"));
    cr_assert_gt(sweep_faults("kill", "imscheck SHOP", is_wholly_old_or_new, &states), 3);
    cr_assert_eq(states.old_seen, 0);
}

Test(promises, a_damaged_journal_is_refused_and_the_data_set_can_be_recovered)
{
    enum { RECORDS = 8 << 20 };
    start_shop(true);
    copy_shop("c");
    keep_state("old");
    write_text("calls", new_stores(100, 12));
    int call = 0;
    do
        run_with_fault("kill", ++call, "dfsddlt0 SHOPUP SYSIN=calls IEFRDER='log(+1)'");
    while (run("cmp SHOP1 old.data").code == 0);

    const size_t places[] = {20, 1024 + 17, RECORDS + 20, read_file(".SHOP1.journal").length - 1};
    for (size_t i = 0; i < COUNT(places); i++) {
        flip_bit(".SHOP1.journal", places[i]);
        assert_contains(expect(8, "imscheck SHOP").out, "IMU0026E");
        if (i + 1 < COUNT(places))
            flip_bit(".SHOP1.journal", places[i]);
    }
    run_generated("GENJCL.RECOV GROUP(BOTH)");
    expect(0, "imscheck SHOP");
    assert_tidy();
}

Test(promises, a_signal_ends_a_reload_cleanly)
{
    struct model *model = shop_model("HIDAM", 4);
    load_model(model);
    struct outcome outcome = expect(16, "mkfifo pipe; dfsurgl0 SHOP DFSUINPT=pipe & exec 3> pipe; "
                                        "kill $!; sleep 0.1; exec 3>&-; wait $!");
    assert_contains(outcome.err, "stopped by signal 15");
    assert_tidy();
    assert_holds(model);
}

Test(promises, a_replaced_file_keeps_its_mode_and_its_link)
{
    expect(0, "mkdir disk; ln -s disk/data SHOP1");
    load_model(shop_model("HIDAM", 4));
    cr_assert_str_eq(expect(0, "chmod 640 disk/data; dfsurgl0 SHOP DFSUINPT=SHOP.in --quiet; test "
                               "-L SHOP1 && stat -c %%a disk/data")
                         .out,
                     "640\n");
}

Test(promises, a_load_replaces_the_file_of_another_dbd_only_once_that_is_gone)
{
    load_model(shop_model("HDAM", 4));
    expect(0, "sed s/=SHOP,/=MARKET,/ IMS/SHOP.dbd >IMS/MARKET.dbd");
    assert_contains(expect(16, "dfsurgl0 MARKET DFSUINPT=SHOP.in").err,
                    "is data set SHOP1 of another database, SHOP");
    expect(0, "rm IMS/SHOP.dbd && dfsurgl0 MARKET DFSUINPT=SHOP.in");
}

static void assert_refused(const char *message)
{
    assert_contains(expect(8, "imscheck SHOP").err, message);
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=out").err, message);
}

Test(promises, a_dbd_that_differs_physically_is_refused_with_the_difference)
{
    load_model(shop_model("HDAM", 4));
    struct model *changed = shop_model("HDAM", 4);
    changed->types[ITEM].statements = "FIELD NAME=MORE,START=5,BYTES=2";
    changed->data_set_options = "FRSPC=(5,5)";
    write_dbd(changed);
    assert_holds(changed);

    changed->types[ITEM].length = 32;
    write_dbd(changed);
    assert_refused("BYTES of ITEM is 30 in the data set, but 32 in the DBD");
    changed = shop_model("HDAM", 4);
    changed->types[PRICE].key_start = changed->types[PRICE].key_length = 1;
    write_dbd(changed);
    assert_refused("the key of PRICE is absent in the data set, but bytes 1-1,U in the DBD");
    changed = shop_model("HDAM", 4);
    changed->randomizer = "(DFSHDC40,2,6)";
    write_dbd(changed);
    assert_refused("RMNAME is (DFSHDC40,2,5) in the data set");
}

Test(promises, files_of_another_load_place_or_release_are_refused)
{
    load_model(shop_model("HIDAM", 4));
    expect(0, "cp SHOPK old; dfsurgl0 SHOP DFSUINPT=SHOP.in; cp SHOPK good; cp old SHOPK");
    assert_refused("is from another load");
    expect(0, "cp SHOP1 SHOPK");
    assert_refused("is data set SHOP1 of SHOP, not SHOPK of SHOPX");
    expect(0, "cp SHOP.in SHOPK");
    assert_refused("is not a database data set");
    expect(0, "cp good SHOPK");
    plant("SHOPK", HEADER_UPDATE_COUNT, 8, 3);
    assert_refused("has had 3 updates");
    plant("SHOPK", HEADER_FEATURES, 4, 0x8000);
    assert_refused("features X'00008000'");
    plant("SHOPK", HEADER_VERSION, 4, 99);
    assert_refused("format version 99");
}

/* A job that is reading or writing a pipe holds its locks until the shell lets it go on. */
Test(promises, a_writer_keeps_others_out_and_is_named)
{
    load_model(shop_model("HIDAM", 4));
    struct outcome outcome = expect(
        0, "mkfifo pipe; dfsurgl0 SHOP DFSUINPT=pipe --quiet & exec 3> pipe; holder=$!\n"
           "imscheck SHOP 2>&1 | grep \"in use by process $holder\" &&\n"
           "dfsurgl0 SHOP DFSUINPT=SHOP.in 2>&1 | grep \"in use by process $holder\" || exit\n"
           "imscheck SHOP --wait 60 3>&- & waiter=$!\n"
           "cat SHOP.in >&3; exec 3>&-; wait $holder && wait $waiter");
    assert_contains(outcome.out, "SHOP is sound");
}

Test(promises, readers_share_and_a_killed_job_leaves_no_lock)
{
    load_model(shop_model("HIDAM", 1000));
    expect(
        0,
        "mkfifo pipe; dfsurgu0 SHOP DFSURGU1=pipe --quiet & exec 3< pipe\n"
        "imscheck SHOP && dfsurgl0 SHOP DFSUINPT=SHOP.in 2>&1 | grep 'in use by process' || exit\n"
        "kill -9 $!; wait; dfsurgl0 SHOP DFSUINPT=SHOP.in");
    assert_tidy();
}

Test(promises, rival_jobs_all_succeed_when_they_wait)
{
    struct model *model = shop_model("HIDAM", 50);
    load_model(model);
    struct outcome outcome =
        expect(0, "for i in 1 2 3 4 5 6; do for job in 'dfsurgl0 DFSUINPT=SHOP.in' imscheck; do\n"
                  "($job SHOP --quiet --wait 100 || echo failed) & done; done; wait");
    cr_assert_str_empty(outcome.out);
    assert_holds(model);
    assert_tidy();
}

Test(promises, a_sort_spills_where_it_is_told)
{
    struct model *model = shop_model("HDAM", 9000);
    load_model(model);
    assert_contains(expect(16, "TMPDIR=nowhere dfsurgl0 SHOP DFSUINPT=SHOP.in --memory 1M").err,
                    "a sort work file in nowhere");
    expect(0, "mkdir spill; TMPDIR=nowhere dfsurgl0 SHOP DFSUINPT=SHOP.in --memory 1M "
              "SORTWK01=spill && rmdir spill");
    assert_holds(model);
}
