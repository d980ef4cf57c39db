#include <string.h>

#include "support/model.h"
#include "support/tamper.h"

SANDBOXED(dfsurgl0);

/* Loads a good database, and checks that a reload of `input` fails and leaves that as it was. */
static struct outcome refuse(const char *access, int code, struct bytes input, const char *message)
{
    load_model(shop_model(access, 3));
    struct bytes before = read_file("SHOP1");
    write_file("bad", input);
    struct outcome outcome = expect(code, "dfsurgl0 SHOP DFSUINPT=bad");
    assert_contains(outcome.err, message);
    assert_contains(outcome.err, "hint:");
    cr_assert(same_bytes(read_file("SHOP1"), before));
    expect(0, "imscheck SHOP");
    assert_tidy();
    return outcome;
}

static struct bytes plain(const struct model *model)
{
    return encode_unload(model, (struct unload_style){0});
}

Test(dfsurgl0, detects_each_transfer_and_says_which)
{
    static const char *const titles[TRANSFERS] = {"records with RDWs\n",
                                                  "BDWs and RDWs",
                                                  "RDWs whose lengths leave themselves out",
                                                  "2-byte lengths\n",
                                                  "2-byte lengths that leave",
                                                  "4-byte lengths",
                                                  "no lengths"};
    struct model *model = shop_model("HIDAM", 12);
    write_dbd(model);
    for (enum transfer transfer = 0; transfer < TRANSFERS; transfer++) {
        for (enum padding padding = PAD_TO_EVEN; padding <= PAD_ALWAYS; padding++) {
            write_file("in", encode_unload(model, (struct unload_style){
                                                      transfer, padding, .has_checkpoints = true,
                                                      .extra_prefix = 4 * (int)padding}));
            assert_contains(expect(0, "dfsurgl0 SHOP DFSUINPT=in").out, titles[transfer]);
            assert_holds(model);
        }
    }
}

/* A pad and segment code X'98' look just like the start of a trailer. */
Test(dfsurgl0, tells_pads_from_control_records_without_lengths)
{
    struct model *model = must_allocate(sizeof *model);
    *model = (struct model){.name = "WIDE", .access = "HISAM", .type_count = 160};
    for (int i = 0; i < model->type_count; i++) {
        model->types[i] = (struct model_type){format("T%d", i), 0, 4, 0, 1, .key_length = 2};
        add_text_row(model, i, "AB");
    }
    write_dbd(model);
    write_file("in", encode_unload(model, (struct unload_style){.transfer = WITH_NOTHING}));
    expect(0, "dfsurgl0 WIDE DFSUINPT=in");
    assert_holds(model);
}

Test(dfsurgl0, reports_counts_in_the_listing_and_in_json)
{
    load_model(shop_model("HIDAM", 5));
    struct outcome outcome = expect(0, "dfsurgl0 SHOP DFSUINPT=SHOP.in --json report");
    assert_contains(outcome.out, "H I E R A R C H I C A L D I R E C T D B R E O R G R E L O A D");
    assert_contains(outcome.out, "STORE 1 5\n ITEM 2 15\n PRICE 3 15\n NOTE 2 5\n");
    assert_contains(outcome.out, " 40 40\n");
    assert_contains((char *)read_file("report").data, "\"total_segments\": 40");
}

Test(dfsurgl0, refuses_a_file_that_is_cut_anywhere)
{
    load_model(shop_model("HIDAM", 3));
    struct bytes before = read_file("SHOP1");
    for (enum transfer transfer = 0; transfer < TRANSFERS; transfer++) {
        struct bytes input =
            encode_unload(shop_model("HIDAM", 1), (struct unload_style){.transfer = transfer});
        for (size_t length = transfer; length < input.length;
             length += 14 * (size_t)test_stride() - 1) {
            write_file("cut", (struct bytes){input.data, length});
            assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=cut").err,
                            "DFSUINPT (cut), record ");
        }
    }
    cr_assert(same_bytes(read_file("SHOP1"), before));
}

Test(dfsurgl0, a_missing_trailer_needs_the_option_which_excuses_no_cut_record)
{
    struct model *model = shop_model("HIDAM", 2);
    struct bytes input = encode_unload(model, (struct unload_style){.lacks_trailer = true});
    assert_contains(refuse("HIDAM", 16, input, "record 18 at byte").err, "--no-trailer");
    expect(0, "dfsurgl0 SHOP DFSUINPT=bad --no-trailer");
    assert_holds(model);
    assert_contains(expect(16, "head -c -3 bad | dfsurgl0 SHOP DFSUINPT=- --no-trailer").err,
                    "truncated");
}

