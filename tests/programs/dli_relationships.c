/* DL/I on logically related and indexed databases. */
#include "support/batch.h"
#include "support/indexed_model.h"
#include "support/related_model.h"
#include <string.h>

SANDBOXED(dli_relationships);

enum { PARTS, ORDERS, VIEW };

#define LOGICAL_DBD                                           \
    " DBD NAME=USES,ACCESS=LOGICAL\n DATASET LOGICAL\n SEGM " \
    "NAME=PART,SOURCE=((PART,DATA,PART))\n SEGM "             \
    "NAME=KIND,PARENT=PART,SOURCE=((KIND,DATA,PART))\n SEGM " \
    "NAME=USED,PARENT=KIND,SOURCE=((USE,DATA,PART),(ORDER,DATA,ORDER))\n DBDGEN\n"
#define LOGICAL_PCB                                                              \
    " PCB TYPE=DB,DBDNAME=USES,KEYLEN=20,PROCOPT=A\n SENSEG NAME=PART\n SENSEG " \
    "NAME=KIND,PARENT=PART\n SENSEG NAME=USED,PARENT=KIND\n"
#define REVERSE_DBD                                                           \
    " DBD NAME=NEEDS,ACCESS=LOGICAL\n DATASET LOGICAL\n SEGM "                \
    "NAME=ORDER,SOURCE=((ORDER,DATA,ORDER))\n SEGM "                          \
    "NAME=NEED,PARENT=ORDER,SOURCE=((LINE,D,ORDER),(KIND,DATA,PART))\n SEGM " \
    "NAME=PART,PARENT=NEED,SOURCE=((PART,DATA,PART))\n DBDGEN\n"
#define REVERSE_PCB                                                                \
    " PCB TYPE=DB,DBDNAME=NEEDS,KEYLEN=20,PROCOPT=G\n SENSEG NAME=ORDER\n SENSEG " \
    "NAME=NEED,PARENT=ORDER\n SENSEG NAME=PART,PARENT=NEED\n"

/* Gives the logical parents and the logical children their delete rules. */
static struct related_model start(struct relationship_style style, int lines, char parent_rule,
                                  char child_rule)
{
    struct related_model related = related_model(style, 6, lines);
    struct model *models[] = {related.parts, related.orders};
    for (size_t i = 0; i < COUNT(models) && (i == 0 || style.order_access != NULL); i++) {
        for (struct model_type *type = models[i]->types;
             type < models[i]->types + models[i]->type_count; type++)
            type->pointer =
                format("%s,RULES=(L%cL)", type->pointer != NULL ? type->pointer : "TWIN",
                       type->logical_parent != NULL ? child_rule : parent_rule);
    }
    load_related(&related);
    write_text("IMS/USES", LOGICAL_DBD);
    write_text("IMS/NEEDS", REVERSE_DBD);
    write_psb(format("%s%s%s%s", pcb_source(related.parts, "A"), pcb_source(related.orders, "A"),
                     LOGICAL_PCB, REVERSE_PCB));
    return related;
}

static const char *on(struct batch *batch, size_t pcb, const char *function, const char *ssas,
                      const char *data)
{
    batch->pcb = pcb;
    return text_call(batch, function, ssas, data);
}

static const char *delete_at(struct batch *batch, size_t pcb, const char *ssas)
{
    assert_status(on(batch, pcb, "GHU", ssas, NULL), "  ");
    return make_call(batch, "DLET");
}

static void use_both_paths(struct batch *batch, void *style)
{
    bool is_virtual = ((const struct relationship_style *)style)->pairing == VIRTUAL_PAIRING;
    assert_status(on(batch, ORDERS, "ISRT", "ORDER=0002,LINE",
                     "000301"
                     "20"
                     "AAAA"),
                  "  ");
    assert_status(on(batch, ORDERS, "ISRT", "ORDER=0005,LINE",
                     "000301"
                     "10"
                     "BBBB"),
                  "  ");
    assert_status(on(batch, ORDERS, "ISRT", "ORDER=0005,LINE", "000309"), "IX");
    assert_status(on(batch, ORDERS, "GHU", "ORDER=0002,LINE", NULL), "  ");
    assert_status(on(batch, ORDERS, "REPL", "",
                     "000302"
                     "20"
                     "AAAA"),
                  "DA");
    assert_status(on(batch, ORDERS, "REPL", "",
                     "000301"
                     "20"
                     "CCCC"),
                  "  ");

    assert_status(on(batch, VIEW, "GHU", "PART=0003,KIND=01,USED", NULL), "  ");
    assert_area(batch, is_virtual ? "000510BBBB0005ORDER" : "000220CCCC0002ORDER");
    cr_assert_eq(batch->returned, 30);
    assert_status(make_call(batch, "DLET"), "AM");
    assert_status(on(batch, VIEW, "GN", "", NULL), "  ");
    assert_area(batch, is_virtual ? "000220CCCC0002ORDER" : "000510BBBB0005ORDER");
    assert_status(on(batch, VIEW + 1, "GU", "ORDER=0005,NEED", NULL), "  ");
    assert_area(batch, "00030110BBBB01KIND");
    assert_status(on(batch, VIEW + 1, "GNP", "", NULL), "  ");
    assert_area(batch, "0003PART");
}

