#include <string.h>

#include "support/region.h"

SANDBOXED(gsam);

#define GSAM_PCBS " PCB TYPE=GSAM,DBDNAME=FLAT,PROCOPT=G\n PCB TYPE=GSAM,DBDNAME=FLAT,PROCOPT=L\n"
#define RSA(offset) "%00%00%00%01%00%00%00" offset
#define XRST "0|XRST|%08|        \n"
#define LITERAL(text) ((struct bytes){(uint8_t[]){text}, sizeof(text) - 1})

static void define_flat(const char *operands)
{
    write_text(
        "IMS/FLAT",
        format(" DBD NAME=FLAT,ACCESS=(GSAM,BSAM)\n DATASET DD1=IN,%s\n DBDGEN\n", operands));
    define_psb("SCRIPTED", GSAM_PCBS, "");
}

Test(gsam, fixed_records_are_read_in_order_and_by_rsa_across_a_concatenation)
{
    define_flat("DD2=OUT,RECFM=FB,RECORD=4");
    write_text("a", "one two ");
    write_text("empty", "");
    write_text("b", "six ten ");
    struct outcome outcome =
        run_script(0, "IN=a IN=empty IN=b",
                   "0|OPEN\n0|GN|\n0|GN|\n0|GN|\n0|mask|44\n0|GN|\n0|GN|\n0|GN|\n"
                   "0|GU||" RSA("%08") "\n0|GN|\n0|GU||" RSA("%04") "\n0|GU||" RSA(
                       "%05") "\n0|GU||" RSA("%10") "\n0|GU|\n0|GN|\n0|CLSE\n0|GN|\n");
    cr_assert_str_eq(outcome.out,
                     "  |\n  |one \n  |two \n  |six \n"
                     "FLAT    00  G   %00%00%00%00        %00%00%00%0C%00%00%00%00" RSA(
                         "%08") "\n"
                                "  |ten \nGB|\n  |one \n  |six \n  |ten \n  |two \nAJ|\nAJ|\nAH|\n "
                                " |six \n  |\n  |one \n");
}

Test(gsam, variable_records_have_ll_in_the_area_and_rdws_in_the_file)
{
    define_flat("DD2=OUT,RECFM=VB,RECORD=7");
    cr_assert_str_eq(
        run_script(0, "OUT=v",
                   "1|ISRT|%00%03a\n1|ISRT|%00%08toobig\n1|ISRT|%00%01\n1|ISRT|%00%07hello\n")
            .out,
        "  |%00%03a\nAF|%00%08toobig\nAF|%00%01\n  |%00%07hello\n");
    cr_assert(same_bytes(read_file("v"), LITERAL("\0\5\0\0a\0\11\0\0hello")));
    cr_assert_str_eq(
        run_script(0, "IN=v", "0|GU||" RSA("%05") "\n0|GU||" RSA("%06") "\n0|GN|\n0|GN|\n").out,
        "  |%00%07hello\nAJ|\nGB|\n  |%00%03a\n");

    write_file("long", LITERAL("\0\5\0\0a\0\12\0\0toobig"));
    struct outcome outcome = run_script(0, "IN=long", "0|GN|\n0|GN|\n0|GN|\n");
    cr_assert_str_eq(outcome.out, "  |%00%03a\nAF|\nAF|\n");
    assert_contains(outcome.err, "IN (long), at byte 5");
}

Test(gsam, undefined_records_have_their_length_in_the_pcb)
{
    define_flat("DD2=OUT,RECFM=U,RECORD=10");
    run_script(0, "OUT=u", "1|length|3\n1|OPEN\n1|ISRT|abcdef\n");
    cr_assert(same_bytes(read_file("u"), LITERAL("\0\7\0\0abc")));
    const char *out = run_script(0, "IN=u", "0|GN|\n0|mask|48\n").out;
    assert_contains(out, "|abc\n");
    assert_contains(out, RSA("%00") "%00%00%00%03\n");
}

Test(gsam, wrong_calls_and_files_get_their_status)
{
    define_flat("RECFM=F,RECORD=4");
    struct outcome outcome = run_script(0, "", "0|ISRT|x\n1|GN|\n0|DLET|\n0|GN|\n");
    cr_assert_str_eq(outcome.out, "AM|x\nAM|\nAD|\nAI|\n");
    assert_contains(outcome.err, "DD IN is missing");

    write_text("in", "one tw");
    assert_contains(run_script(16, "IN=in", "0|GN|\n0|GN|\n").err,
                    "IN (in), at byte 4: the last record has 2 of the 4 bytes");
    cr_assert_str_eq(run_script(0, "IN=in", "0|GN|\n1|ISRT|over\n").out, "  |one \nAI|over\n");
    cr_assert_str_eq((char *)read_file("in").data, "one tw");
    run_script(0, "IN=in", "1|ISRT|over\n");
    cr_assert_str_eq((char *)read_file("in").data, "over");
}

