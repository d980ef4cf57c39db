/* Every program that writes, under failed calls, signals and power cuts. */
#include <stdlib.h>

#include "support/history.h"
#include "support/indexed_model.h"
#include "support/region.h"
#include "support/related_model.h"
#include "support/scenario.h"
#include "support/sites.h"
#include "support/tamper.h"
#include "support/tills.h"
#include "support/tolls.h"

SANDBOXED(faults);

#define SCENARIO(name, preparation, ...)                          \
    Test(faults, name)                                            \
    {                                                             \
        preparation;                                              \
        scenario_try(&(struct scenario){.command = __VA_ARGS__}); \
    }

#define SHOP_RECOVERY "recovery 'GROUP(BOTH)' 'SHOP1 SHOPK'"

/* Its index is in another directory, through a link. */
static void shop_on_two_disks(void)
{
    expect(0, "mkdir disk2 && ln -s disk2/index SHOPK");
    start_shop(true);
    write_file("new", encode_unload(shop_model("HIDAM", 9), (struct unload_style){0}));
}

static void copied_shop(void)
{
    start_shop(true);
    copy_shop("c");
    write_text("calls",
               format("%s%s%s", new_stores(100, 12), checkpoint("HALF"), new_stores(200, 12)));
    write_text("half", new_stores(100, 12));
    write_text("card", "D2 SHOP SHOP1 ONE TWO\n");
}

static void updated_shop(bool is_registered)
{
    start_shop(is_registered);
    copy_shop("c");
    update_shop("l1", 100);
    write_text("card", "S  SHOP SHOP1\n");
}

SCENARIO(reload, shop_on_two_disks(), "dfsurgl0 SHOP DFSUINPT=new",
         "database SHOP; load SHOP1 SHOPK; records")
SCENARIO(unload, start_shop(false), "dfsurgu0 SHOP DFSURGU1=out", "contents out")
SCENARIO(salvage, (start_shop(false), flip_bit("SHOP1", 5000)),
         "dfsurgu0 SHOP --salvage DFSURGU1=out",
         "sizes out >/dev/null; [ ! -e out ] || trial 'dfsurgl0 SHOP DFSUINPT=out'")
SCENARIO(image_copy, copied_shop(), "dfsudmp0 SYSIN=card ONE=one TWO=two",
         "settle one two; records; " SHOP_RECOVERY)
SCENARIO(calls, copied_shop(), "dfsddlt0 SHOPUP SYSIN=calls PRINTDD=DUMMY IEFRDER='log(+1)'",
         "settle log.G0001V00; database SHOP; " SHOP_RECOVERY,
         "dfsddlt0 SHOPUP SYSIN=half IEFRDER=other", .is_once_only = true)
SCENARIO(recovery, (updated_shop(true), flip_bit("SHOP1", 5000)),
         "dfsurdb0 SYSIN=card DFSUDUMP=c.SHOP1 DFSULOG=l1", "database SHOP; records")
SCENARIO(accumulation, updated_shop(true), "dfsucum0 DFSULOG=l1 DFSUCUMN='ca(+1)'",
         "sizes ca.G0001V00; records; " SHOP_RECOVERY, .is_once_only = true)
SCENARIO(backout, updated_shop(false), "dfsbbo00 SHOPUP IMSLOGR=l1 IEFRDER=l2",
         "settle l2; database SHOP", .is_once_only = true)
SCENARIO(new_recon, write_text("deck", "INIT.RECON\n"), "dspurx00 SYSIN=deck", "records",
         .is_once_only = true)
SCENARIO(recon, (start_shop(true), write_text("deck", "CHANGE.DBDS DBD(SHOP) DDN(SHOP1) RECOV\n")),
         "dspurx00 SYSIN=deck", "records")
SCENARIO(generated_job, (updated_shop(true), write_text("deck", "GENJCL.RECOV DBD(SHOP)\n")),
         "dspurx00 SYSIN=deck JCLOUT=job", "contents job")

static void family(void)
{
    seed_random(1);
    struct related_model related =
        related_model((struct relationship_style){VIRTUAL_PAIRING, "HIDAM", "HDAM",
                                                  .has_backward_pointers = true},
                      4, 8);
    related.parts->types[0].statements = "FIELD NAME=REST,START=5,BYTES=6";
    add_index(related.parts, 0, "NAMES", "INDX", "SRCH=REST", 6, "M),BYTES=6");
    load_related(&related);
    build_index("NAMES");
    write_text("plan", "DBR=PART\n");
    write_text("build", "X1M NAMES NAMESK OUT WORK\n");
    expect(0, "rm cds wf3 idx *.wf1 && mkdir copies");
}

