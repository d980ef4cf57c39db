#include <string.h>

#include "support/model.h"
#include "support/sweep.h"
#include "support/tamper.h"

SANDBOXED(dfsurgu0);

Test(dfsurgu0, an_operand_is_never_taken_for_a_comment)
{
    static const char *const cards[] = {"PARTITION=P2 NUMBER=2", "PARTITION=P2 NUMBER = 2",
                                        "PARTITION=P2 NUMBER(2)"};
    for (size_t i = 0; i < COUNT(cards); i++)
        assert_contains(expect(16, "echo '%s' | dfsurgu0 SHOP SYSIN=- DFSURGU1=out", cards[i]).err,
                        "follows a blank");
}

/* The shape and the figures are those of the sample report in IBM's manual. */
Test(dfsurgu0, reproduces_ibms_sample_report)
{
    static const struct {
        int number, parent;
    } types[] = {{1, 0}, {2, 0},  {3, 1},  {4, 2},  {5, 0},  {6, 4},  {8, 0},
                 {9, 0}, {10, 7}, {11, 7}, {12, 9}, {13, 9}, {14, 7}, {15, 7}};
    static const int rows[] = {0, 1, 2, 3, 2, 4, 5,      4, 6, /**/ 0, 1, 2,
                               3, 4, 5, 4, 5, 6, /**/ 0, 4, 6, 6,      6, 6};
    struct model *model = must_allocate(sizeof *model);
    *model = (struct model){.name = "SAMPLE", .access = "HISAM", .type_count = COUNT(types)};
    for (size_t i = 0; i < COUNT(types);
         i++) /* 3 * 32 + 21 * 36 + 24 * 2 bytes make 300 a record */
        model->types[i] = (struct model_type){format("K%d", types[i].number),
                                              types[i].parent,
                                              i == 0 ? 32 : 36,
                                              0,
                                              1,
                                              .key_length = 2};
    for (size_t i = 0; i < COUNT(rows); i++)
        add_text_row(model, rows[i], format("%02zu", i));
    load_model(model);

    struct outcome outcome = expect(0, "dfsurgu0 SAMPLE DFSURGU1=out");
    assert_contains(outcome.out, " 1 1.00 8 7.00 K1 1 3 1.00\n 1 0.66 3 2.50 K2 2 2 0.66\n 2 1.50 "
                                 "1 0.66 K3 3 3 1.00\n 1 0.66 0 0.00 K4 4 2 0.66\n"
                                 " 2 1.66 1 0.60 K5 2 5 1.66\n 1 0.60 0 0.00 K6 3 3 1.00\n 4 2.00 "
                                 "0 0.00 K8 2 6 2.00\n 0 0.00 0 0.00 K9 2 0 0.00\n");
    assert_contains(outcome.out, " 0 0.00 0 0.00 K13 4 0 0.00\n");
    assert_contains(outcome.out,
                    "TOTAL SEGMENTS IN DATABASE=24\nAVERAGE DATABASE RECORD LENGTH=300 BYTES");
    const char *at = outcome.out;
    static const char *const order[] = {
        "DFS343W", "DFS342I", "DFS344W", "COPY 1 ON VOLUME(S)", "DFS340I", "DATABASE STATISTICS",
        "DFS339I", "RC=0"};
    for (size_t i = 0; i < COUNT(order); i++) {
        at = strstr(at, order[i]);
        cr_assert_not_null(at, "%s is missing or out of order", order[i]);
    }
}

Test(dfsurgu0, blocks_its_records_under_recfm_vb)
{
    load_model(shop_model("HIDAM", 300));
    expect(0, "dfsurgu0 SHOP DFSURGU1=plain && dfsurgu0 SHOP DFSURGU1=blocked --recfm VB");
    struct bytes blocked = read_file("blocked");
    struct bytes records = {0};
    size_t blocks = 0;
    for (size_t at = 0, length = 0; at < blocked.length; at += length, blocks++) {
        length = number_at(blocked.data + at, 2);
        cr_assert(length > 4 && length <= 32760 && number_at(blocked.data + at + 2, 2) == 0);
        append(&records, blocked.data + at + 4, length - 4);
    }
    cr_assert_gt(blocks, 3);
    cr_assert(same_bytes(records, read_file("plain")));
    expect(16, "dfsurgu0 SHOP DFSURGU1=x --recfm FB");
}

