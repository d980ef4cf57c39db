#!/bin/sh
# Makes the example database from CSV tables, then checks, reorganizes and shows it, in the directory given.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
cd "$1"
cp -R "$here/IMS" "$here/tables" .
IMS_HOME=$PWD
export IMS_HOME

step() {
    printf '\n$ %s\n' "$*"
    "$@"
}

step dbdgen IMS/LIBRARY.dbd --svg library.svg
step imsimport LIBRARY --in tables DFSURGU1=first.unload
step dfsurgl0 LIBRARY DFSUINPT=first.unload
step imscheck LIBRARY
step dfsurgu0 LIBRARY DFSURGU1='library(+1)'
step dfsurgl0 LIBRARY DFSUINPT='library(0)' --quiet
step imscheck LIBRARY --quiet
step imsexport LIBRARY --show 1

printf '\nThe database was reorganized and is sound. Its files are in %s.\n' "$PWD"
