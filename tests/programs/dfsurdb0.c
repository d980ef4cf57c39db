/* dfsurdb0: the result is exactly what was lost, or the target stays as it was. */
#include "support/history.h"
#include "support/sweep.h"
#include "support/tamper.h"

SANDBOXED(dfsurdb0);

#define FROM_COPY "DFSUDUMP=c.SHOP1 "
#define ALL_LOGS "DFSULOG=l1 DFSULOG=l2 DFSULOG=l3"

/* The copy c, and three logs, after each of which the state is kept. The last has two commits. */
static void make_history(bool is_registered)
{
    start_shop(is_registered);
    copy_shop("c");
    keep_state("0");
    update_shop("l1", 100);
    keep_state("1");
    update_shop("l2", 200);
    keep_state("2");
    update_with("l3",
                format("%s%s%s", new_stores(300, 5), checkpoint("MIDDLE"), new_stores(400, 5)));
    keep_state("3");
}

static void assert_refused(const char *arguments, const char *message)
{
    assert_contains(recover_data(8, arguments, "").err, message);
}

static void recover_to(const char *time)
{
    run_generated(time != NULL ? format("GENJCL.RECOV GROUP(BOTH) RCVTIME('%s')", time)
                               : "GENJCL.RECOV GROUP(BOTH)");
    expect(0, "imscheck SHOP");
}

Test(dfsurdb0, a_bad_copy_is_refused_by_name)
{
    start_shop(true);
    copy_shop("c");
    struct bytes copy = read_file("c.SHOP1");
    const size_t places[] = {20, 45, 100, 3000, copy.length - 5, copy.length - 1};
    for (size_t i = 0; i < COUNT(places); i++) {
        write_file("bad", (struct bytes){copy.data, places[i]});
        assert_refused("DFSUDUMP=bad", "DFSUDUMP (bad) is");
        write_file("bad", copy);
        flip_bit("bad", places[i]);
        assert_refused("DFSUDUMP=bad", "damaged");
    }
    assert_refused("DFSUDUMP=c.SHOPK", "(c.SHOPK) is a copy of SHOPK of SHOPX, not of SHOP1");
    assert_refused("DFSUDUMP=SHOP.in", "is not an image copy");
    assert_refused("", "DFSUDUMP is missing");
    expect(0, "echo 'D1 SHOP SHOP1 OUT' | dfsudmp0 OUT=- >unregistered");
    dbrc(0, "CHANGE.IC DBD(SHOP) DDN(SHOP1) EVENT(3) INVALID");
    assert_refused(FROM_COPY, "marked INVALID");
    dbrc(0, "CHANGE.IC DBD(SHOP) DDN(SHOP1) EVENT(3) VALID");
    expect(0, RELOAD_SHOP);
    assert_refused(FROM_COPY, "(c.SHOP1) is from before the last reorganization");
    assert_refused("DFSUDUMP=unregistered", "is from before the last reorganization");
    assert_lacks(dbrc(0, "LIST.HISTORY DBD(SHOP)").out, "\nRECOV\n");
    assert_tidy();
}

Test(dfsurdb0, reads_ibms_statements)
{
    make_history(false);
    expect(0,
           "printf 'ABEND\\nNOSEQCK\\nS  SHOP     SHOP1    MYCOPY%%37sA COMMENT\\n' '' | dfsurdb0 "
           "--force --parm UDR,DFSURDB0,SHOP MYCOPY=c.SHOP1 DFSUCUM=DUMMY DFSULOG=l1 && cmp SHOP1 "
           "1.data");
    recover_data(0, "DFSUDUMP=DUMMY " ALL_LOGS, format("%33s", "C"));
    assert_state("3");
    assert_contains(recover_data(8, FROM_COPY, format("%33s", "C")).err, "no image copy is used");
    assert_contains(recover_data(8, FROM_COPY, "26400").err, "is not a time stamp");
    assert_contains(recover_data(8, FROM_COPY, "01001000000000000+0100").err,
                    "after the time to recover to");
    assert_contains(expect(8, "echo 'S  SHOPX SHOPK' | dfsurdb0 SHOP " FROM_COPY).err,
                    "the command line names SHOP");
    assert_contains(
        expect(8, "printf 'S  SHOP SHOP1\\nS  SHOPX SHOPK\\n' | dfsurdb0 " FROM_COPY).err,
        "one S statement");
}