Test(dfsurgu0, an_error_on_one_copy_leaves_the_other)
{
    load_model(shop_model("HIDAM", 6000));
    assert_lacks(expect(0, "dfsurgu0 SHOP DFSURGU1=one DFSURGU2=two && cmp one two").out,
                 "DFS344W");
    assert_contains(expect(8, "dfsurgu0 SHOP DFSURGU1=/dev/full DFSURGU2=second --memory 1M").err,
                    "DFSURGU1 (/dev/full): No space left");
    expect(4, "dfsurgu0 SHOP DFSURGU1=first DFSURGU2=/dev/full");
    expect(0, "cmp one first && cmp one second");
    expect(12, "dfsurgu0 SHOP DFSURGU1=/dev/full DFSURGU2=/dev/full");
    expect(8, "dfsurgu0 SHOP DFSURGU1=/dev/full");
    expect(16, "dfsurgu0 SHOP DFSURGU1=one DFSURGU2=one");
}

static void restart_and_compare(struct outcome outcome, void *context)
{
    cr_assert_neq(outcome.code, 0);
    if (!file_exists("ckpt"))
        return;
    assert_contains(expect(0, "dfsurgu0 SHOP DFSURGU1=one DFSURGU2=two DFSUCKPT=ckpt DFSURSRT=ckpt "
                              "--checkpoint-every 150")
                        .out,
                    "TOTAL SEGMENTS IN DATABASE=320");
    assert_same_rows(read_unload(context, "one"), read_unload(context, "whole"));
    expect(0, "cmp one two");
    assert_tidy();
}

Test(dfsurgu0, restarts_after_a_kill_at_any_call)
{
    struct model *model = shop_model("HDAM", 40);
    load_model(model);
    expect(0, "dfsurgu0 SHOP DFSURGU1=whole");
    cr_assert_gt(
        sweep_faults("kill",
                     "dfsurgu0 SHOP DFSURGU1=one DFSURGU2=two DFSUCKPT=ckpt --checkpoint-every 150",
                     restart_and_compare, model),
        25);
}

Test(dfsurgu0, restarts_after_a_full_disk_and_refuses_a_stale_checkpoint)
{
    struct model *model = shop_model("HIDAM", 400);
    load_model(model);
    assert_contains(expect(8, "ulimit -f 200; dfsurgu0 SHOP DFSURGU1=out DFSUCKPT=ckpt "
                              "--checkpoint-every 500 --recfm VB --quiet")
                        .err,
                    "File too large");
    cr_assert(!file_exists("out") && file_exists("out.partial"));
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=out DFSURSRT=ckpt").err, "--recfm VB");
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=elsewhere DFSURSRT=ckpt --recfm VB").err,
                    "holds checkpoint 4");
    assert_contains(expect(0, "dfsurgu0 SHOP DFSURGU1=out DFSURSRT=ckpt --recfm VB").out,
                    "restarted at checkpoint 4, after 1512 segments");
    expect(0, "dfsurgl0 SHOP DFSUINPT=out");
    assert_holds(model);

    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=out DFSURSRT=ckpt --recfm VB").err,
                    "reloaded or updated since");
    flip_bit("ckpt", 60);
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=out DFSURSRT=ckpt").err, "checksum");
    assert_tidy();
}

Test(dfsurgu0, damage_stops_it_and_keeps_the_last_good_unload)
{
    struct model *model = shop_model("HIDAM", 100);
    load_model(model);
    assert_holds(model);
    struct bytes good = read_file("SHOP.out");
    struct rows rows = read_unload(model, "SHOP.out");
    plant("SHOP1", rows.list[5].address + 4, 6, 0); /* a twin chain ends early */
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=SHOP.out").err,
                    "holds 800 segments, but its pointers lead to 799");
    flip_bit("SHOP1", 5 * 4096 + 100);
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=SHOP.out").err,
                    "block 5: the block is damaged");
    cr_assert(same_bytes(read_file("SHOP.out"), good));
    assert_tidy();
}

Test(dfsurgu0, never_writes_over_an_input_or_a_data_set)
{
    struct model *model = shop_model("HIDAM", 3);
    load_model(model);
    expect(0, "cp SHOP1 other; ln SHOPK hard");
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=hard").err,
                    "the same file as the input SHOPK");
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=IMS/SHOP.dbd").err, "the same file");
    assert_contains(expect(16, "dfsurgu0 SHOP DFSURGU1=other").err,
                    "would replace a database data set");
    assert_holds(model);
}

Test(dfsurgu0, refuses_haldb_statements)
{
    load_model(shop_model("HIDAM", 3));
    expect(0, "printf 'MIGRATE=NO\\nSTAT=SUM\\n' | dfsurgu0 SHOP DFSURGU1=out SYSIN=-");
    assert_contains(
        expect(16, "echo PARTITION=P1,NUMBER=2 | dfsurgu0 SHOP DFSURGU1=new SYSIN=-").err,
        "PARTITION and NUMBER are for a HALDB");
    assert_contains(
        expect(16, "echo 'STAT=SUM MIGRATE=YES' | dfsurgu0 SHOP DFSURGU1=new SYSIN=-").err,
        "would be a comment");
    cr_assert(!file_exists("new"));
}
