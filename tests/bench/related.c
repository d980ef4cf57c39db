/*
 * The ledger with a secondary index on its accounts, each of which is also the logical child of a
 * branch in another database, on a chain of logical twins.
 */
#include <inttypes.h>

#include "base/bytes.h"
#include "bench.h"

enum { ACCOUNTS_IN_A_BRANCH = 50, LINK = 12 };

static void write_unloads(uint64_t roots)
{
    const uint64_t branch_count = roots / ACCOUNTS_IN_A_BRANCH + 1;
    struct unload_file *ledger = unload_begin(
        "unload", (const char *[]){"ACCOUNT", "ENTRY", "LINK"}, (const int[]){1, 2, 2}, 3);
    struct unload_file *branches =
        unload_begin("branches", (const char *[]){"BRANCH"}, (const int[]){1}, 1);
    uint8_t data[ENTRY];
    for (uint64_t root = 0; root < roots; root++) {
        for (int i = 0; i <= 9; i++) {
            put_noise(data, sizeof data);
            put_digits(data, i == 0 ? NUMBER : SERIAL, i == 0 ? 3 * root : (uint64_t)i);
            unload_add(ledger, i > 0, data, i == 0 ? ACCOUNT : ENTRY);
        }
        put_digits(data, SERIAL, mix64(root) % branch_count);
        unload_add(ledger, 2, data, LINK);
        put_digits(data, SERIAL, root);
        if (root < branch_count)
            unload_add(branches, 0, data, ACCOUNT);
    }
    unload_end(ledger);
    unload_end(branches);
}

static void write_sources(uint64_t roots)
{
    define_ledger();
    prepare("sed -i -e '/LEDGERX/a\\ FIELD NAME=HOLDER,START=11,BYTES=20\\n FIELD NAME=/SX1\\n "
            "LCHILD NAME=(NAME,NAMES),PTR=INDX\\n XDFLD NAME=BYNAME,SRCH=HOLDER,SUBSEQ=/SX1' "
            "-e '/DBDGEN/i\\ SEGM "
            "NAME=LINK,PARENT=((ACCOUNT),(BRANCH,P,BANK)),PTR=(LP,LT),BYTES=12' IMS/LEDGER");
    write_source(
        "IMS/NAMES",
        " DBD NAME=NAMES,ACCESS=INDEX\n DATASET DD1=NAMES\n SEGM NAME=NAME,BYTES=24\n FIELD "
        "NAME=(KEY,SEQ,U),START=1,BYTES=24\n LCHILD NAME=(ACCOUNT,LEDGER),INDEX=BYNAME\n DBDGEN\n");
    write_source("IMS/BANK",
                 text(" DBD NAME=BANK,ACCESS=HDAM,RMNAME=(DFSHDC40,20,%" PRIu64
                      ")\n DATASET DD1=BANK\n SEGM NAME=BRANCH,BYTES=100\n FIELD "
                      "NAME=(KEY,SEQ,U),START=1,BYTES=8\n"
                      " LCHILD NAME=(LINK,LEDGER),PAIR=HOLDS,PTR=SNGL\n SEGM "
                      "NAME=HOLDS,PARENT=BRANCH,PTR=PAIRED,SOURCE=((LINK,D,LEDGER))\n DBDGEN\n",
                      roots / ACCOUNTS_IN_A_BRANCH / 20 + 1));
}

#define PLAN(roles) "echo " roles " | dfsurpr0 DFSURCDS=cds --quiet\n"
#define LOAD(name, file) \
    "dfsurgl0 " name " DFSUINPT=" file " DFSURCDS=cds DFSURWF1=" name ".wf1 --quiet\n"
#define RESOLVE                                                                                   \
    "dfsurg10 DFSURCDS=cds SORTIN=LEDGER.wf1 SORTIN=BANK.wf1 DFSURWF3=wf3 DFSURIDX=idx --quiet\n" \
    "dfsurgp0 DFSURWF3=wf3 --quiet\n"                                                             \
    "echo X1M NAMES NAMES OUT WORK | dfsurul0 WORK=idx OUT=names --quiet\n"                       \
    "dfsurrl0 DFSUIN01=names --quiet\n"

void bench_related(uint64_t size)
{
    const struct contestant field[] = {
        {"IBM's steps, related and indexed", "rm -f out",
         PLAN("DBR=LEDGER") "dfsurgu0 LEDGER DFSURGU1=out --quiet\n" LOAD(
             "LEDGER", "out") "dfsurgs0 DFSURCDS=cds DFSURWF1=BANK.wf1 --quiet\n" RESOLVE},
        {"imsreorg, related and indexed", "rm -f out", "imsreorg LEDGER --quiet"}};
    write_unloads(size / RECORD_IN_UNLOAD);
    write_sources(size / RECORD_IN_UNLOAD);
    prepare(PLAN("DBIL=LEDGER,BANK") LOAD("LEDGER", "unload") LOAD("BANK", "branches") RESOLVE);
    race(dd_of("unload"), field, COUNT_OF(field));
    prepare("imscheck LEDGER --quiet");
}
