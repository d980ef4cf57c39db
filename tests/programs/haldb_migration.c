/* Related databases with an index, into a HALDB and out again. */
#include <criterion/criterion.h>
#include <string.h>

#include "support/batch.h"
#include "support/indexed_model.h"
#include "support/related_model.h"
#include "support/sandbox.h"
#include <stdlib.h>

SANDBOXED(haldb_migration);

#define PART_PCB                                                                           \
    " PCB TYPE=DB,DBDNAME=PART,KEYLEN=99,PROCOPT=%s\n SENSEG NAME=PART,PARENT=0\n SENSEG " \
    "NAME=KIND,PARENT=PART\n SENSEG NAME=USE,PARENT=KIND\n"
#define ORDER_PCB                                                                              \
    " PCB TYPE=DB,DBDNAME=ORDER,KEYLEN=99,PROCOPT=%s%s\n SENSEG NAME=ORDER,PARENT=0\n SENSEG " \
    "NAME=LINE,PARENT=ORDER\n"
#define JOINED_PCB                                                                           \
    " PCB TYPE=DB,DBDNAME=JOINED,KEYLEN=99,PROCOPT=G\n SENSEG NAME=ORDER,PARENT=0\n SENSEG " \
    "NAME=LINE,PARENT=ORDER\n"

enum { PARTS_PCB, ORDERS_PCB, JOINED, BY_SERIAL, ROOTS = 12 };

static void write_sources(const char *options)
{
    write_text("IMS/JOINED.dbd",
               " DBD NAME=JOINED,ACCESS=LOGICAL\n DATASET LOGICAL\n SEGM "
               "NAME=ORDER,SOURCE=((ORDER,,ORDER))\n SEGM "
               "NAME=LINE,PARENT=ORDER,SOURCE=((LINE,,ORDER),(KIND,,PART))\n DBDGEN\n");
    write_psb(format(PART_PCB ORDER_PCB JOINED_PCB ORDER_PCB, options, options, "", "G",
                     ",PROCSEQ=SERIAL"));
}

/* All that a program sees: both hierarchies, each line with its logical parent, and the index. */
static void look(struct batch *batch, void *context)
{
    for (batch->pcb = PARTS_PCB; batch->pcb <= JOINED; batch->pcb++) {
        for (int root = 1; root <= ROOTS; root++) {
            const char *status = text_call(
                batch, "GU", format("%s=%04d", batch->pcb == PARTS_PCB ? "PART" : "ORDER", root),
                NULL);
            for (; strcmp(status, "GE") != 0; status = make_call(batch, "GNP")) {
                cr_assert(strchr(" AK", status[1]) != NULL, "status %s", status);
                append(context, batch->area, batch->returned);
            }
        }
    }
    while (strcmp(text_call(batch, "GN", "ORDER", NULL), "GB") != 0)
        append(context, batch->area, batch->returned);
}

static struct bytes seen(void)
{
    struct bytes all = {0};
    expect(0, "imscheck PART && imscheck ORDER");
    run_batch("", look, &all);
    return all;
}

static void assert_seen(struct bytes expected)
{
    cr_assert(same_bytes(seen(), expected), "a program sees something else");
}

static struct related_model make_originals(bool is_symbolic)
{
    seed_random(3);
    struct related_model related = related_model(
        (struct relationship_style){VIRTUAL_PAIRING, "HDAM", "HDAM", .is_symbolic = is_symbolic},
        ROOTS, 60);
    related.orders->types[related.line].statements =
        "FIELD NAME=NUMBER,START=9,BYTES=4\nFIELD NAME=/SX1";
    add_index(related.orders, 0, "SERIAL", "INDX", "SEGMENT=LINE,SRCH=NUMBER,SUBSEQ=/SX1", 8,
              "U),BYTES=8");
    load_related(&related);
    build_index("SERIAL");
    write_sources("G");
    return related;
}

