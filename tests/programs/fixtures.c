/* Today's programs still read the files that each version of the formats has left in fixtures/. */
#include <stdlib.h>
#include <string.h>

#include "support/sandbox.h"

SANDBOXED(fixtures);

static void open_case(const char *script, const char *name)
{
    expect(0, "find . -mindepth 1 -delete && sh '%s' unpack %s", script, name);
    expect(0, "sh '%s' read %s", script, name);
    const char *expected = expect(0, "sh '%s' expected %s", script, name).out;
    const char *found = expect(0, "sh '%s' show %s", script, name).out;
    cr_assert_str_not_empty(expected);
    cr_assert_str_eq(found, expected, "case %s of %s gives:\n%s", name, script, found);
    assert_tidy();
}

Test(fixtures, every_stored_format_still_opens)
{
    char *scripts = format("%s", expect(0, "ls \"$TEST_SOURCE\"/tests/fixtures/*/open.sh").out);
    for (const char *script; *(script = strsep(&scripts, "\n")) != '\0';) {
        char *names = format("%s", expect(0, "sh '%s' list", script).out);
        cr_assert_str_not_empty(names);
        for (const char *name; *(name = strsep(&names, "\n")) != '\0';)
            open_case(script, name);
    }
}
