/* Reload, unload and check: 100-byte roots with nine 200-byte children each. */
#include <stdio.h>

#include "bench.h"

#define ROOT " SEGM NAME=ACCOUNT,BYTES=100\n FIELD NAME=(NUMBER,SEQ,U),START=1,BYTES=10\n"
#define CHILD                                                                                  \
    " SEGM NAME=ENTRY,PARENT=ACCOUNT,BYTES=200\n FIELD NAME=(SERIAL,SEQ,U),START=1,BYTES=8\n " \
    "DBDGEN\n"

void make_ledger(uint64_t size)
{
    struct unload_file *file =
        unload_begin("unload", (const char *[]){"ACCOUNT", "ENTRY"}, (const int[]){1, 2}, 2);
    uint8_t data[200];
    for (uint64_t root = 0; root < size / RECORD_IN_UNLOAD; root++) {
        for (int i = 0; i <= 9; i++) {
            put_noise(data, sizeof data);
            put_digits(data, i == 0 ? 10 : 8, i == 0 ? 3 * root : (uint64_t)i);
            unload_add(file, i > 0, data, i == 0 ? 100 : 200);
        }
    }
    unload_end(file);
    define_ledger();
}

void define_ledger(void)
{
    write_source("IMS/LEDGER", " DBD NAME=LEDGER,ACCESS=HIDAM\n DATASET DD1=DATA\n" ROOT
                               " LCHILD NAME=(KEY,LEDGERX),PTR=INDX\n" CHILD);
    write_source(
        "IMS/LEDGERX",
        " DBD NAME=LEDGERX,ACCESS=INDEX\n DATASET DD1=KEYS\n SEGM NAME=KEY,BYTES=10\n FIELD "
        "NAME=(KEY,SEQ,U),START=1,BYTES=10\n LCHILD NAME=(ACCOUNT,LEDGER),INDEX=NUMBER\n DBDGEN\n");
}

void bench_reorganization(uint64_t size)
{
    make_ledger(size);
    race_with_dd("dfsurgl0, HIDAM", "rm -f DATA KEYS", "dfsurgl0 LEDGER DFSUINPT=unload --quiet",
                 "unload");
    race_with_dd("dfsurgu0, HIDAM", "rm -f out", "dfsurgu0 LEDGER DFSURGU1=out --quiet", "unload");
    race_with_dd("imscheck, HIDAM", ":", "imscheck LEDGER --quiet", "unload");

    char source[512];
    snprintf(
        source, sizeof source,
        " DBD NAME=HASHED,ACCESS=HDAM,RMNAME=(DFSHDC40,3,%llu)\n DATASET DD1=HASHED\n" ROOT CHILD,
        (unsigned long long)(size / 3800));
    write_source("IMS/HASHED", source);
    prepare("rm DATA KEYS out");
    race_with_dd("dfsurgl0, HDAM, input in key order", "rm -f HASHED",
                 "dfsurgl0 HASHED DFSUINPT=unload --quiet", "unload");
    race_with_dd("dfsurgu0, HDAM", "rm -f out", "dfsurgu0 HASHED DFSURGU1=out --quiet", "unload");
}
