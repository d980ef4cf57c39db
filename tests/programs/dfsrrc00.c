#include <signal.h>

#include "support/history.h"
#include "support/region.h"

SANDBOXED(dfsrrc00);

#define ADD_ONE "0|ISRT|0001one |ITEM     \n"

static void prepare(void)
{
    load_items();
    define_psb("SCRIPTED", ITEMS_PCB("PROCOPT=A"), "");
}

Test(dfsrrc00, masks_have_the_layout_of_ims_in_the_programs_character_set)
{
    prepare();
    struct outcome outcome =
        run_script(0, "", "0|GU|\n0|mask|40\n0|%C7%E4%40%40|\n0|mask|40\n0|%C7%D5%40%40|\n");
    cr_assert_str_eq(
        outcome.out,
        "  |0000zero\nITEMS   01  A   %00%00%00%00ITEM    %00%00%00%04%00%00%00%010000\n"
        "@@|0000zero\n%C9%E3%C5%D4%E2@@@%F0%F1@@%C1@@@%00%00%00%00%C9%E3%C5%D4@@@@%00%00%00%04%00%"
        "00%00%010000\n%C7%C2|\n");
    cr_assert_str_empty(outcome.err);
}

Test(dfsrrc00, the_list_follows_cmpat_and_list)
{
    static const char pcbs[] =
        " PCB TYPE=TP,LTERM=PRINTER\n" ITEMS_PCB("PROCOPT=A,PCBNAME=HIDDEN,LIST=NO")
            ITEMS_PCB("PROCOPT=G");
    load_items();
    define_psb("SCRIPTED", pcbs, "");
    cr_assert_str_eq(run_script(0, "", "0|mask|16\n").out, "ITEMS   00  G   \n");
    cr_assert_str_eq(run_script(0, "--parm BMP,SCRIPTED", "2|mask|5\n").out, "ITEMS\n");
    define_psb("SCRIPTED", pcbs, ",CMPAT=YES");
    cr_assert_str_eq(run_script(0, "--parm DBB,SCRIPTED", "0|SYNC\n0|mask|12\n2|mask|5\n").out,
                     "  |\n        %00%00  \nITEMS\n");
}

Test(dfsrrc00, only_a_normal_end_or_a_checkpoint_commits)
{
    prepare();
    run_script(128 + SIGTERM, "", ADD_ONE "0|signal|15\n");
    run_script(128 + SIGKILL, "", ADD_ONE "0|signal|9\n");
    assert_contains(run_script(16, "", ADD_ONE "7|GU|\n").err,
                    "SCRIPTED, call 2: the argument after GU is not one of the PCBs");
    assert_contains(run_script(16, ">/dev/full", ADD_ONE).err, "the program's output");
    run_script(16, "", ADD_ONE "0|ROLL\n");
    run_script(0, "", ADD_ONE "0|ROLB\n");
    cr_assert_str_eq(list_items(), "0000zero");

    run_script(16, "IEFRDER=log",
               ADD_ONE
               "0|LOG|%00%07%00%00%A0hi\n0|CHKP|FIRST   \n0|ISRT|0002two |ITEM     \n0|ROLL\n");
    cr_assert_str_eq(list_items(), "0000zero0001one ");
    run_script(12, "", "0|ISRT|0003six |ITEM     \n0|exit|12\n");
    cr_assert_str_eq(list_items(), "0000zero0001one 0003six ");
    assert_contains(run_script(255, "", "0|exit|256\n").err, "returned 256");
}

Test(dfsrrc00, dds_reach_the_program_and_its_output_is_its_own)
{
    prepare();
    write_text("script", "0|variable|DD_NEXT\n0|variable|DD_CARD\n0|variable|DD_NONE\n");
    struct outcome outcome =
        expect(0, "mkdir lib; touch lib/CARD.txt g.G0007V00; dfsrrc00 --parm DLI,SCRIPTED "
                  "STEPLIB=$MODULES SYSIN=script 'NEXT=g(+1)' 'CARD=lib(CARD)' NONE=DUMMY");
    cr_assert_str_eq(outcome.out, "g.G0008V00\nlib/CARD.txt\n/dev/null\n");
    assert_contains(outcome.err, "ended with RC=0");
    assert_lacks(outcome.err, "no use for");
    assert_contains(run_script(16, "TWO=a TWO=b", "").err, "TWO is given 2 times");
    assert_contains(run_script(16, "DASH=-", "").err, "/dev/stdin");
}

