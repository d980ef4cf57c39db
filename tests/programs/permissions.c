/* Who may read what the programs write, and what they refuse to write over. */
#include <unistd.h>

#include "support/history.h"

SANDBOXED(permissions);

static const char *mode_of(const char *files)
{
    return expect(0, "stat -c %%a %s | xargs", files).out;
}

Test(permissions, replaced_files_keep_mode_and_link)
{
    start_shop(false);
    copy_shop("copy");
    expect(0, "mkdir disk && mv SHOP1 disk && ln -s disk/SHOP1 . && touch unload listing && "
              "chmod 640 disk/SHOP1 && chmod 600 SHOPK unload listing");
    expect(0, "echo 'S  SHOP SHOP1' | dfsurdb0 DFSUDUMP=copy.SHOP1 && imsreorg SHOP && "
              "dfsurgu0 SHOP DFSURGU1=unload SYSPRINT=listing && test -L SHOP1");
    cr_assert_str_eq(mode_of("disk/SHOP1 SHOPK unload listing"), "640 600 600 600\n");
}

Test(permissions, the_owner_is_kept_or_else_no_group_gains)
{
    if (geteuid() != 0 || run("setpriv --bounding-set -chown true").code != 0)
        cr_skip_test("needs root and setpriv");
    start_shop(false);
    cr_assert_str_eq(expect(0,
                            "chown 4001:4002 SHOP1 && chmod 660 SHOP1 && imsreorg SHOP --quiet && "
                            "stat -c '%%u %%g %%a' SHOP1")
                         .out,
                     "4001 4002 660\n");
    expect(0, "chmod 755 . .. && setpriv --bounding-set -chown imsreorg SHOP --quiet");
    expect(0, "setpriv --reuid=4001 --regid=4001 --clear-groups sh -c ': >>SHOP1'");
    expect(0, "setpriv --reuid=4003 --regid=4002 --clear-groups sh -c ': >>SHOP1'");
    expect(1, "setpriv --reuid=4003 --regid=0 --clear-groups cat SHOP1");
}

Test(permissions, journals_and_automatic_logs_are_as_private_as_the_data)
{
    start_shop(true);
    copy_shop("copy");
    write_text("calls", new_stores(100, 1));
    expect(0, "chmod 644 SHOP1; chmod 640 SHOPK; umask 0; dfsddlt0 SHOPUP SYSIN=calls");
    cr_assert_str_eq(mode_of("LOG.*"), "640\n");
    kill_holder(hold_shop("log"));
    cr_assert_str_eq(mode_of(".SHOP1.journal .SHOPK.journal"), "640 640\n");
}

Test(permissions, no_output_replaces_what_recovery_needs)
{
    static const char *const commands[] = {
        "dfsurgu0 SHOP DFSURGU1=", "imscheck SHOP SYSPRINT=", "dbdgen IMS/SHOP.dbd --json ",
        "echo 'R1 SHOPX SHOPK OUT' | dfsurul0 OUT="};
    static const char *const files[] = {"copy.SHOP1", "log", "ca"};
    start_shop(true);
    copy_shop("copy");
    update_shop("log", 100);
    expect(0, "dfsucum0 DFSULOG=log DFSUCUMN=ca DFSUCUMO=DUMMY && cp log spare");
    for (size_t i = 0; i < COUNT(commands) * COUNT(files); i++) {
        const char *file = files[i % COUNT(files)];
        const struct bytes before = read_file(file);
        const struct outcome outcome = run("%s%s", commands[i / COUNT(files)], file);
        cr_assert_geq(outcome.code, 4);
        assert_contains(outcome.err, format("(%s) is ", file));
        cr_assert(same_bytes(read_file(file), before));
    }
    expect(0, "dfsurgu0 SHOP DFSURGU1=spare && dfsurgu0 SHOP DFSURGU1=ca --no-dbrc");
}

Test(permissions, imscheck_notices_a_data_set_that_was_copied_back)
{
    static const char copy_back[] = "cp old.data SHOP1 && cp old.index SHOPK && imscheck SHOP";
    start_shop(true);
    copy_shop("copy");
    keep_state("old");
    const char *time = time_now();
    expect(0, "imsreorg SHOP && imscheck SHOP");
    assert_contains(expect(4, "%s", copy_back).out, "is older than RECON says");
    expect(0,
           "for set in 'SHOP SHOP1' 'SHOPX SHOPK'; do printf 'S  %%-27s%s\\n' \"$set\" | "
           "dfsurdb0 DFSUDUMP=copy.${set#* } || exit; done; imscheck SHOP",
           time);
    copy_shop("again");
    update_shop("log1", 100);
    update_shop("log2", 200);
    assert_contains(expect(4, "%s", copy_back).out, "is older than RECON says");
    assert_contains(expect(4, RELOAD_SHOP " --no-dbrc --quiet && imscheck SHOP").out,
                    "changed without DBRC");
}

Test(permissions, a_name_in_a_dbd_is_never_a_path)
{
    static const char *const edits[] = {"s|DD1=SHOP1|DD1=../OUT|", "s|NAME=SHOP,|NAME=../OUT,|",
                                        "s|NAME=NOTE|NAME=../OUT|", "1i\\ COPY ../OUT"};
    start_shop(false);
    expect(0, "cp IMS/SHOP.dbd clean && echo '* a member' >OUT");
    for (size_t i = 0; i < COUNT(edits); i++) {
        const struct outcome outcome =
            run("sed '%s' clean >IMS/SHOP.dbd; dbdgen IMS/SHOP.dbd", edits[i]);
        cr_assert_geq(outcome.code, 8, "%s", edits[i]);
        assert_contains(outcome.err, "../OUT");
        cr_assert_geq(run(RELOAD_SHOP).code, 8, "%s", edits[i]);
    }
    cr_assert_not(file_exists("../OUT"));
}

Test(permissions, an_exit_comes_only_from_steplib)
{
    struct model *model = shop_model("HDAM", 5);
    model->randomizer = "(DIGITS,2,5)";
    write_dbd(model);
    write_file("in", encode_unload(model, (struct unload_style){0}));
    expect(0, "dfsurgl0 SHOP DFSUINPT=in STEPLIB=$MODULES && cp $MODULES/DIGITS.so .");
    assert_contains(expect(4, "LD_LIBRARY_PATH=. imscheck SHOP").out, "STEPLIB lacks it");
    expect(0, "imscheck SHOP STEPLIB=DIGITS.so");
}
