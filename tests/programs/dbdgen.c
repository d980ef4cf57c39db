#include <string.h>

#include "support/sandbox.h"

SANDBOXED(dbdgen);

#define HEAD " DBD NAME=A,ACCESS=HDAM,RMNAME=(R,1,1)\n DATASET DD1=A\n"
#define ROOT " SEGM NAME=R,BYTES=20\n FIELD NAME=(K,SEQ,U),START=1,BYTES=4\n"
#define END " DBDGEN\n"

static struct outcome check(int code, const char *source)
{
    write_text("a", source);
    return expect(code, "dbdgen a");
}

Test(dbdgen, prints_the_tree_and_draws_it)
{
    struct outcome outcome =
        expect(0, "dbdgen $TEST_SOURCE/examples/library/IMS/*.dbd --svg picture --json data");
    assert_contains(
        outcome.out,
        " BOOK 72 BOOKNO 1-8 unique LIBDATA primary index LIBINDEX.BOOKKEY\n |-- COPY 12 COPYNO "
        "1-2 unique LIBDATA\n"
        " | `-- LOAN 16 LOANDATE 1-8 multiple LIBDATA\n `-- REVIEW 8-202 none LIBDATA\n");
    assert_contains((char *)read_file("picture").data, ">key LOANDATE 1-8 multiple</text>");
    assert_contains((char *)read_file("data").data,
                    "{\"name\": \"LOAN\", \"parent\": \"COPY\", \"level\": 3");
}

Test(dbdgen, reads_a_source_however_it_was_saved)
{
    static const char *const conversions[] = {
        "sed 's/$/\\r/'",
        "tr '\\n' '\\r'",
        "head -c -1",
        "tr A-Z a-z",
        "unexpand -a",
        "sed G",
        "{ printf '\\357\\273\\277'; cat; }",
        "{ cat; echo '/*'; }",
        "sed 's/^   */\\t/; s/   *X$/\\tX/'",
        "iconv -t UTF-16",
        "iconv -t UTF-16BE",
        "iconv -t UTF-16LE",
        "iconv -t CP1252",
        "iconv -t IBM1047",
        "iconv -t IBM1047 | tr '\\045' '\\025'",
        "iconv -t IBM037 | tr '\\045' '\\025' | command iconv -f IBM037 -t UTF-8",
        "iconv -t LATIN1 | awk '{printf \"%-72s%08d\\n\", $0, NR}'",
        "iconv -t LATIN1 | awk '{printf \"%-80s\", $0}'",
        "iconv -t LATIN1 | awk '{printf \"%-72sDBD%05d\", $0, NR}' | iconv -f LATIN1 -t IBM1047",
    };
    struct bytes source = {0};
    for (int i = 0; i < 30; i++)
        append_text(&source, "%s\n",
                    "************************************************************************");
    append_text(&source,
                "* caf\xC3\xA9\n%s               RMNAME=(R,1,1)\n DATASET DD1=A\n" ROOT
                " DBDGEN\n END",
                continued("         DBD   NAME=A,ACCESS=HDAM,"));
    append_text(&source, "\n");
    write_file("clean", source);
    const char *expected = expect(0, "dbdgen - < clean").out;
    for (size_t i = 0; i < COUNT(conversions); i++)
        cr_assert_str_eq(expect(0,
                                "export LC_ALL=C; iconv() { command iconv -f UTF-8 \"$@\"; }; cat "
                                "clean | %s | dbdgen -",
                                conversions[i])
                             .out,
                         expected, "%s", conversions[i]);
}

