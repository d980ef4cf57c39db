#!/bin/sh
# Installs those of the named test tools that are missing, with the system's package manager.
set -eu

is_present() {
    case $1 in
    criterion) echo '#include <criterion/criterion.h>' | ${CC:-cc} -E - >/dev/null 2>&1 ;;
    postgresql) ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 ;;
    *) command -v "$1" >/dev/null ;;
    esac
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

packages=
for tool in "$@"; do
    is_present "$tool" && continue
    case $tool in
    criterion) packages="$packages libcriterion-dev" ;;
    cobc) packages="$packages gnucobol" ;;
    *) packages="$packages $tool" ;;
    esac
done
[ -n "$packages" ] || exit 0

if ! command -v apt-get >/dev/null; then
    echo "Install these Debian packages' equivalents with your package manager:$packages" >&2
    exit 1
fi
as_root apt-get update -qq
# shellcheck disable=SC2086 # one word for each package
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages
