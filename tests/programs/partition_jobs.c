/* Unloads and reloads of several partitions: their reports, faults, and jobs side by side. */
#include <string.h>

#include "support/dbrc.h"
#include "support/model.h"
#include "support/sweep.h"

SANDBOXED(partition_jobs);

/* P1 has 10 of the usual records. P2 has a store with 5 items and one with none. P3 is empty. */
static void load_uneven(void)
{
    struct model *model = load_partitions("PHIDAM", 10, 3);
    add_text_row(model, STORE, "0011");
    for (int item = 1; item <= 5; item++)
        add_text_row(model, ITEM, format("%03d", item));
    add_text_row(model, STORE, "0012");
    write_file("plain", encode_unload(model, (struct unload_style){0}));
    expect(0, "dfsurgl0 SHOP DFSUINPT=plain");
}

/* From a heading up to the next one after its totals. */
static const char *section(const char *listing, const char *heading)
{
    const char *start = strstr(listing, heading);
    cr_assert(start != NULL, "no %s in:\n%s", heading, listing);
    const char *next = strstr(start, "TOTAL SEGMENTS IN");
    next = strstr(next, "STATISTICS");
    return format("%.*s", next != NULL ? (int)(next - start) : (int)strlen(start), start);
}

Test(partition_jobs, an_unload_reports_each_partition_and_then_the_whole)
{
    load_uneven();
    const char *listing = expect(0, "dfsurgu0 SHOP DFSURGU1=all --json json").out;
    static const char *const lines[][2] = {
        {"PARTITION P1 STATISTICS",
         " 1 1.00 7 7.00 STORE 1 10 1.00\n 3 3.00 2 1.00 ITEM 2 30 3.00\n"},
        {"PARTITION P1 STATISTICS", "TOTAL SEGMENTS IN PARTITION=80\n"},
        {"PARTITION P2 STATISTICS", " 1 1.00 5 2.50 STORE 1 2 1.00\n 5 2.50 0 0.00 ITEM 2 5 2.50\n "
                                    "0 0.00 0 0.00 PRICE 3 0 0.00\n"},
        {"PARTITION P3 STATISTICS", "PARTITION=0\nAVERAGE DATABASE RECORD LENGTH=0 BYTES"},
        {"DATABASE STATISTICS", " 1 1.00 7 6.25 STORE 1 12 1.00\n 5 2.91 2 0.85 ITEM 2 35 2.91\n"},
        {"DATABASE STATISTICS", "TOTAL SEGMENTS IN DATABASE=87\n"}};
    for (size_t i = 0; i < COUNT(lines); i++)
        assert_contains(section(listing, lines[i][0]), lines[i][1]);
    const char *json = (const char *)read_file("json").data;
    assert_contains(json,
                    "\"statistics\": {\"partitions\": [{\"name\": \"P1\", \"total_segments\": 80,");
    assert_contains(json, "\"count\": 5, \"maximum_twins\": 5, \"average_twins\": 2.50,");
    assert_contains(json, "}]}], \"database\": \"SHOP\", \"total_segments\": 87,");

    const char *alone = expect(0, "echo PARTITION=P2,STAT=SUM | dfsurgu0 SHOP DFSURGU1=p2 SYSIN=- "
                                  "--json json && cat json")
                            .out;
    assert_lacks(alone, "P2 STATISTICS");
    assert_lacks(alone, "\"partitions\"");
    const char *length = strstr(alone, "RECORD LENGTH=");
    assert_contains(section(listing, "PARTITION P2"),
                    format("%.*s", (int)strcspn(length, "\n"), length));
}

Test(partition_jobs, a_reload_reports_the_partitions_as_they_were_unloaded)
{
    load_uneven();
    assert_lacks(expect(0, "dfsurgu0 SHOP DFSURGU1=all --quiet && dfsurgl0 SHOP DFSUINPT=all").out,
                 "P1 STATISTICS");
    assert_contains(expect(0, "echo STAT=DET | dfsurgl0 SHOP DFSUINPT=plain SYSIN=-").out,
                    "the input names no partition");
    dbrc(0, "CHANGE.PART DBD(SHOP) PART(P1) KEYSTRNG(0004)");
    const char *listing =
        expect(0, "echo STAT=DET | dfsurgl0 SHOP DFSUINPT=all SYSIN=- --json json --force").out;
    assert_contains(section(listing, "PARTITION P1 STAT"),
                    " STORE 1 10\n ITEM 2 30\n PRICE 3 30\n NOTE 2 10\n");
    assert_contains(section(listing, "PARTITION P2 STAT"), " STORE 1 2\n ITEM 2 5\n PRICE 3 0\n");
    assert_contains(section(listing, "PARTITION P3 STAT"), " STORE 1 0\n");
    assert_contains((const char *)read_file("json").data,
                    "{\"name\": \"P2\", \"total_segments\": 7, \"total_unloaded\": 7,");

    listing =
        expect(0, "printf 'ILDSINGLE=P1\\nSTAT=DET\\n' | dfsurgl0 SHOP DFSUINPT=all SYSIN=-").out;
    assert_contains(section(listing, "PARTITION P1 STAT"), " STORE 1 4 6 -\n ITEM 2 12 18 -\n");
    assert_contains(section(listing, "PARTITION P2 STAT"), " STORE 1 0 2 -\n");
    assert_contains(section(listing, "DATABASE STATISTICS"), " 87 32 55\n");
}

static size_t count_reorganizations(const char *listing)
{
    return occurrences(listing, "\nREORG\n");
}

struct swap {
    const struct model *models[2]; /* old and new */
    int seen[2];
};

