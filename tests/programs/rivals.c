/* Random programs at once against one registered site, all under --wait. */
#include <string.h>

#include "support/history.h"
#include "support/tolls.h"

SANDBOXED(rivals);

#define WAIT " --wait 120 --quiet"
#define ORDERS_PCB " PCB TYPE=DB,DBDNAME=ORDERS,PROCOPT=A,KEYLEN=6\n SENSEG NAME=ORDER,PARENT=0\n"
#define PARTS_PCB " PCB TYPE=DB,DBDNAME=PARTS,PROCOPT=A,KEYLEN=6\n SENSEG NAME=PART,PARENT=0\n"
#define PSBGEN(name) " PSBGEN LANG=ASSEM,PSBNAME=" name "\n"

enum { WORKERS = 4, FIRST_SDEPS = 20 };

struct plan {
    struct bytes scripts[WORKERS];
    int orders; /* each with a part */
    int stores;
    int passages;
};

static void start_site(void)
{
    tolls_create(1);
    tolls_insert(1, FIRST_SDEPS);
    load_partitions("PHIDAM", 20, 2);
    expect(0, "sh \"$TEST_SOURCE/examples/orders/job.sh\" . && mkdir copies");
    write_text("IMS/OP.psb", ORDERS_PCB PARTS_PCB PSBGEN("OP"));
    write_text("IMS/PO.psb", PARTS_PCB ORDERS_PCB PSBGEN("PO"));
    write_text("IMS/SHOPUP.psb",
               " PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=A,KEYLEN=7\n SENSEG NAME=STORE,PARENT=0\n"
               " SENSEG NAME=ITEM,PARENT=STORE\n" PSBGEN("SHOPUP"));
    dbrc(0, "INIT.DB DBD(PARTS)\nINIT.DBDS DBD(PARTS) DDN(PARTDATA) DSN(PARTDATA)\n"
            "INIT.DB DBD(ORDERS)\nINIT.DBDS DBD(ORDERS) DDN(ORDDATA) DSN(ORDDATA)\n"
            "INIT.DB DBD(PARTNAME)\nINIT.DBDS DBD(PARTNAME) DDN(NAMEKEYS) DSN(NAMEKEYS)\n"
            "INIT.DBDSGRP GRPNAME(TRADE) DBGRP(PARTS,ORDERS,PARTNAME)\n");
    run_generated("GENJCL.IC GROUP(TRADE)\nGENJCL.IC DBD(SHOP)\n");
}

static const char *insertion(const char *database, const char *ssas, const char *data)
{
    return format("S%14s%s\nL        ISRT  %s\nL        DATA  %s\nE      OK\n", "", database, ssas,
                  data);
}

static const char *update(const char *psb, int step, const char *deck)
{
    write_text(format("calls%d", step), deck);
    return format("dfsddlt0 %s SYSIN=calls%d PRINTDD=DUMMY", psb, step);
}

static const char *add_order(struct plan *plan, int step)
{
    plan->orders++;
    return update(step % 2 == 0 ? "OP" : "PO", step,
                  format("%s%s", insertion("ORDERS", "ORDER", format("R%05dRIVAL", step)),
                         insertion("PARTS", "PART", format("R%05dRIVAL", step))));
}

/* Keys such as 001A and 002A fall between the loaded ones, in P1 and P2. */
static const char *add_store(struct plan *plan, int step)
{
    plan->stores++;
    return update("SHOPUP", step,
                  insertion("SHOP", "STORE", format("00%d%cRIVAL", 1 + step % 2, 'A' + step / 2)));
}

static const char *choose_command(struct plan *plan, int step)
{
    static const char *const utilities[] = {
        "imsreorg PARTS ICOUT=copies",
        "imsreorg ORDERS ICOUT=copies",
        "imsreorg SHOP --partition P2 ICOUT=copies",
        "dfsurgu0 ORDERS 'DFSURGU1=unload(+1)'",
        "dfsurgu0 SHOP 'DFSURGU1=unload(+1)'",
        "echo 'D1 PARTS PARTDATA OUT' | dfsudmp0 'OUT=copies/parts(+1)'",
        "echo 'D1 P1 P1A OUT' | dfsudmp0 'OUT=copies/p1(+1)'",
        "imscheck PARTS",
        "imscheck SHOP",
        "echo 'CHANGE.DBDS DBD(ORDERS) DDN(ORDDATA) GENMAX(5)' | dspurx00",
        "printf 'TYPE SCAN\\nAREA NORTH\\n' | dbfumsc0 TOLLDB 'SCANCOPY=scan(+1)'",
        "printf 'TYPE DELETE\\nAREA NORTH\\nLASTSCAN\\n' | dbfumdl0 TOLLDB",
    };
    const uint32_t choice = random_below(COUNT(utilities) + 7);
    if (choice >= COUNT(utilities))
        return choice % 3 == 1 ? add_store(plan, step) : add_order(plan, step);
    plan->passages += strstr(utilities[choice], "dbfumsc0") != NULL;
    return utilities[choice];
}