Test(dfsurgl0, counts_that_differ_give_8_and_a_signed_difference)
{
    struct bytes input = plain(shop_model("HIDAM", 2));
    set_number(input.data + input.length - 3 * 40 + 32, 4, 38);
    struct outcome outcome =
        refuse("HIDAM", 8, input, "the trailer counts 38 ITEM segments, but the file holds 6");
    assert_contains(outcome.out, "ITEM 2 6 32 -");
    assert_contains(outcome.out, " 48 16 32\n");
}

Test(dfsurgl0, refuses_text_transfers_and_other_files)
{
    write_file("in", plain(shop_model("HIDAM", 2)));
    expect(0, "iconv -f IBM1047 -t ISO-8859-1 in > text; gzip -c in > zipped; cat in text > both");
    assert_contains(refuse("HIDAM", 16, read_file("text"), "transferred as text").err, "binary");
    refuse("HIDAM", 16, read_file("zipped"), "gzip");
    refuse("HIDAM", 16, read_file("IMS/SHOP.dbd"), "not an HD unload");
    refuse("HIDAM", 16, (struct bytes){0}, "empty");
    refuse("HIDAM", 16, read_file("both"), "record 19");
}

Test(dfsurgl0, refuses_an_unknown_segment_and_a_moved_one)
{
    struct model *model = shop_model("HIDAM", 2);
    model->types[NOTE].name = "MEMO";
    refuse("HIDAM", 16, plain(model), "record 9 at byte");
    refuse("HIDAM", 16, plain(model), "segment MEMO is unknown");
    model = shop_model("HIDAM", 2);
    model->types[NOTE].parent = ITEM;
    refuse("HIDAM", 16, plain(model),
           "the parent of NOTE was ITEM when it was unloaded, but is STORE");
}

Test(dfsurgl0, refuses_a_child_without_its_parent)
{
    struct model *model = shop_model("HIDAM", 1);
    add_text_row(model, STORE, "0002");
    add_text_row(model, PRICE, "1");
    refuse("HIDAM", 16, plain(model),
           "PRICE has no parent: no ITEM comes before it under root C'0002'");
    model = shop_model("HIDAM", 0);
    add_text_row(model, ITEM, "001");
    refuse("HDAM", 16, plain(model), "record 2 at byte 168: ITEM key C'001' has no parent");
}

Test(dfsurgl0, refuses_keys_that_repeat_or_descend)
{
    struct model *model = shop_model("HIDAM", 2);
    to_ebcdic(model->rows.list[2].data, "001", 3);
    refuse("HIDAM", 16, plain(model),
           "record 4 at byte 298: ITEM key C'001' repeats under root C'0001'");
    to_ebcdic(model->rows.list[2].data, "000", 3);
    refuse("HIDAM", 16, plain(model), "ITEM key C'000' is out of order after C'001'");

    model = shop_model("HIDAM", 3);
    add_text_row(model, STORE, "0002");
    assert_contains(
        refuse("HISAM", 16, plain(model), "STORE key C'0002' is out of order after C'0003'").err,
        "--sort");
    assert_contains(refuse("HDAM", 16, plain(model), "STORE key C'0002' repeats").err,
                    "record 26 ");
    model = shop_model("HIDAM", 1);
    add_text_row(model, ITEM, "009");
    refuse("HIDAM", 16, plain(model), "ITEM is out of hierarchic order: it follows NOTE");
}

Test(dfsurgl0, refuses_impossible_lengths_and_forbidden_twins)
{
    struct model *model = shop_model("HIDAM", 1);
    add_text_row(model, NOTE, "AB")->data[1] = 9;
    refuse("HIDAM", 16, plain(model), "do not start with that length");
    model = shop_model("HIDAM", 1);
    add_text_row(model, NOTE, format("%70s", ""));
    refuse("HIDAM", 16, plain(model), "NOTE has 72 bytes, but the DBD allows 2 to 60");
    model = shop_model("HIDAM", 1);
    add_text_row(model, STORE, "0002")->length = 3;
    refuse("HIDAM", 16, plain(model), "too few to hold its key");
    model->types[PRICE].pointer = "NOTWIN";
    write_dbd(model);
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=SHOP.in").err, "PRICE has POINTER=NOTWIN");
}

