/* The command line that all programs share. */
#include <string.h>

#include "support/model.h"

SANDBOXED(job_step);

Test(job_step, every_program_has_help_a_version_a_manual_and_16_for_a_bad_command_line)
{
    expect(0,
           "cd $TEST_BUILD/bin; for p in *; do\n"
           "./$p --help | grep -q '^Example' && ./$p --version | grep -q \"^$p (imsutils) \" &&\n"
           "find $TEST_SOURCE -name $p.1 | grep -q . || exit 1\n"
           "./$p --nonsense; [ $? = 16 ] || exit 1; done");
}

Test(job_step, mistakes_on_the_command_line_say_what_to_do)
{
    static const char *const cases[][2] = {
        {"", "NAME is missing"},
        {"SHOP --quite", "did you mean --quiet?"},
        {"SHOP --memory lots", "--memory takes a size"},
        {"SHOP --json", "--json needs a value"},
        {"SHOP --wait -1", "--wait takes a whole number"},
        {"SHOP file.dat", "files are given as DDNAME=path"},
        {"IMS/SHOP.dbd", "give the name alone"},
        {"SHOP DFSURGU1=", "has no value"},
        {"SHOP TOOLONGNAME=x", "DD name of one to eight"},
        {"SHOP DFSURGU1=a --codepage klingon", "no single-byte code page"},
        {"SHOP", "no argument DFSURGU1=path, no variable DD_DFSURGU1 or dd_DFSURGU1"},
        {"SHOP DFSURGUI=a", "DFSURGUI is given; is it a misspelling of DFSURGU1?"},
        {"SHOP DFSURGU1=a DFSURGU1=b", "given 2 times"},
        {"SHOP DFSURGU1=no/such/file", "cannot find the directory of DFSURGU1 (no/such/file)"},
        {"SHOPP DFSURGU1=a", "no source defines DBD SHOPP"},
        {"SHOPX DFSURGU1=a", "name the database that it indexes, SHOP"},
        {"SHOP DFSURGU1=a SHOP1=-", "must be a file"},
    };
    load_model(shop_model("HIDAM", 2));
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(expect(16, "dfsurgu0 %s", cases[i][0]).err, cases[i][1]);
}

Test(job_step, a_dd_comes_from_the_argument_then_the_environment_then_ims_home)
{
    load_model(shop_model("HIDAM", 2));
    expect(0,
           "DD_DFSURGU1=b dd_DFSURGU1=c dfsurgu0 shop dfsurgu1=a && test -f a -a ! -f b -a ! -f c");
    expect(0, "DD_DFSURGU1=b dd_DFSURGU1=c dfsurgu0 SHOP && test -f b -a ! -f c");
    expect(0, "dd_DFSURGU1=c dfsurgu0 SHOP && test -f c");
    assert_contains(expect(16, "unset IMS_HOME; imscheck SHOP IMS=IMS").err, "DD SHOP1 is missing");
    expect(0, "env -i $TEST_BUILD/bin/imscheck SHOP IMS=IMS SHOP1=SHOP1 SHOPK=SHOPK");
}

Test(job_step, generations_members_dummy_and_pipes)
{
    struct model *model = shop_model("HIDAM", 2);
    load_model(model);
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT='copy(0)'").err, "has no generation 0");
    expect(
        0,
        "dfsurgu0 SHOP DFSURGU1='copy(+1)' DFSURGU2='copy(+2)' && cmp copy.G0001V00 copy.G0002V00");
    expect(0, "mv copy.G0002V00 copy.G0007V00; dfsurgu0 SHOP DFSURGU1='copy(+1)' && test -f "
              "copy.G0008V00");
    assert_contains(expect(0, "dfsurgl0 SHOP DFSUINPT='copy(0)'").out, "copy.G0008V00");
    assert_contains(expect(0, "dfsurgl0 SHOP DFSUINPT='copy(-2)'").out, "copy.G0001V00");
    expect(0,
           "mkdir 'a lib'; cp SHOP.in 'a lib/monday.dat'; dfsurgl0 SHOP DFSUINPT='a lib(MONDAY)'");
    expect(0, "dfsurgu0 SHOP DFSURGU1=DUMMY DFSURGU2=DUMMY SYSIN=DUMMY && test ! -e DUMMY");

    struct outcome piped = expect(0, "dfsurgu0 SHOP DFSURGU1=- | cat > piped");
    assert_contains(piped.err, "DFS339I");
    assert_same_rows(read_unload(model, "piped"), model->rows);
    expect(16, "dfsurgu0 SHOP DFSURGU1=- DFSURGU2=-");
    expect(16, "dfsurgl0 SHOP DFSUINPT=- SYSIN=- < /dev/null");
}