Test(dfsurdb0, logs_must_be_whole_and_in_order)
{
    make_history(false);
    assert_refused(
        FROM_COPY "DFSULOG=l1 DFSULOG=l3",
        "(l3) starts from update 2 of SHOP1 of SHOP, but what comes before it ends at update 1");
    assert_refused(FROM_COPY "DFSULOG=l2 DFSULOG=l1", "(l2) starts from update 1");
    assert_refused(FROM_COPY "DFSULOG=l1 DFSULOG=l1", "(l1) is repeated");
    assert_refused(FROM_COPY "DFSULOG=l1 DFSULOG=gone", "gone");
    assert_refused(FROM_COPY "DFSULOG=c.SHOPK", "is not a log");
    struct bytes log = read_file("l3");
    const size_t places[] = {20, 50, 500, log.length / 2, log.length - 20};
    for (size_t i = 0; i < COUNT(places); i++) {
        write_file("bad", log);
        flip_bit("bad", places[i]);
        assert_refused(FROM_COPY "DFSULOG=l1 DFSULOG=l2 DFSULOG=bad", "(bad) is damaged at byte");
    }
    recover_shop("c", ALL_LOGS " --memory 1M");
    assert_state("3");
    copy_shop("late");
    recover_shop("late", ALL_LOGS);
    assert_state("3");
    expect(0, RELOAD_SHOP);
    update_shop("l4", 100);
    assert_refused(FROM_COPY ALL_LOGS " DFSULOG=l4", "(l4) changes another load");
}

Test(dfsurdb0, a_torn_tail_ends_at_the_last_commit)
{
    make_history(false);
    expect(0, "head -c -20 l3 >torn && head -c 300 l3 >stub && head -c -5 l2 >endless");
    assert_contains(recover_data(4, FROM_COPY "DFSULOG=l1 DFSULOG=l2 DFSULOG=stub", "").out,
                    "(stub) has a torn tail");
    expect(0, "cmp SHOP1 2.data");
    recover_shop("c", "DFSULOG=l1 DFSULOG=l2 DFSULOG=torn");
    assert_contains(expect(0, "imscheck SHOP && dfsurgu0 SHOP DFSURGU1=out").out, "STORE");
    struct model *model = shop_model("HIDAM", 20);
    cr_assert_eq(read_unload(model, "out").count, model->rows.count + 65);
    expect(0, "echo 'S  SHOP SHOP1' >s && cat l1 endless l3 | dfsurdb0 SYSIN=s " FROM_COPY
              "DFSULOG=- && cmp SHOP1 3.data");
}

Test(dfsurdb0, recon_knows_of_a_last_log_that_is_missing_or_cut)
{
    make_history(true);
    assert_refused(FROM_COPY, "the log l1");
    assert_refused(FROM_COPY "DFSULOG=l1 DFSULOG=l2", "the log l3");
    expect(0, "head -c -20 l3 >torn");
    assert_contains(recover_data(4, FROM_COPY "DFSULOG=l1 DFSULOG=l2 DFSULOG=torn", "").out,
                    "was closed, but now lacks its end");
    recover_to(NULL);
    assert_state("3");
}

Test(dfsurdb0, a_run_without_iefrder_is_logged_beside_recon)
{
    make_history(true);
    update_shop("DUMMY", 500);
    update_shop("first IEFRDER2=second", 600);
    keep_state("5");
    expect(0, "cmp first second && rm first SHOP1 SHOPK");
    const char *script = run_generated("GENJCL.RECOV GROUP(BOTH)");
    assert_contains(script, "/LOG.SHOPUP.D");
    assert_contains(script, "/second'");
    assert_state("5");
}

Test(dfsurdb0, time_stamp_recovery_starts_a_new_history)
{
    start_shop(true);
    copy_shop("c");
    update_shop("l1", 100);
    keep_state("1");
    const char *first = time_now();
    update_shop("l2", 200);
    copy_shop("undone");
    update_shop("l3", 300);
    keep_state("3");
    const char *third = time_now();
    recover_to(first);
    assert_state("1");
    update_shop("l4", 400);
    keep_state("4");
    expect(0, "rm SHOP1 SHOPK");
    recover_to(NULL);
    assert_state("4");
    recover_shop("c", ALL_LOGS " DFSULOG=l4");
    assert_state("4");
    assert_refused("DFSUDUMP=undone.SHOP1 DFSULOG=l3", "has undone");
    assert_refused("--no-dbrc " FROM_COPY ALL_LOGS " DFSULOG=l4", "(l4) starts from update 1");

    recover_to(third); /* which undoes the first recovery */
    assert_state("3");
    update_shop("l5", 500);
    keep_state("5");
    recover_to(NULL);
    assert_state("5");
}

