#include <string.h>

#include "support/dbrc.h"
#include "support/sweep.h"
#include "support/tamper.h"
#include "support/tills.h"

SANDBOXED(dbfumin0);

#define STOCK_AREA(n) " AREA DD1=STOCK" #n ",SIZE=4096,UOW=(10,2),ROOT=(15,5)\n"
#define JOURNAL " SEGM NAME=TXNLOG,PARENT=ROOT,BYTES=(62,21),TYPE=SEQ\n"
#define AREA "DBD(TILLS) AREA(TILL1) "

static void define(const char *name, const char *areas, const char *dependents)
{
    write_text(
        format("IMS/%s.dbd", name),
        format(
            " DBD NAME=%s,ACCESS=DEDB,RMNAME=DBFHDC44\n%s SEGM NAME=ROOT,PARENT=0,BYTES=(34,10)\n "
            "FIELD NAME=(KEY,SEQ,U),START=3,BYTES=8\n%s DBDGEN\n FINISH\n END\n",
            name, areas, dependents));
}

static void define_stock(void)
{
    define("STOCK", STOCK_AREA(1) STOCK_AREA(2) STOCK_AREA(3), JOURNAL);
}

static struct outcome initialize(int code, const char *arguments, const char *control)
{
    write_text("control", control);
    return expect(code, "dbfumin0 %s <control", arguments);
}

static uint64_t size_of(const char *path)
{
    return read_file(path).length;
}

Test(dbfumin0, has_the_geometry_of_ibms_sample_databases)
{
    static const struct {
        const char *name;
        const char *area;
        int anchors, dependent, independent, first, spare, before, bytes;
    } cases[] = {
        {"STOCK", STOCK_AREA(1), 80, 20, 50, 102, 152, 162, 663552},
        {"INDEX", " AREA DD1=INDEX1,SIZE=1024,UOW=(2,1),ROOT=(24,4)\n", 20, 20, 8, 42, 50, 52,
         53248},
        {"CURR", " AREA DD1=CURR1,SIZE=1024,UOW=(2,1),ROOT=(5,2)\n", 3, 3, 4, 8, 12, 14, 14336}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        define(cases[i].name, cases[i].area, "");
        const char *report = initialize(0, cases[i].name, "ALL\n").out;
        assert_contains(report, format("ROOT ANCHOR POINTS %d\n", cases[i].anchors));
        assert_contains(report, format("DEPENDENT OVERFLOW CIS %d\n", cases[i].dependent));
        assert_contains(
            report, format("INDEPENDENT OVERFLOW %d %d X", cases[i].first, cases[i].independent));
        assert_contains(report, format("REORGANIZATION UOW %d ", cases[i].spare));
        assert_contains(report, format("CIS BEFORE THE SDEP PART %d\n", cases[i].before));
        cr_assert_eq(size_of(format("%s1", cases[i].name)), (uint64_t)cases[i].bytes);
        expect(0, "imscheck %s", cases[i].name);
    }
}

Test(dbfumin0, formats_the_public_sample)
{
    need_samples();
    assert_contains(initialize(0, "IMS=$SAMPLES/dbd/dbdgen02", "ALL\nDBD=DEDBJN21\n").out,
                    "7 of 7 areas formatted, with 175 root anchor points");
    expect(0, "imscheck DEDBJN21 IMS=$SAMPLES/dbd/dbdgen02");
}

Test(dbfumin0, takes_the_size_from_the_option_the_file_or_the_default)
{
    define_stock();
    expect(0, "truncate -s 1000000 STOCK2; : >STOCK3");
    const char *json = initialize(0, "STOCK --json - 2>/dev/null", "ALL\n").out;
    assert_contains(json, "\"root_anchor_points\": 240");
    assert_contains(json, "\"size_from\": \"file\"");
    cr_assert_eq(size_of("STOCK1"), 663552 + (16 << 20));
    cr_assert_eq(size_of("STOCK2"), 999424);
    cr_assert_eq(size_of("STOCK3"), 663552 + (16 << 20));
    assert_contains(initialize(0, "STOCK --size 700K", "AREA STOCK2\n").out,
                    "SEQUENTIAL DEPENDENT 162 13 X'000A2000' 53248");
    cr_assert_eq(size_of("STOCK2"), 716800);
    expect(0, "imscheck STOCK");
    assert_contains(initialize(12, "STOCK --size 663552", "ALL\n").err, "from 667648 to 4G");
    initialize(12, "STOCK --size 5G", "ALL\n");
    initialize(16, "STOCK --size big", "ALL\n");
    expect(0, "rm STOCK1 STOCK3; truncate -s 8K STOCK3");
    assert_contains(initialize(12, "STOCK", "ALL\n").err, "the size of STOCK3");
    cr_assert(!file_exists("STOCK1"));
    assert_tidy();
}

