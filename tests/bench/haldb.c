/* The ledger as a PHIDAM database: whole, and one partition among few and among many. */
#include <inttypes.h>
#include <stdio.h>

#include "base/bytes.h"
#include "bench/bench.h"

enum { PARTITIONS = 4, MANY = 400 };

#define RELOAD "dfsurgl0 SPLIT DFSUINPT=unload --quiet"
#define REORGANIZE(name) \
    "dfsurgu0 " name " DFSURGU1=part --quiet && dfsurgl0 " name " DFSUINPT=part --quiet"

/* Each has a RECON of its own, so that the cost of a large one shows. The ledger's keys step by 3.
 */
static void define(const char *home, uint64_t roots, int count)
{
    char command[640];
    snprintf(command, sizeof command,
             "mkdir %s && cp -r IMS %s && cd %s && ln -s ../unload . && { echo INIT.RECON; echo "
             "'INIT.DB DBD(SPLIT) TYPHALDB NOICREQ'; "
             "for n in $(seq %d); do printf 'INIT.PART DBD(SPLIT) PART(P%%d) DSNPREFX(DB) "
             "KEYSTRNG(%%010d)\\n' $n $((n * %" PRIu64 ")); done; } | dspurx00 --quiet && "
             "dfsupnt0 SPLIT --quiet </dev/null && " RELOAD,
             home, home, home, count, 3 * (roots / PARTITIONS + 1));
    prepare(command);
}

void bench_haldb(uint64_t size)
{
    uint64_t roots = size / RECORD_IN_UNLOAD;
    make_ledger(size);
    prepare("sed -e 's/LEDGER,ACCESS=HIDAM/SPLIT,ACCESS=PHIDAM/' -e /DATASET/d -e /LCHILD/d "
            "IMS/LEDGER >IMS/SPLIT");
    define("whole", roots, PARTITIONS);
    const struct contestant reloads[] = {
        {"dfsurgl0, PHIDAM", "rm -f whole/DB.*", "cd whole && " RELOAD},
        {"dfsurgl0, HIDAM", "rm -f DATA KEYS", "dfsurgl0 LEDGER DFSUINPT=unload --quiet"}};
    race(dd_of("unload"), reloads, COUNT_OF(reloads));
    race_with_dd("dfsurgu0, PHIDAM", "rm -f whole/out",
                 "cd whole && dfsurgu0 SPLIT DFSURGU1=out --quiet", "unload");
    prepare("rm -r whole DATA KEYS");

    define("few", roots, PARTITIONS + 1);
    define("many", roots, MANY + 1);
    race((struct contestant){"4 others", "rm -f few/part", "cd few && " REORGANIZE("P1")},
         &(struct contestant){"One partition beside 400 others", "rm -f many/part",
                              "cd many && " REORGANIZE("P1")},
         1);
}
