#include "dataset/unload_reader.h"
#include "dataset/unload_writer.h"
#include "io/publish.h"
#include "schema/dbd_compile.h"
#include "support/model.h"

SANDBOXED(unload_format);

Test(unload_format, addresses_past_4_gib_go_in_a_longer_prefix)
{
    static struct diagnostics diagnostics;
    struct arena arena = {0};
    struct dd_table dds = {.arena = &arena};
    const struct sink sink = {0};
    struct error err;
    write_dbd(shop_model("HISAM", 0));
    const struct dbd *dbd =
        dbd_compile(&dds, &sink, &(struct dd_value){DD_PATH, "IMS/SHOP.dbd", "SHOP"}, &diagnostics);
    cr_assert_not_null(dbd);

    static struct tally tally;
    struct file file;
    struct record_writer writer = {0};
    struct segment far = {.type = dbd->by_code[1],
                          .data = (const uint8_t *)"0123456789abcdefghij",
                          .length = 20,
                          .addresses = {0xABCD00000002, 0x100000004, 6, 8, 9}};
    tally_add(&tally, &far);
    cr_assert(
        file_open(&file, "far", FILE_UPDATE_OR_CREATE, "far", &err) &&
        output_open(&writer.output, &(struct writer_plan){.file = &file, .chunk_size = MIB}, &err));
    cr_assert(unload_write_header(&writer, dbd, &err) &&
              unload_write_segment(&writer, &far, NULL, &err) &&
              unload_write_trailer(&writer, dbd, &tally, &err));

    const uint8_t *record = read_file("far").data + 4 + 4 + 4 * 40 + 4;
    cr_assert_eq(number_at(record + 2, 2), 47);
    cr_assert_eq(number_at(record + 31, 4), 2);
    cr_assert_arr_eq(record + 35, "\xC9\xE4\x01\x08\0\0\0\0\0\x01\xAB\xCD", 12);

    struct input input;
    struct segment read;
    struct input_source source = {.path = "far", .label = "far"};
    cr_assert(input_open(&input, &source, 1, &err));
    cr_assert(unload_read(unload_reader_open(&sink, &input, dbd, false, &err), &read, &err), "%s",
              err.text);
    cr_assert_eq(read.addresses.own, far.addresses.own);
    cr_assert_eq(read.addresses.logical_parent, far.addresses.logical_parent);
    cr_assert_arr_eq(read.data, far.data, 20);
}
