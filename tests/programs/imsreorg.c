/* The reorganization in one step, for every organization. */
#include "support/history.h"
#include "support/indexed_model.h"
#include "support/random_model.h"
#include "support/related_model.h"
#include "support/sweep.h"
#include "support/tamper.h"
#include "support/tills.h"
#include "support/tolls.h"

SANDBOXED(imsreorg);

#define FILES "cksum PART[1K] ORDER[1K] ?NAMEK"

/* Two related databases, each with an index on the rest of its root, made usable by imsreorg alone.
 */
static struct related_model load_family(enum pairing pairing, const char *order_access)
{
    seed_random(9);
    struct related_model related = related_model(
        (struct relationship_style){pairing, "HIDAM", order_access, .has_backward_pointers = true,
                                    .has_unkeyed_twins = true},
        20, 60);
    struct model *models[] = {related.parts, related.orders};
    for (size_t i = 0; i < COUNT(models); i++) {
        struct model_type *root = &models[i]->types[0];
        root->statements = format("FIELD NAME=REST,START=5,BYTES=6\n%s",
                                  root->statements != NULL ? root->statements : "");
        add_index(models[i], 0, format("%cNAME", models[i]->name[0]), "INDX", "SRCH=REST", 6,
                  "M),BYTES=6");
        write_dbd(models[i]);
        write_file(format("%s.in", models[i]->name),
                   encode_unload(models[i], (struct unload_style){0}));
    }
    expect(0, "echo DBIL=PART,ORDER | dfsurpr0 DFSURCDS=cds && for db in PART ORDER; do dfsurgl0 "
              "$db DFSUINPT=$db.in DFSURCDS=cds DFSURWF1=wf1 || exit; done");
    assert_contains(expect(0, "imsreorg PART").out, "by key, as under DBIL");
    assert_lacks(expect(0, "imsreorg ONAME").out, "by key");
    return related;
}

static void scatter(struct batch *batch, void *unused)
{
    (void)unused;
    for (int i = 0; i < 150; i++) {
        const int key = 100 + i * 61 % 150;
        batch->pcb = 0;
        assert_status(text_call(batch, "ISRT", "PART", format("%04dP%d", key, i % 7)), "  ");
        assert_status(text_call(batch, "ISRT", format("PART=%04d,KIND", key), "01KIND"), "  ");
        batch->pcb = 1;
        assert_status(text_call(batch, "ISRT", "ORDER", format("%04dO%d", key, i % 5)), "  ");
        for (int line = 0; line < 3; line++)
            assert_status(text_call(batch, "ISRT",
                                    format("ORDER=%04d,LINE", 1 + (int)random_below(20)),
                                    format("%04d0100%04d", line == 0 ? key : 1 + i % 20,
                                           1000 + 3 * i + line)),
                          "  ");
        if (i % 4 == 0) {
            assert_status(text_call(batch, "GHU", format("ORDER=%04d", key), NULL), "  ");
            assert_status(make_call(batch, "DLET"), "  ");
        }
    }
}

static void adopt_contents(struct model *model)
{
    expect(0, "dfsurgu0 %s DFSURGU1=now", model->name);
    model->rows = sort_records(model, read_unload(model, "now"));
}

Test(imsreorg, scattered_relatives_are_reorganized_once)
{
    struct related_model related = load_family(VIRTUAL_PAIRING, "HIDAM");
    write_psb(format("%s%s", pcb_source(related.parts, "A"), pcb_source(related.orders, "A")));
    run_batch("", scatter, NULL);
    adopt_contents(related.parts);
    adopt_contents(related.orders);
    const struct bytes twins = assert_related(&related);
    const size_t entries = read_index("PNAMEK").count;

    for (size_t i = 0; i < 2; i++) {
        const char *name = i == 0 ? "PART" : "ORDER";
        assert_contains(
            expect(0, "imsreorg %s --if-needed --max-scatter 100 --max-free 100", name).out,
            "needs no reorganization");
        assert_contains(expect(0, "imsreorg %s --if-needed --memory 1M --json j", name).out,
                        "needs a reorganization, for its scatter");
        assert_contains((const char *)read_file("j").data, "\"reorganized\": true");
        cr_assert(same_bytes(assert_related(&related), twins),
                  "the logical twins have changed their order");
        const char *files = expect(0, FILES).out;
        assert_contains(expect(0, "imsreorg %s --if-needed --max-scatter 0 --max-free 0", name).out,
                        "scatter 0.00% 0.00%");
        cr_assert_str_eq(expect(0, FILES).out, files);
    }
    cr_assert_eq(read_index("PNAMEK").count, entries);
    cr_assert_eq(entries, 170);
    assert_tidy();
}

