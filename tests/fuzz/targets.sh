#!/bin/sh
# targets.sh DIRECTORY defines the targets there. It works in the current directory, which is
# IMS_HOME, and has the fuzzer's programs on its PATH.
set -eux

here=$(cd "$(dirname "$0")" && pwd)
examples=$here/../../examples
seeds=$here/seeds
targets=$1

# text NAME FILE COMMANDS SEED...: the site as it now is, where each input becomes FILE.
text() {
    target=$targets/$1
    rm -rf "$target/site" "$target/seeds"
    mkdir -p "$target/site" "$target/seeds" "$target/corpus"
    cp -R . "$target/site"
    echo "$2" >"$target/file"
    echo "$3" >"$target/commands"
    : >"$target/binary"
    shift 3
    for seed; do
        cp "$seed" "$target/seeds/$(cksum <"$seed" | tr ' ' -)"
    done
}

# binary NAME FILE COMMANDS [SEED...]: the same, and FILE is a seed too.
binary() {
    text "$@" "$2"
    echo yes >"$target/binary"
}

# paragraphs FILE makes each paragraph a seed of the latest target.
paragraphs() {
    awk -v RS= -v to="$target/seeds/" '{ print >(to NR); close(to NR) }' "$1"
}

# Small blocks keep the inputs short.
new_site() {
    find . -mindepth 1 -delete
    mkdir IMS
    for source; do
        sed -E 's/SIZE=[0-9]+/SIZE=512/; s/(DFSHDC40,2),20/\1,2/' "$source" \
            >"IMS/$(basename "$source")"
    done
}

# die_until CONDITION COMMAND... stops the command at the first sync where the condition holds.
die_until() {
    condition=$1
    shift
    for sync in $(seq 40); do
        FUZZ_DIE_AT_SYNC=$sync "$@" || true
        if eval "$condition"; then return; fi
    done
    return 1
}

# Definitions and JCL

new_site "$examples"/orders/IMS/PART*.dbd "$examples"/library/IMS/LIBINDEX.dbd
mkdir new
text dbd IMS/ORDERS.dbd "dbdgen IMS/ORDERS.dbd --svg svg; dbdgen IMS/ORDERS.dbd --to-haldb new" \
    "$examples"/*/IMS/*.dbd "$seeds"/*.dbd
new_site "$examples"/*/IMS/*.dbd
text psb in.psb "psbgen in.psb" "$examples"/*/IMS/*.psb "$seeds"/*.psb
new_site
text jcl in "jcl2sh in SCRIPT=out PROCLIB=." "$examples"/orders/reorg.jcl "$seeds"/*.jcl

# HIDAM: tables, unloads, calls and recovery

new_site "$examples"/library/IMS/*.dbd "$seeds/LENDING.psb"
cp -R "$examples/library/tables" .
imsimport LIBRARY --in tables DFSURGU1=unload
text csv tables/BOOK.csv "imsimport LIBRARY --in tables DFSURGU1=out" tables/BOOK.csv
text copybook in "imsexport LIBRARY DFSUINPT=unload --copybook BOOK=in --out out;
    imsimport LIBRARY --copybook BOOK=in --in out DFSURGU1=back" "$seeds"/*.cpy
rm -r tables
cp "$seeds/numbers.cpy" book.cpy
imsexport LIBRARY DFSUINPT=unload --copybook BOOK=book.cpy --out lines --format jsonl || [ $? -eq 4 ]
text jsonl lines/BOOK.jsonl "imsimport LIBRARY --copybook BOOK=book.cpy --in lines DFSURGU1=out" \
    lines/BOOK.jsonl
rm -r lines
binary unload unload "dfsurgl0 LIBRARY DFSUINPT=unload; imscheck LIBRARY;
    imsexport LIBRARY DFSUINPT=unload --copybook BOOK=book.cpy --show 9"

dfsurgl0 LIBRARY DFSUINPT=unload
cp "$seeds/calls.deck" calls
text calls calls "dfsddlt0 LENDING SYSIN=calls IEFRDER=log; imscheck LIBRARY" calls
reads="imscheck LIBRARY; dfsurgu0 LIBRARY DFSURGU1=out; dfsurgu0 LIBRARY --salvage DFSURGU1=out;
    dfsprsur LIBRARY SYSIN=DUMMY; dfsddlt0 LENDING SYSIN=calls"
binary hidam LIBDATA "$reads"
binary index "$(sed -n 's/.*DD1=\([A-Z]*\).*/\1/p' IMS/LIBINDEX.dbd)" "$reads"

