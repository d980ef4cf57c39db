/* HALDBs without indirect pointers: reloads, key ranges and calls. */
#include <criterion/criterion.h>
#include <string.h>
#include <sys/resource.h>

#include "support/batch.h"
#include "support/model.h"
#include "support/sandbox.h"

SANDBOXED(haldb);

/* Partitions LOW, MID and TOP, whose roots go up to 0010, 0020 and 0099. */
static struct model *define_shop(const char *access)
{
    struct model *model = shop_model("HDAM", 30);
    model->access = access;
    model->areas = "";
    model->randomizer = strcmp(access, "PHDAM") == 0 ? model->randomizer : NULL;
    write_dbd(model);
    write_file("plain", encode_unload(model, (struct unload_style){0}));
    expect(0, "printf '%%s\\n' INIT.RECON 'INIT.DB DBD(SHOP) TYPHALDB NOICREQ' 'INIT.PART "
              "DBD(SHOP) PART(LOW) DSNPREFX(DB) KEYSTRNG(0010)' "
              "'INIT.PART DBD(SHOP) PART(MID) DSNPREFX(DB) KEYSTRNG(0020)' 'INIT.PART DBD(SHOP) "
              "PART(TOP) DSNPREFX(DB) KEYSTRNG(0099)' | dspurx00");
    return model;
}

static struct model *load_shop(const char *access)
{
    struct model *model = define_shop(access);
    expect(0, "dfsurgl0 SHOP DFSUINPT=plain");
    return model;
}

static void change_range(const char *partition, const char *key)
{
    expect(0, "echo 'CHANGE.PART DBD(SHOP) PART(%s) KEYSTRNG(%s)' | dspurx00", partition, key);
}

Test(haldb, one_partition_is_reorganized_alone)
{
    struct model *model = load_shop("PHDAM");
    assert_holds(model);
    expect(0, "cksum DB.?0000[13] >before && cksum DB.A00002 >own && echo PARTITION=MID | dfsurgu0 "
              "SHOP SYSIN=- DFSURGU1=mid && dfsurgl0 SHOP DFSUINPT=mid && "
              "cksum DB.?0000[13] | cmp - before && ! cksum DB.A00002 | cmp -s - own");
    assert_holds(model);
}

Test(haldb, a_changed_range_needs_the_unloads_of_both_partitions)
{
    struct model *model = load_shop("PHIDAM");
    expect(0, "dfsurgu0 LOW DFSURGU1=low && dfsurgu0 MID DFSURGU1=mid && cksum DB.* >before");
    change_range("LOW", "0005");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=low").err, "would replace partition MID");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=low DFSUINPT=low").err,
                    "LOW is in the input a second time");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=mid DFSUINPT=low").err, "has already left");
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=all").err, "PARTITION INIT NEEDED");
    expect(0, "cksum DB.* | cmp - before && dfsurgl0 SHOP DFSUINPT=mid DFSUINPT=low --sort");
    assert_holds(model);
    assert_tidy();
}

Test(haldb, a_covered_partition_that_loses_all_its_roots_becomes_empty)
{
    struct model *model = load_shop("PHIDAM");
    expect(0, "dfsurgu0 SHOP DFSURGU1=all");
    change_range("MID", "0050");
    assert_contains(expect(0, "dfsurgl0 SHOP DFSUINPT=all").out,
                    "TOP has been loaded with 0 segments");
    assert_holds(model);
}

Test(haldb, an_unload_from_before_a_partition_grew_does_not_replace_it)
{
    struct model *model = load_shop("PHIDAM");
    expect(0, "dfsurgu0 LOW DFSURGU1=timely && dfsurgu0 MID DFSURGU1=mid && echo FALLBACK=YES | "
              "dfsurgu0 LOW SYSIN=- DFSURGU1=back");
    change_range("LOW", "0005");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=back").err, "would replace partition MID");
    expect(0,
           "dfsurgu0 LOW DFSURGU1=low --despite-pinit && dfsurgl0 SHOP DFSUINPT=low DFSUINPT=mid");
    assert_contains(expect(16, "dfsurgl0 MID DFSUINPT=mid").err,
                    "was unloaded when that had fewer keys");
    assert_holds(model);
    expect(0, "dfsurgl0 SHOP DFSUINPT=timely DFSUINPT=mid");
    assert_holds(model);
}

