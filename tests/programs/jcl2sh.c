/* Jobs are translated and run: by the real programs, or by a stand-in that ends as its PARM says.
 */
#include <string.h>

#include "support/sandbox.h"

SANDBOXED(jcl2sh);

#define STEP(name, code) "//" name " EXEC PGM=DFSURG10,PARM=" #code
#define EXAMPLE "$TEST_SOURCE/examples/orders/reorg.jcl"

/* It notes its arguments, copies IN to OUT, and ends with a PARM that is a number. */
static const char STAND_IN[] =
    "#!/bin/sh\n"
    "printf '%s\\n' \"${0##*/}\" \"$@\" | sed \"s|$IMS_HOME|~|\" | tr '\\n' ' ' >>calls\n"
    "for word; do\n"
    "  case $word in IN=*) in=${word#*=} ;; OUT=*) cat \"$in\" >\"${word#*=}\" ;; esac\n"
    "done\n"
    "case ${2:-} in [0-9]*) exit \"$2\" ;; esac\n";

static struct outcome translate(int code, const char *jcl)
{
    write_text("job.jcl", jcl);
    struct outcome outcome = expect(code, "jcl2sh job.jcl SCRIPT=job.sh --quiet");
    expect(0, "[ ! -e job.sh ] || ! command -v shellcheck || shellcheck job.sh >&2");
    return outcome;
}

static struct outcome run_script(int code)
{
    write_text("stand-in", STAND_IN);
    expect(0, "chmod +x stand-in; mkdir -p bin; : >calls; for name in dfsurg10 dfsrrc00 dspurx00 "
              "dfsddlt0; do ln -sf ../stand-in bin/$name; done");
    struct outcome outcome = expect(code, "PATH=$PWD/bin:$PATH ./job.sh 2>&1");
    cr_assert_str_empty(run("ls -A | grep '^\\.job'").out);
    return outcome;
}

static const char *text_of(const char *path)
{
    return (const char *)read_file(path).data;
}

/* The steps that a log shows, each with its code. */
static const char *steps_in(const char *log)
{
    write_text("log", log);
    return run("sed -n 's/^Step \\(.*\\) ended with RC/\\1/p' log | tr '\\n' ' '").out;
}

static void assert_runs(const char *jcl, int code, const char *steps)
{
    translate(0, jcl);
    const char *ran = steps_in(run_script(code).out);
    cr_assert_str_eq(ran, steps, "ran '%s', not '%s'", ran, steps);
}

static void make_site(void)
{
    expect(0, "sh $TEST_SOURCE/examples/orders/job.sh . && imsexport PARTS --out p1 && "
              "imsexport ORDERS --out o1 && cp PARTDATA old");
}

static void assert_reorganized(void)
{
    expect(0, "imsexport PARTS --out p2 && imsexport ORDERS --out o2 && diff -r p1 p2 && "
              "diff -r o1 o2 && imscheck PARTS && imscheck ORDERS");
    expect(1, "cmp -s PARTDATA old");
    cr_assert_str_eq(
        expect(0, "echo COPY.* REORG.*").out,
        "COPY.NAMEKEYS.G0001V00 COPY.ORDDATA.G0001V00 COPY.PARTDATA.G0001V00 REORG.*\n");
    assert_tidy();
}

Test(jcl2sh, the_example_reorganizes)
{
    make_site();
    translate(0, expect(0, "cat " EXAMPLE).out);
    cr_assert_str_eq(steps_in(expect(4, "./job.sh 2>&1").out),
                     "UNLOAD.G=0 DEFINE=0 PREREORG.G=0 RELOAD.G=0 SCAN.G=0 RESOLVE=4 UPDATE.G=0 "
                     "INDEX.G=0 LOADINDX.G=0 COPY.G=0 TIDY=0 ");
    assert_reorganized();
}

