#include "support/tables.h"

#include <string.h>

void add_hex_row(struct model *model, int type, const char *digits)
{
    struct bytes data = {0};
    while (*(digits += strspn(digits, " ")) != '\0') {
        uint8_t text[256];
        size_t length = *digits == '<' ? strcspn(digits + 1, ">") : 1;
        if (*digits == '<')
            to_ebcdic(text, digits + 1, length);
        else
            text[0] = (uint8_t)strtoul(format("%.2s", digits), NULL, 16);
        append(&data, text, length);
        digits += *digits == '<' ? length + 2 : 2;
    }
    add_row(&model->rows,
            (struct row){.type = type, .length = (int)data.length, .data = data.data});
}

struct model *box_model(int length, const char *entries)
{
    struct model *model = must_allocate(sizeof *model);
    *model = (struct model){.name = "BOX",
                            .access = "HDAM",
                            .randomizer = "(DFSHDC40,1,1)",
                            .type_count = 1,
                            .types = {{.name = "ROW", .length = length}}};
    write_text("cpy", entries);
    return model;
}

struct outcome export_model(int code, const struct model *model, const char *options)
{
    write_dbd(model);
    write_file("in", encode_unload(model, (struct unload_style){0}));
    return expect(code, "rm -rf t && imsexport %s DFSUINPT=in --out t %s", model->name, options);
}

void assert_imports(const struct model *model, const char *options)
{
    expect(0, "imsimport %s --in t DFSURGU1=back %s", model->name, options);
    assert_same_rows(sort_records(model, read_unload(model, "back")),
                     sort_records(model, model->rows));
}

const char *read_text(const char *path)
{
    return (const char *)read_file(path).data;
}
