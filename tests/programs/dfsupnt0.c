#include <string.h>

#include "support/dbrc.h"
#include "support/sweep.h"

SANDBOXED(dfsupnt0);

static void write_claims_dbd(const char *operands)
{
    write_text("IMS/CLAIMS.dbd", format(" DBD NAME=CLAIMS,%s\n SEGM NAME=CLAIM,BYTES=20\n FIELD "
                                        "NAME=(KEY,SEQ,U),START=1,BYTES=4\n DBDGEN\n",
                                        operands));
}

static void register_claims(const char *operands)
{
    write_claims_dbd(operands);
    expect(0, "mkdir data");
    dbrc(0, "INIT.RECON\nINIT.DB DBD(CLAIMS) TYPHALDB\n"
            "INIT.PART DBD(CLAIMS) PART(LOW) DSNPREFX(data/c) KEYSTRNG(F)\n"
            "INIT.PART DBD(CLAIMS) PART(MID) DSNPREFX(data/c) KEYSTRNG(P)\n"
            "INIT.PART DBD(CLAIMS) PART(TOP) DSNPREFX(data/c) KEYSTRNG(X'FF')\n");
}

/* One root in LOW, two in MID and three in TOP. */
static void load_claims(void)
{
    static const char *const keys[] = {"A001", "G001", "H001", "S001", "T001", "U001"};
    struct model *model = must_allocate(sizeof *model);
    *model =
        (struct model){.name = "CLAIMS",
                       .access = "HIDAM",
                       .type_count = 1,
                       .types = {{.name = "CLAIM", .length = 20, .key_start = 1, .key_length = 4}}};
    for (size_t i = 0; i < COUNT(keys); i++)
        add_text_row(model, 0, keys[i]);
    write_file("claims.in", encode_unload(model, (struct unload_style){0}));
    register_claims("ACCESS=PHIDAM");
    expect(0, "dfsurgl0 CLAIMS DFSUINPT=claims.in");
}

static void assert_total(int segments)
{
    assert_contains(expect(segments > 0 ? 0 : 4, "dfsurgu0 CLAIMS DFSURGU1=DUMMY").out,
                    format("TOTAL SEGMENTS IN DATABASE=%d\n", segments));
}

static size_t count_flagged(void)
{
    return occurrences(dbrc(0, "LIST.DB TYPPART\n").out, "INIT NEEDED=Y");
}

Test(dfsupnt0, makes_new_partitions_usable)
{
    register_claims("ACCESS=PHDAM,RMNAME=(DFSHDC40,2,10)");
    cr_assert_eq(count_flagged(), 3);
    struct outcome outcome = expect(0, "echo claims | dfsupnt0 --json report");
    assert_contains(outcome.out, "DFS391I PARTITION INITIALIZATION UTILITY\nDFS391I SYSIN CONTROL "
                                 "CARDS\nDFS391I claims\nDFS391I END OF SYSIN CONTROL CARDS\n");
    assert_contains(outcome.out,
                    "partition MID of CLAIMS has been initialized; it held no segments");
    assert_contains((char *)read_file("report").data, "\"partitions_initialized\": 3");
    cr_assert_eq(count_flagged(), 0);
    cr_assert(file_exists("data/c.A00002"));
    expect(0, "imscheck CLAIMS");
    assert_tidy();
}

Test(dfsupnt0, takes_only_flagged_partitions_for_a_master)
{
    load_claims();
    assert_contains(expect(0, "dfsupnt0 --parm ULU,DFSUPNT0,CLAIMS SYSIN=DUMMY DFSOVRDS=DUMMY").out,
                    "no partition of CLAIMS needs");
    assert_total(6);
    dbrc(0, "CHANGE.DB DBD(MID) PINIT\n");
    assert_contains(expect(4, "dfsupnt0 CLAIMS").out,
                    "MID of CLAIMS has been initialized, discarding 2 segments");
    assert_total(4);
}

Test(dfsupnt0, discards_what_a_named_partition_holds)
{
    load_claims();
    assert_contains(expect(0, "dfsupnt0 TOP --dry-run").out,
                    "would be initialized, discarding 3 segments");
    assert_total(6);
    struct outcome outcome =
        expect(4, "printf 'TOP * the last\\nCLAIMS\\n* again\\nTOP\\n' | dfsupnt0 --json report");
    assert_contains(outcome.out, "PARTITIONS INITIALIZED=1\nSEGMENTS DISCARDED=3\n");
    assert_contains(
        (char *)read_file("report").data,
        "\"partition\": \"TOP\", \"id\": 3, \"initialized\": true, \"old_segments\": 3");
    assert_total(3);
    assert_contains(expect(4, "echo rubble >data/c.A00001; dfsupnt0 LOW").out, "cannot be counted");
    assert_total(2);
}