Test(jcl2sh, a_failed_step_stops_the_example_and_it_restarts)
{
    make_site();
    expect(0, "sed 's/^.*DFSUINPT.*$/\\/\\/DFSUINPT DD DSN=CUT,DISP=OLD/' " EXAMPLE
              " | jcl2sh - SCRIPT=job.sh && head -c 9000 parts.unload >CUT");
    cr_assert_str_eq(steps_in(expect(16, "./job.sh 2>&1").out),
                     "UNLOAD.G=0 DEFINE=0 PREREORG.G=0 RELOAD.G=16 ");
    expect(0, "cmp PARTDATA old && imscheck PARTS");
    assert_contains(expect(16, "./job.sh").err, "REORG.PARTS.UNLOAD exists, but its DISP is NEW");

    expect(0,
           "sed '1s/$/,RESTART=RELOAD/; s/DSN=ORDDATA/DSN=ABSENT/' " EXAMPLE " | jcl2sh - >job.sh");
    cr_assert_str_eq(steps_in(expect(8, "./job.sh 2>&1").out), "RELOAD.G=0 SCAN.G=8 ");
    expect(4, "sed '1s/$/,RESTART=SCAN.G/' " EXAMPLE " | jcl2sh - >job.sh && ./job.sh");
    assert_reorganized();
}

Test(jcl2sh, a_load_fills_what_iefbr14_allocated)
{
    expect(0,
           "sh $TEST_SOURCE/examples/orders/job.sh . && mkdir NEW.DBDLIB && mv IMS/* NEW.DBDLIB");
    translate(0, "//A EXEC PGM=IEFBR14\n//D DD DSN=NEW.DATA,DISP=(,CATLG)\n"
                 "//OLD DD DSN=PARTDATA,DISP=(OLD,DELETE)\n"
                 "//B EXEC PGM=DFSRRC00,PARM=(ULU,DFSURGL0,PARTS)\n"
                 "//IMS DD DSN=NEW.DBDLIB,DISP=SHR\n//PARTDATA DD DSN=NEW.DATA,DISP=OLD\n"
                 "//DFSUINPT DD DSN='parts.unload',DISP=SHR\n//DFSURCDS DD DSN='cds',DISP=SHR\n"
                 "//DFSURWF1 DD UNIT=SYSDA\n"
                 "//C EXEC DBRC\n INIT.RECON\n");
    cr_assert_str_empty(expect(0, "./job.sh --quiet").out);
    cr_assert(read_file("NEW.DATA").length > 0 && file_exists("PARTDATA") && file_exists("RECON1"));
}

Test(jcl2sh, cond_bypasses_steps)
{
    assert_runs(
        STEP("A", 4) ",COND=(0,LE)\n" STEP("B", 0) ",COND=(4,LE)\n" STEP(
            "C",
            8) ",COND=(4,LT)\n" STEP("D",
                                     0) ",COND=(0,EQ,B)\n" STEP("E",
                                                                0) ",COND=((9,LT),(5,GT,A))"
                                                                   "\n" STEP(
                                                                       "F",
                                                                       0) ",COND="
                                                                          "ONLY"
                                                                          "\n" STEP(
                                                                              "G",
                                                                              0) ",COND=((8,NE,C),"
                                                                                 "EVEN)\n",
        8, "A=4 C=8 D=0 G=0 ");
    assert_runs("//J JOB ,COND=((2,EQ),(8,LE))\n" STEP("A", 4) "\n" STEP("B", 8) "\n" STEP(
                    "C", 0) ",COND=EVEN\n",
                8, "A=4 B=8 ");
    assert_runs(
        STEP("A", 16) "\n" STEP("B", 0) "\n" STEP("C", 0) ",COND=ONLY\n" STEP(
            "D", 1) ",COND=EVEN\n" STEP("E", 0) ",COND=(0,EQ,A)\n" STEP("F",
                                                                        0) ",COND=(0,NE,C)"
                                                                           "\n" STEP("G",
                                                                                     0) ",COND=("
                                                                                        "(1,EQ),"
                                                                                        "ONLY)"
                                                                                        "\n",
        16, "A=16 C=0 D=1 E=0 ");
}