Test(dbfumin0, formats_only_the_areas_that_are_named)
{
    define_stock();
    const char *report =
        initialize(0, "'ACBLIB=no/such(stock)' STOCK3=third --size 1M",
                   "* TWO OF THREE\n  area = stock3   THE LAST\nACTIVE\nAREA STOCK1\nAREA=STOCK1\n")
            .out;
    assert_contains(report, "2 of 3 areas");
    assert_contains(report, "named again");
    cr_assert(file_exists("STOCK1") && !file_exists("STOCK2") && file_exists("third"));
    report = initialize(0, "'ACBLIB=x(OTHER)' --size 1M",
                        "ALL OF THEM\nAREA=NONE\nSHADOW\nNONSENSE\nDBD=STOCK\n")
                 .out;
    cr_assert_eq(occurrences(report, "only DBD counts after ALL"), 3);
    assert_contains(initialize(0, "STOCK", "AREA=STOCK1\nSHADOW\n").out, "SHADOW is ignored");
    expect(0, "imscheck STOCK");
}

Test(dbfumin0, is_not_held_back_by_a_low_limit_on_open_files)
{
    define_stock();
    initialize(0, "STOCK --size 700K --codepage IBM037", "ALL\n");
    assert_contains(expect(0, "exec <control; ulimit -Sn 6; exec dbfumin0 STOCK").out,
                    "in code page IBM037");
    assert_contains(initialize(0, "STOCK --codepage IBM1047", "ALL\n").out, "and now has IBM1047");
}

Test(dbfumin0, refuses_bad_input_with_ibms_codes_and_creates_nothing)
{
    static const struct {
        int code;
        const char *arguments;
        const char *control;
        const char *message;
    } cases[] = {
        {4, "STOCK", "", "holds no command"},
        {4, "STOCK", "ACTIVE\n", "names no area"},
        {4, "STOCK", " ALL\n", "column 1 of the first line"},
        {4, "STOCK", "AREA=STOCK1\nALL\n", "line 2"},
        {4, "STOCK", "AREA=STOCK1\nAREA=STOKC2\n", "nearest there is STOCK2"},
        {4, "STOCK", "AREA=STOCK1,STOCK2\n", "single value"},
        {4, "STOCK", "AERA=STOCK1\n", "no command 'AERA'"},
        {4, "STOCK", "ACTIVE AREA=STOCK1\n", "alone on its line"},
        {4, "STOCK", "ACTIVE\nSHADOW\nAREA=STOCK1\n", "contradict"},
        {4, "STOCK", "ALL\nDBD=OTHER\n", "command line names STOCK"},
        {4, "STOCK 'ACBLIB=IMS(OTHER)'", "ALL\n", "names OTHER"},
        {4, "STOCK SYSIN=control", "ALL\n", "statements from CONTROL"},
        {4, "", "ALL\n", "nothing names the DEDB"},
        {4, "ACBLIB=IMS", "ALL\n", "names no member"},
        {8, "STOCKS", "ALL\n", "no source defines"},
        {8, "FLAT", "ALL\n", "only on a DEDB"},
        {8, "STOCK --parm DBRC=Y", "ALL\n", "RECON"},
        {12, "STOCK STOCK2=DUMMY", "ALL\n", "must be a file"},
        {12, "STOCK STOCK2=no/such", "ALL\n", "STOCK2 (no/such)"},
        {12, "STOCK STOCK2=STOCK1", "ALL\n", "same file"},
        {12, "STOCK STOCK2=notes", "ALL\n", "no area at all"},
        {20, "STOCK SYSPRINT=no/such", "ALL\n", "SYSPRINT"},
    };
    define_stock();
    write_text("notes", "precious\n");
    write_text("IMS/FLAT.dbd",
               " DBD NAME=FLAT,ACCESS=HDAM,RMNAME=(DFSHDC40,1,1)\n DATASET DD1=FLAT1\n SEGM "
               "NAME=ROOT,PARENT=0,BYTES=4\n FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4\n DBDGEN\n");
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct outcome outcome = initialize(cases[i].code, cases[i].arguments, cases[i].control);
        assert_contains(outcome.err, cases[i].message);
        cr_assert(!file_exists("STOCK1"), "after %s", cases[i].message);
    }
    assert_tidy();
    assert_contains(initialize(20, "STOCK --size 1M >/dev/full", "ALL\n").err, "ended with RC=0");
}