Test(job_step, an_unknown_dd_gets_a_note_and_those_of_zos_get_none)
{
    load_model(shop_model("HIDAM", 2));
    assert_contains(expect(0, "dfsurgu0 SHOP DFSURGU1=a DFSUCKTP=b").out,
                    "no use for DD DFSUCKTP; the nearest name that it knows is DFSUCKPT");
    assert_lacks(
        expect(0, "dfsurgu0 SHOP DFSURGU1=a DFSVSAMP=x DFSRESLB='no(SUCH)' STEPLIB=y SYSUDUMP=-")
            .out,
        "no use for");
}

Test(job_step, the_parm_names_the_database)
{
    load_model(shop_model("HIDAM", 2));
    expect(0, "dfsurgu0 --parm 'ULU,DFSURGU0,SHOP,,,,,,,,,,,N,Y' DFSURGU1=a");
    expect(0, "dfsurgu0 --parm=\"(ULU,DFSURGU0,SHOP,,,,,,,,,,N,N,'DFSDF=001')\" DFSURGU1=a");
    expect(0, "dfsurgu0 --parm 'ULU,DFSURGU0,SHOP,,,Y,N' --no-dbrc DFSURGU1=a");
    assert_contains(expect(16, "dfsurgu0 --parm 'ULU,DFSURGU0,SHOP,,,Y,N' DFSURGU1=a").err,
                    "RECON");
    assert_contains(expect(16, "dfsurgu0 --parm ULU,DFSURGL0,SHOP DFSURGU1=a").err,
                    "is for program 'DFSURGL0'");
    assert_contains(expect(16, "dfsurgu0 OTHER --parm ULU,DFSURGU0,SHOP DFSURGU1=a").err,
                    "the PARM names SHOP");
}

Test(job_step, quiet_is_silent_only_on_success_and_errors_appear_once)
{
    load_model(shop_model("HIDAM", 2));
    cr_assert_str_empty(expect(0, "dfsurgu0 SHOP DFSURGU1=a --quiet 2>&1").out);
    cr_assert_str_eq(expect(0, "dfsurgu0 NONE DFSURGU1=a --quiet 2>&1 | grep -c IMU0100E").out,
                     "1\n");
    cr_assert_str_eq(expect(0, "dfsurgu0 NONE DFSURGU1=- 2>&1 >/dev/null | grep -c IMU0100E").out,
                     "1\n");

    struct outcome listed = expect(16, "dfsurgu0 NONE DFSURGU1=a SYSPRINT=listing");
    cr_assert_str_empty(listed.out);
    assert_contains(listed.err, "IMU0100E");
    assert_contains((char *)read_file("listing").data, "IMU0100E");
    assert_contains(expect(8, "imscheck SHOP > /dev/full").err, "only this report is lost");
}

