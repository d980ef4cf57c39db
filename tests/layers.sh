#!/bin/sh
# Fails on an include that points the wrong way. The table in docs/architecture.md orders the layers;
# the headers of `common` are the only ones that a program may take from another folder.
set -eu

grep -n '^#include "' "$@" | awk -F'[:"]' '
    FNR == NR {
        if (/^## /)
            in_table = /^## Layers/
        if (in_table && match($0, /^\| `[a-z]+`/))
            rank[substr($0, 4, RLENGTH - 4)] = ++layers
        next
    }
    {
        split($1, from, "/")
        is_foreign = split($4, to, "/") > 1
        if (is_foreign && !(to[1] in rank))
            fault = "is in no layer"
        else if (from[1] == "common" && !(from[2] in rank))
            fault = "is included from a folder that is no layer"
        else if (from[1] == "common" && is_foreign && rank[to[1]] > rank[from[2]])
            fault = "is in a later layer than " from[2]
        else if ($4 ~ /\.\./)
            fault = "leaves its layer"
        else
            next
        print $1 ":" $2 ": " $4 " " fault
        failed = 1
    }
    END { exit failed }
' docs/architecture.md -
