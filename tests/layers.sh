#!/bin/sh
# Checks the includes of the files that it is given:
#  - None points the wrong way. The table in docs/architecture.md orders the layers, and the headers
#    of `common` are the only ones that a program may take from another folder.
#  - A header whose first comment says "Private to FOLDER/" is included only from that folder.
#  - No modules include each other in a circle. A module is a header with the source of its name.
# It also checks that only the store indexes a store's data sets.
set -eu

{
    grep -HzoP 'Private[\s*]+to[\s*]+[a-z/]*/' "$@" | tr -s '\n* ' ' ' | tr '\0' '\n'
    grep -Hn '^#include "' "$@"
    grep -HnoE 'store(\.|->)sets' "$@" || true
} | awk -F'[:"]' '
    function complain(fault) {
        print $1 ":" $2 ": " $4 " " fault
        failed = 1
    }
    function visit(module, way,    count, used, i) {
        if (state[module] == "open") {
            print "a circle of includes:" substr(way, index(way " ", " " module " ")) " " module
            failed = 1
        }
        if (state[module] != "")
            return
        state[module] = "open"
        count = split(uses[module], used, " ")
        for (i = 1; i <= count; i++)
            visit(used[i], way " " module)
        state[module] = "done"
    }
    FNR == NR {
        if (/^## /)
            in_table = /^## Layers/
        if (in_table && match($0, /^\| `[a-z]+`/))
            rank[substr($0, 4, RLENGTH - 4)] = ++layers
        next
    }
    $2 ~ /^Private to/ {
        owner[$1] = "common/" substr($2, 12)
        next
    }
    $3 ~ /^store/ {
        $4 = $3
        if ($1 !~ /^common\/store\//)
            complain("is private to common/store/")
        next
    }
    {
        split($1, from, "/")
        is_foreign = split($4, to, "/") > 1
        folder = $1
        sub(/[^\/]*$/, "", folder)
        header = (is_foreign ? "common/" : folder) $4

        if (is_foreign && !(to[1] in rank))
            complain("is in no layer")
        else if (from[1] == "common" && !(from[2] in rank))
            complain("is included from a folder that is no layer")
        else if (from[1] == "common" && is_foreign && rank[to[1]] > rank[from[2]])
            complain("is in a later layer than " from[2])
        else if ($4 ~ /\.\./)
            complain("leaves its layer")
        else if (header in owner && index($1, owner[header]) != 1)
            complain("is private to " owner[header])

        user = substr($1, 1, length($1) - 2)
        module = substr(header, 1, length(header) - 2)
        if (user != module && !seen[user, module]++)
            uses[user] = uses[user] " " module
        users[++user_count] = user
    }
    END {
        for (i = 1; i <= user_count; i++)
            visit(users[i], "")
        exit failed
    }
' docs/architecture.md -
