#!/bin/sh
# A HALDB of two partitions with a secondary index, in the directory given: it is defined in RECON,
# loaded and copied, and then both partitions are reorganized at once.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1/tables" "$1/backup"
cd "$1"
cp -R "$here/IMS" .
IMS_HOME=$PWD
export IMS_HOME

dspurx00 <<EOT
INIT.RECON
INIT.DB   DBD(CLAIMS) TYPHALDB
INIT.PART DBD(CLAIMS) PART(CLAIM1) DSNPREFX(claims) KEYSTRNG(4999)
INIT.PART DBD(CLAIMS) PART(CLAIM2) DSNPREFX(claims) KEYSTRNG(X'FF')
INIT.DB   DBD(BYNAME) TYPHALDB
INIT.PART DBD(BYNAME) PART(NAMES1) DSNPREFX(byname) KEYSTRNG(X'FF')
EOT

awk 'BEGIN {
    print "CLAIMNO,HOLDER" >"tables/CLAIM.csv"
    print "CLAIMNO,PAYNO,CENTS" >"tables/PAYMENT.csv"
    for (n = 10; n < 10000; n += 25) {
        printf "%04d,HOLDER %d\n", n, n * 7 % 10007 >"tables/CLAIM.csv"
        printf "%04d,01,%d\n", n, n * 31 >"tables/PAYMENT.csv"
    }
}'
imsimport CLAIMS --in tables DFSURGU1=claims.unload --quiet
# RC 4 says that the index is still to be loaded.
dfsurgl0 CLAIMS DFSUINPT=claims.unload || [ $? -eq 4 ]
echo MIGRATX=YES | dfsurgu0 CLAIMS SYSIN=- DFSURGU1=DUMMY DFSWRK01=byname.unload --quiet
dfsurgl0 BYNAME DFSUINPT=byname.unload --quiet

echo CLAIM1 CLAIM2 NAMES1 | xargs -n1 -P2 imsreorg ICOUT=backup --quiet
imscheck CLAIMS