#define PLAN "dfsurpr0 SYSIN=plan DFSURCDS=cds"
#define RELOAD "dfsurgl0 PART DFSUINPT=unload DFSURCDS=cds DFSURWF1=0.wf1"
#define SCAN "dfsurgs0 DFSURCDS=cds DFSURWF1=1.wf1"
#define RESOLVE "dfsurg10 DFSURCDS=cds SORTIN=0.wf1 SORTIN=1.wf1 DFSURWF3=wf3 DFSURIDX=idx"
#define UPDATE "dfsurgp0 DFSURWF3=wf3"
#define BUILD "dfsurul0 SYSIN=build WORK=idx OUT=names"
#define INSTALL "dfsurrl0 DFSUIN01=names"

static void family_before(const char *step)
{
    static const char *const steps[] = {
        PLAN, "dfsurgu0 PART DFSURGU1=unload", RELOAD, SCAN, RESOLVE, UPDATE, BUILD, INSTALL};
    family();
    for (size_t i = 0; strcmp(steps[i], step) != 0; i++)
        cr_assert_leq(run("%s", steps[i]).code, 4);
}

SCENARIO(prereorganization, family(), PLAN, "sizes cds; trial '" SCAN "'")
SCENARIO(related_reload, family_before(RELOAD), RELOAD,
         "database PART; load PART1 PARTK; sizes 0.wf1; trial '" SCAN " && " RESOLVE "'")
SCENARIO(scan, family_before(SCAN), SCAN, "sizes 1.wf1; trial '" RESOLVE "'")
SCENARIO(resolution, family_before(RESOLVE), RESOLVE,
         "sizes wf3 idx; trial '" UPDATE " && " BUILD "'")
SCENARIO(prefix_update, family_before(UPDATE), UPDATE,
         "database ORDER; contents ORDER1 PART1 PARTK")
SCENARIO(index_build, family_before(BUILD), BUILD,
         "sizes names; trial '" INSTALL " && imscheck PART'")
SCENARIO(index_reload, family_before(INSTALL), INSTALL, "database PART")

static void registered_family(void)
{
    family();
    dbrc(0, "INIT.RECON\nINIT.DB DBD(ORDER)\nINIT.DBDS DBD(ORDER) DDN(ORDER1) DSN(ORDER1)\n");
}

SCENARIO(
    reorganization, registered_family(), "imsreorg PART ICOUT=copies",
    "database PART ORDER; load PART1 NAMESK; records; sizes copies/PART.PART1.G0001V00; settle "
    "copies/PARTX.PARTK.G0001V00 copies/NAMES.NAMESK.G0001V00 copies/ORDER.ORDER1.G0001V00",
    .is_once_only = true)
SCENARIO(restructuring,
         (start_shop(false), expect(0, "sed s/BYTES=30/BYTES=32/ IMS/SHOP.dbd >new")),
         "imsreorg SHOP --new-dbd new",
         "database SHOP; contents IMS/SHOP.dbd IMS/replaced/SHOP.dbd.G0001V00 | grep -v 'No such'",
         .is_once_only = true)

static void haldb(void)
{
    load_partitions("PHIDAM", 12, 2);
    write_file("new", encode_unload(shop_model("HIDAM", 14), (struct unload_style){0}));
    write_text("card", "PARTITION=P1,RECOVTYP=BOTH\n");
}

#define HALDB "database SHOP; load DB.A00001 DB.X00001 DB.L00002; records"

SCENARIO(partition_reload, haldb(), "dfsurgl0 SHOP DFSUINPT=new", HALDB)
SCENARIO(partition_initialization, haldb(), "dfsupnt0 P1", HALDB)
SCENARIO(partition_index, (haldb(), expect(0, "rm DB.X00001")), "dfsprec0 SHOP SYSIN=card", HALDB)

static void area(int copies, const char *commands)
{
    tills_define();
    tills_register(copies);
    tills_format();
    tills_fill();
    write_text("commands", commands);
}

static void area_with_spare(void)
{
    area(1, "TYPE CREATE\nAREA TILL1\nDDNAME TILLB\n");
    dbrc(0, "INIT.ADS DBD(TILLS) AREA(TILL1) ADDN(TILLB) ADSN(b)\n");
}

static void tolls(const char *commands)
{
    tolls_create(1);
    tolls_insert(1, 30);
    write_text("commands", commands);
    write_text("delete", "TYPE DELETE\nAREA NORTH\nLASTSCAN\n");
}