Test(dli_relationships, a_logical_dbd_shows_what_physical_calls_did)
{
    static struct relationship_style styles[] = {
        {VIRTUAL_PAIRING, "HIDAM", "HDAM", .has_backward_pointers = true},
        {VIRTUAL_PAIRING, "HDAM", "HIDAM", .is_symbolic = true},
        {PHYSICAL_PAIRING, "HISAM", "HDAM", .is_symbolic = true}};
    for (size_t i = 0; i < COUNT(styles); i++) {
        start(styles[i], 0, 'L', 'L');
        run_batch("", use_both_paths, &styles[i]);
        expect(0, "imscheck PART");
    }
}

static void add_line(struct batch *batch)
{
    assert_status(on(batch, ORDERS, "ISRT", "ORDER=0002,LINE", "00030120AAAA"), "  ");
}

static void obey_physical_rule(struct batch *batch, void *unused)
{
    (void)unused;
    add_line(batch);
    assert_status(delete_at(batch, PARTS, "PART=0003"), "DX");
    assert_status(delete_at(batch, ORDERS, "ORDER=0002,LINE"), "  ");
    assert_status(delete_at(batch, PARTS, "PART=0003"), "  ");
}

static void obey_logical_rule(struct batch *batch, void *unused)
{
    (void)unused;
    add_line(batch);
    assert_status(delete_at(batch, PARTS, "PART=0003"), "  ");
    assert_status(on(batch, PARTS, "GU", "PART=0003", NULL), "GE");
    assert_status(on(batch, VIEW + 1, "GU", "ORDER=0002,NEED,PART", NULL), "  ");
    assert_area(batch, "0003PART");
    assert_status(on(batch, ORDERS, "ISRT", "ORDER=0004,LINE", "000301"), "IX");
    assert_status(on(batch, PARTS, "ISRT", "PART", "0003BACK"), "  ");
    assert_status(on(batch, VIEW + 1, "GU", "ORDER=0002,NEED,PART", NULL), "  ");
    assert_area(batch, "0003BACK");
}

static void obey_virtual_rule(struct batch *batch, void *unused)
{
    (void)unused;
    add_line(batch);
    assert_status(delete_at(batch, ORDERS, "ORDER=0002,LINE"), "  ");
    assert_status(on(batch, PARTS, "GU", "PART=0003,KIND=01", NULL), "GE");
    assert_status(on(batch, PARTS, "GU", "PART=0003,KIND=02", NULL), "  ");
}

static void keep_logical_path(struct batch *batch, void *unused)
{
    (void)unused;
    add_line(batch);
    assert_status(delete_at(batch, ORDERS, "ORDER=0002"), "  ");
    assert_status(on(batch, VIEW, "GU", "PART=0003,KIND=01,USED", NULL), "  ");
    assert_area(batch, "000220AAAA0002ORDER");
}

Test(dli_relationships, delete_rules)
{
    static const struct {
        enum pairing pairing;
        char parent, child;
        batch_program *program;
    } cases[] = {{UNIDIRECTIONAL, 'P', 'L', obey_physical_rule},
                 {VIRTUAL_PAIRING, 'P', 'L', obey_physical_rule},
                 {PHYSICAL_PAIRING, 'P', 'V', obey_physical_rule},
                 {UNIDIRECTIONAL, 'L', 'L', obey_logical_rule},
                 {VIRTUAL_PAIRING, 'L', 'L', obey_logical_rule},
                 {PHYSICAL_PAIRING, 'L', 'L', obey_logical_rule},
                 {UNIDIRECTIONAL, 'V', 'L', obey_virtual_rule},
                 {VIRTUAL_PAIRING, 'V', 'V', obey_virtual_rule},
                 {VIRTUAL_PAIRING, 'L', 'L', keep_logical_path},
                 {PHYSICAL_PAIRING, 'L', 'L', keep_logical_path}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        start((struct relationship_style){cases[i].pairing, "HIDAM", .order_access = "HDAM"}, 0,
              cases[i].parent, cases[i].child);
        run_batch("", cases[i].program, NULL);
        expect(0, "imscheck PART");
    }
}

