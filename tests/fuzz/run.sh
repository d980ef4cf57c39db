#!/bin/sh
# run.sh BUILD SECONDS [TARGET...] fuzzes one target after another, and fails if any has a finding.
# With FUZZ_REPLAY=file it runs that input alone, and shows what the programs print.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
build=$(cd "$1" && pwd)
seconds=$2
shift 2
replay=${FUZZ_REPLAY:+$(realpath "$FUZZ_REPLAY")}

# Always the same path, since RECON records those of the seeds.
site=/dev/shm/imsutils-fuzz.$(id -u)
mkdir -m 700 "$site"
trap 'rm -rf "$site"' EXIT
trap 'exit 1' HUP INT TERM
cd "$site"

isolated() {
    env -i PATH="$build/bin:$PATH" IMS_HOME="$site" UBSAN_OPTIONS=print_stacktrace=1 \
        ASAN_OPTIONS=quarantine_size_mb=32:malloc_context_size=10 "$@" </dev/null
}

# Findings hold identities from the sites, so these stay until their recipe changes.
recipe=$(cat "$here/targets.sh" "$here"/seeds/* | cksum)
if [ "$recipe" != "$(cat "$build/recipe" 2>/dev/null)" ]; then
    mkdir -p "$build/bin"
    for object in "$build"/confined/*.o; do
        ln -sf ../fuzzer "$build/bin/$(basename "$object" .o)"
    done
    isolated sh "$here/targets.sh" "$build/targets" >"$build/targets.log" 2>&1 ||
        { tail -n 20 "$build/targets.log" && exit 1; }
    echo "$recipe" >"$build/recipe"
fi

fuzzer() {
    isolated FUZZ_FILE="$(cat "$target/file")" FUZZ_COMMANDS="$(cat "$target/commands")" \
        FUZZ_BINARY="$(cat "$target/binary")" "$build/fuzzer" -timeout=20 -malloc_limit_mb=512 \
        -artifact_prefix="$target/" "$@"
}

[ $# -gt 0 ] || set -- "$build"/targets/*
status=0
for name; do
    name=$(basename "$name")
    target=$build/targets/$name
    find . -mindepth 1 -delete
    cp -R "$target/site/." .
    if [ -n "$replay" ]; then
        fuzzer "$replay"
        continue
    fi
    start=$(date +%s)
    verdict="no finding"
    fuzzer -max_total_time="$seconds" -close_fd_mask=3 -print_final_stats=1 -len_control=0 \
        -print_funcs=0 "$target/corpus" "$target/seeds" >"$target/log" 2>&1 ||
        { status=1 && verdict="FINDING in $target/log"; }
    printf '%-14s %5d s %9d executions  %s\n' "$name" $(($(date +%s) - start)) \
        "$(sed -n 's/^stat::number_of_executed_units: *//p' "$target/log")" "$verdict"
done
exit $status