#define TOLL_SCAN "dbfumsc0 TOLLDB SYSIN=commands SCANCOPY=copy"

SCENARIO(area_format, (tills_define(), tills_register(2), write_text("card", "ALL\n")),
         "dbfumin0 TILLS CONTROL=card --size 64K", "database TILLS; records; sizes a b",
         .is_once_only = true)
SCENARIO(area_reorganization, area(2, "TYPE REORG\nAREA TILL1\n"),
         "dbfuhdr0 TILLS SYSIN=commands IEFRDER='log(+1)'",
         "settle log.G0001V00; database TILLS | tail -1; imscheck TILLS 2>&1 | grep '^IMU....E' | "
         "grep -v 'this copy of the CI'")
SCENARIO(area_copy, area_with_spare(), "dbfumri0 TILLS SYSIN=commands",
         "database TILLS; contents b; echo 'LIST.DB DBD(TILLS) DBDS' | dspurx00 | grep -c UNAVAIL",
         .is_once_only = true)
SCENARIO(sdep_scan, tolls("TYPE SCAN\nAREA NORTH\n"), TOLL_SCAN,
         "database TOLLDB; contents copy; trial 'dbfumdl0 TOLLDB SYSIN=delete'",
         "trial '" TOLL_SCAN "' && cp ../trial/copy .")
SCENARIO(sdep_delete, (tolls("TYPE SCAN\nAREA NORTH\n"), expect(0, TOLL_SCAN)),
         "dbfumdl0 TOLLDB SYSIN=delete", "database TOLLDB")

static void program_with_gsam(void)
{
    load_items();
    write_text(
        "IMS/FLAT",
        " DBD NAME=FLAT,ACCESS=(GSAM,BSAM)\n DATASET DD1=IN,DD2=OUT,RECFM=F,RECORD=4\n DBDGEN\n");
    define_psb("SCRIPTED", ITEMS_PCB("PROCOPT=A") " PCB TYPE=GSAM,DBDNAME=FLAT,PROCOPT=L\n", "");
    write_text("script", "0|ISRT|0001one |ITEM     \n1|ISRT|one \n");
    setenv("HOSTS_PROGRAM", "", 1);
}

/* Opening the database has to put the output in its place too. */
SCENARIO(program, program_with_gsam(), SCRIPTED " SYSIN=script OUT=flat",
         "database ITEMS; cksum flat 2>&1", .is_once_only = true)

static void program_with_generations(void)
{
    program_with_gsam();
    write_text("flat.G0001V00", "old ");
    define_psb("READER", " PCB TYPE=GSAM,DBDNAME=FLAT,PROCOPT=G\n", "");
}

/* The newest generation is looked for before anything has opened the database. */
SCENARIO(program_and_generation, program_with_generations(),
         SCRIPTED " SYSIN=script 'OUT=flat(+1)'",
         "echo '0|GN|' | dfsrrc00 --parm DLI,SCRIPTED,READER STEPLIB=$MODULES --quiet "
         "'IN=flat(0)'; database ITEMS",
         .is_once_only = true)

static void program_with_load(void)
{
    program_with_gsam();
    expect(0, "sed 's/ITEMS/COPY/; s/ITEMDATA/COPYDATA/' IMS/ITEMS >IMS/COPY; mkdir sent; echo old "
              ">sent/flat");
    define_psb("SCRIPTED",
               ITEMS_PCB("PROCOPT=A") " PCB TYPE=DB,DBDNAME=COPY,KEYLEN=4,PROCOPT=L\n SENSEG "
                                      "NAME=ITEM,PARENT=0\n PCB TYPE=GSAM,DBDNAME=FLAT,PROCOPT=L\n",
               "");
    write_text("script", "0|ISRT|0001one |ITEM \n1|ISRT|0001one |ITEM \n2|ISRT|one \n");
}

SCENARIO(program_that_loads_too, program_with_load(), SCRIPTED " SYSIN=script OUT=sent/flat",
         "database COPY; contents sent/flat; database ITEMS", .is_once_only = true)

static void program_that_only_loads(void)
{
    program_with_load();
    write_text("script", "1|ISRT|0001one |ITEM \n2|ISRT|one \n");
}

/* Without an update, nothing may depend on the log, which the next job can replace. */
SCENARIO(program_whose_log_is_lost, program_that_only_loads(),
         SCRIPTED " SYSIN=script OUT=sent/flat IEFRDER=log",
         "settle log; rm -f log; database COPY; contents sent/flat", .is_once_only = true)

