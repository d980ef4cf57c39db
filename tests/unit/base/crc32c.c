#include "base/crc32c.h"

#include "support/tamper.h"

Test(crc32c, gives_the_published_check_value)
{
    cr_assert_eq(crc32c(0, "123456789", 9), 0xE3069283);
}

Test(crc32c, all_ways_agree_with_the_definition_at_any_length_and_alignment)
{
    static uint8_t bytes[20000];
    seed_random(1);
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)random_below(256);
    for (uint32_t length = 0; length < 19000; length += 1 + length / 40) {
        const uint8_t *start = bytes + random_below(16);
        uint32_t expected = slow_crc32c(length, start, length);
        cr_assert_eq(crc32c(length, start, length), expected, "length %u", length);
        for (enum crc_way way = 0; way < CRC_WAYS; way++)
            cr_assert_eq(crc32c_by(way, length, start, length), expected, "length %u", length);
    }
}
