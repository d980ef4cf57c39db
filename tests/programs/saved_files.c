/* Text inputs as editors and transfers leave them, and jobs in odd surroundings. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "support/history.h"
#include "support/tolls.h"

SANDBOXED(saved_files);

#define BERLIN "TZ=CET-1CEST,M3.5.0,M10.5.0/3"

static const char *const FORMS[] = {
    "printf '\\357\\273\\277'; cat",
    "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
    "iconv -f UTF-8 -t UTF-16BE",
    "iconv -f UTF-8 -t IBM1047 | tr '\\045' '\\025'",
    "awk '{printf \"%-80s\", $0}' | iconv -f UTF-8 -t IBM1047",
    "tr '\\n' '\\r'",
    "head -c -1",
    "echo; sed G",
    "sed 's/$/  \\t/'",
    "tr A-Z a-z",
};

/* Each command reads the file "in", and prints what came of it. */
static const struct {
    const char *text;
    const char *command;
} INPUTS[] = {
    {" PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=G,KEYLEN=4\n SENSEG NAME=STORE,PARENT=0\n PSBGEN "
     "LANG=C,PSBNAME=A\n",
     "psbgen in"},
    {"       01 STORE.\n          05 CODE-A PIC 9(4).\n          05 TITLE PIC X(16).\n",
     "imsexport SHOP --copybook STORE=in --out tables --quiet && cat tables/STORE.csv"},
    {"D1 SHOP SHOP1 OUT\n", "dfsudmp0 SYSIN=in OUT=DUMMY"},
    {"R1 SHOPX SHOPK OUT\n", "dfsurul0 SYSIN=in OUT=DUMMY --quiet"},
    {"DBR=SHOP\nOPTIONS=(STAT)\n", "dfsurpr0 SYSIN=in DFSURCDS=cds"},
    {"DBNAME=SHOP\nSAMPLE=2\n", "dfsprsur SYSIN=in --quiet"},
    {"DBNAME=SHOP\nNBR=2\n", "dfsmaid0 SYSIN=in --quiet"},
    {"GENJCL.IC DBD(SHOP) -\n DDN(SHOP1)\n", "dspurx00 SYSIN=in JCLOUT=job --quiet && cat job"},
    {"TYPE SCAN\nAREA NORTH\nGO\n", "dbfumsc0 TOLLDB SYSIN=in SCANCOPY=scan --quiet && cksum scan"},
    {"L        GU    STORE    (KEY      = 0007)\nE      OK\n",
     "dfsddlt0 SHOPUP SYSIN=in PRINTDD=DUMMY --quiet"},
    {"//A JOB 1\n//B EXEC PGM=DFSRRC00,PARM='ULU,DFSURGU0,SHOP'\n//DFSURGU1 DD DUMMY\n",
     "jcl2sh in SCRIPT=job --quiet && ./job --quiet"},
};

Test(saved_files, each_input_means_the_same_however_it_was_saved)
{
    tolls_create(1);
    tolls_insert(1, 5);
    start_shop(true);
    copy_shop("copy");
    struct bytes faults = {0};
    for (size_t input = 0; input < COUNT(INPUTS); input++) {
        write_text("clean", INPUTS[input].text);
        const char *expected = expect(0, "cp clean in; %s", INPUTS[input].command).out;
        const size_t stride = (size_t)test_stride();
        for (size_t form = input % stride; form < COUNT(FORMS); form += stride) {
            const struct outcome outcome =
                run("{ %s; } <clean >in; %s", FORMS[form], INPUTS[input].command);
            /* Echoed statements and column names keep the case that they were typed in. */
            const bool is_same = strstr(FORMS[form], "a-z") != NULL
                                     ? strcasecmp(outcome.out, expected) == 0
                                     : contains(outcome.out, expected);
            if (outcome.code != 0 || !is_same)
                append_text(&faults, "%s, after %s:\n%s%s\n", INPUTS[input].command, FORMS[form],
                            outcome.out, outcome.err);
        }
    }
    cr_assert_eq(faults.length, 0, "%s", faults.data);
}

Test(saved_files, a_guessed_character_is_named_and_spoils_no_other_line)
{
    start_shop(false);
    write_text("calls", "T caf\xC3\xA9\nL        ISRT  STORE\nL        DATA  \xC3\xA9"
                        "001\nE      OK\n"
                        "L        GU    STORE    (KEY      = \xE9"
                        "001)\nE      OK\n");
    assert_contains(expect(0, "dfsddlt0 SHOPUP SYSIN=calls PRINTDD=DUMMY --quiet").err,
                    "taken to be '\xC3\xA9'");
    dbrc(0, "INIT.RECON\n");
    assert_contains(dbrc(0, "INIT.DB DBD(SHOP)\nINIT.DBDS DBD(SHOP) DDN(SHOP1) DSN('\x80')\n").err,
                    "line 2, column 37: the file is not UTF-8 throughout, and this character was "
                    "taken to be '\xE2\x82\xAC'");
    cr_assert_str_empty(dbrc(0, "/* caf\xE9 */\nLIST.DB DBD(SHOP)\n").err);
}

