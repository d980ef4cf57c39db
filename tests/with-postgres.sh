#!/bin/sh
# Runs a command while a throwaway PostgreSQL server listens on loopback. $TEST_POSTGRES says how
# to connect. Exits with 77 if PostgreSQL is not installed.
set -eu

[ -z "${TEST_POSTGRES:-}" ] || exec "$@"

for programs in /usr/lib/postgresql/*/bin /usr/pgsql-*/bin /usr/bin; do
    [ ! -x "$programs/initdb" ] || break
done
[ -x "$programs/initdb" ] || exit 77

# The server refuses to run as root.
as_server() {
    if [ "$(id -u)" -eq 0 ]; then
        (cd / && setpriv --reuid=nobody --regid=nogroup --clear-groups "$@")
    else
        "$@"
    fi
}

home=$(mktemp -d)
trap 'as_server "$programs/pg_ctl" stop -D "$home/data" -m immediate >/dev/null 2>&1; rm -rf "$home"' EXIT
password=$(od -An -N12 -tx1 /dev/urandom | tr -d ' ')
echo "$password" >"$home/password"
[ "$(id -u)" -ne 0 ] || chown -R nobody "$home"
as_server "$programs/initdb" -D "$home/data" -U tester --pwfile="$home/password" -A scram-sha-256 \
    -E UTF8 --no-locale --no-sync >/dev/null

port=$((20000 + $$ % 10000))
attempts=0
until as_server "$programs/pg_ctl" start -w -D "$home/data" -l "$home/log" \
    -o "-h 127.0.0.1 -p $port -k '' -F" >/dev/null 2>&1; do
    port=$((port + 1))
    attempts=$((attempts + 1))
    [ "$attempts" -lt 5 ] || { cat "$home/log" >&2 && exit 1; }
done

TEST_POSTGRES="host=127.0.0.1 port=$port user=tester password=$password dbname=postgres" "$@"
