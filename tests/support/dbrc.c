#include "support/dbrc.h"
#include <string.h>

struct outcome dbrc_with(int code, const char *arguments, const char *deck)
{
    write_text("deck", deck);
    return expect(code, "dspurx00 %s <deck", arguments);
}

struct outcome dbrc(int code, const char *deck)
{
    return dbrc_with(code, "", deck);
}

struct model *register_shop(void)
{
    struct model *model = shop_model("HIDAM", 40);
    write_dbd(model);
    expect(0, "mkdir data");
    dbrc(0, "INIT.RECON\n"
            "INIT.DB DBD(SHOP)\n"
            "INIT.DBDS DBD(SHOP) DDN(SHOP1) DSN(data/shop)\n"
            "INIT.DB DBD(SHOPX)\n"
            "INIT.DBDS DBD(SHOPX) DDN(SHOPK) DSN(data/index)\n");
    return model;
}

size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    size_t length = strlen(part);
    for (const char *at = text; *at != '\0'; at++)
        count += *at == *part && strncmp(at, part, length) == 0;
    return count;
}

struct model *load_partitions(const char *access, int stores, int partitions)
{
    struct model *model = shop_model(access + 1, stores);
    struct bytes commands = {0};
    model->access = access;
    model->areas = "";
    write_dbd(model);
    for (int i = 1; i <= partitions; i++)
        append_text(&commands, "INIT.PART DBD(SHOP) PART(P%d) DSNPREFX(DB) KEYSTRNG(%03d0)\n", i,
                    i);
    dbrc(0, format("INIT.RECON\nINIT.DB DBD(SHOP) TYPHALDB NOICREQ\n%s", (char *)commands.data));
    write_file("plain", encode_unload(model, (struct unload_style){0}));
    expect(0, "dfsurgl0 SHOP DFSUINPT=plain && dfsupnt0 SHOP");
    return model;
}
