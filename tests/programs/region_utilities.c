/* The utilities that z/OS runs in a DLI region, under dfsrrc00 with that PARM. */
#include "support/history.h"
#include "support/model.h"

SANDBOXED(region_utilities);

Test(region_utilities, dfsddlt0_updates_and_dfsbbo00_backs_out)
{
    struct model *model = start_shop(false);
    struct model *updated = shop_model("HIDAM", 20);
    add_text_row(updated, STORE, "0100STORE");
    add_text_row(updated, STORE, "0101STORE");
    write_text("calls", new_stores(100, 2));
    expect(0, "dfsrrc00 --parm DLI,DFSDDLT0,SHOPUP IEFRDER=log <calls");
    assert_holds(updated);
    assert_contains(expect(0, "dfsrrc00 --parm DLI,DFSBBO00,SHOPUP IMSLOGR=log IEFRDER=undone").out,
                    "DFS395I");
    assert_holds(model);

    /* The return code is the utility's: one compare is unequal. */
    write_text("calls", new_stores(20, 1));
    assert_contains(expect(1, "dfsrrc00 --parm DLI,DFSDDLT0,SHOPUP SYSIN=calls").out,
                    "RET CODE=II");
}
