/* imsreorg moves a HALDB's records after a change of its partitions, and rebuilds its indexes. */
#include <string.h>

#include "support/sites.h"

SANDBOXED(partition_moves);

#define PART "DBD(SHOP) PART"
#define ALL_STORES "1000 3000 5000 8000 "

static void start_stocked(void)
{
    start_site(SITE_HALDB);
    add_store(1000);
    add_store(3000);
    add_store(5000);
    add_store(8000);
}

static void assert_in_service(const char *stores)
{
    expect(0, "imscheck SHOP");
    assert_lacks(dbrc(0, "LIST.DB DBD(SHOP)\n").out, "INIT NEEDED=YES");
    cr_assert_eq(count_kept(), 0);
    assert_stores(stores);
}

Test(partition_moves, every_change_of_partitions_loses_nothing)
{
    static const char *const changes[] = {
        "INIT.PART " PART "(P3) DSNPREFX(DB) KEYSTRNG(6999)\n",
        "CHANGE.PART " PART "(P1) KEYSTRNG(1999)\n",
        "CHANGE.PART " PART "(P1) KEYSTRNG(5999)\n",
        "DELETE.PART " PART "(P1)\n",
        "CHANGE.PART " PART "(P2) DSNPREFX(MOVED)\n",
        "CHANGE.PART " PART "(P1) BLOCKSZE(8192)\n",
        "DELETE.PART " PART "(P2)\nINIT.PART " PART "(P2) DSNPREFX(DB) KEYSTRNG(9999)\n",
        "DELETE.PART " PART "(P1)\nINIT.PART " PART "(P4) DSNPREFX(DB) KEYSTRNG(0003)\n"
        "INIT.PART " PART "(P5) DSNPREFX(DB) KEYSTRNG(4999)\n",
    };
    for (size_t i = 0; i < COUNT(changes); i++) {
        start_stocked();
        write_text("deck", changes[i]);
        cr_assert_leq(run("dspurx00 SYSIN=deck").code, 4);
        expect(
            0,
            "cksum DB.* RECON1 >sums && imsreorg SHOP --dry-run && cksum DB.* RECON1 | cmp - sums");
        expect(0, "mkdir ic && imsreorg SHOP --if-needed ICOUT=ic");
        assert_in_service(ALL_STORES);
        expect(0, "imsreorg SHOP");
        add_store(9000);
        assert_in_service(ALL_STORES "9000 ");
    }
}

Test(partition_moves, hashed_partitions_and_their_dependents_move_too)
{
    const struct model *model = load_partitions("PHDAM", 30, 3);
    dbrc(0, "CHANGE.PART " PART "(P1) KEYSTRNG(0004)\nINIT.PART " PART
            "(P4) DSNPREFX(DB) KEYSTRNG(0025)\n");
    expect(0, "imsreorg SHOP");
    assert_holds(model);
    assert_contains(expect(0, "dfsurgu0 P4 DFSURGU1=u").out, "STORE 1 5 ");
}

Test(partition_moves, a_record_without_a_partition_stops_the_move)
{
    start_stocked();
    dbrc(0, "CHANGE.PART " PART "(P2) KEYSTRNG(6999)\n");
    expect(0, "cksum DB.* >sums");
    assert_contains(expect(16, "imsreorg SHOP").err, "8000");
    expect(0, "cksum DB.* | cmp - sums");
    dbrc(0, "INIT.PART " PART "(P3) DSNPREFX(DB) KEYSTRNG(9999)\n");
    expect(0, "imsreorg SHOP");
    assert_in_service(ALL_STORES);
}

Test(partition_moves, missing_files_are_not_taken_for_an_empty_partition)
{
    start_stocked();
    dbrc(0, "CHANGE.PART " PART "(P1) KEYSTRNG(1999)\n");
    expect(16, "mkdir away; mv DB.?00002 away; imsreorg SHOP");
    expect(0, "mv away/* . && imsreorg SHOP");
    assert_in_service(ALL_STORES);
}

Test(partition_moves, initializing_instead_is_undone_and_then_moved)
{
    start_stocked();
    dbrc(0, "INIT.PART " PART "(P3) DSNPREFX(DB) KEYSTRNG(6999)\n");
    const struct outcome outcome = expect(4, "dfsupnt0 SHOP");
    assert_contains(outcome.out, "imsreorg SHOP");
    expect(0, "%s && imsreorg SHOP", undo_command(outcome));
    assert_in_service(ALL_STORES);
}

