#!/bin/sh
# IBM's job stream for related and indexed databases, in the directory given: an initial load of
# PARTS and ORDERS, then a reorganization of PARTS with a scan of ORDERS.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
cd "$1"
cp -R "$here/IMS" .
IMS_HOME=$PWD
export IMS_HOME

# RC 4 from dfsurg10 only says that some part has no order.
resolve_and_index() {
    dfsurg10 DFSURCDS=cds "$@" DFSURWF3=wf3 DFSURIDX=idx || [ $? -eq 4 ]
    dfsurgp0 DFSURWF3=wf3
    dfsurul0 INDXWORK=idx NAMEOUT=name.unload <<EOT
X1MPARTNAME NAMEKEYS NAMEOUT           INDXWORK
EOT
    dfsurrl0 DFSUIN01=name.unload
}

mkdir -p parts orders
awk -f "$here/tables.awk"
imsimport PARTS --in parts DFSURGU1=parts.unload --quiet
imsimport ORDERS --in orders DFSURGU1=orders.unload --quiet

dfsurpr0 DFSURCDS=cds <<EOT
DBIL=PARTS   ,ORDERS
OPTIONS=(STAT,SUMM)
EOT
dfsurgl0 PARTS DFSUINPT=parts.unload DFSURCDS=cds DFSURWF1=parts.wf1
dfsurgl0 ORDERS DFSUINPT=orders.unload DFSURCDS=cds DFSURWF1=orders.wf1
resolve_and_index SORTIN=parts.wf1 SORTIN=orders.wf1

dfsurpr0 DFSURCDS=cds <<EOT
DBR=PARTS
OPTIONS=(STAT,SUMM)
EOT
dfsurgu0 PARTS DFSURGU1=parts.unload
dfsurgl0 PARTS DFSUINPT=parts.unload DFSURCDS=cds DFSURWF1=parts.wf1
dfsurgs0 DFSURCDS=cds DFSURWF1=scan.wf1
resolve_and_index SORTIN=parts.wf1 SORTIN=scan.wf1

imscheck PARTS
