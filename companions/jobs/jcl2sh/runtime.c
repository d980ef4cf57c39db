#include "runtime.h"

#include "base/bytes.h"
#include "base/format.h"
#include "base/text.h"

#include <string.h>

static const char OPENING[] =
    "# Arguments, such as --quiet or --wait 60, go to each step.\n"
    "# Quoted text is literal, whatever it looks like:\n"
    "# shellcheck disable=SC1003,SC1011,SC1078,SC1079,SC1112,SC2016,SC2026\n"
    "# A job may not use all that the functions offer:\n"
    "# shellcheck disable=SC2034,SC2119,SC2120,SC2317,SC2329\n"
    "set -u\n"
    "exec </dev/null\n"
    "highest=0 # return code\n"
    "codes=''  # STEP=code, for each step that has run\n"
    "abends='' # the steps that have failed as an abend would\n"
    "options=\" $* \"\n"
    "\n"
    "say() {\n"
    "    case $options in *' --quiet '*) ;; *) printf '%s\\n' \"$1\" ;; esac\n"
    "}\n"
    "\n"
    "stop() {\n"
    "    printf '%s: the job stops: %s\\n' \"$0\" \"$1\" >&2\n"
    "    exit $((highest > 16 ? highest : 16))\n"
    "}\n"
    "\n"
    "# ended STEP CODE [LIMIT]: a code of LIMIT or more counts as an abend.\n"
    "ended() {\n"
    "    code=$2 codes=\"$codes $1=$2\" failed=false\n"
    "    [ \"$2\" -le \"$highest\" ] || highest=$2\n"
    "    [ \"$2\" -lt \"${3:-126}\" ] || abends=\"$abends $1\" failed=true\n"
    "    if [ \"$2\" -le 4 ]; then\n"
    "        say \"Step $1 ended with RC=$2\"\n"
    "    else\n"
    "        printf 'Step %s ended with RC=%s\\n' \"$1\" \"$2\" >&2\n"
    "    fi\n"
    "}\n";

/* Each function must come after those that it calls: runtime_write makes one backward pass. */
static const struct {
    const char *name;
    const char *text;
} FUNCTIONS[] = {
    {"no_abend",
     "# no_abend [STEP...]: no step has abended, other than these.\n"
     "no_abend() {\n"
     "    for name in $abends; do\n"
     "        case \" $* \" in *\" $name \"* | *\" ${name%%.*} \"*) ;; *) return 1 ;; esac\n"
     "    done\n"
     "}\n"},
    {"abended", "abended() {\n"
                "    case \"$abends \" in *\" $1 \"* | *\" $1.\"*) ;; *) return 1 ;; esac\n"
                "}\n"},
    {"step_rc", "# step_rc STEP -gt 4: false if it has not run. A procedure has its highest code.\n"
                "step_rc() {\n"
                "    found=-1\n"
                "    for entry in $codes; do\n"
                "        case $entry in \"$1\"[=.]*) [ \"${entry#*=}\" -le \"$found\" ] || "
                "found=${entry#*=} ;; esac\n"
                "    done\n"
                "    [ \"$found\" -ge 0 ] && test \"$found\" \"$2\" \"$3\"\n"
                "}\n"},
    {"any_rc", "# any_rc -gt 4: true of some step that has ended normally.\n"
               "any_rc() {\n"
               "    for entry in $codes; do\n"
               "        if ! abended \"${entry%=*}\" && test \"${entry#*=}\" \"$1\" \"$2\"; then "
               "return 0; fi\n"
               "    done\n"
               "    return 1\n"
               "}\n"},
    {"generation",
     "# generation BASE NUMBER: prints its path. One that does not exist is G0000V00.\n"
     "generation() {\n"
     "    for file in \"$1\".G[0-9][0-9][0-9][0-9]*V00; do\n"
     "        [ ! -e \"$file\" ] || printf '%s\\n' \"${file#\"$1\".G}\"\n"
     "    done | grep -x '[0-9]*V00' | sort -rn | {\n"
     "        printf '%s' \"$1\"\n"
     "        awk -v n=\"$2\" 'NR == (n > 0 ? 1 : 1 - n) { found = $0 + 0 }\n"
     "            END { printf \".G%04dV00\\n\", found + (n > 0 ? n : 0) }'\n"
     "    }\n"
     "}\n"},
    {"is_lasting",
     "# Libraries, database data sets and RECON are never removed: a reload replaces the old\n"
     "# database only when the new one is whole.\n"
     "is_lasting() {\n"
     "    [ -e \"$1\" ] || return 1\n"
     "    [ -f \"$1\" ] && [ -r \"$1\" ] || return 0\n"
     "    dd if=\"$1\" bs=8 count=1 2>/dev/null | grep -q -e \"$data_set_stamp\" -e "
     "\"$recon_stamp\"\n"
     "}\n"},
    {"remove", "remove() {\n"
               "    if is_lasting \"$1\"; then say \"$1 is kept\"; else rm -f \"$1\"; fi\n"
               "}\n"},
    {"must_be_new",
     "must_be_new() {\n"
     "    [ ! -s \"$1\" ] || is_lasting \"$1\" || stop \"$1 exists, but its DISP is NEW\"\n"
     "}\n"},
    {"in_stream", "# in_stream FILE [LINE...]: writes the lines, or else standard input.\n"
                  "in_stream() {\n"
                  "    file=$1\n"
                  "    shift\n"
                  "    if [ $# -eq 0 ]; then cat; else printf '%s\\n' \"$@\"; fi >\"$file\" ||\n"
                  "        stop \"$file cannot be written\"\n"
                  "}\n"},
    {"extension", "# extension FILE SCRATCH: prints where a program writes for DISP=MOD.\n"
                  "extension() {\n"
                  "    if [ -s \"$1\" ] && ! is_lasting \"$1\"; then shift; fi\n"
                  "    printf '%s\\n' \"$1\"\n"
                  "}\n"
                  "\n"
                  "extend() {\n"
                  "    [ ! -e \"$2\" ] || cat \"$2\" >>\"$1\" || stop \"$1 cannot be extended\"\n"
                  "}\n"},
    {"sysout", "sysout() {\n"
               "    [ ! -e \"$1\" ] || cat \"$1\"\n"
               "}\n"},
    {"dispose", "# dispose FILE STATUS NORMAL ABNORMAL: DISP, for the step that has just ended.\n"
                "dispose() {\n"
                "    if \"$failed\"; then action=$4; else action=$3; fi\n"
                "    mark=$work/passed-${1##*/}\n"
                "    if [ \"$action\" = delete ]; then\n"
                "        remove \"$1\" || stop \"$1 cannot be removed\"\n"
                "    elif [ \"$2\" != old ] && [ \"$code\" -le 4 ] && [ ! -e \"$1\" ]; then\n"
                "        touch \"$1\" || stop \"$1 cannot be created\"\n"
                "    fi\n"
                "    if [ \"$action\" != pass ]; then\n"
                "        rm -f \"$mark\"\n"
                "    elif [ \"$2\" = new ] && [ \"${1%/*}\" = \"$IMS_HOME\" ]; then\n"
                "        echo \"$4\" >\"$mark\"\n"
                "    fi\n"
                "}\n"
                "\n"
                "# What was new, and was passed on but never kept, ends with the job.\n"
                "drop_passed() {\n"
                "    for mark in \"$work\"/passed-*; do\n"
                "        [ -e \"$mark\" ] || continue\n"
                "        if [ -n \"$abends\" ] && grep -q keep \"$mark\"; then continue; fi\n"
                "        remove \"$IMS_HOME/${mark##*/passed-}\"\n"
                "    done\n"
                "}\n"},
    {"set_lastcc", "set_lastcc() {\n"
                   "    lastcc=$1\n"
                   "    [ \"$lastcc\" -le \"$maxcc\" ] || maxcc=$lastcc\n"
                   "}\n"},
    {"delete_entry", "# delete_entry FILE...: a member's file may have an extension.\n"
                     "delete_entry() {\n"
                     "    for file; do\n"
                     "        if [ -e \"$file\" ] && remove \"$file\"; then\n"
                     "            set_lastcc 0\n"
                     "            return\n"
                     "        fi\n"
                     "    done\n"
                     "    say \"$1 is not deleted: it is missing or protected\"\n"
                     "    set_lastcc 8\n"
                     "}\n"},
    {"list_entry", "list_entry() {\n"
                   "    for file in \"$@\" \"$1\".G[0-9]*V00; do\n"
                   "        if [ -e \"$file\" ]; then\n"
                   "            say \"$file exists\"\n"
                   "            set_lastcc 0\n"
                   "            return\n"
                   "        fi\n"
                   "    done\n"
                   "    set_lastcc 4\n"
                   "}\n"},
};