Test(imsreorg, every_pairing_keeps_its_pointers)
{
    for (enum pairing pairing = UNIDIRECTIONAL; pairing <= PHYSICAL_PAIRING; pairing++) {
        const struct related_model related =
            load_family(pairing, pairing == UNIDIRECTIONAL ? "HISAM" : "HDAM");
        assert_related(&related);
        expect(0, "rm PART* ORDER* ?NAMEK");
    }
}

Test(imsreorg, random_databases_keep_their_contents_and_the_forecast_size)
{
    static const char *const organizations[] = {"HIDAM", "HDAM", "HISAM"};
    for (uint64_t seed = 1; seed <= 9; seed++) {
        seed_random(seed);
        struct model *model = random_model("ANY", organizations[seed % 3]);
        add_random_records(model, 60, 1500);
        expect(0, "rm -f ANY* IMS/*");
        load_model(model);
        const char *plan = expect(0, "imsreorg ANY --dry-run").out;
        expect(0, "imsreorg ANY --memory 1M");
        assert_contains(plan, format("reorganize %zu bytes ANY1", read_file("ANY1").length));
        assert_holds(model);
    }
}

static void check_old_or_new(struct outcome outcome, void *context)
{
    const char *old = context;
    expect(0, "imscheck PART && imscheck ORDER");
    const char *now = expect(0, "cksum PART1 ORDER1 PNAMEK").out;
    const bool is_new = strcmp(now, old) != 0;
    cr_assert(is_new || outcome.code != 0);
    cr_assert_eq(
        occurrences(dbrc(0, "LIST.DB DBD(ORDER) DBDS\n").out, "copies/ORDER.ORDER1.G0001V00"),
        is_new);
    cr_assert_eq(file_exists("copies/PART.PART1.G0001V00"), is_new);
}

Test(imsreorg, a_kill_leaves_all_files_and_recon_old_or_new)
{
    load_family(VIRTUAL_PAIRING, "HDAM");
    dbrc(0, "INIT.RECON\nINIT.DB DBD(ORDER)\nINIT.DBDS DBD(ORDER) DDN(ORDER1) DSN(ORDER1)\n");
    expect(0, "mkdir copies");
    cr_assert_gt(sweep_sample("kill", 9, "imsreorg PART ICOUT=copies", check_old_or_new,
                              format("%s", expect(0, "cksum PART1 ORDER1 PNAMEK").out)),
                 60);
}

Test(imsreorg, the_copies_that_it_takes_recover_the_database)
{
    struct model *model = start_shop(true);
    assert_contains(expect(0, "imsreorg SHOP").out, "take an image copy");
    assert_contains(dbrc(0, "LIST.DB DBD(SHOP) DBDS\n").out, "IC NEEDED=ON");
    expect(0, "mkdir ic && for i in 1 2 3; do imsreorg SHOP ICOUT=ic --prune || exit; done");
    cr_assert_str_eq(expect(0, "ls ic | grep SHOP1").out,
                     "SHOP.SHOP1.G0002V00\nSHOP.SHOP1.G0003V00\n");
    assert_holds(model);
    update_shop("log", 100);
    keep_state("updated");
    expect(0, "rm SHOP1 SHOPK");
    run_generated("GENJCL.RECOV GROUP(BOTH)\n");
    assert_state("updated");
}