Test(dfsrrc00, what_cannot_run_is_refused)
{
    prepare();
    assert_contains(expect(16, "dfsrrc00").err, "a PARM must give");
    assert_contains(
        expect(16, "cp $MODULES/scripted.so .; LD_LIBRARY_PATH=. dfsrrc00 --parm DLI,SCRIPTED").err,
        "no directory of STEPLIB has SCRIPTED.so");
    assert_contains(expect(16, "dfsrrc00 --parm DLI,DIGITS STEPLIB=$MODULES").err,
                    "has no entry DLITCBL");
    assert_contains(run_script(16, "--parm BMP,SCRIPTED,,PAYTRAN", "").err, "no message queue");
    assert_contains(run_script(16, "--checkpoint LAST", ADD_ONE).err, "starts with XRST");
    assert_contains(run_script(16, "--parm BMP,SCRIPTED,,,,,,,CHECK001", "").err,
                    "checkpoint CHECK001");
    assert_contains(run_script(16, "", "0|XRST|x\n").err, "XRST takes a PCB, a length");
    assert_contains(run_script(16, "--parm DLI,SCRIPTED,,,,,,,,,,,,Y,N", ADD_ONE).err, "RECON");
    cr_assert_str_eq(list_items(), "0000zero");
}

Test(dfsrrc00, a_utility_parm_runs_the_utility)
{
    prepare();
    expect(0, "dfsrrc00 --parm ULU,DFSURGU0,ITEMS DFSURGU1=unload");
    assert_contains(
        expect(0, "dfsrrc00 --sort \"--parm=(ULU,DFSURGL0,ITEMS)\" DFSUINPT=unload").out,
        "DFS339I");
    assert_contains(expect(16, "dfsrrc00 --parm ULU,DFSNONE,ITEMS").err,
                    "'DFSNONE' is not a utility");
    assert_contains(expect(16, "dfsrrc00 --parm ULU,../bin/imscheck,ITEMS").err,
                    "is not a utility");
    assert_contains(expect(16, "dfsrrc00 --parm ULU,DFSRRC00").err, "is not a utility");
}

static void need_cobol(void)
{
    if (run("command -v cobc").code != 0)
        cr_skip_test("cobc is absent");
}

Test(dfsrrc00, the_example_in_c_runs)
{
    const char *out = expect(0, "sh $TEST_SOURCE/examples/programs/job.sh job").out;
    assert_contains(out, "3 PARTS LOADED INTO STOCK");
    assert_contains(out, "STOCK is sound");
}

Test(dfsrrc00, the_example_in_cobol_runs_and_restarts)
{
    static const char stock[] = "100010 Hex bolt M8 000710\n100020 Washer M8 000750\n200300 Ball "
                                "bearing 000042\n000006 READ, 000002 REJECTED\n";
    static const char rejects[] = "99999920240106+00001\n20030020240108-00050\n";
    need_cobol();
    assert_contains(expect(0, "sh $TEST_SOURCE/examples/programs/job.sh job").out, stock);
    cr_assert_str_eq((char *)read_file("job/rejects.txt").data, rejects);

    expect(0, "cp job/IMS/* IMS; cp $TEST_SOURCE/examples/programs/*.txt .; head -c 110 moves.txt "
              ">cut; dfsrrc00 --parm DLI,STOCKLD STEPLIB=job/lib PARTS=parts.txt");
    expect(16, "dfsrrc00 --parm DLI,STOCKUP STEPLIB=job/lib MOVESIN=cut REJECTS=again IEFRDER=log");
    const char *out = expect(4, "dfsrrc00 --parm DLI,STOCKUP STEPLIB=job/lib MOVESIN=moves.txt "
                                "REJECTS=again IMSLOGR=log IEFRDER=log2 --checkpoint ST000004")
                          .out;
    assert_contains(out, "RESTARTED AFTER 000004");
    assert_contains(out, stock);
    cr_assert_str_eq((char *)read_file("again").data, rejects);
}

