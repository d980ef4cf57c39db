/* Reload, unload, check and reorganization of the ledger, in each organization. */
#include <inttypes.h>

#include "base/bytes.h"
#include "bench.h"

static void race_steps(const char *name, const char *organization, const char *files)
{
    race_with_dd(text("dfsurgl0, %s", organization), text("rm -f %s", files),
                 text("dfsurgl0 %s DFSUINPT=unload --quiet", name), "unload");
    race_with_dd(text("dfsurgu0, %s", organization), "rm -f out",
                 text("dfsurgu0 %s DFSURGU1=out --quiet", name), "unload");
    prepare("rm out");
    race_with_dd(text("imscheck, %s", organization), ":", text("imscheck %s --quiet", name),
                 "unload");
    race_with_dd(text("imsreorg, %s", organization), ":", text("imsreorg %s --quiet", name),
                 "unload");
    prepare(text("rm %s", files));
}

/* The unload is in key order, so an HDAM reload has to sort it. */
void bench_reorganization(uint64_t size)
{
    make_ledger(size);
    race_steps("LEDGER", "HIDAM", "DATA KEYS");
    define_like_ledger(
        "HASHED", text("HDAM,RMNAME=(DFSHDC40,3,%" PRIu64 ")\n DATASET DD1=HASHED", size / 3800));
    race_steps("HASHED", "HDAM", "HASHED");
}

void bench_organizations(uint64_t size)
{
    const uint64_t areas = size / (UINT64_C(2) << 30) + 1;
    const uint64_t units = size / areas / 3800 / 24 + 1;
    const char *dedb = "DEDB,RMNAME=DBFHDC40";
    make_ledger(size);
    define_like_ledger("SEQUENT", "HISAM\n DATASET DD1=PRIME,OVFLW=REST");
    race_steps("SEQUENT", "HISAM", "PRIME REST");
    for (uint64_t area = 0; area < areas; area++)
        dedb = text("%s\n AREA DD1=AREA%" PRIu64 ",SIZE=4096,UOW=(28,4),ROOT=(%" PRIu64 ",%" PRIu64
                    ")",
                    dedb, area, units + units / 6 + 1, units / 6 + 1);
    define_like_ledger("FAST", dedb);
    race_steps("FAST", "DEDB", "AREA*");
}

/* dd drops a file from the page cache when it reads nothing of it with this flag. */
#define FORGET(file) "dd if=" file " iflag=nocache count=0 status=none; "

void bench_cold(uint64_t size)
{
    struct contestant dd = dd_of("unload");
    const struct contestant field[] = {
        {"dfsurgl0, cold cache", FORGET("unload") "rm -f DATA KEYS",
         "dfsurgl0 LEDGER DFSUINPT=unload --quiet"},
        {"dfsurgu0, cold cache", FORGET("DATA") "rm -f out",
         "dfsurgu0 LEDGER DFSURGU1=out --quiet"},
        {"imscheck, cold cache", FORGET("DATA"), "imscheck LEDGER --quiet"},
        {"imsreorg, cold cache", FORGET("DATA"), "imsreorg LEDGER --quiet"}};
    make_ledger(size);
    dd.reset = FORGET("unload") "rm -f yardstick";
    race(dd, field, COUNT_OF(field));
}

/* A quarter of the records are replaced by others at random places, and as many entries move. */
void bench_scattered(uint64_t size)
{
    const char *read = "dfsurgu0 LEDGER DFSURGU1=DUMMY --quiet";
    make_ledger(size);
    define_ledger_psbs();
    prepare(text("dfsurgl0 LEDGER DFSUINPT=unload --quiet; WORK=CHURN CALLS=%" PRIu64
                 " dfsrrc00 --parm DLI,WORKLOAD,UPDATER STEPLIB=\"$MODULES\" --quiet; mkdir "
                 "before; ln DATA KEYS before",
                 size / RECORD_IN_UNLOAD));
    prepare("imsreorg LEDGER --if-needed --dry-run | grep scatter");
    const struct contestant field[] = {
        {"Sequential read, scattered", "ln -f before/* . 2>/dev/null || :", read},
        {"imsreorg, scattered", "rm DATA KEYS; cp before/* .", "imsreorg LEDGER --quiet"},
        {"Sequential read, reorganized", ":", read}};
    race(dd_of("unload"), field, COUNT_OF(field));
}
