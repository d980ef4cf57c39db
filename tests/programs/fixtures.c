/* Today's programs still read the files that each version of the formats has left in fixtures/. */
#include <stdlib.h>
#include <string.h>

#include "support/region.h"
#include "support/sandbox.h"

SANDBOXED(fixtures);

static void open_case(const char *script, const char *name)
{
    expect(0, "find . -mindepth 1 -delete && sh '%s' unpack %s", script, name);
    expect(0, "sh '%s' read %s", script, name);
    const char *expected = expect(0, "sh '%s' expected %s", script, name).out;
    const char *found = expect(0, "sh '%s' show %s", script, name).out;
    cr_assert_str_not_empty(expected);
    cr_assert_str_eq(found, expected, "case %s of %s gives:\n%s", name, script, found);
    assert_tidy();
}

Test(fixtures, every_stored_format_still_opens)
{
    char *scripts = format("%s", expect(0, "ls \"$TEST_SOURCE\"/tests/fixtures/*/open.sh").out);
    for (const char *script; *(script = strsep(&scripts, "\n")) != '\0';) {
        char *names = format("%s", expect(0, "sh '%s' list", script).out);
        cr_assert_str_not_empty(names);
        for (const char *name; *(name = strsep(&names, "\n")) != '\0';)
            open_case(script, name);
    }
}

Test(fixtures, files_without_contents_are_judged_from_their_next_step_on)
{
    const char *unpack =
        "find . -mindepth 1 -delete && sh $TEST_SOURCE/tests/fixtures/1/open.sh unpack";
    expect(0,
           "%s haldb && dfsurgu0 SHEDS DFSURGU1=u && dfsupnt0 LOW && dfsurgl0 SHEDS DFSUINPT=u && "
           "imsreorg SHEDS && imscheck SHEDS",
           unpack);
    expect(4, "%s haldb && dfsupnt0 LOW", unpack);
    expect(0, "imsundo ./*.kept-* && imscheck SHEDS");

    expect(0,
           "%s recon && echo 'GENJCL.RECOV DBD(SHEDS)\nGENJCL.RECOV DBD(SHEDX)' | dspurx00 "
           "JCLOUT=job && "
           "sh job && sh job && dfsurgu0 SHEDS DFSURGU1=u",
           unpack);
    expect(0,
           "printf 'L        ISRT  SHED\\nL        DATA  S900\\nE      OK\\n' | dfsddlt0 UPDATE");
    assert_contains(expect(4, "dfsurgl0 SHEDS DFSUINPT=u").out, "has had 1 commit");
}

/* A run was killed just before, and just after, the one record that commits its update and its
 * output. */
Test(fixtures, the_end_of_a_run_is_settled_as_its_commit_record_says)
{
    static const char *const cases[][3] = {{"undecided", "0000zero", "old\n"},
                                           {"decided", "0000zero0001one ", "one "}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        expect(
            0,
            "tar -xzf \"$TEST_SOURCE\"/tests/fixtures/1-commit/%s.tar.gz && test -s .flat.intent",
            cases[i][0]);
        cr_assert_str_eq(list_items(), cases[i][1]);
        cr_assert_str_eq(expect(0, "rm -f flat.partial; cat flat").out, cases[i][2]);
        assert_tidy();
    }
}

Test(fixtures, a_programs_own_file_is_settled_before_it_runs)
{
    expect(0, "tar -xzf \"$TEST_SOURCE\"/tests/fixtures/1-commit/decided.tar.gz");
    expect(0, "dfsrrc00 --parm DLI,SCRIPTED,LISTER STEPLIB=$MODULES OWN=flat </dev/null");
    cr_assert_str_eq((char *)read_file("flat").data, "one ");
}
