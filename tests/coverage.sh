#!/bin/sh
# Prints the line coverage of each layer of `common` in the build directory given, and fails if that
# of the whole is below 90%.
set -eu

find "$1/obj/common" -name '*.gcno' | sort | xargs gcov --no-output 2>/dev/null | awk '
    /^File/ { split($2, path, "/"); layer = $2 ~ /^.common\/.*\.c.$/ ? path[2] : "" }
    /^Lines executed/ && layer != "" {
        reached = substr($2, 10) * $4 / 100
        lines[layer] += $4; hits[layer] += reached
        total += $4; covered += reached
        layer = ""
    }
    END {
        for (layer in lines)
            printf "%-10s %5.1f%% of %5d lines\n", layer, 100 * hits[layer] / lines[layer], lines[layer] | "sort"
        close("sort")
        printf "%-10s %5.1f%% of %5d lines\n", "common", 100 * covered / total, total
        exit covered < 0.9 * total
    }'