Test(dfsurgl0, takes_the_dbd_changes_that_ims_allows)
{
    struct model *old = shop_model("HISAM", 0);
    add_text_row(old, STORE, "0001ABCDEFGHIJKLMNOP");
    add_text_row(old, ITEM, "001XYZ");
    add_text_row(old, NOTE, "HELLO");
    write_file("in", plain(old));

    /* PRICE is dropped, EXTRA shifts the codes, STORE shrinks, ITEM grows, and HISAM becomes HDAM.
     */
    struct model *new = shop_model("HDAM", 0);
    new->types[2] = new->types[ITEM];
    new->types[1] = (struct model_type){"EXTRA", STORE, .length = 5};
    new->types[0].length = 10;
    new->types[2].length = 34;
    add_text_row(new, 0, "0001ABCDEF");
    memset(add_text_row(new, 2, "001XYZ")->data + 30, 0, 4);
    add_text_row(new, NOTE, "HELLO");
    write_dbd(new);
    struct outcome outcome = expect(0, "dfsurgl0 SHOP DFSUINPT=in");
    assert_contains(outcome.out, "1 STORE segment truncated to 10 bytes; 1 lost more than blanks");
    assert_contains(outcome.out, "1 ITEM segment padded");
    assert_holds(new);
}

Test(dfsurgl0, joins_pieces_and_whole_unloads)
{
    struct model *model = shop_model("HIDAM", 4);
    load_model(model);
    expect(
        0,
        "head -c 501 SHOP.in > a; tail -c +502 SHOP.in > b; dfsurgl0 SHOP DFSUINPT=a DFSUINPT=b");
    assert_holds(model);

    struct model half = *model;
    half.rows.count = 16;
    write_file("a", plain(&half));
    half.rows.list += 16;
    write_file("b", encode_unload(&half, (struct unload_style){.transfer = WITH_BDWS}));
    expect(0, "dfsurgl0 SHOP DFSUINPT=a DFSUINPT=b");
    assert_holds(model);
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=b DFSUINPT=a").err,
                    "DFSUINPT (a), record 20 at byte 168");
}

Test(dfsurgl0, no_segments_give_4_and_an_empty_database)
{
    load_model(shop_model("HDAM", 3));
    load_model(shop_model("HDAM", 0));
    assert_holds(shop_model("HDAM", 0));
}

Test(dfsurgl0, never_replaces_its_input_or_another_database)
{
    struct model *other = shop_model("HISAM", 2);
    other->name = "OTHER";
    load_model(other);
    load_model(shop_model("HIDAM", 3));
    struct bytes input = read_file("SHOP.in");
    assert_contains(expect(16, "ln -s SHOP.in link; dfsurgl0 SHOP DFSUINPT=SHOP.in SHOP1=link").err,
                    "the same file as the input DFSUINPT");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=- SHOP1=SHOP.in < SHOP.in").err,
                    "the same file");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=SHOP.in SHOP1=new SHOPK=./new").err,
                    "the same file");
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=SHOP.in SHOP1=OTHER1").err,
                    "of another database, OTHER");
    cr_assert(same_bytes(read_file("SHOP.in"), input));
    assert_holds(other);
    assert_tidy();
}

Test(dfsurgl0, a_randomizer_comes_from_steplib)
{
    struct model *model = shop_model("HDAM", 25);
    model->randomizer = "(DIGITS,2,5)";
    write_dbd(model);
    write_file("in", plain(model));
    assert_contains(expect(0, "dfsurgl0 SHOP DFSUINPT=in").out,
                    "the built-in randomizer stands in for DIGITS");
    expect(0, "imscheck SHOP STEPLIB=$MODULES");

    expect(0, "dfsurgl0 SHOP DFSUINPT=in STEPLIB=$MODULES && imscheck SHOP STEPLIB=$MODULES && "
              "dfsurgu0 SHOP DFSURGU1=out");
    struct rows rows = read_unload(model, "out");
    cr_assert_arr_eq(rows.list[0].data, "\xF0\xF0\xF1\xF0", 4); /* 10 and 20, then 1, 11 and 21 */
    cr_assert_arr_eq(rows.list[8].data, "\xF0\xF0\xF2\xF0", 4);
    cr_assert_arr_eq(rows.list[16].data, "\xF0\xF0\xF0\xF1", 4);
    assert_contains(expect(4, "imscheck SHOP").out, "STEPLIB lacks it");

    add_text_row(model, STORE, "99.9");
    write_file("in", plain(model));
    assert_contains(expect(16, "dfsurgl0 SHOP DFSUINPT=in STEPLIB=$MODULES").err,
                    "DIGITS rejects key C'99.9' with code 4");
    assert_contains(expect(16, "echo junk > DIGITS.so; dfsurgl0 SHOP DFSUINPT=in STEPLIB=.").err,
                    "cannot load STEPLIB");
}

