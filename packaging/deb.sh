#!/bin/sh
# Makes a Debian package, beside the directory given, of the files that are installed in it.
set -eu
umask 022

root=$1 version=$2 maintainer=$3

strip "$root"/usr/bin/*
gzip -9n "$root"/usr/share/man/man?/*
libc=$(objdump -p "$root"/usr/bin/* | sed -n 's/.*GLIBC_\([0-9.]*\)$/\1/p' | sort -V | tail -1)
size=$(du -sk "$root" | cut -f1)

mkdir "$root/DEBIAN"
cat >"$root/DEBIAN/control" <<EOT
Package: imsutils
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $maintainer
Installed-Size: $size
Depends: libc6 (>= $libc)
Section: database
Priority: optional
Description: IMS database utilities for Linux
 Unload, reload, reorganize, copy and recover IMS databases that have left the
 mainframe, with IBM's program names, DD names, statements and return codes.
EOT
dpkg-deb --root-owner-group -Zgzip --build "$root" "$root/.."