/* The unload comes first, so that the data's reader, not RECON's, meets an unfinished commit. */
static void check_old_or_new(struct outcome outcome, void *context)
{
    struct swap *swap = context;
    const char *listing = expect(0, "dfsurgu0 SHOP DFSURGU1=now --quiet && imscheck SHOP --quiet "
                                    "&& echo 'LIST.RECON' | dspurx00")
                              .out;
    struct rows rows = read_unload(swap->models[0], "now");
    bool is_new = rows.count == swap->models[1]->rows.count;
    assert_same_rows(sort_records(swap->models[0], rows), swap->models[is_new]->rows);
    cr_assert_eq(count_reorganizations(listing), is_new ? 8 : 4, "%s", listing);
    cr_assert(is_new || outcome.code != 0, "the reload ended well, but changed nothing");
    swap->seen[is_new]++;
}

/* Each of the two partitions has its data and an ILDS, and gets more notes from the new unload. */
static void sweep_reload(const char *fault, int stride)
{
    struct model *old = load_partitions("PHDAM", 12, 2);
    struct model new = *old;
    struct swap swap = {.models = {old, &new}};
    new.rows = (struct rows){0};
    for (size_t i = 0; i < old->rows.count; i++)
        if (add_row(&new.rows, old->rows.list[i])->type == NOTE)
            add_text_row(&new, NOTE, "ADDED");
    write_file("new", encode_unload(&new, (struct unload_style){0}));
    sweep_sample(fault, stride, "dfsurgl0 SHOP DFSUINPT=new", check_old_or_new, &swap);
    cr_assert(swap.seen[0] > 0 && swap.seen[1] > 0, "%d old, %d new", swap.seen[0], swap.seen[1]);
}

Test(partition_jobs, a_killed_reload_leaves_all_partitions_and_recon_old_or_new)
{
    sweep_reload("kill", 3);
}

Test(partition_jobs, a_failed_reload_leaves_all_partitions_and_recon_old_or_new)
{
    sweep_reload("error", 5);
}

Test(partition_jobs, different_partitions_are_reorganized_at_once)
{
    struct model *model = load_partitions("PHDAM", 60, 6);
    expect(0, "seq 6 | xargs -P 6 -I @ sh -c 'for turn in 1 2; do dfsurgu0 P@ DFSURGU1=p@ "
              "--quiet && dfsurgl0 SHOP DFSUINPT=p@ --quiet || exit 1; done'");
    assert_holds(model);
    /* The load and two reloads, of the data and of the ILDS. */
    for (int i = 1; i <= 6; i++)
        cr_assert_eq(
            count_reorganizations(expect(0, "echo 'LIST.HISTORY DBD(P%d)' | dspurx00", i).out),
            3 * 2, "P%d", i);
    assert_tidy();
}

Test(partition_jobs, a_selection_that_is_incomplete_never_means_the_whole_database)
{
    static const char *const cases[][2] = {
        {"PARTITION=", "PARTITION has no value"},
        {"PARTITION=P1,NUMBER=", "NUMBER has no value"},
        {"NUMBER=2", "NUMBER needs a partition"},
        {"PARTITION=P1,NUMBER=2\\nNUMBER=1", "NUMBER is given twice"}};
    load_partitions("PHDAM", 12, 2);
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(
            expect(16, "printf '%s\\n' | dfsurgu0 SHOP SYSIN=- DFSURGU1=out", cases[i][0]).err,
            cases[i][1]);
    assert_contains(expect(16, "echo ILDSINGLE= | dfsurgl0 SHOP SYSIN=- DFSUINPT=plain").err,
                    "give ILDSINGLE=name");
}

Test(partition_jobs, a_key_range_is_read_as_typed_or_refused_with_its_fault)
{
    static const char *const cases[][2] = {
        {"FROMKEY(X'F0F0F0F1'),TOKEY(X'F0F0F0F3'),                         KEYLEN(4)",
         "IN DATABASE=16\n"},
        {"FROMKEY(F0F0F0F1) TOKEY(F0F0F0F2) TOKEY(F0F0F0F3) KEYLEN(4)",
         "operand at 'TOKEY(F0F0F0F3)"},
        {"FROMKEY(F0F0F0F1)\n TOKEY(F0F0F0F3) KEYLEN(4)", "TOKEY is missing"},
        {"FROMKEY(F0F0F0F1) TOKEY(F0F0F0F3) KEYLEN(4X)", "but KEYLEN is 4X"}};
    load_model(shop_model("HIDAM", 5));
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_text("cards", format("MIGRATE=YES\nKEYRANGE %s\n", cases[i][0]));
        assert_contains(
            expect(i == 0 ? 0 : 16, "dfsurgu0 SHOP SYSIN=cards DFSURGU1=DUMMY 2>&1").out,
            cases[i][1]);
    }
}

Test(partition_jobs, ildsingle_counts_what_a_selection_exit_gives_to_others)
{
    struct model *model = shop_model("HIDAM", 5);
    model->access = "PHIDAM";
    model->areas = "";
    write_dbd(model);
    write_file("plain", encode_unload(model, (struct unload_style){0}));
    dbrc(0, "INIT.RECON\nINIT.DB DBD(SHOP) TYPHALDB PARTSEL(BYSUFFIX)\n"
            "INIT.PART DBD(SHOP) PART(ODD) DSNPREFX(DB) KEYSTRNG(13579)\n"
            "INIT.PART DBD(SHOP) PART(EVEN) DSNPREFX(DB) KEYSTRNG(02468)\n");
    assert_contains(
        expect(0, "echo ILDSINGLE=ODD | dfsurgl0 SHOP SYSIN=- DFSUINPT=plain STEPLIB=$MODULES").out,
        " STORE 1 3 2 -\n");
}
