/*
 * A partition selection exit. A root goes to the first partition whose string has the last byte of
 * its key, or else to one that has no string.
 * Build it with: cc -shared -fPIC -iquote common/include BYSUFFIX.c -o BYSUFFIX.so
 */
#include <string.h>

#include "ims_exits.h"

int ims_select_partition(const struct ims_partition_request *request, uint32_t *number)
{
    uint8_t last = request->key[request->key_length - 1];
    for (*number = 1; *number <= request->partition_count; ++*number) {
        const struct ims_partition *partition = &request->partitions[*number - 1];
        if (memchr(partition->string, last, partition->string_length) != NULL)
            return 0;
    }
    *number = 1; /* partitions come in the order of their strings */
    return request->partitions[0].string_length == 0 ? 0 : 4;
}