Test(imsreorg, refusals_change_nothing)
{
    static const char *const cases[][2] = {
        {"FAULT_FREE=8192 LD_PRELOAD=$MODULES/faults.so imsreorg SHOP",
         "has 8192 bytes free, but the reorganization needs"},
        {"imsreorg SHOP ICOUT=nowhere", "is not a directory"},
        {"imsreorg SHOP --area A", "--area is for a DEDB"},
        {"imsreorg SHOP --max-free 5", "go with --if-needed"},
        {"sed s/BYTES=30/BYTES=5/ IMS/SHOP.dbd >new && imsreorg SHOP --new-dbd new",
         "ITEM has data past the 5 bytes"},
        {"sed s/PRICE/COST/ IMS/SHOP.dbd >new && imsreorg SHOP --new-dbd new",
         "has segments of type PRICE"},
        {"sed s/=SHOP,/=OTHER,/ IMS/SHOP.dbd >new && imsreorg SHOP --new-dbd new", "OTHER"},
    };
    start_shop(false);
    const char *files = expect(0, "cksum SHOP? IMS/*").out;
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(expect(16, "%s", cases[i][0]).err, cases[i][1]);
    cr_assert_str_eq(expect(0, "cksum SHOP? IMS/*").out, files);
    int holder = hold_shop("log");
    assert_contains(expect(16, "imsreorg SHOP").err, "is in use by process");
    kill_holder(holder);
    expect(0, "imscheck SHOP");
    flip_bit("SHOP1", 4 * 1024 + 9);
    assert_contains(expect(16, "imsreorg SHOP").err, "its checksum is wrong");
    assert_tidy();
}

Test(imsreorg, a_new_dbd_harms_no_other_file_and_no_relationship)
{
    static const char *const cases[][2] = {
        {"sed s/PARTDATA/LIBDATA/ IMS/PARTS.dbd", "would replace a data set of LIBRARY"},
        {"sed s/NAMEKEYS/LIBKEYS/ IMS/PARTNAME.dbd", "would replace a data set of LIBINDEX"},
        {"sed s/PARTDATA/NOTES/ IMS/PARTS.dbd", "would replace a file that is not its own"},
        {"sed '/(PARTNO/s/START=1/START=2/' IMS/PARTS.dbd", "concatenated key of PART"},
        {"sed 's/.*DATASET.*/ COPY SET/' IMS/PARTS.dbd", "has a COPY member"},
        {"echo ' DATASET DD1=ELSE' >IMS/SET && cat new/dbd", "has a COPY member"},
    };
    expect(0, "sh $TEST_SOURCE/examples/orders/job.sh . && sh $TEST_SOURCE/examples/library/job.sh "
              ". && mkdir new && echo keep >NOTES && grep DATASET IMS/PARTS.dbd >new/SET && cp "
              "new/SET set");
    const char *files = expect(0, "cksum *DATA *KEYS NOTES IMS/*.dbd").out;
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(expect(16,
                               "(%s) >next && mv next new/dbd && imsreorg PARTS --new-dbd new/dbd",
                               cases[i][0])
                            .err,
                        cases[i][1]);
    cr_assert_str_eq(expect(0, "cksum *DATA *KEYS NOTES IMS/*.dbd").out, files);
    expect(0, "cp set IMS/SET && imsreorg PARTS --new-dbd new/dbd && imscheck PARTS");

    expect(0, "sed '/INDX/d;/XDFLD/d' IMS/PARTS.dbd >plain && imsreorg PARTS --new-dbd plain");
    assert_contains(expect(16, "imsreorg PARTNAME").err, "nothing would rebuild it");
    assert_contains(
        expect(16, "sed -i s/=30/=40/ IMS/PARTS.dbd && imsreorg PARTS --new-dbd IMS/PARTS.dbd").err,
        "as another file");
}

Test(imsreorg, the_plan_has_the_sizes_of_the_new_areas)
{
    expect(0, "sh $TEST_SOURCE/examples/tolls/job.sh . && sed "
              "'s/ROOT=(6/ROOT=(60/;/TOLLS1/{p;s/TOLLS1/TOLLW1/;}' IMS/TOLLDB.dbd >new");
    const char *plan = expect(0, "imsreorg TOLLDB --new-dbd new --dry-run").out;
    expect(0, "imsreorg TOLLDB --new-dbd new");
    assert_contains(plan, format("reorganize %zu bytes TOLLN1", read_file("TOLLN1").length));
    assert_contains(plan, format("reorganize %zu bytes TOLLW1", read_file("TOLLW1").length));
}