die_until '[ -s .LIBDATA.intent ]' dfsurgl0 LIBRARY DFSUINPT=unload
binary intent .LIBDATA.intent "imscheck LIBRARY"
imscheck LIBRARY
# shellcheck disable=SC2016
die_until '[ "$(stat -c %s .LIBDATA.journal)" -gt 8389700 ]' dfsddlt0 LENDING SYSIN=calls
{ head -c 2048 .LIBDATA.journal && tail -c +8388609 .LIBDATA.journal; } >short
mv .LIBDATA.journal "$targets/journal.whole"
mv short .LIBDATA.journal
binary journal .LIBDATA.journal "imscheck LIBRARY"
mv "$targets/journal.whole" .LIBDATA.journal
dfsurgl0 LIBRARY DFSUINPT=unload

echo 'D1 LIBRARY LIBDATA OUT' | dfsudmp0 OUT=copy
echo 'S  LIBRARY LIBDATA' >recover
# Its return code counts the unequal compares.
dfsddlt0 LENDING SYSIN=calls IEFRDER=log || [ $? -eq 2 ]
dfsucum0 DFSULOG=log DFSUCUMN=sum
binary image copy "dfsudmp0 --verify DFSUDUMP=copy; dfsurdb0 SYSIN=recover DFSUDUMP=copy DFSULOG=log"
binary log log "dfsucum0 DFSULOG=log DFSUCUMN=out; dfsbbo00 LENDING IMSLOGR=log IEFRDER=undo;
    dfsurdb0 SYSIN=recover DFSUDUMP=copy DFSULOG=log"
binary accumulation sum "dfsucum0 DFSUCUMO=sum DFSULOG=log DFSUCUMN=out;
    dfsurdb0 SYSIN=recover DFSUDUMP=copy DFSUCUM=sum"
text recovery_cards in "dfsudmp0 SYSIN=in OUT=out TWO=two; dfsurdb0 SYSIN=in DFSUDUMP=copy DFSULOG=log;
    dfsucum0 SYSIN=in DFSULOG=log DFSUCUMN=new DFSUDD1=rest DFSUDD2=shown;
    dfsbbo00 LENDING SYSIN=in IMSLOGR=log IEFRDER=undo"
paragraphs "$seeds/recovery.cards"

# DBRC and a HALDB

