/*
 * A randomizer for keys of zoned or character digits: the number, modulo the anchor points.
 * Build it with: cc -shared -fPIC -iquote common/include DIGITS.c -o DIGITS.so
 */
#include "ims_exits.h"

int ims_randomize(const struct ims_randomizer_request *request,
                  struct ims_randomizer_answer *answer)
{
    uint64_t anchors = (uint64_t)request->blocks * request->anchors_per_block;
    uint64_t anchor = 0;
    for (uint32_t i = 0; i < request->key_length; i++) {
        uint32_t digit = request->key[i] & 0x0FU;
        if (digit > 9)
            return 4;
        anchor = (anchor * 10 + digit) % anchors;
    }
    answer->block = (uint32_t)(anchor / request->anchors_per_block) + 1;
    answer->anchor = (uint32_t)(anchor % request->anchors_per_block) + 1;
    return 0;
}