Test(job_step, a_report_never_replaces_an_input)
{
    struct model *model = shop_model("HIDAM", 2);
    load_model(model);
    expect(0, "cp SHOP.in keep");
    expect(16, "dfsurgl0 NONE DFSUINPT=SHOP.in SYSPRINT=SHOP.in");
    expect(16, "dfsurgl0 SHOP DFSUINPT=SHOP.in --json SHOP.in");
    expect(16, "imscheck SHOP SYSPRINT=SHOP1");
    expect(16, "imscheck SHOP SYSPRINT=IMS/SHOP.dbd");
    expect(0, "cmp SHOP.in keep");
    assert_holds(model);
}

Test(job_step, json_holds_the_return_code_and_escaped_messages)
{
    load_model(shop_model("HIDAM", 2));
    struct outcome outcome = expect(16, "dfsurgl0 SHOP 'DFSUINPT=a\"b\\\xE9' --json -");
    assert_contains(outcome.out, "{\"program\": \"dfsurgl0\"");
    assert_contains(
        outcome.out,
        "\"return_code\": 16, \"messages\": [{\"id\": \"IMU0020E\", \"severity\": \"error\"");
    assert_contains(outcome.out, "(a\\\"b\\\\\\u00E9)");
    assert_contains(outcome.out, "\"statistics\": {}}\n");
}

Test(job_step, the_code_page_is_fixed_at_the_load)
{
    struct model *model = shop_model("HISAM", 0);
    memcpy(add_text_row(model, STORE, "")->data, "abcd", 4);
    load_model(model);
    assert_contains(expect(0, "imscheck SHOP").out, "code page IBM1047");
    assert_contains(expect(0, "sed -i 's/RMNAME=/ENCODING=Cp1141/' IMS/SHOP.dbd; dfsurgl0 SHOP "
                              "DFSUINPT=SHOP.in")
                        .out,
                    "keeps its code page IBM1047, where a new database would get IBM1141");
    assert_contains(expect(0, "rm SHOP1; dfsurgl0 SHOP DFSUINPT=SHOP.in; imscheck SHOP").out,
                    "HISAM, code page IBM1141");
    assert_contains(
        expect(0, "rm SHOP1; IMS_CODEPAGE=037 dfsurgl0 SHOP DFSUINPT=SHOP.in; imscheck SHOP").out,
        "code page IBM037");
    assert_contains(
        expect(16,
               "IMS_CODEPAGE=037 dfsurgl0 SHOP DFSUINPT=SHOP.in DFSUINPT=SHOP.in --codepage ascii")
            .err,
        "key C'abcd' repeats");
    assert_contains(expect(0, "imscheck SHOP --codepage ascii").out, "--codepage is ignored");
}

Test(job_step, a_definition_is_found_by_file_name_then_by_its_name)
{
    load_model(shop_model("HIDAM", 2));
    expect(0,
           "cd IMS; mv SHOP.dbd shop.src; mv SHOPX.dbd anything; echo ' PCB TYPE=DB' > SHOP.psb; "
           "cp ../SHOP1 binary; echo ' DBD NAME=(' > broken.dbd; mkdir SHOP; imscheck SHOP");
    assert_contains(expect(16, "imscheck BROKEN").err, "broken.dbd), line 1, column 11");
    assert_contains(expect(16, "cp IMS/shop.src IMS/shop.old; imscheck SHOP").err,
                    "two sources for DBD SHOP");
    expect(0,
           "mv IMS/shop.src IMS/Shop.DBD; sed -i s/BYTES=30/BYTES=31/ IMS/shop.old; imscheck SHOP");
    expect(0, "mkdir newer; cp IMS/shop.old newer; imscheck SHOP IMS=IMS IMS=newer");
    expect(8, "imscheck SHOP IMS=newer IMS=IMS");
}

Test(job_step, the_manual_lists_every_message)
{
    expect(0, "cd $TEST_SOURCE; ids() { grep -ohE '(IMU[0-9]{4}|DFS[0-9]{3,4}|DSP[0-9]{4})[IWEA]' "
              "$1 | sort -u; }\n"
              "ids common/base/messages.def > $IMS_HOME/table; ids docs/messages.md | diff "
              "$IMS_HOME/table -");
}
