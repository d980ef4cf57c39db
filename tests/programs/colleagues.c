/* Several users on one site: what each keeps of a file, and what each may find that another left.
 */
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "support/sites.h"
#include "support/sweep.h"

SANDBOXED(colleagues);

#define AS(user) "setpriv --reuid=" user " --regid=" user " --groups=4100 "
#define OWNER AS("4001")
#define COLLEAGUE AS("4002")

/* The site is the owner's, and the group 4100 may change it. The programs are where all can run
 * them. */
static void share_site(const char *directory_mode)
{
    expect(0,
           "mkdir -p ../bin && cp $TEST_BUILD/bin/dfsurgl0 $TEST_BUILD/bin/dfsddlt0 "
           "$TEST_BUILD/bin/imscheck $MODULES/faults.so ../bin && chmod -R a+rX .. && "
           "chown -R 4001:4100 . && chmod -R g+w . && chmod %s .",
           directory_mode);
}

static void need_users(void)
{
    if (geteuid() != 0 || run(OWNER "true").code != 0)
        cr_skip_test("needs root and setpriv");
}

static struct bytes attribute(const char *path, const char *name)
{
    struct bytes value = {must_allocate(256), 0};
    const ssize_t length = getxattr(path, name, value.data, 256);
    value.length = length > 0 ? (size_t)length : 0;
    return value;
}

/* As Linux stores it: rw for the owner, r for the user 4003, and nothing for the group. */
static const uint8_t ACL[] = {2,   0,   0,   0,    1,   0,    6,    0,   255, 255, 255,
                              255, 2,   0,   4,    0,   0xA3, 0x0F, 0,   0,   4,   0,
                              0,   0,   255, 255,  255, 255,  0x10, 0,   4,   0,   255,
                              255, 255, 255, 0x20, 0,   0,    0,    255, 255, 255, 255};

Test(colleagues, a_replaced_file_keeps_its_acl_and_its_attributes)
{
    static const char *const files[] = {"SHOP1", "SHOPK", "unload", "RECON1"};
    start_site(SITE_HIDAM);
    expect(0, "touch unload");
    for (size_t i = 0; i < COUNT(files); i++)
        if (setxattr(files[i], "system.posix_acl_access", ACL, sizeof ACL, 0) != 0 ||
            setxattr(files[i], "user.class", "secret", 6, 0) != 0)
            cr_skip_test("the file system has no ACLs or no extended attributes");
    expect(0, "dfsurgu0 SHOP DFSURGU1=unload && imsreorg SHOP");
    add_store(5000);
    assert_kept_and_undo("dfsurgl0 SHOP DFSUINPT=unload");
    for (size_t i = 0; i < COUNT(files); i++) {
        const struct bytes acl = attribute(files[i], "system.posix_acl_access");
        cr_assert(acl.length == sizeof ACL && memcmp(acl.data, ACL, sizeof ACL) == 0, "%s",
                  files[i]);
        cr_assert_str_eq((const char *)attribute(files[i], "user.class").data, "secret");
    }
}

#define KILLED "umask 077; %s env FAULT=kill FAULT_AT=%d LD_PRELOAD=../bin/faults.so ../bin/%s"

Test(colleagues, the_owner_tidies_up_after_any_killed_job)
{
    static const char *const users[] = {"", COLLEAGUE};
    static const char *const steps[] = {RELOAD_SHOP, "dfsddlt0 SHOPUP SYSIN=calls IEFRDER=log"};
    need_users();
    for (size_t i = 0; i < COUNT(users) * COUNT(steps); i++) {
        start_site(SITE_HIDAM);
        write_text("calls", new_stores(100, 3));
        share_site("775");
        expect(0, "rm -rf ../before; cp -a . ../before");
        for (int call = 1 + sample_offset(test_stride());; call += test_stride()) {
            const struct outcome outcome = run(KILLED, users[i % 2], call, steps[i / 2]);
            if (strstr(outcome.err, "FAULT REACHED") == NULL)
                break;
            const struct outcome next =
                run(OWNER "../bin/imscheck SHOP && " OWNER "../bin/" RELOAD_SHOP);
            cr_assert_eq(next.code, 0, "after " KILLED ":\n%s", users[i % 2], call, steps[i / 2],
                         next.err);
            expect(1, "ls -A | grep '^[.]\\(SHOP\\|RECON\\)'");
            expect(0, "find . -mindepth 1 -delete; cp -a ../before/. .");
        }
    }
}

Test(colleagues, a_rename_that_cannot_succeed_is_found_before_the_commit)
{
    need_users();
    const struct model *model = start_site(SITE_HIDAM);
    write_file("new", encode_unload(shop_model("HIDAM", 9), (struct unload_style){0}));
    share_site("1775");
    expect(0, "chown 4002 SHOP1");
    assert_contains(expect(16, COLLEAGUE "../bin/dfsurgl0 SHOP DFSUINPT=new").err, "SHOPK");
    assert_tidy();
    assert_holds(model);
}

Test(colleagues, no_second_name_shows_uncommitted_blocks)
{
    start_shop(false);
    write_text("calls", new_stores(100, 400));
    if (setxattr("calls", "user.probe", "", 0, 0) != 0)
        cr_skip_test("the file system has no extended attributes");
    expect(0, "mkdir other; cp -r IMS other; ln SHOP1 SHOPK other; cp -a . ../before");
    for (int call = 1 + sample_offset(test_stride());; call += test_stride()) {
        if (strstr(run_with_fault("kill", call, "dfsddlt0 SHOPUP SYSIN=calls PRINTDD=DUMMY").err,
                   "FAULT REACHED") == NULL)
            break;
        const struct outcome look = run("cd other; IMS_HOME=$PWD dfsurgu0 SHOP DFSURGU1=u");
        cr_assert(look.code >= 8
                      ? contains(look.err, "journal")
                      : contains(look.out, "STORE 1 20 ") || contains(look.out, "STORE 1 420 "),
                  "at call %d:\n%s%s", call, look.out, look.err);
        expect(0, "imscheck SHOP && cat ../before/SHOP1 >SHOP1 && cat ../before/SHOPK >SHOPK");
    }
}

Test(colleagues, standard_output_is_never_opened_again)
{
    start_shop(false);
    expect(0, "{ echo before; imscheck SHOP SYSPRINT=/dev/stdout --json /dev/fd/3 3>&1; echo "
              "after; } >log");
    const char *log = (const char *)read_file("log").data;
    cr_assert(strncmp(log, "before\n", 7) == 0 && contains(log, "IMU0014I") &&
                  contains(log, "\"return_code\"") && contains(log, "\nafter\n"),
              "%s", log);
}
