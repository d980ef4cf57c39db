/* The limits of docs/limits.md: input at one is taken, and input past it is quickly refused. */
#include <stdio.h>
#include <stdlib.h>

#include "support/sandbox.h"

SANDBOXED(limits);

/* ASan reserves terabytes of addresses, so it gets no cap on memory. */
#ifdef SANITIZED
#define CAPS "ulimit -t 30; "
#else
#define CAPS "ulimit -t 30; ulimit -v 400000; "
#endif

#define DBD_HEAD " DBD NAME=D,ACCESS=(HDAM,OSAM),RMNAME=(DFSHDC40,2,5)\n DATASET DD1=D1\n"
#define ROOT " SEGM NAME=S0,PARENT=0,BYTES=8\n FIELD NAME=(K,SEQ,U),START=1,BYTES=4\n"
#define DBD_TAIL " DBDGEN\n END\n"
#define PCB " PCB TYPE=DB,DBDNAME=D,PROCOPT=A,KEYLEN=4\n SENSEG NAME=S0,PARENT=0\n"
#define PSB_TAIL " PSBGEN PSBNAME=P,LANG=C\n END\n"
#define JOB "//J JOB\n"
#define STEP "//S EXEC PGM=IEFBR14\n"

/* In each copy of the text, # stands for its number from 1, and ^ for the number before. */
static const char *many(int count, const char *text)
{
    char *all = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&all, &length);
    for (int number = 1; number <= count; number++)
        for (const char *at = text; *at != '\0'; at++)
            if (*at == '#' || *at == '^')
                fprintf(stream, "%d", number - (*at == '^'));
            else
                putc_unlocked(*at, stream);
    cr_assert_eq(fclose(stream), 0);
    const char *copy = format("%s", all);
    free(all);
    return copy;
}

static void put(const char *head, const char *middle, const char *tail)
{
    write_text("in", format("%s%s%s", head, middle, tail));
}

static void taken(const char *command)
{
    const struct outcome outcome = run(CAPS "%s", command);
    cr_assert_leq(outcome.code, 4, "%s: %.600s", command, outcome.err);
}

static void refused(const char *command, const char *message)
{
    const struct outcome outcome = run(CAPS "%s", command);
    cr_expect(outcome.code >= 8 && outcome.code <= 16 && contains(outcome.err, message),
              "%s ended with %d, and no \"%s\" is in:\n%.600s", command, outcome.code, message,
              outcome.err);
}

static void load_database(void)
{
    write_text("IMS/D.dbd", DBD_HEAD ROOT DBD_TAIL);
    write_text("IMS/P.psb", PCB PSB_TAIL);
    expect(0, "mkdir t; printf 'K\\nA\\n' >t/S0.csv; imsimport D --in t DFSURGU1=u && dfsurgl0 D "
              "DFSUINPT=u");
}

Test(limits, files_and_lines)
{
    put(many(32760, "*"), "\n", DBD_HEAD ROOT DBD_TAIL);
    taken("dbdgen in");
    put(many(32761, "*"), "\n", DBD_HEAD ROOT DBD_TAIL);
    refused("dbdgen in", "line 1, column 1: the line is longer than 32760 bytes");
    refused("jcl2sh in", "longer than 32760 bytes");
    put("", many((1 << 20) + 1, "\n"), "");
    refused("dbdgen in", "more than 1048576 lines");
    refused("yes | dfsurpr0 DFSURCDS=out", "limit of 32 MiB");
    refused("dbdgen /dev/zero", "limit of 32 MiB");
}

Test(limits, operands)
{
    put("DBR=", many(9, "("), "\n");
    refused("dfsurpr0 SYSIN=in DFSURCDS=out", "nested more than 8 deep");
    put("", many(257, "A#=1,"), "\n");
    refused("dfsurpr0 SYSIN=in DFSURCDS=out", "at most 256 operands");
    put(format("%-71sX\n", " DBD A,"), many(20000, format("%15s%sX\n", "", many(56, ","))), "");
    refused("dbdgen in", "longer than 1 MiB");
}