static void update_at_random(struct batch *batch, void *context)
{
    const struct related_model *related = context;
    const char *order = related->orders->name;
    for (int call = 0; call < 400; call++) {
        uint32_t choice = random_below(20);
        uint32_t root = 1 + random_below(6);
        const char *part = format("%04u", 1 + random_below(6));
        const char *kind = format("%02u", 1 + random_below(2));
        if (choice < 9)
            on(batch, ORDERS, "ISRT", format("%s=%04u,LINE", order, root),
               format("%s%s%02u%04d", part, kind, random_below(3), call));
        else if (choice < 11)
            on(batch, choice % 2, "ISRT", choice % 2 == PARTS ? "PART" : order, part);
        else if (choice < 14)
            on(batch, PARTS, "ISRT", format("PART=%s,KIND", part), kind);
        else if (choice < 18)
            on(batch, ORDERS, "GHU", format("%s=%04u%s", order, root, choice < 17 ? ",LINE" : ""),
               NULL);
        else
            on(batch, PARTS, "GHU", format("PART=%s%s", part, choice == 18 ? ",KIND" : ""), NULL);
        batch->area[SERIAL + 1] ^= choice == 14;
        if (choice >= 14)
            make_call(batch, choice == 14 ? "REPL" : "DLET");
    }
}

static void delete_all(struct batch *batch, void *unused)
{
    (void)unused;
    for (batch->pcb = PARTS; batch->pcb <= ORDERS; batch->pcb++)
        while (strcmp(make_call(batch, "GHU"), "GE") != 0)
            assert_status(make_call(batch, "DLET"), "  ");
}

/* Half-deleted segments go through a reorganization too, and in the end no space stays held. */
Test(dli_relationships, random_updates_leave_every_pointer_right)
{
    for (uint64_t seed = 0; seed < 18; seed++) {
        seed_random(seed);
        struct relationship_style style = {
            (enum pairing)(seed % 3), seed % 2 == 0 ? "HIDAM" : "HDAM",
            seed % 4 == 3 ? NULL : "HDAM", .is_symbolic = random_below(3) == 0,
            .has_backward_pointers = seed % 3 == VIRTUAL_PAIRING && random_below(2) == 0};
        struct related_model related =
            start(style, 30, seed / 3 % 2 == 0 ? 'L' : 'V', seed / 6 == 0 ? 'V' : 'L');
        run_batch("--memory 1M", update_at_random, &related);
        expect(0,
               "imscheck PART && echo DBR=%s | dfsurpr0 DFSURCDS=cds && dfsurgs0 DFSURCDS=cds "
               "DFSURWF1=scan",
               related.orders->name);
        expect(0,
               "dfsurgu0 %s DFSURGU1=u; dfsurgl0 %s DFSUINPT=u DFSURCDS=cds DFSURWF1=load || [ $? "
               "= 4 ]",
               related.orders->name, related.orders->name);
        resolve_related("SORTIN=scan SORTIN=load");
        expect(0, "imscheck PART");
        run_batch("", delete_all, NULL);
        expect(4, "imscheck PART && dfsurgu0 PART DFSURGU1=DUMMY");
        expect(4, "dfsurgu0 %s DFSURGU1=DUMMY", related.orders->name);
    }
}

static void use_indexes(struct batch *batch, void *unused)
{
    (void)unused;
    assert_status(on(batch, 0, "ISRT", "STORE=0002,ITEM", "009ITEM OF AAA"), "  ");
    assert_status(on(batch, 0, "ISRT", "STORE=0003,ITEM", "009ITEM OF BBB"), "  ");
    assert_status(on(batch, 0, "ISRT", "STORE", "0009STORE"), "NI");
    assert_status(on(batch, 0, "GU", "STORE=0009", NULL), "GE");
    assert_status(on(batch, 1, "GU", "ITEM.BYWORDS=AAA,STORE", NULL), "  ");
    assert_area(batch, "0002S2");
    assert_status(on(batch, 1, "GHN", "ITEM", NULL), "  ");
    cr_assert_eq(dli_feedback(batch->dli, 1)->key_length, 3);
    assert_status(on(batch, 1, "REPL", "", "009ITEM OF ZZZ"), "  ");
    assert_status(on(batch, 1, "GU", "ITEM.BYWORDS=BBB", NULL), "GE");
    assert_status(on(batch, 1, "GHN", "", NULL), "  ");
    assert_area(batch, "009ITEM OF ZZZ");
    assert_status(make_call(batch, "DLET"), "  ");
    assert_status(on(batch, 1, "GN", "", NULL), "  ");
    assert_area(batch, "001ITEM OF 1");
    assert_status(on(batch, 2, "GU", "STORE.BYNAMES=S2   ", NULL), "  ");
    cr_assert_eq(batch->returned, 9);
    assert_area(batch, "S2   0002");
    assert_status(on(batch, 3, "GU", "ENTRY=STORE", NULL), "  ");
    assert_status(delete_at(batch, 0, "STORE=0001"), "  ");
    assert_status(on(batch, 0, "ISRT", "STORE", "0009STORE"), "  ");
}