Test(partition_moves, a_load_that_leaves_out_a_deleted_partition_says_so)
{
    static const char *const loads[] = {"dfsupnt0 SHOP", "dfsurgl0 SHOP DFSUINPT=all",
                                        "dfsurgl0 SHOP DFSUINPT=second"};
    for (size_t i = 0; i < COUNT(loads); i++) {
        start_stocked();
        expect(0, "dfsurgu0 SHOP DFSURGU1=all && dfsurgu0 P2 DFSURGU1=second");
        add_store(2000);
        dbrc(0, "DELETE.PART " PART "(P1)\n");
        const struct outcome outcome = expect(4, "%s", loads[i]);
        assert_contains(outcome.out, "/DB.A00001\n");
        if (undo_command(outcome) != NULL)
            cr_assert_leq(run("%s", undo_command(outcome)).code, 4);
        if (i == 0) /* which has left its own records to the unload */
            expect(0, "dfsurgl0 P2 DFSUINPT=second");
        dbrc(0, "CHANGE.DB DBD(P2) PINIT\n");
        expect(0, "rm -f *.kept-*; imsreorg SHOP");
        assert_in_service("1000 2000 3000 5000 8000 ");
    }
}

Test(partition_moves, a_merge_by_ibms_steps_gives_0_and_leaves_nothing_to_move)
{
    static const char *const betweens[] = {"true", "dfsupnt0 SHOP"};
    for (size_t i = 0; i < COUNT(betweens); i++) {
        start_stocked();
        expect(0, "dfsurgu0 SHOP DFSURGU1=all");
        dbrc(0, "DELETE.PART " PART "(P1)\n");
        expect(0, "%s && dfsurgl0 SHOP DFSUINPT=all && dfsurgl0 SHOP DFSUINPT=all", betweens[i]);
        dbrc(0, "CHANGE.DB DBD(SHOP) PINIT\n");
        expect(0, "imsreorg SHOP");
        assert_in_service(ALL_STORES);
    }
}

Test(partition_moves, after_an_initialization_the_next_step_answers_for_a_deleted_partition)
{
    static const char *const steps[] = {"dfsurgl0 SHOP DFSUINPT=second", "imsreorg SHOP"};
    for (size_t i = 0; i < COUNT(steps); i++) {
        start_stocked();
        expect(0, "dfsurgu0 P1 DFSURGU1=first && dfsurgu0 P2 DFSURGU1=second");
        dbrc(0, "DELETE.PART " PART "(P1)\n");
        expect(0, "dfsupnt0 SHOP");
        assert_contains(expect(4, "%s", steps[i]).out, "/DB.A00001\n");
    }
}

Test(partition_moves, a_partition_that_is_disabled_merged_and_deleted_is_not_missed)
{
    start_stocked();
    expect(0, "dfsurgu0 SHOP DFSURGU1=all");
    dbrc(0, "CHANGE.PART " PART "(P1) DISABLE\n");
    expect(0, "dfsurgl0 SHOP DFSUINPT=all");
    dbrc(0, "DELETE.PART " PART "(P1)\n");
    expect(0, "imsreorg SHOP");
    assert_in_service(ALL_STORES);
}