Test(limits, symbols)
{
    put(many(2000, "&S# SETC 'A'\n"), "&S1 SETC '8'\n" DBD_HEAD,
        " SEGM NAME=S0,PARENT=0,BYTES=&S1\n FIELD NAME=(K,SEQ,U),START=1,BYTES=4\n" DBD_TAIL);
    taken("dbdgen in");
    put("", many(2001, "&S# SETC 'A'\n"), "");
    refused("dbdgen in", "line 2001, column 8: there are more than 2000 symbols");
    put("&A SETC 'A'\n", many(64, "&A SETC '&A&A'\n"), "");
    refused("dbdgen in", "longer than 1024 characters");
    const char *kibibyte = format("&A SETC 'A'\n%s", many(10, "&A SETC '&A&A'\n"));
    put(kibibyte, " DBD NAME=", many(300, "&A"));
    refused("dbdgen in", "longer than 256 KiB");
    put(kibibyte, many(500000, "&B SETC '&A'\n"), "");
    refused("dbdgen in", "more than 8 MiB");
}

Test(limits, copy_members)
{
    write_text("SELF", " COPY SELF\n");
    refused("dbdgen SELF", "nested more than 7 deep");
    write_text("M", "*\n");
    put(many(1024, " COPY M\n"), DBD_HEAD ROOT, DBD_TAIL);
    taken("dbdgen in");
    put("", many(1025, " COPY M\n"), "");
    refused("dbdgen in", "more than 1024 times");
    write_text("M", many(100000, "*\n"));
    refused("dbdgen in", "COPY brings in more than");
    write_text("M", many(100, format("%s\n", many(30000, "*"))));
    refused("dbdgen in", "COPY brings in more than");
}