Test(dbdgen, takes_the_assemblers_oddities)
{
    write_text("FIELDS.cpy", " FIELD NAME=(K&SUFF.X,SEQ),START=001,BYTES=(4)\n");
    struct outcome outcome = check(
        0,
        format("&SUFF SETC '0'.'7'\n TITLE 'IT''S ODD'\n PRINT NOGEN\n%s\n"
               "LABEL DATASET DD1=D&SUFF,DEVICE=3390,SCAN=0,SIZE=(2048,2048)\n"
               "%71sC00450000\n               ES=20,FREQ=0,PTR=(T),RULES=(,HERE)  a remark\n"
               " COPY FIELDS\nDBDGEN\n END , the end\n anything\n",
               continued(" DBD NAME=(A&SUFF),ACCESS=HDAM,RMNAME=(R,,126000,10000),VERSION=  DATE"),
               "SEGM NAME=R,BYT"));
    assert_contains(outcome.out, "A07: HDAM");
    assert_contains(outcome.out, "R 20 K07X 1-4 unique D07");
}

Test(dbdgen, knows_every_access_method)
{
    static const char *const sources[] = {
        " DBD NAME=A,ACCESS=(HISAM,VSAM)\n DATASET DD1=A,OVFLW=B,BLOCK=(2,2)\n" ROOT,
        " DBD NAME=A,ACCESS=SHISAM\n DATASET DD1=A\n" ROOT,
        " DBD NAME=A,ACCESS=HSAM\n DATASET DD1=A,DD2=B,RECORD=(80,80)\n SEGM NAME=R,BYTES=9\n",
        " DBD NAME=A,ACCESS=SHSAM\n DATASET DD1=A,DD2=A\n SEGM NAME=R,BYTES=9\n",
        " DBD NAME=A,ACCESS=(GSAM,BSAM)\n DATASET DD1=A,DD2=B,RECORD=(200),RECFM=F\n",
        " DBD NAME=A,ACCESS=MSDB\n DATASET REL=NO\n" ROOT,
        " DBD NAME=A,ACCESS=PHDAM,RMNAME=(R,2,9),PSNAME=PICK\n" ROOT
        " SEGM NAME=C,PARENT=((R),(P,P,B)),BYTES=9,DSGROUP=B,PTR=PAIRED\n",
        " DBD NAME=A,ACCESS=PHIDAM\n" ROOT " LCHILD NAME=(X,AX),PTR=INDX\n XDFLD "
        "NAME=BYF,SEGMENT=C,SRCH=F,SUBSEQ=(/SX1,/CK1),NULLVAL=C' '\n"
        " SEGM NAME=C,PARENT=R,BYTES=2\n FIELD NAME=F,START=1,BYTES=2\n FIELD NAME=/SX1\n FIELD "
        "NAME=/CK1,START=1,BYTES=4\n",
        " DBD NAME=A,ACCESS=PSINDEX\n" ROOT " LCHILD NAME=(T,B),INDEX=X,RKSIZE=4\n",
        " DBD NAME=(A,A2),ACCESS=(INDEX,VSAM,NOPROT)\n DATASET DD1=A\n" ROOT
        " LCHILD NAME=(T,B),INDEX=X,PTR=SYMB\n",
        " DBD NAME=A,ACCESS=LOGICAL\n DATASET LOGICAL\n SEGM NAME=R,SOURCE=((R,,B))\n SEGM "
        "NAME=C,PARENT=R,SOURCE=((L,KEY,B),(P,DATA,C))\n",
        " DBD NAME=A,ACCESS=DEDB,RMNAME=(R,2)\n AREA DD1=A1,SIZE=1024,UOW=(15,10),ROOT=(9,2)\n" ROOT
        " SEGM NAME=S,PARENT=R,TYPE=SEQ,BYTES=(40,9)\n SEGM "
        "NAME=D,PARENT=((R,DBLE)),TYPE=DIR,BYTES=9,SSPTR=2\n",
        HEAD ROOT " LCHILD NAME=(L,B),PAIR=V,PTR=DBLE,RULES=FIRST\n SEGM "
                  "NAME=V,PARENT=R,PTR=PAIRED,SOURCE=((L,D,B))\n FIELD "
                  "NAME=(A,SEQ,M),START=1,BYTES=2\n FIELD NAME=(B,SEQ,M),START=9,BYTES=2\n",
    };
    for (size_t i = 0; i < COUNT(sources); i++)
        assert_contains(check(0, format("%s" END, sources[i])).out, "A: ");
}

