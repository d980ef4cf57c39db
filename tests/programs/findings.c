/* What `make fuzz` has found, each made small. */
#include <string.h>

#include "support/tamper.h"

SANDBOXED(findings);

Test(findings, a_root_whose_key_is_below_its_index_entry_ends_the_search)
{
    static const char key[] = "\xC2\xF0\xF0\xF0\xF0\xF0\xF0\xF1"; /* B0000001 */
    expect(0, "from=$TEST_SOURCE/examples/library; "
              "cp $from/IMS/*.dbd $TEST_SOURCE/tests/fuzz/seeds/LENDING.psb IMS && "
              "imsimport LIBRARY --in $from/tables DFSURGU1=u && dfsurgl0 LIBRARY DFSUINPT=u");
    const struct bytes file = read_file("LIBDATA");
    const uint8_t *root = memmem(file.data, file.length, key, strlen(key));
    cr_assert_not_null(root);
    plant("LIBDATA", (uint64_t)(root - file.data) + 3, 1, 0x40);
    write_text("calls", "L        GU    BOOK    (BOOKNO  = B0000001)\n");
    assert_contains(expect(16, "ulimit -t 10; dfsddlt0 LENDING SYSIN=calls").err,
                    "key is lower than its entry's");
}