Test(imsreorg, a_job_may_reorganize_and_survey_by_name)
{
    start_shop(false);
    write_text("job",
               "//J JOB\n//A EXEC PGM=IMSREORG,PARM=SHOP\n//B EXEC PGM=DFSPRSUR,PARM=SHOP\n");
    assert_contains(expect(0, "jcl2sh job SCRIPT=job.sh && sh job.sh").out,
                    "dfsprsur ended with RC=0");
}

/* Writes the model's sources to new/, and leaves those in IMS as they were. */
static void write_new_sources(const struct model *model)
{
    expect(0, "rm -rf new && mv IMS old && mkdir IMS");
    write_dbd(model);
    expect(0, "mv IMS new && mv old IMS");
}

Test(imsreorg, a_new_dbd_changes_the_organization_the_lengths_and_the_indexes)
{
    struct model *model = indexed_shop("HDAM", 40);
    write_dbd(model);
    write_file("in", encode_unload(model, (struct unload_style){0}));
    expect(0, "dfsurgl0 SHOP DFSUINPT=in --codepage IBM037 && cp IMS/SHOP.dbd first");

    model->access = "HIDAM";
    model->randomizer = NULL;
    model->types[STORE].length += 4;
    for (struct row *row = model->rows.list; row < model->rows.list + model->rows.count; row++)
        if (row->type == STORE)
            *row = (struct row){STORE, row->length + 4,
                                memcpy(must_allocate(64), row->data, (size_t)row->length),
                                .delete_byte = 0};
    add_index(model, ITEM, "WORDY", "INDX", "SRCH=WORDS", 3, "M),BYTES=3");
    write_new_sources(model);
    expect(0, "mv IMS/WORDY.dbd new && imsreorg SHOP --new-dbd new/SHOP.dbd --new-dbd "
              "new/SHOPX.dbd --new-dbd new/WORDY.dbd");
    expect(0, "cmp first IMS/replaced/SHOP.dbd.G0001V00 && cmp new/SHOP.dbd IMS/SHOP.dbd && grep "
              "-q IBM037 SHOP1");
    assert_holds(model);
    cr_assert_eq(read_index("WORDYK").count, 120);
}

Test(imsreorg, partitions_are_taken_one_by_one_or_all_together)
{
    struct model *model = load_partitions("PHDAM", 40, 20);
    const char *others = expect(0, "cksum DB.?0000[24]").out;
    const char *own = expect(0, "cksum DB.A00001").out;
    cr_assert_eq(occurrences(expect(0, "imsreorg SHOP --partition p1,P3").out, " reorganized "), 5);
    cr_assert_str_eq(expect(0, "cksum DB.?0000[24]").out, others);
    cr_assert_str_neq(expect(0, "cksum DB.A00001").out, own);
    cr_assert_eq(occurrences(expect(0, "imsreorg SHOP --if-needed").out, "needs no reorganization"),
                 20);
    expect(0, "mkdir ic && ulimit -n 32 && imsreorg SHOP ICOUT=ic");
    assert_holds(model);
    model->types[PRICE].has_last_pointer = !model->types[PRICE].has_last_pointer;
    write_new_sources(model);
    expect(0, "imsreorg SHOP --new-dbd new/SHOP.dbd");
    assert_holds(model);
    assert_contains(expect(16, "sed '0,/START=1/s//START=2/' IMS/SHOP.dbd >moved && imsreorg SHOP "
                               "--new-dbd moved")
                        .err,
                    "changes the root key");
    model->access = "PHIDAM";
    model->randomizer = NULL;
    write_new_sources(model);
    assert_contains(expect(16, "imsreorg SHOP --new-dbd new/SHOP.dbd").err,
                    "other data sets than RECON");
}

