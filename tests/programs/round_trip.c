/* Whatever is loaded comes back, for every organization and shape. */
#include <string.h>

#include "support/random_model.h"

SANDBOXED(round_trip);

static void try_random_databases(const char *access, uint64_t first_seed, uint64_t count)
{
    for (uint64_t seed = first_seed; seed < first_seed + count; seed++) {
        seed_random(seed);
        struct model *model = random_model(format("S%d", (int)seed), access);
        add_random_records(model, (int)random_below(150), 2500);
        bool is_shuffled = random_below(2) == 0;
        if (is_shuffled)
            model->rows = shuffle_records(model, model->rows);
        struct unload_style style = {.transfer = random_below(TRANSFERS),
                                     .padding = random_below(3),
                                     .has_checkpoints = random_below(2) == 0};
        write_dbd(model);
        write_file("in", encode_unload(model, style));
        expect(model->rows.count > 0 ? 0 : 4, "dfsurgl0 %s DFSUINPT=in --memory 1M %s", model->name,
               is_shuffled ? "--sort" : "");
        assert_holds(model);
    }
}

Test(round_trip, random_hdam)
{
    try_random_databases("HDAM", 100, 40);
}

Test(round_trip, random_hidam)
{
    try_random_databases("HIDAM", 200, 30);
}

Test(round_trip, random_hisam_and_shisam)
{
    try_random_databases("HISAM", 300, 20);
    try_random_databases("SHISAM", 400, 8);
}

Test(round_trip, all_255_types_on_15_levels_in_10_groups)
{
    struct model *model = must_allocate(sizeof *model);
    *model = (struct model){
        .name = "WIDE", .access = "HIDAM", .data_set_options = "SIZE=512", .type_count = 255};
    for (int i = 0; i < 255; i++)
        model->types[i] =
            (struct model_type){format("T%d", i),         i < 15 ? i - 1 : 0, 10, 0, 1, 2,
                                .has_last_pointer = true, .group = i % 10};
    for (int root = 0; root < 3; root++)
        for (int i = 0; i < 255; i++)
            add_text_row(model, i, format("%02d", root));
    load_model(model);
    assert_holds(model);
}

Test(round_trip, the_longest_segment_and_key)
{
    struct model *model = must_allocate(sizeof *model);
    *model = (struct model){
        .name = "LONG", .access = "HISAM", .data_set_options = "SIZE=512", .type_count = 1};
    model->types[0] = (struct model_type){"ROOT", 0, 32760, 0, 32506, .key_length = 255};
    add_random_records(model, 60, 60);
    load_model(model);
    assert_holds(model);
    expect(0, "dfsurgu0 LONG DFSURGU1=blocked --recfm VB && dfsurgl0 LONG DFSUINPT=blocked");
    assert_holds(model);
}

/* Its root leaves memory long before its last child is known, and fills many sort records. */
Test(round_trip, one_record_larger_than_memory)
{
    static const char *const organizations[] = {"HIDAM", "HDAM"};
    for (size_t i = 0; i < COUNT(organizations); i++) {
        struct model *model = shop_model(organizations[i], 2);
        model->data_set_options = "SIZE=512";
        add_text_row(model, STORE, "0003");
        add_text_row(model, ITEM, "001");
        for (int price = 0; price < 150000; price++)
            add_text_row(model, PRICE, format("%d", price));
        add_text_row(model, ITEM, "002");
        add_text_row(model, NOTE, "LAST");
        add_text_row(model, STORE, "0004");
        write_dbd(model);
        write_file("in", encode_unload(model, (struct unload_style){0}));
        expect(0, "dfsurgl0 SHOP DFSUINPT=in --memory 1M");
        assert_holds(model);
    }
}

Test(round_trip, a_tall_index_among_the_roots_of_shisam)
{
    struct model *model = must_allocate(sizeof *model);
    *model = (struct model){
        .name = "TALL", .access = "SHISAM", .data_set_options = "SIZE=512", .type_count = 1};
    model->types[0] = (struct model_type){"ROOT", 0, 100, 0, 1, .key_length = 100};
    for (int root = 0; root < 6000; root++)
        add_text_row(model, 0, format("%06d", root));
    load_model(model);
    assert_holds(model);
}

Test(round_trip, a_root_addressable_area_with_several_space_maps)
{
    struct model *model = shop_model("HDAM", 1500);
    model->randomizer = "(DFSHDC40,3,1100,200)";
    model->data_set_options = "SIZE=512";
    load_model(model);
    assert_holds(model);
}

Test(round_trip, delete_flags_are_kept)
{
    struct model *model = shop_model("HIDAM", 2);
    model->rows.list[1].delete_byte = 0x04;
    load_model(model);
    assert_holds(model);
}

Test(round_trip, the_demonstration_runs)
{
    assert_contains(expect(0, "sh $TEST_SOURCE/examples/library/job.sh demo").out,
                    "LIBRARY is sound");
}