static void add_store(struct batch *batch, void *unused)
{
    (void)unused;
    assert_status(text_call(batch, "ISRT", "STORE", "0031"), "  ");
}

Test(haldb, what_is_about_to_be_lost_is_named)
{
    write_psb(pcb_source(load_shop("PHIDAM"), "A"));
    expect(0, "dfsurgu0 TOP DFSURGU1=top");
    run_batch("", add_store, NULL);
    assert_contains(expect(4, "dfsurgl0 TOP DFSUINPT=top").out,
                    "TOP has had 1 commit since it was unloaded");
    assert_contains(expect(0, "echo 'CHANGE.PART DBD(SHOP) PART(TOP) DISABLE' | dspurx00").out,
                    "they are still in DB.A00003");
    assert_contains(expect(0, "dfsurgu0 SHOP DFSURGU1=DUMMY").out,
                    "TOP is disabled, and is left out");
    assert_contains(expect(0, "echo 'DELETE.PART DBD(SHOP) PART(LOW)' | dspurx00").out,
                    "they are still in DB.A00001");
    assert_contains(expect(4, "dfsupnt0 SHOP --quiet").out, "MID had PINIT, but was not empty");
}

Test(haldb, partitions_keep_the_code_page_of_their_data)
{
    define_shop("PHIDAM");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=plain --codepage ASCII").err,
                    "is text in IBM1047, but the data is in ASCII");
    expect(0, "dfsurgl0 SHOP DFSUINPT=plain --codepage IBM500 && dfsurgu0 MID DFSURGU1=mid && "
              "echo 'INIT.PART DBD(SHOP) PART(NEW) DSNPREFX(DB) KEYSTRNG(0015)' | dspurx00 && "
              "dfsurgl0 SHOP DFSUINPT=mid");
    assert_contains(expect(0, "imscheck MID").out, "code page IBM500");
    assert_contains(expect(0, "imscheck NEW").out, "code page IBM500");
}

Test(haldb, refusals)
{
    define_shop("PHIDAM");
    change_range("TOP", "0025");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=plain").err,
                    "C'0026' is above the high key");
    assert_contains(expect(16, "dfsurgl0 LOW DFSUINPT=plain").err,
                    "outside the key range of partition LOW");
    assert_contains(expect(16, "mkdir away && mv RECON? away && dfsurgl0 SHOP DFSUINPT=plain").err,
                    "defined in RECON");
    cr_assert(!file_exists("DB.A00001"));
    assert_tidy();
}

Test(haldb, key_ranges_of_a_migration_fill_their_own_partitions)
{
    struct model *plain = shop_model("HIDAM", 30);
    load_model(plain);
    expect(0, "printf 'MIGRATE=YES\\nKEYRANGE FROMKEY(00000000) -\\n TOKEY(F0F0F2F0) KEYLEN(4)\\n' "
              "| dfsurgu0 SHOP SYSIN=- DFSURGU1=first && "
              "printf 'MIGRATE=YES\\nKEYRANGE FROMKEY(F0F0F2F0) TOKEY(F0F0F9F9) KEYLEN(4)\\n' | "
              "dfsurgu0 SHOP SYSIN=- DFSURGU1=rest && rm IMS/SHOPX.dbd");
    struct model *model = define_shop("PHIDAM");
    assert_lacks(expect(0, "echo ILDSINGLE=MID | dfsurgl0 SHOP SYSIN=- DFSUINPT=first").out,
                 "LOW has been loaded");
    expect(
        0,
        "dfsurgl0 SHOP DFSUINPT=rest && echo ILDSINGLE=LOW | dfsurgl0 SHOP SYSIN=- DFSUINPT=first");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=rest").err, "would replace partition TOP");
    assert_holds(model);
}

