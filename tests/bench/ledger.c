/* The benchmark's database: 100-byte roots with nine 200-byte children each. */
#include <string.h>

#include "base/bytes.h"
#include "bench.h"

#define ROOT " SEGM NAME=ACCOUNT,BYTES=100\n FIELD NAME=(NUMBER,SEQ,U),START=1,BYTES=10\n"
#define CHILD                                                                                  \
    " SEGM NAME=ENTRY,PARENT=ACCOUNT,BYTES=200\n FIELD NAME=(SERIAL,SEQ,U),START=1,BYTES=8\n " \
    "DBDGEN\n"

void define_ledger(void)
{
    write_source("IMS/LEDGER", " DBD NAME=LEDGER,ACCESS=HIDAM\n DATASET DD1=DATA\n" ROOT
                               " LCHILD NAME=(KEY,LEDGERX),PTR=INDX\n" CHILD);
    write_source(
        "IMS/LEDGERX",
        " DBD NAME=LEDGERX,ACCESS=INDEX\n DATASET DD1=KEYS\n SEGM NAME=KEY,BYTES=10\n FIELD "
        "NAME=(KEY,SEQ,U),START=1,BYTES=10\n LCHILD NAME=(ACCOUNT,LEDGER),INDEX=NUMBER\n DBDGEN\n");
}

void define_like_ledger(const char *name, const char *organization)
{
    write_source(text("IMS/%s", name),
                 text(" DBD NAME=%s,ACCESS=%s\n" ROOT CHILD, name, organization));
}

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

void define_ledger_psbs(void)
{
    for (int updates = 0; updates < 2; updates++)
        write_source(
            updates ? "IMS/UPDATER" : "IMS/READER",
            text(
                " PCB TYPE=DB,DBDNAME=LEDGER,PROCOPT=%s,KEYLEN=18\n SENSEG NAME=ACCOUNT,PARENT=0\n "
                "SENSEG NAME=ENTRY,PARENT=ACCOUNT\n PSBGEN PSBNAME=%s,LANG=C,CMPAT=YES\n",
                updates ? "A" : "G", updates ? "UPDATER" : "READER"));
}

void read_ledger(FILE *to, ledger_handler *handler)
{
    enum { DATA_IN_UNLOAD = 39 };
    FILE *unload = opened(fopen("unload", "rb"), "unload");
    uint8_t record[1024];
    uint8_t account[ACCOUNT] = {0};
    while (fread(record, 4, 1, unload) == 1 &&
           fread(record + 4, get16(record) - 4U, 1, unload) == 1) {
        if (record[4] == 1)
            memcpy(account, record + DATA_IN_UNLOAD, ACCOUNT);
        if (record[4] != 0)
            handler(to, account, record[4] == 2 ? record + DATA_IN_UNLOAD : NULL);
    }
    fclose(unload);
}
