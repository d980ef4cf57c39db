/* Prefix resolution of ten million work records for each GiB, against GNU sort. */
#include "bench/bench.h"

#include "base/bytes.h"
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { CHILDREN = 9 };

#define RECORDS_PER_GIB UINT64_C(10000000)

static void write_sources(void)
{
    write_source("IMS/PART",
                 " DBD NAME=PART,ACCESS=HDAM,RMNAME=(DFSHDC40,80,12000)\n DATASET DD1=PARTS\n SEGM "
                 "NAME=PART,BYTES=12\n FIELD NAME=(KEY,SEQ,U),START=1,BYTES=10\n LCHILD "
                 "NAME=(LINE,ORDER),PAIR=USE,PTR=DBLE\n SEGM "
                 "NAME=USE,PARENT=PART,PTR=PAIRED,SOURCE=((LINE,D,ORDER))\n FIELD "
                 "NAME=(KEY,SEQ,M),START=1,BYTES=10\n DBDGEN\n");
    write_source("IMS/ORDER",
                 " DBD NAME=ORDER,ACCESS=HDAM,RMNAME=(DFSHDC40,8,120000)\n DATASET DD1=ORDERS\n "
                 "SEGM NAME=ORDER,BYTES=12\n FIELD NAME=(KEY,SEQ,U),START=1,BYTES=10\n SEGM "
                 "NAME=LINE,PARENT=((ORDER),(PART,P,PART)),BYTES=12,PTR=(LP,LTB)\n DBDGEN\n");
}

/* The first line of each order asks for the part of the same number, so that no part is childless.
 */
static void write_unloads(uint64_t roots)
{
    struct unload_file *parts =
        unload_begin("parts", (const char *[]){"PART"}, (const int[]){1}, 1);
    struct unload_file *orders =
        unload_begin("orders", (const char *[]){"ORDER", "LINE"}, (const int[]){1, 2}, 2);
    uint8_t data[12] = {0};
    for (uint64_t root = 0; root < roots; root++) {
        put_digits(data, 10, root);
        unload_add(parts, 0, data, sizeof data);
        unload_add(orders, 0, data, sizeof data);
        for (uint64_t line = 0; line < CHILDREN; line++) {
            put_digits(data, 10, line == 0 ? root : mix64(root * CHILDREN + line) % roots);
            unload_add(orders, 1, data, sizeof data);
        }
    }
    unload_end(parts);
    unload_end(orders);
}

/* As many lines as there are work records, of their mean size, with keys of the same kind. */
static void write_lines(uint64_t parents)
{
    uint64_t count = parents * (CHILDREN + 1);
    struct stat files[2];
    FILE *lines = fopen("lines", "w");
    if (lines == NULL || stat("part.wf1", &files[0]) != 0 || stat("order.wf1", &files[1]) != 0) {
        perror("bench");
        exit(EXIT_FAILURE);
    }
    int size = count == 0 ? 0 : (int)((uint64_t)(files[0].st_size + files[1].st_size) / count);
    for (uint64_t i = 0; i < count; i++)
        fprintf(lines, "%010" PRIu64 "%0*" PRIu64 "\n", mix64(i) % parents, size - 11, i);
    fclose(lines);
}

void bench_resolution(uint64_t size)
{
    uint64_t count = RECORDS_PER_GIB * (size >> 20) >> 10;
    write_sources();
    write_unloads(count / (CHILDREN + 1));
    prepare("echo DBIL=PART,ORDER | dfsurpr0 DFSURCDS=cds --quiet\n"
            "dfsurgl0 PART DFSUINPT=parts DFSURCDS=cds DFSURWF1=part.wf1 --quiet\n"
            "dfsurgl0 ORDER DFSUINPT=orders DFSURCDS=cds DFSURWF1=order.wf1 --quiet");
    write_lines(count / (CHILDREN + 1));
    race((struct contestant){"sort", "rm -f sorted",
                             "LC_ALL=C sort -S 256M --parallel=2 -T . lines -o sorted"},
         &(struct contestant){"dfsurg10", "rm -f wf3",
                              "dfsurg10 DFSURCDS=cds SORTIN=part.wf1 SORTIN=order.wf1 DFSURWF3=wf3 "
                              "SORTWK01=. --memory 256M --quiet"},
         1);
    prepare("rm lines sorted; cp PARTS PARTS.before; cp ORDERS ORDERS.before");
    race_with_dd("dfsurgp0, against its database", "cp PARTS.before PARTS; cp ORDERS.before ORDERS",
                 "dfsurgp0 DFSURWF3=wf3 --quiet", "ORDERS.before");
}