static void migrate_with(const char *selection, const char *first_key, const char *second_key)
{
    expect(0,
           "set -e; echo MIGRATE=YES | dfsurgu0 PART SYSIN=- DFSURGU1=parts; echo MIGRATX=YES | "
           "dfsurgu0 ORDER SYSIN=- DFSURGU1=orders DFSWRK01=serials\n"
           "dfsurgu0 PART DFSURGU1=plain; cp -r IMS old; mkdir new; dbdgen --to-haldb new "
           "IMS/PART.dbd IMS/ORDER.dbd IMS/SERIAL.dbd || [ $? = 4 ]; cp new/* IMS\n"
           "{ echo INIT.RECON; for db in PART ORDER SERIAL; do echo \"INIT.DB DBD($db) TYPHALDB "
           "NOICREQ %s\"\n"
           "echo \"INIT.PART DBD($db) PART(${db}1) DSNPREFX($db) %s\"\n"
           "echo \"INIT.PART DBD($db) PART(${db}2) DSNPREFX($db) %s\"; done; } | dspurx00",
           selection, first_key, second_key);
    assert_contains(expect(16, "dfsurgl0 PART DFSUINPT=plain").err, "MIGRATE=YES");
    expect(0, "dfsurgl0 PART DFSUINPT=parts && dfsurgl0 ORDER DFSUINPT=orders && dfsurgl0 SERIAL "
              "DFSUINPT=serials");
}

static void migrate(void)
{
    migrate_with("", "KEYSTRNG(0006)", "KEYSTRNG(9999)");
}

static void reorganize(const char *master, const char *partition)
{
    expect(0, "echo PARTITION=%s | dfsurgu0 %s SYSIN=- DFSURGU1=one && dfsurgl0 %s DFSUINPT=one",
           partition, master, master);
}

Test(haldb_migration, there_and_back_again)
{
    struct related_model related = make_originals(false);
    struct bytes original = seen();
    migrate();
    assert_seen(original);

    expect(0, "cksum PART.?00002 ORDER.* SERIAL.* >others");
    reorganize("PART", "PART1");
    expect(0, "cksum PART.?00002 ORDER.* SERIAL.* | cmp - others");
    reorganize("SERIAL", "SERIAL2");
    assert_seen(original);
    expect(0, "for db in PART ORDER SERIAL; do imsreorg $db || exit; done");
    assert_seen(original);

    expect(0, "dfsurgu0 ORDER2 DFSURGU1=whole && echo 'INIT.PART DBD(ORDER) PART(ORDER3) "
              "DSNPREFX(ORDER) KEYSTRNG(0009)' | dspurx00 && dfsurgl0 ORDER DFSUINPT=whole");
    assert_seen(original);

    expect(0, "set -e; for db in PART ORDER; do echo FALLBACK=YES | dfsurgu0 $db SYSIN=- "
              "DFSURGU1=$db.back; done; cp old/* IMS; rm RECON? PART1 ORDER1 SERIALK\n"
              "echo DBIL=PART,ORDER | dfsurpr0 DFSURCDS=cds; for db in PART ORDER; do dfsurgl0 $db "
              "DFSUINPT=$db.back DFSURCDS=cds DFSURWF1=$db.wf1; done");
    resolve_related("SORTIN=PART.wf1 SORTIN=ORDER.wf1");
    build_index("SERIAL");
    assert_related(&related);
    cr_assert_eq(seen().length, original.length);
}

static void update(struct batch *batch, void *unused)
{
    (void)unused;
    batch->pcb = ORDERS_PCB;
    assert_status(text_call(batch, "ISRT", "ORDER=0002,LINE", "001102099000"), "  ");
    assert_status(text_call(batch, "ISRT", "ORDER=0002,LINE", "001103099001"), "IX");
    for (int root = 5; root <= 8; root++) {
        assert_status(text_call(batch, "GHU", format("ORDER=%04d,LINE", root), NULL), "  ");
        to_ebcdic(batch->area + SERIAL, format("80%02d", root), 4);
        assert_status(make_call(batch, root % 2 == 0 ? "REPL" : "DLET"), "  ");
    }
}

/* The same calls on the originals are the model. */
Test(haldb_migration, updates_keep_pairs_counters_and_the_index)
{
    make_originals(true);
    write_sources("A");
    expect(0, "mkdir kept && cp PART1 ORDER1 SERIALK kept");
    run_batch("", update, NULL);
    struct bytes updated = seen();
    expect(0, "cp kept/* .");
    migrate();
    run_batch("", update, NULL);
    assert_seen(updated);
    reorganize("PART", "PART2");
    reorganize("ORDER", "ORDER1");
    assert_seen(updated);
}

/* An index is read in key order, wherever its entries are. */
Test(haldb_migration, exits_may_select_the_partitions_of_relatives_and_indexes)
{
    make_originals(true);
    write_sources("A");
    expect(0, "mkdir kept && cp PART1 ORDER1 SERIALK kept");
    run_batch("", update, NULL);
    struct bytes updated = seen();
    expect(0, "cp kept/* .");
    use_modules();
    migrate_with("PARTSEL(BYSUFFIX)", "", "KEYSTRNG(X'F1F3F5F7F9102030405060708090A0B0')");
    run_batch("", update, NULL);
    reorganize("PART", "PART2");
    reorganize("SERIAL", "SERIAL2");
    assert_seen(updated);
    assert_lacks(
        expect(0, "dfsurgu0 SERIAL DFSURGU1=serials && dfsurgl0 SERIAL DFSUINPT=serials").out,
        "with 0 segments");
}