Test(dbfumin0, discards_data_only_when_forced)
{
    tills_define();
    tills_format();
    tills_format();
    tills_fill();
    assert_contains(initialize(12, "TILLS", "ALL\n").err, "holds data");
    define_stock();
    assert_contains(initialize(12, "STOCK --force STOCK1=TILL1", "AREA STOCK1\n").err,
                    "is area TILL1 of TILLS");
    tills_verify();
    flip_bit("TILL1", 100);
    assert_contains(initialize(12, "TILLS", "ALL\n").err, "damaged area");
    flip_bit("TILL1", 100);
    assert_contains(initialize(0, "TILLS --force", "ALL\n").out, "is discarded");
    cr_assert_eq(size_of("TILL1"), (uint64_t)TILL_CIS * TILL_CI);
    tills_fill(); /* the same keys again */
}

Test(dbfumin0, follows_and_updates_recon)
{
    tills_define();
    tills_register(2);
    expect(0, "cp RECON1 was; echo ALL | dbfumin0 TILLS --parm DBRC=N TILL1=b --size 50K; cmp "
              "RECON1 was");
    assert_contains(initialize(8, "TILLS", "AREA=TILL1\nSHADOW\n").err, "shadow data sets");
    assert_contains(initialize(12, "TILLS TILLA=elsewhere", "ALL\n").err, "RECON has");
    initialize(0, "--parm DBRC=N", "ALL\nDBD=TILLS\n");
    expect(0, "cmp a b");
    cr_assert_eq(size_of("a"), 51200);
    assert_contains(dbrc(0, "LIST.DBDS " AREA "\n").out, "ADS AVAIL #=2");
    assert_contains(initialize(8, "TILLS", "ALL\n").err, "is in service");
    tills_fill();
    expect(0, "echo 'D1 TILLS TILL1 OUT' | dfsudmp0 OUT=copy");
    dbrc(0, "CHANGE.DBDS " AREA "RECOV\nCHANGE.ADS " AREA "ADDN(TILLA) UNAVAIL\n");
    assert_contains(initialize(8, "TILLS", "ALL\n").err, "TILLB of area TILL1 is available");
    dbrc(0, "CHANGE.ADS " AREA "ADDN(TILLB) UNAVAIL\n");
    assert_contains(initialize(4, "TILLS", "ALL\n").out, "since RECON had RECOV NEEDED");
    tills_fill();
    expect(8, "echo 'S  TILLS TILL1' | dfsurdb0 DFSUDUMP=copy");
    dbrc(0, "CHANGE.DB DBD(TILLS) READON\n");
    assert_contains(initialize(8, "TILLS --force", "ALL\n").err, "READ ONLY");
    dbrc(0, "CHANGE.DB DBD(TILLS) READOFF\n");
    tills_verify();
}

static void check_all_or_nothing(struct outcome outcome, void *unused)
{
    (void)unused;
    bool is_done = contains(dbrc(0, "LIST.DBDS " AREA "\n").out, "ADS AVAIL #=2");
    cr_assert(is_done || outcome.code != 0);
    if (is_done)
        expect(0, "imscheck TILLS && cmp a b");
    else
        cr_assert(!file_exists("a") && !file_exists("b"));
}

Test(dbfumin0, files_and_recon_change_together)
{
    tills_define();
    tills_register(2);
    write_text("control", "ALL\n");
    const char *command = "dbfumin0 TILLS CONTROL=control --size 50K";
    cr_assert_gt(sweep_faults("kill", command, check_all_or_nothing, NULL), 8);
    assert_contains(run_with_fault("full", 1, command).out, "ended with RC=16");
    cr_assert(!file_exists("a"));
    assert_tidy();
}
