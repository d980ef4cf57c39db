#!/bin/sh
# Shows that this machine and an s390x open each other's files. The arguments are the two build
# directories. Each machine runs the example jobs and a backup cycle; the other then checks, exports,
# reorganizes and recovers what it left.
set -eu

examples=$PWD/examples
native=$(cd "$1/bin" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/s390x"
ln -s "$native" "$work/native"
for program in "$(cd "$2/bin" && pwd)"/*; do
    printf '#!/bin/sh\nexec qemu-s390x -L /usr/s390x-linux-gnu "%s" "$@"\n' "$program" \
        >"$work/s390x/${program##*/}"
done
chmod +x "$work"/s390x/*

on() {
    machine=$1
    shift
    (PATH=$work/$machine:$PATH && "$@") >"$work/log" 2>&1 &
    wait $! || { tail "$work/log" && echo "$0: failed on $machine: $*" && exit 1; } >&2
}

enter() {
    cd "$1"
    export IMS_HOME="$1"
}

describe() {
    mkdir "$1/$2"
    for place in library/LIBRARY orders/PARTS orders/ORDERS claims/CLAIMS tolls/TOLLDB; do
        enter "$1/${place%/*}"
        imscheck "${place#*/}" --quiet
        imsexport "${place#*/}" --out "$1/$2/${place#*/}" --quiet
    done
}

make_files() {
    for example in library orders claims tolls; do
        CC=$2 sh "$examples/$example/job.sh" "$1/$example"
    done
    enter "$1/library"
    sh "$examples/library/register.sh"
    dfsddlt0 LENDING SYSIN="$examples/library/new-book.deck"
    echo 'GENJCL.CA GRPNAME(BOOKCA)' | dspurx00 JCLOUT=job.sh
    sh job.sh
    printf 'L        GHU   BOOK\nL        DLET\n' | dfsddlt0 LENDING
    describe "$1" made
}

use_files() {
    enter "$1/library"
    mv LIBDATA LIBDATA.made
    echo 'GENJCL.RECOV DBD(LIBRARY)' | dspurx00 JCLOUT=job.sh
    sh job.sh
    cmp LIBDATA LIBDATA.made
    describe "$1" read
    diff -r "$1/made" "$1/read"

    enter "$1/claims"
    dfsurgu0 CLAIM1 DFSURGU1=unload
    dfsurgl0 CLAIM1 DFSUINPT=unload
    enter "$1/orders"
    dfsurg10 DFSURCDS=cds SORTIN=parts.wf1 SORTIN=scan.wf1 DFSURWF3=again DFSURIDX=DUMMY || [ $? -eq 4 ]
    dfsurrl0 DFSUIN01=name.unload
    describe "$1" changed
    diff -r "$1/made" "$1/changed"
}

on native make_files "$work/little" "${CC:-cc}"
on s390x use_files "$work/little"
on s390x make_files "$work/big" s390x-linux-gnu-gcc
on native use_files "$work/big"
diff -r "$work/little/made/CLAIMS" "$work/big/made/CLAIMS"
echo "Each machine has read, recovered and changed the other's files."