/* Only the DEDB utilities may warn, of an area that has nothing left for them. */
static struct plan run_rivals(int steps)
{
    struct plan plan = {0};
    for (int step = 0; step < steps; step++) {
        const char *command = choose_command(&plan, step);
        append_text(&plan.scripts[step % WORKERS],
                    "%s" WAIT " >out%d 2>&1\n[ $? -le %d ] || cat out%d\n", command, step,
                    strstr(command, "TOLLDB") != NULL ? 4 : 0, step);
    }
    for (int i = 0; i < WORKERS; i++)
        write_file(format("worker%d", i), plan.scripts[i]);
    cr_assert_str_empty(expect(0, "for worker in worker?; do sh $worker & done; wait").out);
    return plan;
}

static int count_added(const char *database)
{
    expect(0, "imscheck %s && dfsurgu0 %s DFSURGU1=after", database, database);
    const struct bytes unload = read_file("after");
    int count = 0;
    for (size_t at = 0; at + 5 <= unload.length; at++)
        count += memcmp(unload.data + at, "\xD9\xC9\xE5\xC1\xD3", 5) == 0; /* RIVAL */
    return count;
}

static void try_seed(uint64_t seed, int steps)
{
    static const char files[] = "PARTDATA ORDDATA NAMEKEYS DB.A0*";
    start_site();
    expect(0, "printf 'TYPE SCAN\\nAREA NORTH\\n' | dbfumsc0 TOLLDB 'SCANCOPY=scan(+1)'");
    seed_random(seed);
    const struct plan plan = run_rivals(steps);
    cr_assert_eq(count_added("ORDERS"), plan.orders);
    cr_assert_eq(count_added("PARTS"), plan.orders);
    cr_assert_eq(count_added("SHOP"), plan.stores);
    cr_assert_str_eq(expect(0, "imscheck TOLLDB --quiet && ls scan.G* | wc -l").out,
                     format("%d\n", 1 + plan.passages));
    assert_copy("scan.G0001V00", 1, FIRST_SDEPS);
    assert_tidy();
    expect(0, "mkdir kept && mv %s kept", files);
    run_generated("GENJCL.RECOV GROUP(TRADE)\nGENJCL.RECOV DBD(SHOP)\n");
    expect(0, "cd kept && for file in *; do cmp $file ../$file || exit 1; done");
}

Test(rivals, never_corrupt_a_site_or_deadlock)
{
    const uint64_t seeds = test_stride() == 1 ? 5 : 1;
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        if (seed > 1) {
            sandbox_leave();
            sandbox_enter();
        }
        try_seed(seed, test_stride() == 1 ? 52 : 32);
    }
}

/* All count the generations while the holder keeps them waiting. */
Test(rivals, each_get_a_generation_of_their_own)
{
    start_shop(false);
    const int holder = hold_shop("log");
    expect(0,
           "for job in 1 2 3; do dfsurgu0 SHOP 'DFSURGU1=unload(+1)'" WAIT " & done; sleep 0.3; "
           "kill -9 %d; wait",
           holder);
    kill_holder(holder);
    cr_assert_str_eq(expect(0, "echo unload.*").out,
                     "unload.G0001V00 unload.G0002V00 unload.G0003V00\n");
}

/* The library in old/ is what a step has read that waited while the index was added. */
Test(rivals, an_index_that_an_old_dbd_missed_is_refused_until_rebuilt)
{
    start_shop(false);
    write_text("BYNAME.dbd",
               " DBD NAME=BYNAME,ACCESS=INDEX\n DATASET DD1=NAMES\n SEGM NAME=ENTRY,BYTES=9\n"
               " FIELD NAME=(KEY,SEQ,U),START=1,BYTES=9\n LCHILD NAME=(STORE,SHOP),INDEX=XNAME\n "
               "DBDGEN\n");
    write_text("calls", new_stores(500, 1));
    expect(0,
           "cp -R IMS old && sed '/LCHILD/a\\ FIELD NAME=WHOLE,START=1,BYTES=9\\n LCHILD "
           "NAME=(ENTRY,BYNAME),POINTER=INDX\\n XDFLD NAME=XNAME,SRCH=WHOLE' IMS/SHOP.dbd >new && "
           "imsreorg SHOP --new-dbd new --new-dbd BYNAME.dbd");
    write_text("IMS/SEEK.psb", " PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=G,KEYLEN=9,PROCSEQ=BYNAME\n"
                               " SENSEG NAME=STORE,PARENT=0\n" PSBGEN("SEEK"));
    write_text("seek", "L        GU\nE      OK\n");
    const char *const steps[] = {"dfsddlt0 SHOPUP SYSIN=calls", "imsreorg SHOP", RELOAD_SHOP};
    for (size_t i = 0; i < COUNT(steps); i++) {
        expect(0, "dfsddlt0 SEEK SYSIN=seek && %s IMS=old", steps[i]);
        assert_contains(expect(8, "imscheck SHOP").out, "BYNAME");
        assert_contains(run("dfsddlt0 SEEK SYSIN=seek").err, "BYNAME");
        expect(0, "imsreorg SHOP && imscheck SHOP");
    }
}
