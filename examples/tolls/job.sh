#!/bin/sh
# Two days in the life of a DEDB, in the directory given: it is formatted, a program logs the
# vehicles that pass, and each night nightly.sh scans them out and deletes them.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1/lib"
cd "$1"
cp -R "$here/IMS" .
IMS_HOME=$PWD
export IMS_HOME

${CC:-cc} -shared -fPIC -iquote "$here/../../common/include" "$here/TOLLLOG.c" -o lib/TOLLLOG.so
echo ALL | dbfumin0 TOLLDB --size 1M

for day in monday tuesday; do
    dfsrrc00 --parm DLI,TOLLLOG STEPLIB=lib SYSIN="$here/$day.txt" --quiet
    sh "$here/nightly.sh"
done

imscheck TOLLDB
ls -l passages.*
