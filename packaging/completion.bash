# shellcheck shell=bash
# Completes the options and DD names of any imsutils program, as its --help lists them.

_imsutils() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} help words
    COMPREPLY=()
    # With no reply, bash completes a file name, which is what a DD's value is.
    [[ $word == *=* || $before == = ]] && return
    help=$("${1/#\~\//$HOME/}" --help 2>/dev/null)
    [[ $before == --* && $help == *$'\n  '"$before "[A-Za-z]* ]] && return
    words=$(sed -nE 's/^  (--[a-z0-9-]+).*/\1/p
        /^DD names:/,/^$/ s/^  ([A-Z][A-Z0-9]*)(nn?)? .*/\1=\2/p' <<<"$help" | sed 's/=nn$/01=/; s/=n$/1=/')
    # Where files are operands, a name such as IMS may start a path.
    [[ $word != -* && $help == *'] FILE...'* && -n $(compgen -f -- "$word") ]] && return
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
    [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
    return 0
}

# It is installed under each program's name.
complete -o default -F _imsutils "${BASH_SOURCE[0]##*/}"