Test(jcl2sh, if_chooses_steps)
{
    assert_runs(
        STEP("A", 4) "\n// IF (RC > 0 & A.RC LT 8) THEN\n" STEP(
            "B", 8) "\n"
                    "//  IF RC = 8 | RC = 1\n//     AND RC = 2 THEN  left to right\n" STEP(
                        "C", 0) "\n"
                                "//  ELSE\n" STEP("D", 0) "\n//  ENDIF\n// ELSE\n" STEP(
                                    "E", 0) "\n// ENDIF\n"
                                            "// IF \xC2\xAC"
                                            "E.RUN AND NOT (E.RC = 0 OR ABEND) THEN\n" STEP(
                                                "F", 0) "\n// ENDIF\n"
                                                        "// IF B.RC ^= 8 THEN\n// ELSE\n" STEP(
                                                            "G", 0) "\n// ENDIF\n",
        8, "A=4 B=8 D=0 F=0 G=0 ");
    assert_runs(STEP("A", 0) "\n// IF RC = 0 THEN\n" STEP("B", 16) "\n" STEP(
                    "C", 0) "\n// ENDIF\n"
                            "// IF A.RC = 0 THEN\n" STEP(
                                "D", 0) "\n// ENDIF\n"
                                        "// IF B.ABEND=TRUE THEN\n" STEP(
                                            "E", 0) "\n// ENDIF\n"
                                                    "// IF RC > 4 THEN\n" STEP(
                                                        "F", 0) "\n// ENDIF\n" STEP("G", 0) "\n",
                16, "A=0 B=16 E=0 F=0 ");
}

Test(jcl2sh, procedures_take_symbols_and_overrides)
{
    expect(0, "mkdir PROCLIB");
    write_text("PROCLIB/names.jcl", "// SET HLQ=PROD,CODE=9\n");
    write_text("PROCLIB/OUTER", "//OUTER PROC\n//X EXEC TWO,CODE=2,PARM=1\n");
    assert_runs(
        "// INCLUDE MEMBER=NAMES\n//TWO PROC CODE=1,OFF=\n" STEP(
            "A", &CODE) "\n"
                        "//LIST DD DSN=&HLQ..ONE,DISP=SHR\n// DD DSN=&HLQ..TWO,DISP=SHR\n"
                        "//OPT DD &OFF.DSN=OPT,DISP=SHR\n" STEP(
                            "B",
                            0) ",COND=(3,EQ,A)\n// PEND\n"
                               "//S EXEC TWO,OFF='DUMMY,',PARM.B=2\n//A.LIST DD\n// DD DSN=OTHER\n"
                               "// DD DSN=LIB(MEM),DISP=SHR\n//B.MORE DD DDNAME=LATER\n//LATER DD "
                               "DSN=L,DISP=SHR\n"
                               "//T EXEC PROC=TWO,CODE=3\n//U EXEC TWO,COND=(2,EQ,S.B)\n//S EXEC "
                               "OUTER\n",
        3, "S.A=1 S.B=2 T.A=3 S-7.A=1 S-7.B=0 ");
    assert_contains(text_of("calls"),
                    "dfsurg10 --parm 1 LIST=~/PROD.ONE LIST=~/OTHER LIST=~/LIB(MEM) "
                    "OPT=DUMMY dfsurg10 --parm 2 MORE=~/L dfsurg10 --parm 3");
}

Test(jcl2sh, ibms_procedures_are_built_in)
{
    assert_runs("//J JOB USER=ME\n//JOBLIB DD DSN=&SYSUID..LOAD,DISP=SHR\n"
                "//A EXEC DLIBATCH,MBR=PAY,PSB=PAYPSB,DBRC=N,IRLM=N,CKPTID=LAST\n"
                "//G.DFSVSAMP DD *\nIOBF=(2048,4)\n//IN DD *\none\n// DD *\ntwo\n//OUT DD "
                "DSN=BOTH,DISP=(,KEEP)\n"
                "//B EXEC DBBBATCH,MBR=DFSDDLT0,PSB=P\n//C EXEC FPUTIL,DBD=TOLLS\n",
                0, "A.G=0 B.G=0 C.FPU=0 ");
    const char *calls = text_of("calls");
    assert_contains(
        calls,
        "dfsrrc00 --parm DLI,PAY,PAYPSB,,,,,LAST,,,,,,N STEPLIB=~/ME.LOAD STEPLIB=~/STEPLIB IN=");
    assert_contains(calls, "dfsddlt0 --parm DBB,DFSDDLT0,P,");
    assert_contains(calls, "dfsrrc00 --parm IFP,TOLLS,DBF#FPU0,00");
    cr_assert_str_eq(text_of("BOTH"), "one\ntwo\n");
}