/* It has no DLITCBL, passes a count, and leaves its own file open. */
static const char ENDINGS[] =
    "IDENTIFICATION DIVISION. PROGRAM-ID. ENDINGS.\n"
    "ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.\n"
    "SELECT NOTES ASSIGN TO NOTES. SELECT ABSENT-FILE ASSIGN TO NOWHERE.\n"
    "DATA DIVISION. FILE SECTION.\n"
    "FD NOTES. 01 NOTE-LINE PIC X(8). FD ABSENT-FILE. 01 ABSENT-LINE PIC X.\n"
    "WORKING-STORAGE SECTION. 77 FOUR PIC S9(9) COMP VALUE 4. 77 ITEM PIC X(8).\n"
    "LINKAGE SECTION. 01 PCB PIC X(40).\n"
    "PROCEDURE DIVISION USING PCB.\n"
    "ACCEPT ITEM FROM SYSIN\n"
    "CALL 'CBLTDLI' USING FOUR 'ISRT' PCB ITEM 'ITEM     ' 'UNCOUNTED'\n"
    "OPEN OUTPUT NOTES WRITE NOTE-LINE FROM ITEM\n"
    "EVALUATE ITEM(1:4)\n"
    "WHEN 'STOP' MOVE 1 TO RETURN-CODE STOP RUN\n"
    "WHEN 'SUBP' CALL 'INNER'\n"
    "WHEN 'CALL' CALL 'MISSING'\n"
    "WHEN 'FILE' OPEN INPUT ABSENT-FILE\n"
    "WHEN 'TERM' CALL 'raise' USING BY VALUE 15\n"
    "END-EVALUATE MOVE 8 TO RETURN-CODE GOBACK.\n";

Test(dfsrrc00, cobol_commits_at_goback_and_stop_run_but_not_after_an_error)
{
    static const struct {
        const char *word;
        int code;
    } endings[] = {{"CALL", 16}, {"FILE", 16}, {"TERM", 128 + SIGTERM},
                   {"BACK", 8},  {"SUBP", 3},  {"STOP", 1}};
    need_cobol();
    load_items();
    define_psb("ENDINGS", ITEMS_PCB("PROCOPT=A"), "");
    write_text("ENDINGS.cbl", ENDINGS);
    write_text("INNER.cbl", "IDENTIFICATION DIVISION. PROGRAM-ID. INNER.\nPROCEDURE DIVISION. MOVE "
                            "3 TO RETURN-CODE STOP RUN.\n");
    expect(0, "mkdir lib; cd lib; cobc -m -std=ibm -free ../ENDINGS.cbl ../INNER.cbl");
    for (size_t i = 0; i < COUNT(endings); i++)
        expect(endings[i].code,
               "echo %s >card; dfsrrc00 --parm DLI,ENDINGS STEPLIB=lib SYSIN=card NOTES=notes",
               endings[i].word);
    cr_assert_str_eq(list_items(), "0000zeroBACK    STOP    SUBP    ");
    cr_assert_str_eq((char *)read_file("notes").data, "STOP    ");
}

#define SCRIBBLE \
    "SCRIBBLE_BY=%s SCRIBBLE=%s dfsrrc00 --parm DLI,scribble,SHOPUP STEPLIB=$MODULES --quiet"

Test(dfsrrc00, a_programs_own_files_are_guarded_and_its_streams_are_shared)
{
    static const char *const ways[] = {"fopen", "freopen", "creat", "open"};
    static const char *const precious[] = {"SHOP1", "link",   "RECON1",      "c.SHOP1",
                                           "l1",    "RECON3", "IMS/SHOP.dbd"};
    start_shop(true);
    copy_shop("c");
    update_shop("l1", 100);
    expect(0, "ln -s SHOPK link");
    for (size_t way = 0; way < COUNT(ways); way++) {
        for (size_t i = way % 2; i < COUNT(precious); i += 2) {
            assert_contains(expect(16, SCRIBBLE, ways[way], precious[i]).err, "of the program");
            expect(1, "grep -q scribbled %s", precious[i]);
        }
        expect(0, SCRIBBLE " && grep scribbled own && rm own", ways[way], "own");
        expect(0, "{ echo before; " SCRIBBLE "; " SCRIBBLE "; echo after; } >job.log", ways[way],
               "/dev/stdout", ways[way], "job.log");
        cr_assert_str_eq((const char *)read_file("job.log").data,
                         "before\nscribbled\nscribbled\nafter\n");
    }
    expect(0, "imscheck SHOP");
}

Test(dfsrrc00, the_headers_are_still_where_released_build_scripts_look)
{
    expect(0, "cc -shared -fPIC -iquote $TEST_SOURCE/common/base -o P.so "
              "$TEST_SOURCE/examples/programs/STOCKLD.c &&\n"
              "cc -shared -fPIC -iquote $TEST_SOURCE/common/base -o E.so "
              "$TEST_SOURCE/examples/exits/DIGITS.c");
}