static void make_calls(struct batch *batch, void *unused)
{
    int count = 0;
    (void)unused;
    while (strcmp(text_call(batch, "GN", "STORE", NULL), "GB") != 0)
        count++;
    cr_assert_eq(count, 30);
    assert_status(text_call(batch, "GU", "STORE=0003", NULL), "  ");
    assert_status(text_call(batch, "GN", "STORE=0025", NULL), "  ");
    assert_status(text_call(batch, "GU", "STORE=0100", NULL), "GE");
    assert_status(text_call(batch, "ISRT", "STORE", "0100"), "FM");
    assert_status(text_call(batch, "GHU", "STORE=0011", NULL), "  ");
    assert_status(make_call(batch, "DLET"), "  ");
    assert_status(text_call(batch, "ISRT", "STORE", "0011NEW"), "  ");
    assert_status(text_call(batch, "ISRT", "STORE", "0020"), "II");
    assert_status(text_call(batch, "ISRT", "STORE=0011,ITEM", "777"), "  ");
    assert_status(text_call(batch, "GU", "STORE=0011,ITEM", NULL), "  ");
    assert_area(batch, "777");
}

static void miss_the_middle(struct batch *batch, void *unused)
{
    (void)unused;
    assert_status(text_call(batch, "GU", "STORE=0015", NULL), "BA");
    assert_status(text_call(batch, "GU", "STORE=0010", NULL), "  ");
    assert_status(text_call(batch, "GU", "STORE=0021", NULL), "  ");
}

static void try_calls(const char *access)
{
    write_psb(pcb_source(load_shop(access), "A"));
    run_batch("", make_calls, NULL);
    expect(0, "imscheck SHOP && echo 'CHANGE.DB DBD(MID) PINIT' | dspurx00");
    run_batch("", miss_the_middle, NULL);
}

Test(haldb, calls_on_phidam)
{
    try_calls("PHIDAM");
}
Test(haldb, calls_on_phdam)
{
    try_calls("PHDAM");
}

/* Twice round, so that each partition's files are put away and fetched again. */
static void note_every_store(struct batch *batch, void *model)
{
    struct rows *rows = &((struct model *)model)->rows;
    for (uint8_t round = 1; round <= 2; round++) {
        for (struct row *row = rows->list; row < rows->list + rows->count; row++) {
            if (row->type != STORE)
                continue;
            add_key_ssa(batch, "STORE", row->data, 4);
            assert_status(make_call(batch, "GHU"), "  ");
            batch->area[row->length - round] = row->data[row->length - round] = round;
            assert_status(make_call(batch, "REPL"), "  ");
        }
    }
    assert_contains(expect(16, "dfsurgu0 P01 DFSURGU1=one").err, "in use by process");
}

Test(haldb, more_partitions_than_descriptors)
{
    struct model *model = shop_model("HIDAM", 40);
    model->access = "PHIDAM";
    model->areas = "";
    write_dbd(model);
    write_file("plain", encode_unload(model, (struct unload_style){0}));
    expect(0,
           "{ echo INIT.RECON; echo 'INIT.DB DBD(SHOP) TYPHALDB NOICREQ'; for n in $(seq -w 1 40); "
           "do echo "
           "\"INIT.PART DBD(SHOP) PART(P$n) DSNPREFX(DB) KEYSTRNG(00$n)\"; done; } | dspurx00 && "
           "ulimit -n 32 && dfsurgl0 SHOP DFSUINPT=plain && dfsurgu0 SHOP DFSURGU1=all && dfsurgl0 "
           "SHOP DFSUINPT=all && imscheck SHOP");
    write_psb(pcb_source(model, "A"));
    cr_assert_eq(setrlimit(RLIMIT_NOFILE, &(struct rlimit){64, 64}), 0);
    run_batch("--memory 1M", note_every_store, model);
    assert_holds(model);
}