Test(partition_moves, a_stale_reload_under_new_key_ranges_can_be_undone)
{
    static const struct {
        const char *change;
        const char *preparation;
    } cases[] = {{"CHANGE.PART " PART "(P1) KEYSTRNG(1999)\n", "true"},
                 {"CHANGE.PART " PART "(P1) KEYSTRNG(5999)\n", "true"},
                 {"INIT.PART " PART "(P3) DSNPREFX(DB) KEYSTRNG(6999)\n", "dfsupnt0 P3 --force"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        start_stocked();
        expect(0, "dfsurgu0 SHOP DFSURGU1=u");
        add_store(9000);
        dbrc(0, cases[i].change);
        expect(0, "%s --force", undo_command(expect(4, "dfsurgl0 SHOP DFSUINPT=u")));
        expect(0, "%s && imsreorg SHOP", cases[i].preparation);
        assert_in_service(ALL_STORES "9000 ");
    }
}

Test(partition_moves, a_move_needs_the_latest_files_of_a_deleted_partition)
{
    start_stocked();
    expect(0, "mkdir old new; cp DB.?00001 old");
    add_store(2000);
    dbrc(0, "DELETE.PART " PART "(P1)\n");
    assert_contains(expect(16, "mv DB.?00001 new; imsreorg SHOP").err, "DB.A00001 is missing");
    assert_contains(expect(16, "cp old/* .; imsreorg SHOP").err, "older than RECON says");
    expect(0, "cp new/* . && imsreorg SHOP");
    assert_in_service("1000 2000 3000 5000 8000 ");

    start_stocked();
    dbrc(0, "DELETE.PART " PART "(P1)\n");
    expect(0, "rm DB.?00001 && imsreorg SHOP --force && imsreorg SHOP");
    assert_in_service("5000 8000 ");
}

Test(partition_moves, records_that_no_partition_awaits_are_named_once_and_can_be_recalled)
{
    static const struct {
        const char *loss;
        const char *remedy;
    } cases[] = {
        {"DELETE.PART " PART "(P1)\nCHANGE.DB DBD(P2) NOPINIT\n", "CHANGE.DB DBD(P2) PINIT\n"},
        {"DELETE.PART " PART "(P2)\n",
         "CHANGE.PART " PART "(P1) KEYSTRNG(9999)\nCHANGE.DB DBD(P1) PINIT\n"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        start_stocked();
        dbrc(0, cases[i].loss);
        assert_contains(expect(4, "imsreorg SHOP").out, "this step leaves out");
        expect(0, "imsreorg SHOP");
        dbrc(0, cases[i].remedy);
        expect(0, "imsreorg SHOP");
        assert_in_service(ALL_STORES);
    }
}

Test(partition_moves, a_partition_may_go_to_a_new_prefix_and_back)
{
    start_stocked();
    dbrc(0, "CHANGE.PART " PART "(P2) DSNPREFX(NEW)\n");
    assert_contains(expect(4, "dfsupnt0 SHOP").out, "/DB.A00002\n");
    dbrc(0, "CHANGE.DB DBD(P2) PINIT\n");
    expect(0, "imsreorg SHOP");
    add_store(9000);
    dbrc(0, "CHANGE.PART " PART "(P2) DSNPREFX(DB)\n");
    expect(0, "imsreorg SHOP");
    assert_in_service(ALL_STORES "9000 ");
}

Test(partition_moves, a_recovery_to_before_a_move_keeps_the_records_that_came_in)
{
    start_stocked();
    run_generated("GENJCL.IC DBD(SHOP)\n");
    const char *then = time_now();
    dbrc(0, "CHANGE.PART " PART "(P1) KEYSTRNG(1999)\n");
    expect(0, "imsreorg SHOP && cp DB.A00002 moved");
    dbrc_with(0, "JCLOUT=job", format("GENJCL.RECOV DBD(P2) RCVTIME('%s')\n", then));
    expect(4, "./job");
    expect(0, "cmp moved DB.A00002.kept-*");
}

Test(partition_moves, records_that_were_dropped_with_their_partition_stay_away)
{
    start_stocked();
    expect(0, "dfsurgu0 P2 DFSURGU1=u");
    dbrc(0, "DELETE.PART " PART "(P1)\n");
    expect(0, "dfsurgl0 SHOP DFSUINPT=u --force");
    dbrc(0, "INIT.PART " PART "(P3) DSNPREFX(DB) KEYSTRNG(6999)\n");
    expect(0, "imsreorg SHOP");
    assert_in_service("5000 8000 ");
}

Test(partition_moves, ibms_steps_give_0_and_may_be_rerun)
{
    start_stocked();
    expect(0, "dfsurgu0 SHOP DFSURGU1=u");
    dbrc(0, "INIT.PART " PART "(P3) DSNPREFX(DB) KEYSTRNG(6999)\nCHANGE.PART " PART
            "(P1) KEYSTRNG(1999)\n");
    expect(0, "dfsupnt0 SHOP && dfsurgl0 SHOP DFSUINPT=u && dfsurgl0 SHOP DFSUINPT=u");
    expect(0, "echo ILDSINGLE=P1 | dfsurgl0 SHOP DFSUINPT=u SYSIN=-");
    assert_in_service(ALL_STORES);
    add_store(6000);
    assert_kept_and_undo("dfsurgl0 SHOP DFSUINPT=u");
}

Test(partition_moves, an_unload_despite_pinit_has_the_records_of_a_split_partition)
{
    start_stocked();
    dbrc(0, "INIT.PART " PART "(P3) DSNPREFX(DB) KEYSTRNG(6999)\n");
    cr_assert_leq(run("dfsurgu0 SHOP DFSURGU1=u --despite-pinit").code, 4);
    expect(0, "dfsurgl0 SHOP DFSUINPT=u");
    assert_in_service(ALL_STORES);
}

/* examples/claims, whose index BYNAME has an entry for each claim. */
static void start_claims(void)
{
    expect(0, "find . -mindepth 1 -delete; sh $TEST_SOURCE/examples/claims/job.sh .");
    dbrc(0, "CHANGE.DB DBD(CLAIMS) NOICREQ\nCHANGE.DB DBD(BYNAME) NOICREQ\n");
    write_text("IMS/UP.psb", " PCB TYPE=DB,DBDNAME=CLAIMS,PROCOPT=A,KEYLEN=6\n"
                             " SENSEG NAME=CLAIM,PARENT=0\n PSBGEN LANG=COBOL,PSBNAME=UP\n");
    write_text("IMS/NAMED.psb", " PCB TYPE=DB,DBDNAME=CLAIMS,PROCOPT=G,KEYLEN=22,PROCSEQ=BYNAME\n"
                                " SENSEG NAME=CLAIM,PARENT=0\n PSBGEN LANG=COBOL,PSBNAME=NAMED\n");
}

static struct outcome add_claim(int number)
{
    return run(
        "printf 'L        ISRT  CLAIM\\nL        DATA  %04dNEW %04d\\nE      OK\\n' | dfsddlt0 UP",
        number, number);
}

static struct outcome find_claim(int number)
{
    return run("printf 'L        GU    CLAIM    (XHOLDER   = NEW %04d            )\\nE      OK\\n' "
               "| dfsddlt0 NAMED",
               number);
}

Test(partition_moves, an_index_that_either_side_has_left_is_refused_until_it_is_rebuilt)
{
    static const char *const setbacks[] = {
        "dfsupnt0 NAMES1",
        "dfsurgl0 BYNAME DFSUINPT=index",
        "dfsurgl0 BYNAME DFSUINPT=byname.unload",
        "dfsurgl0 CLAIM1 DFSUINPT=claim1 --force",
        "dfsupnt0 CLAIM1 --force",
        "echo \"GENJCL.RECOV DBD(BYNAME) RCVTIME('$(cat then)')\" | dspurx00 JCLOUT=job && ./job",
    };
    for (size_t i = 0; i < COUNT(setbacks); i++) {
        start_claims();
        expect(0, "dfsurgu0 BYNAME DFSURGU1=index && dfsurgu0 CLAIM1 DFSURGU1=claim1");
        write_text("then", time_now());
        cr_assert_eq(add_claim(1).code + add_claim(9001).code, 0);
        cr_assert_leq(run("%s", setbacks[i]).code, 4, "%s", setbacks[i]);
        const struct outcome refusal = find_claim(9001);
        cr_assert_geq(refusal.code, 8, "after %s:\n%s", setbacks[i], refusal.out);
        assert_contains(refusal.err, "imsreorg BYNAME");
        cr_assert_geq(add_claim(2).code, 8);
        expect(0, "imsreorg BYNAME");
        cr_assert_eq(find_claim(9001).code + add_claim(2).code + find_claim(2).code, 0);
        expect(0, "imscheck CLAIMS");
    }
}

Test(partition_moves, an_index_from_while_records_were_away_is_refused_when_they_are_back)
{
    static const struct {
        const char *leave;
        const char *come_back;
    } cases[] = {{"CHANGE.PART DBD(CLAIMS) PART(CLAIM2) DISABLE\n",
                  "CHANGE.PART DBD(CLAIMS) PART(CLAIM2) ENABLE\n"},
                 {"DELETE.PART DBD(CLAIMS) PART(CLAIM2)\n",
                  "CHANGE.PART DBD(CLAIMS) PART(CLAIM1) KEYSTRNG(9999)\n"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        start_claims();
        cr_assert_eq(add_claim(9001).code, 0);
        dbrc(0, cases[i].leave);
        expect(0, "imsreorg BYNAME");
        dbrc(0, cases[i].come_back);
        expect(0, "imsreorg CLAIMS");
        assert_contains(find_claim(9001).err, "imsreorg BYNAME");
        expect(0, "imsreorg BYNAME --if-needed");
        cr_assert_eq(find_claim(9001).code, 0);
    }
}

Test(partition_moves, an_index_with_entries_in_the_wrong_partition_is_refused)
{
    start_claims();
    cr_assert_eq(add_claim(1).code, 0);
    dbrc(0, "INIT.PART DBD(BYNAME) PART(NAMES0) DSNPREFX(byname) KEYSTRNG(Z)\n");
    expect(0, "imsreorg BYNAME");
    dbrc(0, "CHANGE.PART DBD(BYNAME) PART(NAMES0) KEYSTRNG(I)\nCHANGE.DB DBD(BYNAME) NOPINIT\n");
    assert_contains(find_claim(1).err, "imsreorg BYNAME");
    expect(0, "imsreorg BYNAME --if-needed");
    cr_assert_eq(find_claim(1).code, 0);
}

Test(partition_moves, an_index_is_rebuilt_whatever_has_become_of_it)
{
    static const char *const mishaps[] = {
        "rm byname.A00001", "echo rubble >byname.A00001",
        "echo 'INIT.PART DBD(BYNAME) PART(NAMES0) DSNPREFX(byname) KEYSTRNG(HOLDER5)' | dspurx00"};
    for (size_t i = 0; i < COUNT(mishaps); i++) {
        start_claims();
        cr_assert_eq(add_claim(1).code, 0);
        expect(0, "%s && imsreorg BYNAME && imscheck CLAIMS", mishaps[i]);
        cr_assert_eq(find_claim(1).code, 0);
    }
}

Test(partition_moves, the_user_data_of_an_index_is_never_dropped_in_silence)
{
    start_claims();
    expect(0, "sed -i 's/PARENT=0,BYTES=20/PARENT=0,BYTES=28/' IMS/BYNAME.dbd && rm byname.A* && "
              "dfsupnt0 NAMES1 --force && imsreorg BYNAME");
    cr_assert_eq(add_claim(1).code, 0);
    expect(0, "dfsurgu0 BYNAME DFSURGU1=u");
    const struct bytes unload = read_file("u");
    uint8_t key[20];
    to_ebcdic(key, "NEW 0001", sizeof key);
    uint8_t *entry = memmem(unload.data, unload.length, key, sizeof key);
    cr_assert_not_null(entry);
    memset(entry + sizeof key, 'U', 8);
    write_file("u", unload);
    expect(0, "dfsurgl0 BYNAME DFSUINPT=u && imsreorg BYNAME && grep -q UUUUUUUU byname.A00001");
    expect(0, "dfsupnt0 CLAIM2 --force && cp byname.A00001 index");
    assert_contains(expect(4, "imsreorg BYNAME").out, "without any user data");
    expect(0, "cmp index byname.A00001.kept-* && imscheck CLAIMS");
}

Test(partition_moves, moved_records_are_still_found_by_their_index)
{
    start_claims();
    cr_assert_eq(add_claim(6001).code, 0);
    dbrc(0, "INIT.PART DBD(CLAIMS) PART(CLAIM3) DSNPREFX(claims) KEYSTRNG(7499)\n");
    expect(
        0,
        "cp byname.A00001 index && imsreorg CLAIMS && cmp byname.A00001 index && imscheck CLAIMS");
    cr_assert_eq(find_claim(6001).code, 0);
}

Test(partition_moves, a_job_on_one_partition_needs_no_other)
{
    start_claims();
    expect(0, "mkdir away; mv claims.?00002 away");
    expect(0, "dfsurgu0 CLAIM1 DFSURGU1=u && dfsupnt0 CLAIM1 && dfsurgl0 CLAIM1 DFSUINPT=u && "
              "imsreorg CLAIM1");
    cr_assert_eq(add_claim(1).code + find_claim(1).code, 0);
}