/* The anchors were worked out apart from the product, by the formula in docs/file-formats.md. */
Test(dfsurgl0, the_built_in_randomizer_never_changes)
{
    struct model *model = shop_model("HDAM", 6);
    model->randomizer = "(DFSHDC40,7,100)";
    load_model(model);
    assert_holds(model);
    struct bytes order = {0};
    struct rows rows = read_unload(model, "SHOP.out");
    for (size_t i = 0; i < rows.count; i += 8)
        append_text(&order, "%d@%d ", rows.list[i].data[3] & 0xF,
                    (int)(rows.list[i].address / 4096 - 3));
    cr_assert_str_eq((char *)order.data, "1@16 2@41 3@66 6@86 5@88 4@98 ");
}

Test(dfsurgl0, honours_frspc_and_the_byte_limit)
{
    struct model *model = shop_model("HIDAM", 200);
    model->data_set_options = "SIZE=1024,FRSPC=(3,50)";
    load_model(model);
    assert_holds(model);
    struct rows rows = read_unload(model, "SHOP.out");
    for (size_t i = 0; i < rows.count; i++)
        cr_assert(rows.list[i].address % 1024 < 512 && (rows.list[i].address / 1024 - 2) % 3 != 0);

    model = shop_model("HDAM", 10);
    model->randomizer = "(DFSHDC40,1,20,110)"; /* room for a root and its first item */
    load_model(model);
    assert_holds(model);
    rows = read_unload(model, "SHOP.out");
    for (size_t i = 0; i < rows.count; i++)
        cr_assert_eq(rows.list[i].address / 4096 < 3 + 20, i % 8 < 2, "segment %zu", i);
}

Test(dfsurgl0, notes_what_it_stores_otherwise_than_coded)
{
    write_text("IMS/a", " DBD NAME=SHOP,ACCESS=HDAM,RMNAME=DFSHDC40\n DATASET DD1=A,SIZE=512\n "
                        "SEGM NAME=STORE,BYTES=600,COMPRTN=(SQUEEZE,DATA,INIT)\n FIELD "
                        "NAME=(K,SEQ),START=1,BYTES=4\n DBDGEN\n");
    struct model *model = shop_model("HDAM", 0);
    add_text_row(model, STORE, "0001");
    write_file("in", plain(model));
    struct outcome outcome = expect(0, "dfsurgl0 SHOP DFSUINPT=in && imscheck SHOP");
    assert_contains(outcome.out, "COMPRTN=SQUEEZE, but is stored expanded");
    assert_contains(outcome.out, "blocks of 1024 bytes, not 512");
    assert_contains(outcome.out, "root addressable area gets 256");
}

Test(dfsurgl0, checks_statements_before_any_change)
{
    load_model(shop_model("HIDAM", 3));
    assert_contains(expect(0, "printf '* note\\n stat=det  why\\nSTAGING\\n/*\\n' | dfsurgl0 SHOP "
                              "DFSUINPT=SHOP.in SYSIN=-")
                        .out,
                    "STAGING is ignored");
    struct bytes before = read_file("SHOP1");
    assert_contains(
        expect(16, "printf 'STAGING\\nILDSINGLE\\n' | dfsurgl0 SHOP DFSUINPT=SHOP.in SYSIN=-").err,
        "SYSIN (-), line 2, column 1: ILDSINGLE is for one partition of a HALDB");
    assert_contains(expect(16, "echo STAT=ALL | dfsurgl0 SHOP DFSUINPT=SHOP.in SYSIN=-").err,
                    "STAT cannot be 'ALL'");
    assert_contains(expect(16, "echo HURRY | dfsurgl0 SHOP DFSUINPT=SHOP.in SYSIN=-").err,
                    "no statement 'HURRY'");
    cr_assert(same_bytes(read_file("SHOP1"), before));
}
