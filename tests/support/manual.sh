#!/bin/bash
# Runs the commands that the manual shows for one of the examples, each part on a new copy of its
# site. A command may end with 0 or 4.
#
# In Markdown, `<!-- site NAME -->` starts a part, whose commands are the blocks marked `sh`. In a man
# page the part is the example, after "On the site of examples/NAME". A comment `given: COMMAND` makes
# what the text expects the reader to have.
set -eu

example=$1
cd ..
sh "$TEST_SOURCE/examples/$example/job.sh" made >log 2>&1
ln -s "$TEST_SOURCE/examples" made/examples
mkdir parts include
cp "$TEST_SOURCE"/common/include/ims*.h include
export CPATH=$PWD/include

awk -v example="$example" '
    function start(name) {
        page = FILENAME
        sub(/.*\//, "", page)
        part = name == example ? "parts/" page ":" FNR : "/dev/null"
    }
    FNR == 1 { part = ""; in_block = 0 }
    /^<!-- site / { start($3) }
    /^On the site of/ { match($0, /examples\/[a-z]+/); start(substr($0, RSTART + 9, RLENGTH - 9)) }
    sub(/^(<!--|\.\\") given: /, "") { sub(/ -->$/, ""); print >part }
    /^ *```$|^\.EE/ { in_block = 0 }
    in_block {
        if (FILENAME ~ /\.1$/) {
            gsub(/\\-/, "-"); gsub(/\\\(aq/, "\047"); gsub(/\\&/, ""); gsub(/\\e/, "\\")
        }
        print substr($0, indent) >part
    }
    /^ *```sh$/ && part == "" { print FILENAME " names no site"; exit 1 }
    /^ *```sh$|^\.EX/ { in_block = part != ""; indent = match($0, /[^ ]/) }
' "$TEST_SOURCE"/{README.md,docs/*.md,*/*.1,companions/*/*/*.1}

failed=0
for part in "$PWD"/parts/*; do
    if grep -q '^sqlite3' "$part" && ! command -v sqlite3 >/dev/null; then continue; fi
    rm -rf home && cp -a made home
    # shellcheck disable=SC2016 # the inner shell expands them
    if (cd home && bash -c 'set -E; trap "[ \$? -eq 4 ] || exit 1" ERR; . "$0"; :' "$part") >log 2>&1 &&
        ! grep -q '^IMU....E' log; then
        echo "followed ${part##*/}"
    else
        echo "${part##*/} fails:" && tail -5 log && failed=1
    fi
done
exit $failed
