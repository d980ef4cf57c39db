/* The benchmark's program for LEDGER. WORK names what it does, and CALLS how many calls must
 * succeed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ims.h"

enum {
    ACCOUNT = 100,
    ENTRY = 200,
    ENTRIES = 9,
    NUMBER = 10,
    SERIAL = 8,
    VALUE_AT = 19,
    COMMIT_INTERVAL = 1000
};

static long read_all(void *ledger)
{
    uint8_t area[ENTRY];
    for (long count = 0;; count++) {
        int status = ctdli("GN  ", ledger, area);
        if (status != IMS_OK && status != IMS_STATUS('G', 'A'))
            return count;
    }
}

static long read_wanted(void *ledger)
{
    char account[] = "ACCOUNT (NUMBER  EQ..........)";
    char entry[] = "ENTRY   (SERIAL  EQ........)";
    uint8_t area[ENTRY];
    long count = 0;
    while (fread(account + VALUE_AT, NUMBER, 1, stdin) == 1 &&
           fread(entry + VALUE_AT, SERIAL, 1, stdin) == 1)
        count += ctdli("GU  ", ledger, area, account, entry) == IMS_OK &&
                 memcmp(area, entry + VALUE_AT, SERIAL) == 0;
    return count;
}

static long insert_new(void *io, void *ledger)
{
    uint8_t record[ACCOUNT + ENTRIES * ENTRY];
    long count = 0;
    while (fread(record, sizeof record, 1, stdin) == 1) {
        count += ctdli("ISRT", ledger, record, "ACCOUNT  ") == IMS_OK;
        for (size_t i = 0; i < ENTRIES; i++)
            count += ctdli("ISRT", ledger, record + ACCOUNT + i * ENTRY, "ENTRY    ") == IMS_OK;
        if (count % COMMIT_INTERVAL == 0 && ctdli("CHKP", io, "WORKLOAD") != IMS_OK)
            return -1;
    }
    return count;
}

static void put_key(void *to, int length, unsigned long number)
{
    for (int i = length - 1; i >= 0; i--, number /= 10)
        ((uint8_t *)to)[i] = (uint8_t)(0xF0 + number % 10);
}

/* The loaded keys are multiples of three, and each multiplier is a prime, so no key comes twice. */
static long churn(void *io, void *ledger, unsigned long roots)
{
    char account[] = "ACCOUNT (NUMBER  EQ..........)";
    uint8_t area[ENTRY] = {0};
    long faults = 0;
    for (unsigned long i = 0; i < roots / 4; i++) {
        put_key(account + VALUE_AT, NUMBER, 3 * (i * 2654435761UL % roots));
        faults +=
            ctdli("GHU ", ledger, area, account) != IMS_OK || ctdli("DLET", ledger, area) != IMS_OK;
        put_key(area, NUMBER, 3 * (i * 2246822519UL % roots) + 1);
        faults += ctdli("ISRT", ledger, area, "ACCOUNT  ") != IMS_OK;
        for (unsigned long serial = 1; serial < ENTRIES; serial++) {
            put_key(area, SERIAL, serial);
            faults += ctdli("ISRT", ledger, area, "ENTRY    ") != IMS_OK;
        }
        put_key(account + VALUE_AT, NUMBER, 3 * ((roots - 1 - i) * 2654435761UL % roots));
        put_key(area, SERIAL, ENTRIES + 1);
        faults += ctdli("ISRT", ledger, area, account, "ENTRY    ") != IMS_OK;
        if (i % (20 * COMMIT_INTERVAL) == 0)
            faults += ctdli("CHKP", io, "WORKLOAD") != IMS_OK;
    }
    return faults == 0 ? (long)roots : -1;
}

int ims_main(int pcb_count, void *const pcbs[])
{
    const char *work = getenv("WORK");
    const char *calls = getenv("CALLS");
    if (pcb_count != 2 || work == NULL || calls == NULL)
        return 12;
    long count = 0;
    if (strcmp(work, "CHURN") == 0)
        count = churn(pcbs[0], pcbs[1], strtoul(calls, NULL, 10));
    else if (strcmp(work, "GN") == 0)
        count = read_all(pcbs[1]);
    else
        count = strcmp(work, "GU") == 0 ? read_wanted(pcbs[1]) : insert_new(pcbs[0], pcbs[1]);
    return count == strtol(calls, NULL, 10) ? 0 : 8;
}