new_site "$examples"/library/IMS/*.dbd "$seeds/CLAIMS.dbd" "$examples/tolls/IMS/TOLLDB.dbd"
dspurx00 <"$seeds/register.dbrc"
mkdir tables
printf 'CLAIMNO,AMOUNT\n1000,1\n2000,2\n7000,3\n' >tables/CLAIM.csv
imsimport CLAIMS --in tables DFSURGU1=unload
rm -r tables
dfsurgl0 CLAIMS DFSUINPT=unload
dfsurgu0 CLAIMS DFSURGU1=unload
echo 'D1 CLAIM1 CLAIM1A OUT' | dfsudmp0 OUT=copy
text dbrc in "dspurx00 SYSIN=in JCLOUT=job BACKUP1=backup" "$seeds"/*.dbrc
paragraphs "$seeds/commands.dbrc"
binary haldb_unload unload "dfsurgl0 CLAIMS DFSUINPT=unload; imscheck CLAIMS"
echo PARTITION=CLAIM1,RECOVTYP=BOTH >rebuild
binary partition claims.A00001 \
    "imscheck CLAIMS; dfsurgu0 CLAIMS DFSURGU1=out; dfsprec0 CLAIMS SYSIN=rebuild"
text haldb_cards in "dfsurgu0 CLAIMS SYSIN=in DFSURGU1=out; dfsmaid0 CLAIMS SYSIN=in;
    dfsprec0 CLAIMS SYSIN=in; dfsurgl0 CLAIMS SYSIN=in DFSUINPT=unload; dfsupnt0 SYSIN=in"
paragraphs "$seeds/haldb.cards"
cp "$seeds/commands.dbrc" commands
# With the other copy gone, this one is believed.
rm RECON2
binary recon RECON1 "dspurx00 SYSIN=commands JCLOUT=job; imscheck CLAIMS"

# A DEDB

new_site "$examples"/tolls/IMS/*
echo ALL | dbfumin0 TOLLDB --size 20K
cp "$seeds/tolls.deck" calls
dfsddlt0 TOLLLOG SYSIN=calls
text dedb_commands in "dbfumsc0 TOLLDB SYSIN=in SCANCOPY=out; dbfumdl0 TOLLDB SYSIN=in;
    dbfuhdr0 TOLLDB SYSIN=in; dbfumin0 TOLLDB CONTROL=in --size 20K"
paragraphs "$seeds/dedb.cards"
printf 'TYPE SCAN\nAREA TOLLN1\n' >scan
printf 'TYPE REORG\nAREA TOLLN1\n' >reorganize
binary area TOLLN1 "imscheck TOLLDB; dbfumsc0 TOLLDB SYSIN=scan SCANCOPY=out;
    dfsurgu0 TOLLDB DFSURGU1=out; dfsddlt0 TOLLLOG SYSIN=calls; dbfuhdr0 TOLLDB SYSIN=reorganize"

# Related HDAM databases and their work files

new_site "$examples"/orders/IMS/*.dbd
mkdir parts orders
printf 'PARTNO,PARTNAME\nP1,BOLT\nP2,NUT\n' >parts/PART.csv
printf 'ORDERNO,CUSTOMER\nO1,A\nO2,B\n' >orders/ORDER.csv
printf 'ORDERNO,PARTNO,QUANTITY\nO1,P1,1\nO1,P2,2\nO2,P1,3\n' >orders/LINE.csv
imsimport PARTS --in parts DFSURGU1=parts.unload
imsimport ORDERS --in orders DFSURGU1=orders.unload
rm -r parts orders
echo DBIL=PARTS,ORDERS | dfsurpr0 DFSURCDS=cds
dfsurgl0 PARTS DFSUINPT=parts.unload DFSURCDS=cds DFSURWF1=parts.wf1
dfsurgl0 ORDERS DFSUINPT=orders.unload DFSURCDS=cds DFSURWF1=orders.wf1
resolve="dfsurg10 DFSURCDS=cds SORTIN=parts.wf1 SORTIN=orders.wf1 DFSURWF3=wf3 DFSURIDX=idx"
update="dfsurgp0 DFSURWF3=wf3"
build="dfsurul0 SYSIN=build WORK=idx OUT=names"
echo 'X1MPARTNAME NAMEKEYS OUT               WORK' >build
binary control cds "$resolve; $update; dfsurgs0 DFSURCDS=cds DFSURWF1=scan;
    dfsurgl0 ORDERS DFSUINPT=orders.unload DFSURCDS=cds DFSURWF1=out"
binary wf1 orders.wf1 "$resolve; $update"
$resolve
binary wf3 wf3 "$update"
$update
binary index_work idx "$build; dfsurrl0 DFSUIN01=names"
$build
dfsurrl0 DFSUIN01=names
binary hdam ORDDATA "imscheck ORDERS; dfsurgu0 ORDERS DFSURGU1=out; imsreorg PARTS"
text cards in "dfsurpr0 SYSIN=in DFSURCDS=out; dfsurgs0 SYSIN=in DFSURCDS=cds DFSURWF1=out;
    dfsurgp0 SYSIN=in DFSURWF3=wf3; dfsurul0 SYSIN=in WORK=idx OUT=out; dfsprsur PARTS SYSIN=in;
    dfsurgu0 ORDERS SYSIN=in DFSURGU1=out" build
paragraphs "$seeds/reorganization.cards"