/* Whether the text seems to call a function. A false match only adds an unused function. */
static bool calls(const char *text, const char *name)
{
    size_t length = strlen(name);
    for (const char *at = text; (at = strstr(at, name)) != NULL; at++)
        if (at[length] == ' ' || at[length] == ';')
            return true;
    return false;
}

void runtime_write(struct buffer *script, const char *steps)
{
    bool is_needed[COUNT_OF(FUNCTIONS)];
    for (size_t i = COUNT_OF(FUNCTIONS); i-- > 0;) {
        is_needed[i] = calls(steps, FUNCTIONS[i].name);
        for (size_t later = i + 1; later < COUNT_OF(FUNCTIONS); later++)
            is_needed[i] = is_needed[i] ||
                           (is_needed[later] && calls(FUNCTIONS[later].text, FUNCTIONS[i].name));
    }
    buffer_add_text(script, OPENING);
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++) {
        if (!is_needed[i])
            continue;
        buffer_print(script, "\n%s", FUNCTIONS[i].text);
        if (text_equal(FUNCTIONS[i].name, "is_lasting"))
            buffer_print(script, "data_set_stamp=%s recon_stamp=%s\n", DATA_SET_FORMAT.magic,
                         RECON_FORMAT.magic);
    }
    buffer_print(
        script,
        "\n[ -d \"${IMS_HOME:-}\" ] || stop 'IMS_HOME must name the directory of the data sets'\n"
        "IMS_HOME=$(CDPATH='' cd -- \"$IMS_HOME\" && pwd) || stop 'IMS_HOME cannot be entered'\n"
        "export IMS_HOME\n"
        "work=$(mktemp -d \"$IMS_HOME/.job.XXXXXX\") || stop 'IMS_HOME cannot be written'\n"
        "trap '%srm -rf \"$work\"' EXIT\n"
        "trap 'abends=\"$abends signal\"; stop \"it is interrupted\"' HUP INT TERM\n",
        calls(steps, "dispose") ? "drop_passed; " : "");
}