Test(saved_files, a_local_time_must_be_one_moment)
{
    start_shop(true);
    write_text("deck", "NOTIFY.REORG DBD(SHOP) DDN(SHOP1) RUNTIME('2025.299 02:30:00')\n");
    assert_contains(run(BERLIN " dspurx00 <deck").err,
                    "add +02:00 for the first or +01:00 for the second");
    assert_contains(
        run("echo 'S  SHOP     SHOP1             2025.089 02:30' | " BERLIN " dfsurdb0").err,
        "the clocks skip");
    dbrc(0, "NOTIFY.REORG DBD(SHOP) DDN(SHOP1) RUNTIME('2025.299 01:30:00 +00:00')\n");
    assert_contains(expect(0, "echo 'LIST.HISTORY DBD(SHOP)' | " BERLIN " dspurx00").out,
                    "25.299 02:30:00.000000 +01:00");
}

Test(saved_files, generated_jobs_run_from_cron_in_any_zone_and_directory)
{
    static const char cron[] = "env -i PATH=\"$TEST_BUILD/bin:/usr/bin:/bin\" LC_ALL=tr_TR.UTF-8";
    setenv("IMS_HOME", format("%s/d\xC3\xA9p\xC3\xB4t 1", getenv("IMS_HOME")), 1);
    expect(0, "mkdir -p \"$IMS_HOME/IMS\"");
    cr_assert_eq(chdir(format("%s", getenv("IMS_HOME"))), 0);
    start_shop(true);
    dbrc_with(0, "JCLOUT=job", "GENJCL.IC GROUP(BOTH)\n");
    expect(0, "cd / && %s TZ=JST-9 \"$IMS_HOME/job\"", cron);
    update_shop("log1", 100);
    keep_state("wanted");
    const char *time = expect(0, "TZ=EST5 date '+%%Y.%%j %%T.%%6N' | tr -d '\\n'").out;
    update_shop("log2", 200);
    write_text("deck", format("GENJCL.RECOV GROUP(BOTH) RCVTIME('%s')\n", time));
    expect(0, "TZ=EST5 dspurx00 JCLOUT=job <deck && cd / && %s " BERLIN " \"$IMS_HOME/job\"", cron);
    assert_state("wanted");
    write_text("jcl", "//A JOB 1\n//B EXEC PGM=DFSRRC00,PARM='ULU,DFSURGU0,SHOP'\n//DFSURGU1 DD "
                      "DSN=OUT,DISP=(NEW,CATLG)\n");
    expect(0, "jcl2sh jcl SCRIPT=job && cd / && %s IMS_HOME=\"$IMS_HOME\" \"$IMS_HOME/job\"", cron);
    cr_assert(file_exists("OUT"));
}

Test(saved_files, no_card_is_dropped_from_a_deck_without_line_ends)
{
    static const char *const endings[] = {
        "cat",           "cat; echo",           "cat; printf '\\r\\n'",
        "sed 's/ *$//'", "cat; printf '\\032'", "sed s/STORES/ST\xC3\x96RES/"};
    start_shop(false);
    write_text("clean", "* THE STORES\nD1 SHOP SHOP1 ONE\nD1 SHOPX SHOPK TWO\n");
    for (size_t i = 0; i < COUNT(endings); i++) {
        expect(0, "awk '{printf \"%%-80s\", $0}' clean | { %s; } >in", endings[i]);
        expect(0, "dfsudmp0 SYSIN=in ONE=one TWO=two && rm one two");
    }
    expect(0, "awk '{printf \"%%-70s\", $0}' clean >in");
    assert_contains(expect(8, "dfsudmp0 SYSIN=in ONE=one TWO=two").err, "end each card");
}

Test(saved_files, a_card_without_effect_gets_a_message)
{
    start_shop(false);
    copy_shop("c");
    assert_contains(expect(4, "cat IMS/SHOP.dbd IMS/SHOPX.dbd >two; dbdgen two").out,
                    "DBD stands after END");
    assert_contains(expect(4, "{ cat IMS/SHOPUP.psb; echo ' PCB TYPE=TP'; } >two; psbgen two").out,
                    "PCB stands after END");
    expect(0, "{ cat IMS/SHOP.dbd; echo '//LINK EXEC PGM=IEWL'; echo '* SEGM'; } >one; dbdgen one");
    assert_contains(expect(0, "echo D1 | dfsudmp0 --verify DFSUDUMP=c.SHOP1 SYSIN=-").out,
                    "SYSIN is not read");
    assert_contains(
        expect(0, "printf 'STAT=DET\\nSTAT=SUM\\n' | dfsurgu0 SHOP SYSIN=- DFSURGU1=u").out,
        "this STAT overrules");
    assert_contains(
        expect(0, "printf 'L        SKIP\\nL        GN\\n' | dfsddlt0 SHOPUP --quiet").err,
        "has no START");
}