Test(dfsupnt0, initall_empties_all_that_are_enabled)
{
    load_claims();
    dbrc(0, "CHANGE.PART DBD(CLAIMS) PART(LOW) DISABLE\n");
    struct outcome outcome =
        expect(4, "cp data/c.A00001 low; echo INITALL | dfsupnt0 CLAIMS DFS0VRDS=-");
    assert_contains(outcome.out, "LOW of CLAIMS is disabled");
    assert_contains(outcome.out, "SEGMENTS DISCARDED=5\n");
    assert_contains(expect(8, "dfsupnt0 LOW").err, "disabled");
    expect(0, "cmp low data/c.A00001");
    assert_total(0);
}

Test(dfsupnt0, refuses_bad_input_before_it_changes_anything)
{
    static const struct {
        int code;
        const char *command;
        const char *message;
    } cases[] = {
        {12, "printf 'LOW\\nCLAIMZ\\n' | dfsupnt0", "did you mean CLAIMS?"},
        {12, "echo LOW MID | dfsupnt0", "column 5: 'MID' follows the name LOW"},
        {12, "echo DBD=CLAIMS | dfsupnt0", "one bare name"},
        {12, "dfsupnt0 </dev/null", "holds no statement"},
        {12, "dfsupnt0 --parm ULU,DFSUPNT0,LOW", "LOW is a partition"},
        {8, "echo INITAL | dfsupnt0 LOW DFSOVRDS=-", "REASON=19"},
        {8, "printf 'INITALL\\nNO\\n' | dfsupnt0 CLAIMS DFSOVRDS=-", "DFS1987I"},
        {8, "printf 'LOW\\nTOP\\n' | dfsupnt0", "READ ONLY"},
        {16, "dfsupnt0 LOW --no-dbrc", "DBRC is needed"},
    };
    load_claims();
    dbrc(0, "CHANGE.DB DBD(TOP) READON\n");
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(expect(cases[i].code, "%s", cases[i].command).err, cases[i].message);
    assert_total(6);
    assert_tidy();
}

Test(dfsupnt0, keeps_the_code_page_of_the_haldb)
{
    register_claims("ACCESS=PHIDAM");
    expect(0,
           "dfsupnt0 MID --codepage ISO-8859-1 && dfsupnt0 CLAIMS && grep -q 8859 data/c.A00003");
}

static void check_old_or_new(struct outcome outcome, void *context)
{
    (void)context;
    const char *report = expect(0, "dfsupnt0 CLAIMS --dry-run").out;
    if (outcome.code != 0 && contains(report, "would be"))
        assert_contains(report, "discarding 2 segments");
    else
        assert_total(4);
}

Test(dfsupnt0, empties_a_partition_and_clears_its_flag_together)
{
    load_claims();
    dbrc(0, "CHANGE.DB DBD(MID) PINIT\n");
    cr_assert_gt(sweep_faults("kill", "dfsupnt0 CLAIMS", check_old_or_new, NULL), 10);
}

Test(dfsupnt0, runs_beside_other_jobs)
{
    register_claims("ACCESS=PHIDAM");
    struct outcome outcome = expect(0, "echo CLAIMS CLAIMS CLAIMS CLAIMS | xargs -n1 -P4 dfsupnt0");
    cr_assert_eq(occurrences(outcome.out, "has been initialized"), 3, "%s", outcome.out);
    outcome = expect(0, "echo LOW MID TOP | xargs -n1 -P3 dfsupnt0");
    cr_assert_eq(occurrences(outcome.out, "has been initialized"), 3, "%s", outcome.out);
    expect(0, "imscheck CLAIMS");
}

Test(dfsupnt0, initializes_more_data_sets_than_it_has_descriptors)
{
    struct bytes deck = {0};
    write_claims_dbd("ACCESS=PHIDAM");
    append_text(&deck, "INIT.RECON\nINIT.DB DBD(CLAIMS) TYPHALDB\n");
    for (int i = 1; i <= 100; i++)
        append_text(&deck, "INIT.PART DBD(CLAIMS) PART(P%d) DSNPREFX(c) KEYSTRNG(X'%04X')\n", i, i);
    dbrc(0, (char *)deck.data);
    assert_contains(expect(0, "ulimit -n 256; dfsupnt0 CLAIMS --memory 16M").out,
                    "PARTITIONS INITIALIZED=100\n");
    cr_assert_eq(count_flagged(), 0);
    expect(0, "imscheck P100");
}

Test(dfsupnt0, is_also_done_by_prereorganization)
{
    load_claims();
    dbrc(0, "CHANGE.DB DBD(LOW) PINIT\n");
    expect(8, "echo DBIL=CLAIMS | dfsurpr0 DFSURCDS=absent/cds");
    cr_assert_eq(count_flagged(), 1);
    assert_contains(expect(4, "echo DBIL=CLAIMS | dfsurpr0 DFSURCDS=cds").out,
                    "LOW of CLAIMS has been initialized, discarding 1 segment in");
    assert_total(5);
}
