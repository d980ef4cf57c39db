/* Databases of awkward shapes, and one that is tiny. Counts are those for 1 GiB. */
#include "base/bytes.h"
#include "bench.h"

enum { KEY = 10, SMALL = 20, TYPES = 255, SOURCES = 2000 };

#define KEYED(length) ",BYTES=" #length "\n FIELD NAME=(KEY,SEQ,U),START=1,BYTES=10\n"
#define HIDAM " DBD NAME=SHAPE,ACCESS=HIDAM\n DATASET DD1=DATA\n"
#define INDEXED " LCHILD NAME=(KEY,SHAPEX),PTR=INDX\n"

/* Each root has `twins` segments of each of the other types, all of one length. */
static void write_unload(uint64_t roots, int types, uint64_t twins, int length)
{
    const char *names[TYPES];
    int levels[TYPES];
    uint8_t data[ENTRY];
    for (int type = 0; type < types; type++) {
        names[type] = text("T%d", type);
        levels[type] = type == 0 ? 1 : 2;
    }
    struct unload_file *file = unload_begin("unload", names, levels, types);
    for (uint64_t root = 0; root < roots; root++) {
        for (int type = 0; type < types; type++) {
            for (uint64_t twin = 0; twin < (type == 0 ? 1 : twins); twin++) {
                put_noise(data, length);
                put_digits(data, KEY, type == 0 ? root : twin);
                unload_add(file, type, data, length);
            }
        }
    }
    unload_end(file);
    write_source("IMS/SHAPEX",
                 " DBD NAME=SHAPEX,ACCESS=INDEX\n DATASET DD1=KEYS\n SEGM NAME=KEY" KEYED(
                     10) " LCHILD NAME=(T0,SHAPE),INDEX=KEY\n DBDGEN\n");
}

static void race_shape(const char *title, const char *source)
{
    const struct contestant field[] = {
        {text("%s: dfsurgl0", title), "rm -f DATA KEYS out",
         "dfsurgl0 SHAPE DFSUINPT=unload --quiet"},
        {text("%s: imscheck", title), ":", "imscheck SHAPE --quiet"},
        {text("%s: imsreorg", title), ":", "imsreorg SHAPE --quiet"},
        {text("%s: dfsurgu0", title), ":", "dfsurgu0 SHAPE DFSURGU1=out --quiet"}};
    write_source("IMS/SHAPE", text("%s DBDGEN\n", source));
    race(dd_of("unload"), field, COUNT_OF(field));
}

static uint64_t scale(uint64_t count, uint64_t size)
{
    return count * (size >> 20) >> 10;
}

void bench_shapes(uint64_t size)
{
    const char *children = "";
    write_unload(1, 2, scale(5000000, size), ENTRY);
    race_shape("5 million children",
               HIDAM " SEGM NAME=T0" KEYED(200) INDEXED " SEGM NAME=T1,PARENT=T0" KEYED(200));
    write_unload(scale(20000000, size), 1, 0, SMALL);
    race_shape("20 million roots", HIDAM " SEGM NAME=T0" KEYED(20) INDEXED);
    write_unload(scale(17500, size), TYPES, 1, ENTRY);
    for (int type = 1; type < TYPES; type++)
        children = text("%s SEGM NAME=T%d,PARENT=T0" KEYED(200), children, type);
    race_shape("255 types", text(HIDAM " SEGM NAME=T0" KEYED(200) INDEXED "%s", children));
    write_unload(scale(4500000, size), 1, 0, ENTRY);
    race_shape("HDAM with 10 anchor points", " DBD NAME=SHAPE,ACCESS=HDAM,RMNAME=(DFSHDC40,1,10)\n "
                                             "DATASET DD1=DATA\n SEGM NAME=T0" KEYED(200));
}

void bench_tiny(uint64_t size)
{
    (void)size;
    write_unload(10, 1, 0, SMALL);
    for (int i = 0; i < SOURCES; i++)
        define_like_ledger(text("D%d", i), "HISAM\n DATASET DD1=OTHER");
    race_shape("Tiny, among 2,000 sources", HIDAM " SEGM NAME=T0" KEYED(20) INDEXED);
    prepare("cd IMS; mv SHAPEX misnamed");
    race_with_dd("The same, found by its NAME=: imscheck", ":", "imscheck SHAPE --quiet", "unload");
}