Test(dbdgen, errors_give_file_line_and_column)
{
    static const char *const cases[][2] = {
        {" DBD NAME=A,ACCESS=HDAM,\n               RMNAME=(R,1,1)\n",
         "a, line 2, column 16: the operand RMNAME=(R,1,1) stands as a statement"},
        {" DBD NAME={{ name }},ACCESS=HDAM\n",
         "line 1, column 11: '{{ name }' is a template marker"},
        {" DBD NAME=A,ACCESS=HDAMM\n", "line 1, column 20: ACCESS cannot be 'HDAMM'"},
        {" DBD NAME=&DB,ACCESS=HDAM\n", "the symbol &DB has no value"},
        {" DBD NAME=A,ACCESS=HISAM\n DATASET DDL=A\n" ROOT END,
         "line 2, column 10: DATASET has no operand DDL=\n hint: did you mean DD1=?"},
        {" DBD NAME=A,ACCESS=HDAM\n DATASET DD1=A\n" ROOT END, "needs RMNAME="},
        {" DBD NAME=A,ACCESS=HIDAM\n DATASET DD1=A\n" ROOT END, "needs a primary index"},
        {" DBD NAME=A,ACCESS=HISAM\n DATASET DD1=A\n SEGM NAME=R,BYTES=9\n" END,
         "needs a unique sequence field"},
        {" DBD NAME=A,ACCESS=SHISAM\n DATASET DD1=A\n" ROOT " SEGM NAME=C,PARENT=R,BYTES=1\n" END,
         "has roots only"},
        {HEAD ROOT " SEGM NAME=C,PARENT=C,BYTES=9\n" END,
         "line 5, column 21: C names itself as its parent"},
        {HEAD ROOT " SEGM NAME=C,PARENT=Q,BYTES=9\n" END, "the parent Q is not defined"},
        {HEAD ROOT " SEGM NAME=C,BYTES=9\n" END, "R is already the root"},
        {HEAD ROOT " SEGM NAME=R,PARENT=R,BYTES=9\n" END, "the segment name R is used twice"},
        {HEAD ROOT " SEGM NAME=B,PARENT=R,BYTES=9\n SEGM NAME=C,PARENT=R,BYTES=9\n SEGM "
                   "NAME=D,PARENT=B,BYTES=9\n" END,
         "D is out of hierarchic order"},
        {HEAD ROOT " SEGM NAME=C,PARENT=((R,DBLE),BYTES=9\n" END,
         "line 5, column 21: this parenthesis is never closed"},
        {HEAD ROOT " SEGM NAME=C,PARENT=R,BYTES=(9,10)\n" END,
         "minimum length must be a number from 1 to 9"},
        {HEAD ROOT " SEGM NAME=C,PARENT=R,BYTES=9,BYTES=9\n" END, "BYTES= is given twice"},
        {HEAD ROOT " FIELD NAME=F,START=18,BYTES=4\n" END,
         "F ends at byte 21, but R has only 20 bytes"},
        {HEAD ROOT " FIELD NAME=(F,SEQ),START=5,BYTES=4\n" END, "already has the sequence field K"},
        {HEAD ROOT " FEILD NAME=F\n" END, "did you mean FIELD?"},
        {HEAD ROOT " LCHILD NAME=(X,AX),PTR=INDX\n XDFLD NAME=X,SRCH=NONE\n" END,
         "has no field NONE"},
        {HEAD ROOT " COPY A\n" END, "does A copy itself?"},
        {HEAD ROOT " AIF (1 EQ 1).X\n" END, "needs a full assembler"},
        {HEAD ROOT, "ends without DBDGEN"},
        {" PCB TYPE=DB\n", "this is a PSB"},
        {"", "no DBD statement"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(check(8, cases[i][0]).err, cases[i][1]);
    assert_contains(
        check(8, format("%s DATASET DD1=A\n", continued(" DBD NAME=A,ACCESS=HISAM"))).err,
        "line 1, column 72");
    assert_contains(expect(8, "dbdgen $TEST_BUILD/bin/dbdgen").err, "not text");
}

Test(dbdgen, limits_are_255_types_and_15_levels)
{
    struct bytes wide = {0};
    struct bytes deep = {0};
    for (int i = 1; i <= 255; i++)
        append_text(&wide, " SEGM NAME=S%d,PARENT=R,BYTES=1\n", i);
    for (int i = 2; i <= 16; i++)
        append_text(&deep, " SEGM NAME=S%d,PARENT=%s,BYTES=1\n", i,
                    i == 2 ? "R" : format("S%d", i - 1));
    assert_contains(check(8, format(HEAD ROOT "%s" END, wide.data)).err,
                    "line 259, column 2: a database has at most 255");
    assert_contains(check(8, format(HEAD ROOT "%s" END, deep.data)).err,
                    "S16 would be at level 16");
}

Test(dbdgen, an_operand_lost_in_a_remark_is_a_warning)
{
    assert_contains(check(4, format(HEAD ROOT "%s               PTR=TB\n" END,
                                    continued(" SEGM NAME=C,PARENT=R,BYTES=9")))
                        .out,
                    "'PTR=TB' is a remark");
}

Test(dbdgen, a_related_dbd_is_a_note_if_absent_and_checked_if_present)
{
    assert_contains(check(0, HEAD ROOT " SEGM NAME=C,PARENT=((R),(P,P,B)),BYTES=9\n" END).out,
                    "refers to DBD B, which is not at hand");
    write_text("IMS/b", " DBD NAME=B,ACCESS=HISAM\n DATASET DD1=B\n SEGM NAME=P,BYTES=9\n FIELD "
                        "NAME=(K,SEQ),START=1,BYTES=4\n" END);
    assert_contains(expect(4, "dbdgen a").out, "P in B has no LCHILD NAME=(C,A)");
    assert_contains(expect(8, "dbdgen missing IMS/b").out, "B: HISAM");
}

Test(dbdgen, an_index_that_cannot_be_built_as_coded_is_a_warning)
{
    static const char *const cases[][3] = {
        {"INDX", "BYTES=4\n LCHILD NAME=(R,A),INDEX=BYK", "X has BYTES=4, but it needs from 8"},
        {"SYMB", "BYTES=11\n LCHILD NAME=(R,A),INDEX=BYK", "no room for its symbolic pointer"},
        {"INDX", "BYTES=8\n LCHILD NAME=(R,A),INDEX=OTHER",
         "the XDFLD for this index in A is named BYK"},
        {"SYMB", "BYTES=12\n LCHILD NAME=(R,A),INDEX=BYK", NULL}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_text("a", format(HEAD ROOT
                               " LCHILD NAME=(X,AX),PTR=%s\n XDFLD NAME=BYK,SRCH=K,DDATA=K\n" END,
                               cases[i][0]));
        write_text("x", format(" DBD NAME=AX,ACCESS=INDEX\n DATASET DD1=X\n SEGM NAME=X,%s\n FIELD "
                               "NAME=(K,SEQ),START=1,BYTES=4\n" END,
                               cases[i][1]));
        struct outcome outcome = expect(cases[i][2] != NULL ? 4 : 0, "dbdgen a x");
        assert_contains(outcome.out, cases[i][2] != NULL ? cases[i][2] : "AX: INDEX");
    }
}

Test(dbdgen, a_virtual_childs_key_lies_within_it)
{
    static const char source[] =
        HEAD ROOT " LCHILD NAME=(C,A),PAIR=V,PTR=SNGL\n SEGM NAME=C,PARENT=((R),(R,P,A)),BYTES=6\n"
                  " SEGM NAME=V,PARENT=R,PTR=PAIRED,SOURCE=((C,DATA,A))\n FIELD "
                  "NAME=(S,SEQ,M),BYTES=2,START=";
    check(0, format("%s5\n" END, source));
    assert_contains(check(8, format("%s6\n" END, source)).err, "S ends past the virtual child V");
}
