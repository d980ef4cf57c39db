#!/bin/sh
# Ways to describe a site, for tests/support/scenario.h. Each prints what must be wholly old or new.

# The check, and the contents.
database() {
    for name in "$@"; do
        imscheck "$name" >/dev/null 2>&1
        echo "$name $?"
        imsexport "$name" --show 100000 2>/dev/null | grep -v '^IMU\|hint:' | cksum
    done
}

# Whether each data set still has the identity of its load in ../before.
load() {
    for file in "$@"; do
        cmp -s -i 20 -n 16 "$file" "../before/$file"
        echo "$file $?"
    done
}

# How many records of each kind RECON has.
records() {
    echo LIST.RECON | dspurx00 2>&1 | grep -x '[A-Z]*\|.*NEEDED=ON.*' | sort | uniq -c
}

# Opening a file as an input completes or undoes a dead job's change to it.
settle() {
    for file in "$@"; do
        dfsudmp0 --verify DFSUDUMP="$file" >/dev/null 2>&1
    done
    :
}

contents() {
    settle "$@"
    cksum "$@" 2>&1
}

# For files that have an identity of their own.
sizes() {
    settle "$@"
    wc -c "$@" 2>&1
}

# The return code of a command in a copy of the site.
trial() {
    rm -rf ../trial
    cp -a . ../trial
    (cd ../trial && export IMS_HOME="$PWD" && unset LD_PRELOAD && eval "$1" >/dev/null 2>&1)
    echo "trial $?"
}

# RECON agrees with the files if its copies and logs give them back.
recovery() {
    trial "rm $2 && echo 'GENJCL.RECOV $1' | dspurx00 JCLOUT=job && sh job && for f in $2; do cmp \$f ../home/\$f || exit; done"
}