Test(limits, definitions)
{
    static const struct {
        int most;
        const char *head, *repeated, *message;
    } cases[] = {
        {254, DBD_HEAD ROOT, " SEGM NAME=S#,PARENT=S0,BYTES=8\n", "at most 255 segment types"},
        {14, DBD_HEAD ROOT, " SEGM NAME=S#,PARENT=S^,BYTES=8\n", "the limit is 15"},
        {9, DBD_HEAD ROOT, " DATASET DD1=G#\n SEGM NAME=S#,PARENT=S0,BYTES=8\n",
         "allows 10 DATASET"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        put(cases[i].head, many(cases[i].most, cases[i].repeated), DBD_TAIL);
        taken("dbdgen in");
        put(cases[i].head, many(cases[i].most + 1, cases[i].repeated), DBD_TAIL);
        refused("dbdgen in", cases[i].message);
    }
    const char *fields = many(100, " FIELD EXTERNALNAME=F#,START=1,BYTES=1\n");
    put(DBD_HEAD ROOT, many(200, format(" SEGM NAME=S#,PARENT=S0,BYTES=8\n%s", fields)), DBD_TAIL);
    refused("dbdgen in", "at most 20000 fields");
    put(" DBD NAME=D,ACCESS=DEDB,RMNAME=DBFHDC40\n",
        many(10000, " AREA DD1=A#,SIZE=512,UOW=(2,1),ROOT=(2,1)\n"), "");
    refused("dbdgen in", "allows 9999 AREA");
}

Test(limits, pcbs)
{
    write_text("IMS/D.dbd", DBD_HEAD ROOT DBD_TAIL);
    put("", many(2500, PCB), PSB_TAIL);
    taken("psbgen in");
    put("", many(2501, PCB), PSB_TAIL);
    refused("psbgen in", "at most 2500 PCBs");
}

Test(limits, copybooks)
{
    static const char command[] = "imsexport D --copybook S0=in --show 1";
    load_database();
    put("01 R.\n05 A PIC X(8).\n", many(20000, "05 B# REDEFINES A PIC X.\n"), "");
    refused(command, "more than 20000 items");
    put("01 R PIC X(8).\n88 A VALUES\n", many(100, format("%s\n", many(16000, "1 "))), ".\n");
    refused(command, "more than 500000 words");
    put("", many(50, "# G#.\n"), "");
    refused(command, "'50' is not a level number");
    put("01 R.\n", "05 A OCCURS 30000.\n10 B PIC X OCCURS 30000.\n", "");
    refused(command, "past the 32760 bytes");
}

Test(limits, rows_of_tables)
{
    load_database();
    write_text("t/S0.csv", format("K\n\"%s", many(1 << 20, "ABCDEFGHI\n")));
    refused("imsimport D --in t DFSURGU1=out", "longer than 8 MiB");
    expect(0, "mv t/S0.csv in; tr -d '\\n' <in >t/S0.jsonl; tr -d '\\n' <in >>t/S0.jsonl");
    refused("imsimport D --in t DFSURGU1=out", "longer than 8 MiB");
    write_text("t/S0.jsonl", many(100000, "{\"K\":"));
    refused("imsimport D --in t DFSURGU1=out", "not a JSON object of strings");
}

/* A faulty card drops its call, and does not change the return code. */
Test(limits, call_decks)
{
    load_database();
    put(format("%-71sX\n", "L        GU    S0"), many(32, format("%-71sX\n", "               S0")),
        "               S0\n");
    assert_contains(run(CAPS "dfsddlt0 P SYSIN=in").err, "more than 32 SSAs");
    put("L        GU\n", many(9, "E      XX\n"), "");
    assert_contains(run(CAPS "dfsddlt0 P SYSIN=in").err, "more than 8 compares");
}

Test(limits, dbrc_commands)
{
    put("LIST.DB DBD", many(10000, "("), "\n");
    refused("dspurx00 SYSIN=in", "nested more than 4 deep");
    put("LIST.DB", many(65, " A#"), "\n");
    refused("dspurx00 SYSIN=in", "at most 64 operands");
    put("LIST.DB DBD( -\n", many(200000, format("%s -\n", many(30, "A,"))), ")\nINIT.RECON\n");
    refused("dspurx00 SYSIN=in", "longer than 1 MiB");
    cr_assert(!file_exists("RECON1"));
}

Test(limits, dedb_commands)
{
    static const char command[] = "dbfumdl0 TOLLDB SYSIN=in";
    expect(0, "cp $TEST_SOURCE/examples/tolls/IMS/TOLLDB.dbd IMS");
    put("TYPE DELETE\nAREA ", many(120, "A"), "\n");
    refused(command, "run past column 120");
    put("TYPE DELETE\nAREA TOLLN1\nSTOPSEQ ", many(20000, format("%s\n", many(60, ","))), "A\n");
    refused(command, "longer than 1 MiB");
}

Test(limits, jobs)
{
    static const struct {
        int count;
        const char *head, *repeated, *tail, *message;
    } cases[] = {
        {256, JOB, "//S# EXEC PGM=IEFBR14\n", "", "more than 255 steps"},
        {2001, JOB, "// SET S#=A\n", STEP, "more than 2000 symbols"},
        {100001, JOB, "// SET S=A\n", STEP, "more than 100000 statements"},
        {64, JOB "// SET S=A\n", "// SET S=&S&S\n", STEP, "longer than 255 characters"},
        {16, JOB STEP, "// IF RC = 0 THEN\n", STEP, "nested more than 15 deep"},
        {1, JOB "//P PROC\n//S EXEC P\n// PEND\n", "//S EXEC P\n", "", "nested more than 15 deep"},
        {1000, JOB STEP "//D DD A,\n", "// ,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,\n", "// A\n",
         "longer than 8194 characters"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        put(cases[i].head, many(cases[i].count, cases[i].repeated), cases[i].tail);
        refused("jcl2sh in SCRIPT=out", cases[i].message);
    }
    put(JOB STEP, many(3274, "//D# DD DUMMY\n"), "");
    assert_contains(expect(4, CAPS "jcl2sh in SCRIPT=out").err, "more than 3273 DD statements");
    put(JOB, many(255, "//S# EXEC PGM=IEFBR14\n"), "");
    taken("jcl2sh in SCRIPT=out");
}
