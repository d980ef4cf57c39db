#include "database/check/check.h"

#include "database/check/passes.h"

#include <string.h>

bool check_database(struct check *check, struct error *err)
{
    const struct database *database = check->database;
    bool ok = membership_open(&check->membership, database->env->dbrc, database->dbd, err);
    if (!ok && err->id == MSG_EXIT_ROUTINE) {
        check_leave_out(check, err, "it is not checked that the keys belong in %s",
                        database->dbd->name);
        ok = true;
    }
    memset(check->stored, 0, sizeof check->stored);
    memset(check->reached, 0, sizeof check->reached);
    ok = ok && check_operations_of(check)->check_part(check, err);
    membership_close(&check->membership);
    return ok;
}
