#include "database/haldb/definition.h"

bool haldb_check_definition(const struct dbd *dbd, struct error *err)
{
    const char *name = dbd->range != NULL ? dbd->master : dbd->name;

    if (dbd->access == ACCESS_PSINDEX &&
        (dbd->segments[0]->lchildren->root_key_size == 0 ||
         dbd->segments[0]->key->sequence != SEQUENCE_UNIQUE || dbd->alias_count > 0))
        return fail(
            err, MSG_DBD_ERROR,
            "%s is a PSINDEX, which needs RKSIZE and a unique key, and cannot be shared" HINT
            "dbdgen --to-haldb writes such a DBD",
            name);
    for (size_t i = 0; i < dbd->segment_count; i++) {
        bool is_chained = dbd->segments[i]->code == 0;
        for (const struct dbd_lchild *lchild = dbd->segments[i]->lchildren; lchild != NULL;
             lchild = lchild->next)
            is_chained = is_chained ||
                         (lchild->role == LCHILD_LOGICAL_CHILD && lchild->pointer != LCHILD_NONE);
        if (is_chained)
            return fail(err, MSG_DBD_ERROR,
                        "%s in %s is virtual, or points to its logical children, which no segment "
                        "of a HALDB can" HINT "dbdgen --to-haldb makes the pairing physical",
                        dbd->segments[i]->name, name);
    }
    return true;
}