Test(imsreorg, an_area_keeps_its_copies_and_the_places_of_its_sdeps)
{
    tills_define();
    tills_register(2);
    tills_format();
    tills_fill();
    const char *sdeps = format("tail -c +%d a | cksum", 77 * TILL_CI + 1);
    const char *before = expect(0, "%s", sdeps).out;
    assert_contains(expect(0, "mkdir ic && imsreorg TILLS --area TILL1 --if-needed ICOUT=ic").out,
                    "for its overflow");
    assert_contains(expect(0, "imsreorg TILLS --if-needed --max-overflow 0").out,
                    "needs no reorganization");
    cr_assert_str_eq(expect(0, "%s", sdeps).out, before);
    expect(0, "cmp a b && imscheck TILLS");
    tills_verify();

    expect(0, "sed s/SIZE=512/SIZE=1024/ IMS/TILLS.dbd >new && imsreorg TILLS --new-dbd new "
              "ICOUT=ic && cmp a b && imscheck TILLS");
    cr_assert_eq(peek("a", HEADER_BLOCK_SIZE, 4), 1024);
    tills_verify();
}

Test(imsreorg, a_new_dbd_waits_until_scanned_sdeps_are_deleted)
{
    tolls_create(2);
    tolls_insert(1, 20);
    scan_north(0, " ");
    assert_contains(expect(16, "cp IMS/TOLLDB.dbd new && imsreorg TOLLDB --new-dbd new").err,
                    "scanned but not deleted");
    expect(0, "imsreorg TOLLDB");
    delete_north(0, "LASTSCAN\n");
    expect(0, "imsreorg TOLLDB --new-dbd new && imscheck TOLLDB");
}

Test(imsreorg, the_example_crontab_is_silent)
{
    expect(0,
           "sh $TEST_SOURCE/examples/tolls/job.sh . && cp $TEST_SOURCE/examples/tolls/nightly.sh . "
           "&& sh $TEST_SOURCE/examples/library/job.sh . && mkdir backup");
    dbrc(
        0,
        "INIT.RECON\nINIT.DB DBD(LIBRARY)\nINIT.DBDS DBD(LIBRARY) DDN(LIBDATA) "
        "DSN(LIBDATA)\nINIT.DB DBD(LIBINDEX)\nINIT.DBDS DBD(LIBINDEX) DDN(LIBKEYS) DSN(LIBKEYS)\n");
    struct outcome outcome =
        expect(0, "grep '^[0-9]' $TEST_SOURCE/examples/crontab | cut -d' ' -f6- >jobs && env -i "
                  "PATH=$PATH IMS_HOME=$IMS_HOME sh -e jobs");
    cr_assert_str_empty(format("%s%s", outcome.out, outcome.err));
    cr_assert_str_eq(expect(0, "wc -l <jobs; ls backup; ls passages.* | wc -l").out,
                     "3\nLIBINDEX.LIBKEYS.G0001V00\nLIBRARY.LIBDATA.G0001V00\n3\n");
}

Test(imsreorg, a_shared_index_keeps_the_entries_of_another_database)
{
    static const char *const names[] = {"ONE", "TWO"};
    struct bytes shared = {0};
    append_text(&shared, " DBD NAME=(ONEX,TWOX),ACCESS=INDEX\n DATASET DD1=BOTH\n");
    for (size_t i = 0; i < COUNT(names); i++) {
        struct model *model = shop_model("HDAM", 5 + (int)i);
        model->name = names[i];
        model->types[STORE].statements =
            format("LCHILD NAME=(E%zu,%sX),POINTER=INDX\nXDFLD NAME=BY,SRCH=KEY,CONST=%zu", i,
                   names[i], i);
        append_text(&shared,
                    " SEGM NAME=E%zu,BYTES=5\n FIELD NAME=(KEY,SEQ,U),START=1,BYTES=5\n LCHILD "
                    "NAME=(STORE,%s),INDEX=BY\n",
                    i, names[i]);
        write_dbd(model);
        write_file(names[i], encode_unload(model, (struct unload_style){0}));
    }
    write_text("IMS/ONEX.dbd", format("%s DBDGEN\n", shared.data));
    expect(0, "echo DBIL=ONE,TWO | dfsurpr0 DFSURCDS=cds && for db in ONE TWO; do dfsurgl0 $db "
              "DFSUINPT=$db DFSURCDS=cds DFSURWF1=wf1 && imsreorg $db || exit; done");
    expect(0, "imsreorg ONE && imscheck ONE && imscheck TWO");
    cr_assert_eq(read_index("BOTH").count, 11);
}
