#!/bin/sh
# Builds and runs two programs in the directory given: one in C loads STOCK, and one in COBOL
# updates it. The second is left out if GnuCOBOL is not installed.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1/lib"
cd "$1"
cp -R "$here/IMS" .
IMS_HOME=$PWD
export IMS_HOME

${CC:-cc} -shared -fPIC -iquote "$here/../../common/include" "$here/STOCKLD.c" -o lib/STOCKLD.so
dfsrrc00 --parm DLI,STOCKLD STEPLIB=lib PARTS="$here/parts.txt"

if command -v cobc >/dev/null; then
    cobc -m -std=ibm "$here/STOCKUP.cbl" -o lib/STOCKUP.so
    # Its RC 4 says that some movements were rejected.
    dfsrrc00 --parm DLI,STOCKUP STEPLIB=lib MOVESIN="$here/moves.txt" REJECTS=rejects.txt \
        IEFRDER='log(+1)' || [ $? -eq 4 ]
else
    echo "cobc is not installed, so STOCKUP is left out" >&2
fi

imscheck STOCK
