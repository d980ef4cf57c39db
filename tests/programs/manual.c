/* The commands in the README, the guides and the man pages, run as they are printed. */
#include "support/sandbox.h"

SANDBOXED(manual);

static void follow_pages(const char *example)
{
    const struct outcome outcome = run("bash $TEST_SOURCE/tests/support/manual.sh %s", example);
    cr_assert_eq(outcome.code, 0, "%s%s", outcome.out, outcome.err);
    assert_contains(outcome.out, "followed");
}

Test(manual, on_the_library)
{
    follow_pages("library");
}

Test(manual, on_the_orders)
{
    follow_pages("orders");
}

Test(manual, on_the_claims)
{
    follow_pages("claims");
}

Test(manual, on_the_tolls)
{
    follow_pages("tolls");
}

Test(manual, on_the_programs)
{
    if (run("command -v cobc").code != 0)
        cr_skip_test("GnuCOBOL is not installed");
    follow_pages("programs");
}

Test(manual, no_page_shows_a_command_that_is_not_run)
{
    expect(1,
           "cd $TEST_SOURCE && grep -E \"^    +(.*[|] )?($(ls $TEST_BUILD/bin | paste -sd'|')) \" "
           "README.md docs/*.md");
}

Test(manual, each_program_has_a_whole_page)
{
    const char *lacking =
        expect(0,
               "for name in $(ls $TEST_BUILD/bin); do "
               "page=$(ls $TEST_SOURCE/$name/$name.1 $TEST_SOURCE/*/*/$name/$name.1 2>/dev/null); "
               "for part in 'SH RETURN CODES' 'SH DIFFERENCES' 'SH EXAMPLE' '^On the site of' "
               "$($name --help | sed -nE '/not used/d; /^DD names:/,/^$/ s/^  ([A-Z][A-Z0-9]*) "
               ".*/\\1/p' | "
               "grep -vx 'IMS\\|SYSPRINT\\|STEPLIB\\|RECON.'); do "
               "grep -q \"$part\" \"$page\" || echo $name lacks $part; done; done")
            .out;
    cr_assert_str_empty(lacking, "%s", lacking);
}

static const char *complete(const char *words)
{
    return expect(0,
                  "bash -c '. $TEST_SOURCE/packaging/completion.bash; COMP_WORDS=(%s); "
                  "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _imsutils $COMP_WORDS; "
                  "printf \"%%s;\" \"${COMPREPLY[@]}\"'",
                  words)
        .out;
}

Test(manual, bash_completes_options_and_dd_names)
{
    cr_assert_str_eq(complete("dfsurgu0 DB DFSURG"), "DFSURGU1=;DFSURGU2=;");
    cr_assert_str_eq(complete("dfsurgu0 DB SORT"), "SORTWK01=;");
    cr_assert_str_eq(complete("dfsurgu0 --quiet --sa"), "--salvage;");
    cr_assert_str_eq(complete("dfsurgu0 DB DFSURGU1 = DFS"), ";");
    cr_assert_str_eq(complete("dfsurgu0 --json DFS"), ";");
    cr_assert_str_eq(complete("dspurx00 REC"), "RECON1=;");
    cr_assert_str_eq(complete("dbdgen IM"), ";");
}

Test(manual, private_headers_and_circles_of_includes_are_found)
{
    expect(0, "mkdir -p common/store common/dli docs && cp $TEST_SOURCE/docs/architecture.md docs");
    write_text("common/store/a.h", "/* Private\n * to store/. */\n#include \"store/b.h\"\n");
    write_text("common/store/b.c", "#include \"store/a.h\"\nstore->sets[0]\n");
    write_text("common/dli/c.c", "#include \"store/a.h\"\nstore->sets[0]\n");
    cr_assert_str_eq(expect(1, "sh $TEST_SOURCE/tests/layers.sh common/*/*").out,
                     "common/dli/c.c:1: store/a.h is private to common/store/\n"
                     "common/dli/c.c:2: store->sets is private to common/store/\n"
                     "a circle of includes: common/store/a common/store/b common/store/a\n");
}

Test(manual, an_include_against_the_layers_is_found)
{
    expect(0, "mkdir -p common/io docs && cp $TEST_SOURCE/docs/architecture.md docs");
    write_text("common/io/good.c", "#include \"base/error.h\"\n");
    write_text("common/io/bad.c", "#include \"step/step.h\"\n");
    cr_assert_str_eq(expect(1, "sh $TEST_SOURCE/tests/layers.sh common/io/*").out,
                     "common/io/bad.c:1: step/step.h is in a later layer than io\n");
}