Test(gsam, an_output_appears_only_at_a_normal_end)
{
    define_flat("DD2=OUT,RECFM=F,RECORD=4");
    write_text("out", "old");
    run_script(16, "OUT=out", "1|ISRT|lost\n1|CLSE\n1|ROLL\n");
    assert_tidy();
    run_script(16, "OUT=out", XRST "1|ISRT|kept\n1|CHKP|FIRST   \n1|ROLL\n");
    cr_assert_str_eq((char *)read_file("out").data, "old");
    cr_assert_str_eq((char *)read_file("out.partial").data, "kept");
    run_script(0, "OUT=out", "1|ISRT|new \n");
    cr_assert_str_eq((char *)read_file("out").data, "new ");
    run_script(0, "OUT=unused", "");
    cr_assert_eq(read_file("unused").length, 0);
    assert_tidy();
}

Test(gsam, a_restart_after_the_end_of_an_input_does_not_read_it_again)
{
    define_flat("RECFM=F,RECORD=4");
    write_text("in", "one ");
    run_script(16, "IN=in IEFRDER=log", XRST "0|GN|\n0|GN|\n0|CHKP|ATTHEEND\n0|ROLL\n");
    cr_assert_str_eq(run_script(0, "IN=in IMSLOGR=log --checkpoint ATTHEEND", XRST "0|GN|\n").out,
                     "  |%08\nGB|\n");
}

Test(gsam, pipes_work)
{
    define_flat("DD2=OUT,RECFM=F,RECORD=4");
    write_text("script", "0|GN|\n1|ISRT|sent\n0|GN|\n0|GN|\n");
    cr_assert_str_eq(
        expect(0, "printf 'one ' | " SCRIPTED " IN=/dev/fd/3 SYSIN=script OUT=- 3<&0 | cat").out,
        "  |one \n  |sent\nGB|\nGB|\nsent");
}

#define RESTARTS "dfsrrc00 STEPLIB=$MODULES OUT=out --quiet --parm DLI,RESTARTS"

static void prepare_restarts(void)
{
    define_flat("DD2=OUT,RECFM=F,RECORD=8");
    define_psb("RESTARTS", ITEMS_PCB("PROCOPT=A") GSAM_PCBS, ",CMPAT=YES");
    load_items();
    expect(0, "seq -f '%%04g...' 1 450 >in");
}

static void assert_as_if_unbroken(void)
{
    struct bytes totals = {0};
    struct bytes items = {0};
    append_text(&items, "0000zero");
    for (unsigned i = 1; i <= 450; i++) {
        append_text(&totals, "%07u\n", i * (i + 1) / 2);
        append_text(&items, "%04u...%%0A", i);
    }
    cr_assert(same_bytes(read_file("out"), totals));
    cr_assert_str_eq(list_items(), (char *)items.data);
    expect(0, "imscheck ITEMS");
    cr_assert(!file_exists("out.partial"));
}

Test(gsam, restarts_after_kills_give_the_result_of_an_unbroken_run)
{
    prepare_restarts();
    cr_assert_str_eq(expect(0, RESTARTS " IN=in IEFRDER=log0").out, "from '        ' after 0\n");
    assert_as_if_unbroken();

    expect(0, "rm out ITEMDATA");
    load_items();
    expect(137, "KILL_AT=250 " RESTARTS " IN=in IEFRDER=log1");
    cr_assert(!file_exists("out"));
    expect(137, "KILL_AT=399 " RESTARTS ",,,,,,AT000200 IN=in IMSLOGR=log1 IEFRDER=log2");
    cr_assert_str_eq(expect(0, RESTARTS " IN=in IMSLOGR=log2 IEFRDER=log3 --checkpoint LAST").out,
                     "from 'AT000300' after 300\n");
    assert_as_if_unbroken();
}

Test(gsam, a_restart_refuses_other_files_and_loses_nothing)
{
#define AGAIN RESTARTS " IMSLOGR=log 'IEFRDER=next(+1)' --checkpoint LAST"
    prepare_restarts();
    expect(137, "KILL_AT=250 " RESTARTS " IN=in IEFRDER=log");
    assert_contains(expect(16, "sed 1d in >other; " AGAIN " IN=other").err,
                    "IN (other) does not have, at byte 1592");
    assert_contains(expect(16, "cat in | " AGAIN " IN=-").err, "a pipe cannot be restarted");
    assert_contains(
        expect(16, "mv out.partial saved; tr 1 2 <saved >out.partial; " AGAIN " IN=in").err,
        "the 1600 bytes");
    expect(0, "rm out.partial; mv saved out; " AGAIN " IN=in");
    assert_as_if_unbroken();
}

Test(gsam, an_output_cannot_be_the_log_of_its_own_run)
{
    define_flat("DD2=OUT,RECFM=FB,RECORD=4");
    assert_contains(run_script(0, "OUT=same IEFRDER=same", "1|ISRT|one \n").err,
                    "is the same file as");
}

Test(gsam, a_restart_reads_the_last_log_however_its_own_is_spelt)
{
    prepare_restarts();
    expect(137, "KILL_AT=250 " RESTARTS " IN=in 'IEFRDER=log(+1)'");
    expect(0, RESTARTS " IN=in 'IMSLOGR=log(0)' 'IEFRDER=./log(+1)' --checkpoint LAST");
    assert_as_if_unbroken();
}
