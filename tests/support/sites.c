#include "support/sites.h"

#include <stdlib.h>
#include <string.h>

static const char *const REGISTRATIONS[SITES] = {
    "INIT.DB DBD(SHOP) NOICREQ\nINIT.DBDS DBD(SHOP) DDN(SHOP1) DSN(SHOP1)\n"
    "INIT.DB DBD(SHOPX) NOICREQ\nINIT.DBDS DBD(SHOPX) DDN(SHOPK) DSN(SHOPK)\n" BOTH_SETS,
    "INIT.DB DBD(SHOP) TYPHALDB NOICREQ\n"
    "INIT.PART DBD(SHOP) PART(P1) DSNPREFX(DB) KEYSTRNG(3999)\n"
    "INIT.PART DBD(SHOP) PART(P2) DSNPREFX(DB) KEYSTRNG(9999)\n",
    ("INIT.DB DBD(SHOP) TYPEFP NOICREQ\nINIT.DBDS DBD(SHOP) AREA(SHOP1)\n"
     "INIT.ADS DBD(SHOP) AREA(SHOP1) ADDN(SHOP1) ADSN(SHOP1)\n"),
};

static struct model *site_model(enum site site)
{
    static const char *const accesses[SITES] = {"HIDAM", "PHIDAM", "DEDB"};
    struct model *model = shop_model(accesses[site], 6);
    if (site == SITE_HALDB)
        model->areas = "";
    if (site == SITE_DEDB) {
        model->randomizer = "DBFHDC40";
        model->areas = " AREA DD1=SHOP1,SIZE=1024,UOW=(4,1),ROOT=(8,4)\n";
        model->types[STORE].pointer = NULL;
    }
    return model;
}

struct model *start_site(enum site site)
{
    struct model *model = site_model(site);
    expect(0, "find . -mindepth 1 -delete; mkdir IMS");
    write_dbd(model);
    write_text("IMS/SHOPUP.psb", " PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=A,KEYLEN=7\n"
                                 " SENSEG NAME=STORE,PARENT=0\n"
                                 " PSBGEN LANG=ASSEM,PSBNAME=SHOPUP,CMPAT=YES\n END\n");
    write_file("SHOP.in", encode_unload(model, (struct unload_style){0}));
    dbrc(0, format("INIT.RECON\n%s", REGISTRATIONS[site]));
    if (site == SITE_DEDB)
        expect(0, "echo ALL | dbfumin0 SHOP --size 64K");
    expect(0, RELOAD_SHOP "%s", site == SITE_HALDB ? " && dfsupnt0 SHOP" : "");
    return model;
}

struct bytes store_mark(int key)
{
    struct bytes mark = {must_allocate(13), 12};
    to_ebcdic(mark.data, format("%04dSOLD%04d", key, key), mark.length);
    return mark;
}

struct outcome try_store(int key, const char *arguments)
{
    write_text("../calls",
               format("L        ISRT  STORE\nL        DATA  %04dSOLD%04d\nE      OK\n", key, key));
    return run("dfsddlt0 SHOPUP SYSIN=../calls PRINTDD=DUMMY %s", arguments);
}

void add_store(int key)
{
    const struct outcome outcome = try_store(key, "");
    cr_assert_eq(outcome.code, 0, "%s%s", outcome.out, outcome.err);
}

/* It looks at a copy of the site, since an unload leaves its trace in RECON. */
const char *added_stores(void)
{
    const struct outcome outcome = run("rm -rf ../look; cp -a . ../look; cd ../look; IMS_HOME=$PWD "
                                       "dfsurgu0 SHOP DFSURGU1=- --quiet >../unload");
    const struct bytes unload = read_file("../unload");
    struct bytes keys = {0};
    cr_assert_leq(outcome.code, 4, "%s", outcome.err);
    for (int key = 10; key < 10000; key += 10)
        if (memmem(unload.data, unload.length, store_mark(key).data, 12) != NULL)
            append_text(&keys, "%d ", key);
    return keys.length > 0 ? (const char *)keys.data : "";
}

void assert_stores(const char *keys)
{
    cr_assert_str_eq(added_stores(), keys);
}

size_t count_kept(void)
{
    return occurrences(expect(0, "find . -name '*.kept-*'").out, "\n");
}

const char *undo_command(struct outcome outcome)
{
    const char *start = strstr(outcome.err, ": imsundo ");
    return start != NULL ? format("%.*s", (int)strcspn(start + 2, "\n"), start + 2) : NULL;
}

static void keep_and_undo(const char *command, int code)
{
    const struct outcome outcome = expect(4, "%s", command);
    const char *undo = undo_command(outcome);
    cr_assert_not_null(undo, "%s keeps nothing:\n%s%s", command, outcome.out, outcome.err);

    expect(code, "%s", undo);
    cr_assert_eq(count_kept() > 0, code > 0);
    expect(0, "rm -f *.kept-*; imscheck SHOP");
    assert_tidy();
}

void assert_kept_and_undo(const char *command)
{
    keep_and_undo(command, 0);
}

void assert_kept_and_swap(const char *command)
{
    keep_and_undo(command, 4);
}