Test(dfsurdb0, a_time_stamp_may_lie_within_a_log_or_before_a_reorganization)
{
    start_shop(true);
    copy_shop("c");
    update_with("l1",
                format("%s%s%s", new_stores(100, 5), checkpoint("MIDDLE"), new_stores(200, 5)));
    dbrc_with(0, "--json j", "LIST.HISTORY DBD(SHOP)");
    const char *commit =
        expect(0, "grep -o '\"alloc\": *\"[^\"]*' j | cut -d'\"' -f4 | tr -d '\\n'").out;
    expect(0, RELOAD_SHOP);
    recover_to(commit);
    struct model *model = shop_model("HIDAM", 20);
    for (int store = 100; store < 105; store++)
        add_text_row(model, STORE, format("%04dSTORE", store));
    assert_holds(model);
    dbrc(0, "CHANGE.DBDS DBD(SHOP) DDN(SHOP1) ICOFF\nCHANGE.DBDS DBD(SHOPX) DDN(SHOPK) ICOFF");
    update_shop("l2", 200);
    keep_state("2");
    recover_to(NULL);
    assert_state("2");
}

Test(dfsurdb0, a_hisam_unload_is_a_base_once_it_is_reloaded)
{
    start_shop(false);
    load_model(shop_model("HISAM", 20));
    dbrc(0, "INIT.RECON\nINIT.DB DBD(SHOP)\nINIT.DBDS DBD(SHOP) DDN(SHOP1) DSN(SHOP1)\nINIT.DBDS "
            "DBD(SHOP) DDN(SHOP2) DSN(SHOP2)");
    expect(0, "echo 'R1 SHOP SHOP1 OUT' | dfsurul0 OUT=unload");
    for (int round = 1; round <= 2; round++) {
        expect(round == 1 ? 0 : 4, "dfsurrl0 DFSUIN01=unload");
        update_shop(format("l%d", round), 100 * round);
        expect(0, "mv SHOP1 one && mv SHOP2 two");
        run_generated("GENJCL.RECOV DBD(SHOP)");
        expect(0, "cmp SHOP1 one && cmp SHOP2 two");
    }
}

static void assert_old_or_recovered(struct outcome outcome, void *unused)
{
    bool is_recorded = contains(dbrc(0, "LIST.HISTORY DBD(SHOP)").out, "RECOV NEEDED=OFF");
    cr_assert(is_recorded || outcome.code != 0);
    expect(0, "cmp SHOP1 %s", is_recorded ? "3.data" : "0.data");
    (void)unused;
}

Test(dfsurdb0, the_result_and_its_record_appear_together)
{
    make_history(true);
    dbrc(0, "CHANGE.DBDS DBD(SHOP) DDN(SHOP1) RECOV");
    expect(0, "cp 0.data SHOP1 && echo 'S  SHOP SHOP1' >s");
    cr_assert_gt(
        sweep_faults("kill", "dfsurdb0 SYSIN=s " FROM_COPY ALL_LOGS, assert_old_or_recovered, NULL),
        10);
}

Test(dfsurdb0, a_job_that_died_with_its_disk_is_recovered_to_its_last_commit)
{
    struct model *model = start_shop(true);
    copy_shop("c");
    kill_holder(hold_shop("log"));
    expect(0, "rm SHOP1 SHOPK");
    recover_to(NULL);
    add_text_row(model, STORE, "9000STORE");
    assert_holds(model);
    assert_tidy();
}

/* A log that RECON has, but that holds no commit, must not be asked for after a later copy. */
static void assert_recoverable(struct outcome outcome, void *has_met_void_log)
{
    expect(0, "imscheck SHOP");
    keep_state("live");
    bool has_log = contains(run_generated("GENJCL.RECOV GROUP(BOTH)"), "DFSULOG");
    assert_state("live");
    if (has_log && peek("SHOP1", HEADER_UPDATE_COUNT, 8) == 0 && !*(bool *)has_met_void_log) {
        *(bool *)has_met_void_log = true;
        copy_shop("later");
        recover_shop("later", "");
    }
    (void)outcome;
}

Test(dfsurdb0, copy_and_log_give_the_live_files_after_any_kill)
{
    start_shop(true);
    copy_shop("c");
    bool has_met_void_log = false;
    write_text("calls",
               format("%s%s%s", new_stores(100, 30), checkpoint("MIDDLE"), new_stores(200, 30)));
    cr_assert_gt(sweep_faults("kill", "dfsddlt0 SHOPUP SYSIN=calls PRINTDD=DUMMY IEFRDER=log",
                              assert_recoverable, &has_met_void_log),
                 40);
    cr_assert(has_met_void_log || test_stride() > 1);
}
