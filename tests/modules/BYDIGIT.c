/* A DEDB randomizer: a key's last digit is its area, and the digit before is its anchor point. */
#include "ims_exits.h"

int ims_randomize(const struct ims_randomizer_request *request,
                  struct ims_randomizer_answer *answer)
{
    answer->area = request->key[request->key_length - 1] & 0x0FU;
    answer->block = request->key[request->key_length - 2] & 0x0FU;
    answer->anchor = 1;
    /* Refuses every key unless it is told of the areas of TWO_AREAS in tests/programs/dedb.c. */
    return request->blocks == 0 && request->area_count == 2 && request->areas[0].anchors == 6 * 3 &&
                   request->areas[1].anchors == 11 * 2 && request->areas[1].name[4] == '2'
               ? 0
               : 4;
}