#define COPY(name, code, from, to) STEP(name, code) "\n//IN DD " from "\n//OUT DD " to "\n"

Test(jcl2sh, generations_keep_their_meaning)
{
    write_text("G$.G0008V00", "eight\n");
    write_text("G$.G0010V00", "ten\n");
    assert_runs(COPY("A", 0, "*\nnew", "DSN=G$(+1),DISP=(,CATLG)")
                    COPY("B", 0, "DSN=G$(+1),DISP=SHR", "DSN=ALL,DISP=MOD")
                        COPY("C", 0, "DSN=G$(0),DISP=SHR", "DSN=ALL,DISP=MOD")
                            COPY("D", 0, "DSN=G$(-1),DISP=(OLD,DELETE)", "DSN=ALL,DISP=MOD")
                                COPY("E", 0, "DSN=ALL,DISP=SHR", "DSN=G$(+2),DISP=(,CATLG)"),
                0, "A=0 B=0 C=0 D=0 E=0 ");
    cr_assert_str_eq(text_of("G$.G0012V00"), "new\nten\neight\n");
    cr_assert_not(file_exists("G$.G0008V00"));
}

Test(jcl2sh, dispositions_keep_and_delete)
{
    translate(0, COPY("A", 0, "*\ndata", "DSN=&&T,DISP=(,PASS)")
                     COPY("B", 0, "DSN=&&T,DISP=(OLD,PASS)", "DSN=D.KEPT,DISP=(,PASS)")
                         COPY("C", 0, "DSN=*.B.OUT,DISP=(OLD,CATLG)", "DSN=D.PASSED,DISP=(,PASS)")
                             COPY("D", 0, "DSN=&&T,DISP=OLD", "DSN=D.DEFAULT") COPY(
                                 "E", 0, "DSN=&&T,DISP=OLD",
                                 "SYSOUT=A") "//LIB DD "
                                             "DSN=D.LIB,DISP=(,CATLG),SPACE=(TRK,(1,1,5))"
                                             "\n" COPY("F", 16, "DSN=D.KEPT,DISP=(OLD,DELETE,KEEP)",
                                                       "DSN=D.FAILED,DISP=(NEW,CATLG,DELETE)"));
    assert_contains(run_script(16).out, "Step E ended with RC=0\ndata\n");
    cr_assert_str_eq(expect(0, "ls -dF D.*").out, "D.KEPT\nD.LIB/\n");
    assert_contains(run_script(16).out, "D.KEPT exists, but its DISP is NEW");
    cr_assert_str_eq(text_of("D.KEPT"), "data\n");
}

Test(jcl2sh, idcams_deletes_and_sets_its_codes)
{
    expect(0, "mkdir CNTL; touch A B C CNTL/OLD.txt");
    write_text("CNTL/DEL.ctl", " DEL (A, -\n CNTL(OLD)) /* two\n lines */ PURGE\n DELETE IMS\n");
    assert_runs("//A EXEC PGM=IDCAMS\n//SYSIN DD DSN=CNTL(DEL),DISP=SHR\n"
                "//B EXEC PGM=IDCAMS\n DELETE A CLUSTER\n IF LASTCC LE 8 THEN DO\n SET MAXCC=0\n"
                " DELETE B\n END\n ELSE DELETE C\n"
                "//C EXEC PGM=IDCAMS\n DELETE A\n DEFINE GDG(NAME(X) LIMIT(2))\n"
                "//D EXEC PGM=IDCAMS\n LISTCAT ENT(A)\n IF MAXCC=4 THEN SET MAXCC=16\n DELETE C\n",
                16, "A=0 B=0 C=8 D=16 ");
    cr_assert_str_eq(expect(0, "echo [ABC] CNTL/* IM*").out, "C CNTL/DEL.ctl IMS\n");
}

