/*
 * A sparse-index exit: only keys that end in an odd digit get an entry.
 * Build it with: cc -shared -fPIC -iquote common/include ODDKEYS.c -o ODDKEYS.so
 */
#include "ims_exits.h"

int ims_sparse_index(const struct ims_index_request *request)
{
    return request->entry[request->entry_length - 1] % 2 == 1 ? 0 : 4;
}