static void registered_program_with_load(void)
{
    program_with_load();
    dbrc(0, "INIT.RECON\nINIT.DB DBD(ITEMS)\nINIT.DBDS DBD(ITEMS) DDN(ITEMDATA) "
            "DSN(ITEMDATA)\nINIT.DB DBD(COPY)\nINIT.DBDS DBD(COPY) DDN(COPYDATA) DSN(COPYDATA)");
    expect(0, "echo 'D1 ITEMS    ITEMDATA IC' | dfsudmp0 IC=items.ic");
}

/* A recovery from the log must agree with the outputs, whichever is looked at first. */
SCENARIO(logged_program_that_loads_too, registered_program_with_load(),
         SCRIPTED " SYSIN=script OUT=sent/flat 'IEFRDER=log(+1)'",
         "contents sent/flat; echo LIST.RECON | dspurx00 | grep -cx REORG; database COPY ITEMS; "
         "recovery 'DBD(ITEMS)' ITEMDATA",
         .is_once_only = true)

static void stale_unload(enum site site)
{
    start_site(site);
    expect(0, "dfsurgu0 SHOP DFSURGU1=old");
    add_store(5000);
}

/* The suffixes differ from run to run, and a rerun that keeps nothing must leave the first. */
#define KEPT "cat /dev/null $(ls *.kept-* 2>/dev/null) | cksum"

SCENARIO(keeping_reload, stale_unload(SITE_HIDAM), "dfsurgl0 SHOP DFSUINPT=old",
         "database SHOP; records; " KEPT)
SCENARIO(putting_back, (stale_unload(SITE_HALDB), expect(4, "dfsurgl0 SHOP DFSUINPT=old")),
         "imsundo ./*.kept-*", "database SHOP; records", .is_once_only = true)
SCENARIO(keeping_unload,
         (stale_unload(SITE_HALDB), expect(0, "dfsurgu0 SHOP DFSURGU1=u && dfsupnt0 P2")),
         "dfsurgu0 SHOP DFSURGU1=u", "sizes u; " KEPT)
SCENARIO(redistribution,
         (stale_unload(SITE_HALDB), dbrc(0, "DELETE.PART DBD(SHOP) PART(P1)\nINIT.PART DBD(SHOP) "
                                            "PART(P3) DSNPREFX(DB) KEYSTRNG(0003)\n")),
         "imsreorg SHOP", "database SHOP; load DB.A00002 DB.X00002; records", .is_once_only = true)
SCENARIO(index_rebuild, expect(0, "sh $TEST_SOURCE/examples/claims/job.sh . && dfsupnt0 NAMES1"),
         "imsreorg BYNAME", "database CLAIMS BYNAME; load byname.A00001", .is_once_only = true)

SCENARIO(export, start_shop(false), "imsexport SHOP --out t",
         "mkdir -p t; contents t/STORE.csv t/ITEM.csv t/PRICE.csv t/NOTE.csv")
SCENARIO(import, (start_shop(false), expect(0, "imsexport SHOP --out t")),
         "imsimport SHOP --in t DFSURGU1=out", "contents out")
SCENARIO(survey, start_shop(false), "dfsprsur SHOP --html page", "sizes page")
SCENARIO(drawing, start_shop(false), "dbdgen IMS/SHOP.dbd --svg picture", "contents picture")
SCENARIO(translation, expect(0, "cp $TEST_SOURCE/examples/orders/reorg.jcl ."),
         "jcl2sh reorg.jcl SCRIPT=job", "contents job")

Test(faults, a_sync_that_is_removed_is_missed)
{
    const struct scenario reload = {"dfsurgl0 SHOP DFSUINPT=SHOP.in",
                                    "database SHOP; load SHOP1 SHOPK", NULL, false};
    start_shop(false);
    const char *complaint = scenario_without_sync(&reload, 1);
    cr_assert_not_null(complaint);
    assert_contains(complaint, "SHOP 8");
}

Test(faults, a_closed_pipe_ends_a_step_cleanly)
{
    struct model *model = shop_model("HIDAM", 3000);
    load_model(model);
    struct outcome outcome = expect(0, "{ dfsurgu0 SHOP DFSURGU1=-; echo RC $? >&2; } | head -c 1");
    assert_contains(outcome.err, "the program that reads the pipe ended early");
    assert_contains(outcome.err, "RC 8");
    assert_contains(expect(0, "{ imsexport SHOP --show 3000; echo RC $? >&2; } | head -c 1").err,
                    "RC 8");
    assert_tidy();
}