Test(haldb_migration, pointers_and_ilks_stay_right_in_a_site_that_is_made_anew)
{
    make_originals(true);
    migrate();
    write_sources("A");
    run_batch("", update, NULL);
    struct bytes updated = seen();
    expect(0,
           "set -e; for db in PART ORDER SERIAL; do dfsurgu0 $db DFSURGU1=$db-all; echo \"LIST.DB "
           "DBD($db) EXPORT\" | dspurx00 EXPORT=$db-deck; done\n"
           "rm RECON? PART.?0* ORDER.?0* SERIAL.?0*; { echo INIT.RECON; cat *-deck; } | dspurx00\n"
           "for db in PART ORDER SERIAL; do dfsurgl0 $db DFSUINPT=$db-all; done");
    assert_seen(updated);
}

Test(haldb_migration, stale_pointers_resolve_through_a_rebuilt_ilds)
{
    make_originals(false);
    migrate();
    write_sources("A");
    struct bytes original = seen();
    expect(0, "cp PART.L00001 outdated");
    reorganize("PART", "PART1");
    reorganize("ORDER", "ORDER2");
    expect(0, "mv outdated PART.L00001 && rm ORDER.L00002");
    assert_lacks(expect(0, "echo PARTITION=PART1,RECOVTYP=ILE | dfsprec0 PART").out, ": 0 ENTRIES");
    expect(0, "echo PARTITION=ORDER2,RECOVTYP=BOTHF | dfsprec0 ORDER");
    assert_seen(original);
    expect(0, "imscheck PART && imscheck ORDER");
    assert_contains(expect(8, "echo PARTITION=PART1,RECOVTYP=INDEX | dfsprec0 PART").err,
                    "no primary index");
    assert_contains(expect(8, "echo PARTITION=SERIAL1,RECOVTYP=ILE | dfsprec0 SERIAL").err,
                    "is a PSINDEX");
}

Test(haldb_migration, pointers_heal_once_in_a_run_that_may_update)
{
    make_originals(false);
    migrate();
    expect(0, "cksum ORDER.A* SERIAL.* >stale");
    struct bytes original = seen();
    expect(0, "cksum ORDER.A* SERIAL.* | cmp - stale");
    write_sources("A");
    assert_seen(original);
    expect(0, "cksum ORDER.A* SERIAL.* >healed && ! grep -Fxf stale healed");
    assert_seen(original);
    expect(0, "cksum ORDER.A* SERIAL.* | cmp - healed");
}

Test(haldb_migration, imscheck_finds_what_an_emptied_partition_leaves_dangling)
{
    make_originals(false);
    migrate();
    expect(4, "echo ORDER1 | dfsupnt0");
    const char *report = expect(8, "imscheck ORDER --max-findings 999").out;
    assert_contains(report, "the entry should not be there");
    assert_contains(report, "a pointer leads to no segment");
    assert_contains(report, "has no pair");
    assert_contains(report, "counter is not the number");
}

Test(haldb_migration, a_relative_that_has_been_set_back_is_refused_until_it_is_put_back)
{
    make_originals(false);
    migrate();
    const struct bytes original = seen();
    write_text("calls", "S              JOINED\nL        GU    ORDER\nL        GNP\n");
    expect(0, "dfsddlt0 RUN SYSIN=calls");
    expect(4, "dfsupnt0 ORDER1");
    assert_contains(expect(16, "dfsddlt0 RUN SYSIN=calls").err, "not from the same moment");
    expect(0, "imsundo ./*.kept-* && dfsddlt0 RUN SYSIN=calls");
    assert_seen(original);
}

Test(haldb_migration, pointers_follow_records_that_imsreorg_moves)
{
    make_originals(false);
    migrate();
    const struct bytes original = seen();
    expect(0, "printf 'DELETE.PART DBD(PART) PART(PART1)\\nCHANGE.PART DBD(ORDER) PART(ORDER1) "
              "KEYSTRNG(0003)\\n' | dspurx00 && imsreorg PART && imsreorg ORDER");
    assert_seen(original);
    expect(0, "rm SERIAL.A* && imsreorg SERIAL");
    assert_seen(original);
}
