#!/bin/sh
# Installs from the Debian package and from a fresh clone. Each time, a user who is not root runs the
# example jobs outside the checkout. The argument is the build directory to package.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"

fail() {
    echo "$0: $1" >&2
    exit 1
}

as_user() {
    if [ "$(id -u)" -eq 0 ]; then
        setpriv --reuid=nobody --regid=nogroup --clear-groups "$@"
    else
        "$@"
    fi
}

run_examples() {
    sites=$(mktemp -d "$work/sites.XXXXXX")
    chmod 777 "$sites"
    for job in examples/*/job.sh; do
        (cd "$sites" && as_user env -i PATH="$1/bin:/usr/bin:/bin" \
            sh "$1/share/imsutils/$job" "$(basename "$(dirname "$job")")") >"$work/log" 2>&1 ||
            fail "$job failed under $1: $(tail "$work/log")"
    done
    for program in "$1"/bin/*; do
        ls "$1/share/man/man1/${program##*/}".1* "$1/share/bash-completion/completions/${program##*/}"
    done >/dev/null
}

make deb dist BUILD="$1" >/dev/null
dpkg-deb --field "$1"/imsutils_*.deb Depends | grep -qx 'libc6 (>= [0-9.]*)' ||
    fail "the package does not depend on libc alone"
dpkg-deb --extract "$1"/imsutils_*.deb "$work/package"
! objdump -p "$work"/package/usr/bin/* | grep NEEDED | grep -v 'lib\(c\|dl\|pthread\)\.so' ||
    fail "a program needs more than libc"
run_examples "$work/package/usr"

if [ -e .git ]; then
    git clone -q . "$work/source"
    tar -tzf "$1"/imsutils-*.tar.gz | cut -d/ -f2- >"$work/listed"
    ! git ls-files | grep -vxFf "$work/listed" || fail "the tarball lacks those files"
else
    mkdir "$work/source"
    tar -xzf "$1"/imsutils-*.tar.gz -C "$work/source" --strip-components=1
fi
set -- -C "$work/source" BUILD=build CFLAGS=-O0 DESTDIR="$work/a stage" PREFIX=/opt/ims
make "$@" install >/dev/null
run_examples "$work/a stage/opt/ims"
make "$@" uninstall >/dev/null
! find "$work/a stage" ! -type d | grep . || fail "uninstall leaves those files"