Test(jcl2sh, nothing_becomes_a_command)
{
    static const char data[] = "/*\ntouch X1\n/*=\n$(touch X2) `touch X3` \\\n// \"'\n/\xC3\xA9\n";
    translate(0, format("//$(touch${IFS}X4) JOB\n//* $(touch X5) \\\n//* shellcheck shell=none\n"
                        "// SET S='$(touch X6)'\n"
                        "//;touch${IFS}X7 EXEC PGM=DFSURG10,PARM='a''; touch X8;'' &S'\n"
                        "//IN DD DATA,DLM=@@\n%s@@\n//OUT DD DSN=$PWD.#@,DISP=(,KEEP)\n"
                        "//$X#@ EXEC PGM=DFSURG10\n//#$IFS DD DUMMY\n"
                        "//IN DD *\n$(touch X9) \\\n//OUT DD DSN=PLAIN,DISP=(,KEEP)\n",
                        data));
    run_script(0);
    cr_assert_str_eq(text_of("$PWD.#@"), data);
    assert_contains(text_of("calls"), "--parm a'; touch X8;' $(touch X6) IN=");
    cr_assert_str_eq(text_of("PLAIN"), "$(touch X9) \\\n");
    assert_contains(text_of("calls"), "#$IFS=DUMMY");
    cr_assert_str_eq(expect(0, "echo X*").out, "X*\n");
}

Test(jcl2sh, the_script_stops_at_what_has_no_translation)
{
    static const char *const cases[][2] = {
        {"//B EXEC PGM=SORT", "line 2: step B: program SORT has no counterpart"},
        {"//B EXEC MINE\n//X.Y DD DUMMY", "line 4: step B-3: procedure MINE is not at hand"},
        {"//C EXEC PGM=IEFBR14\n//D DD DSN='../X',DISP=OLD",
         "line 8: step C: '../X' is not a data set"},
        {"//D EXEC PGM=IEFBR14\n//D DD DSN=&&T(../X)", "'&&T(../X)' is not a data set"},
        {"//E EXEC PGM=IEFBR14\n//D DD PATH='/x'", "the parameter PATH"},
        {"//F EXEC PGM=IEFBR14\n//D DD DSN=&NONE..X", "has a symbol with no value"},
        {"//G EXEC PGM=IDCAMS\n SET MAXCC=0\n REPRO IFILE(A)",
         "line 21: step G: the IDCAMS command 'REPRO"},
        {"//H EXEC PGM=IDCAMS\n DELETE A.*", "'A.*' is not a data set"},
        {"//I EXEC PGM=DFSRRC00,PARM='ULU,DFSUCF00'", "'DFSUCF00', which has no counterpart"},
        {"//K EXEC PGM=IEFBR14,COND=(0,NE,LATER)", "LATER, which is not an earlier step"},
        {"//L EXEC PGM=IEFBR14\n//D DD DSN=X,DISP=(OLD,KEPT)", "is not a disposition"},
        {"// IF ABENDCC=S0C4 THEN\n// ENDIF", "no program gives abend codes"},
    };
    struct bytes jcl = {0};
    append_text(&jcl, STEP("A", 4) "\n");
    for (size_t i = 0; i < COUNT(cases); i++)
        append_text(&jcl, "%s\n//*\n", cases[i][0]);
    append_text(&jcl, STEP("Z", 0) ",COND=EVEN\n");
    const char *messages = translate(4, (const char *)jcl.data).err;
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(messages, cases[i][1]);
    const char *log = run_script(16).out;
    assert_contains(log, "the job stops: job.jcl, line 2: step B:");
    cr_assert_str_eq(steps_in(log), "A=4 ");
}

Test(jcl2sh, a_parm_needs_values_in_the_fields_that_its_form_uses)
{
    static const char *const refused[] = {
        "DFSRRC00,PARM=(BMP,P,PSB,,,,,,&CK)",
        "DFSRRC00,PARM='bmp,P,PSB,,,,,,&CK'",
        "DFSRRC00,PARM=(BMP,P,PSB,&IN)",
        "DFSRRC00,PARM=(DLI,P,PSB,,,,,&CK)",
        "DFSRRC00,PARM=(ULU,DFSURGU0,DB,,,,,,,,,,,&DBRC)",
        "DFSRRC00,PARM=(IFP,DB,DBF#FPU0,&REST)",
        "DFSRRC00,PARM=(&TYPE,P,PSB)",
        "DFSUCUM0,PARM='CORE=MAX,HSSP,RC03,DBRC=&DBRC'",
    };
    static const char *const translated[] = {
        "DFSRRC00,PARM=(BMP,P,PSB,,,,,&DIRCA,,,,,,&IMSID)",
        "DFSRRC00,PARM=(DLI,P,PSB,&BUF,,,,,&MON)",
        "DFSRRC00,PARM=(IFP,DB,DBF#FPU0,00,,,,&DIRCA)",
    };
    for (size_t i = 0; i < COUNT(refused); i++)
        assert_contains(translate(4, format("//A EXEC PGM=%s\n", refused[i])).err,
                        "has a symbol with no value");
    for (size_t i = 0; i < COUNT(translated); i++)
        translate(0, format("//A EXEC PGM=%s\n", translated[i]));
}

Test(jcl2sh, what_is_not_one_job_gives_no_script)
{
    static const char *const cases[][2] = {
        {"", "has no EXEC statement"},
        {"echo\n", "line 1, column 1: this DD or data belongs to no step"},
        {"//A EXEC PGM=IEFBR14,\n//B EXEC PGM=IEFBR14\n", "ends in a comma"},
        {"//A EXEC PGM=X,PARM='A\n", "has an open quote"},
        {"// IF RC=0 THEN\n//A EXEC PGM=IEFBR14\n", "the IF has no ENDIF"},
        {"//A EXEC PGM=IEFBR14\n// ELSE\n", "the ELSE has no IF"},
        {"//P PROC\n//A EXEC P\n// PEND\n//B EXEC P\n", "nested more than 15 deep"},
        {"//J JOB\n//A EXEC PGM=IEFBR14\n//\n//K JOB\n", "a second job"},
        {"//J JOB RESTART=B\n//A EXEC PGM=IEFBR14\n", "RESTART names B"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(translate(8, cases[i][0]).err, cases[i][1]);
    cr_assert_not(file_exists("job.sh"));
}

Test(jcl2sh, cards_may_come_from_a_mainframe)
{
    const char *script = expect(0, "jcl2sh " EXAMPLE " | sed 's/ *[0-9]\\{8\\}$//'").out;
    static const char *const transfers[] = {
        "sed 's/$/\\r/'", "awk '{printf \"%-72s%08d\\n\", $0, NR}'",
        "awk '{printf \"%-72s%08d\", $0, NR}' | iconv -t IBM1047"};
    for (size_t i = 0; i < COUNT(transfers); i++)
        cr_assert_str_eq(
            expect(0, "cat " EXAMPLE " | %s | jcl2sh - | sed 's/ *[0-9]\\{8\\}$//'", transfers[i])
                .out,
            script);

    const char *dsn = "A2345678.B2345678.C2345678.D2345678.E2345678";
    translate(0, format("%s//             C'\n%s//  more comment\n//LONG%20s DD DISP=SHR,DSN=%s\n",
                        continued("//a exec pgm=dfsurg10,parm='b"),
                        continued("//X DD DUMMY  comment"), "", dsn));
    run_script(0);
    cr_assert_str_eq(text_of("calls"),
                     format("dfsurg10 --parm b%42sC X=DUMMY LONG=~/%s ", "", dsn));
}