Test(dli_relationships, secondary_indexes_follow_updates_and_give_a_sequence)
{
    struct model *model = indexed_shop("HDAM", 3);
    model->types[STORE].statements = "FIELD NAME=TITLE,START=5,BYTES=5";
    to_ebcdic(model->rows.list[8].data + 4, "S2", 5);
    to_ebcdic(model->rows.list[16].data + 4, "S3", 5);
    add_index(model, ITEM, "WORDS", "INDX", "SRCH=WORDS", 3, "M),BYTES=3");
    add_index(model, STORE, "NAMES", "SYMB", "SRCH=TITLE", 9, "U),BYTES=5");
    load_for_indexes(model);
    build_index("WORDS");
    build_index("NAMES");
    write_psb(
        format("%s PCB TYPE=DB,DBDNAME=SHOP,KEYLEN=9,PROCOPT=A,PROCSEQ=WORDS\n SENSEG NAME=ITEM\n "
               "SENSEG NAME=STORE,PARENT=ITEM\n"
               " PCB TYPE=DB,DBDNAME=SHOP,KEYLEN=9,PROCOPT=G\n SENSEG NAME=STORE,INDICES=NAMES\n "
               "SENFLD NAME=TITLE,START=1\n SENFLD NAME=KEY,START=6\n"
               " PCB TYPE=DB,DBDNAME=NAMES,KEYLEN=5,PROCOPT=G\n SENSEG NAME=ENTRY\n",
               pcb_source(model, "A")));
    expect(0, "cp WORDSK before");
    run_batch("", use_indexes, NULL);
    assert_contains(expect(0, "imscheck SHOP").out, "THEIR ENTRIES=10");
    assert_contains(expect(8, "cp before WORDSK && imscheck SHOP").err,
                    "index WORDS is not from the same moment");
}

Test(dli_relationships, an_update_under_a_dbd_without_the_index_warns)
{
    expect(0, "sh $TEST_SOURCE/examples/orders/job.sh . && cp -r IMS old && rm old/PARTNAME.dbd && "
              "sed -i '/PARTNAME)\\|XDFLD/d' old/PARTS.dbd");
    write_text("old/UP.psb", " PCB TYPE=DB,DBDNAME=PARTS,PROCOPT=A,KEYLEN=6\n SENSEG NAME=PART\n"
                             " PSBGEN PSBNAME=UP\n");
    write_text("calls", "L        ISRT  PART\nL        DATA  P99999SPRING\n");
    assert_contains(expect(0, "dfsddlt0 UP IMS=old SYSIN=calls --quiet").err,
                    "IMU0413W the DBD of PARTS no longer names PARTNAME");
    expect(8, "imscheck PARTS");
    expect(0, "imsreorg PARTS && imscheck PARTS");
}

static void load_both(struct batch *batch, void *context)
{
    const struct related_model *related = context;
    const struct model *models[] = {related->parts, related->orders};
    for (batch->pcb = PARTS; batch->pcb <= ORDERS; batch->pcb++) {
        const struct model *model = models[batch->pcb];
        for (const struct row *row = model->rows.list; row < model->rows.list + model->rows.count;
             row++) {
            memcpy(batch->area, row->data, (size_t)row->length);
            assert_status(text_call(batch, "ISRT", model->types[row->type].name, NULL), "  ");
        }
    }
    assert_status(on(batch, ORDERS, "ISRT", "ORDER", "0002"), "LB");
}

Test(dli_relationships, a_load_program_writes_the_work_file)
{
    seed_random(1);
    struct related_model related = related_model(
        (struct relationship_style){VIRTUAL_PAIRING, "HIDAM", .order_access = "HDAM"}, 20, 100);
    write_dbd(related.parts);
    write_dbd(related.orders);
    write_psb(format("%s%s", pcb_source(related.parts, "LS"), pcb_source(related.orders, "L")));
    expect(0, "echo DBIL=PART,ORDER | dfsurpr0 DFSURCDS=cds");
    run_batch("DFSURCDS=cds DFSURWF1=wf1", load_both, &related);
    resolve_related("SORTIN=wf1");
    assert_related(&related);
}
