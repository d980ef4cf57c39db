/*
 * Three implementations of CRC-32C. The first call builds the tables and finds out which of them
 * the processor can run.
 *
 * - by_tables is the portable "slicing by 8": eight table look-ups for each eight bytes.
 * - by_instruction uses the CRC32 instruction of SSE 4.2.
 * - by_vectors uses the carry-less multiplication of AVX-512 to reduce the input to 64 bytes that
 *   have the same CRC, and hands those to by_instruction.
 *
 * All are bit-reflected: the highest bit of a 32-bit word is the coefficient of x^0.
 */
#include "base/crc32c.h"

#include "base/bytes.h"

#include <pthread.h>
#include <string.h>

#define POLYNOMIAL 0x82F63B78U

/* Updates the raw CRC register. crc32c_by does the inversions before and after. */
typedef uint32_t crc_function(uint32_t state, const uint8_t *bytes, size_t length);

static pthread_once_t prepared = PTHREAD_ONCE_INIT;
static crc_function *implementations[CRC_WAYS];
static uint32_t slices[8][256];

static uint32_t by_tables(uint32_t state, const uint8_t *bytes, size_t length)
{
    for (; length >= 8; bytes += 8, length -= 8) {
        state = slices[7][(state ^ bytes[0]) & 0xFF] ^ slices[6][(state >> 8 ^ bytes[1]) & 0xFF] ^
                slices[5][(state >> 16 ^ bytes[2]) & 0xFF] ^ slices[4][state >> 24 ^ bytes[3]] ^
                slices[3][bytes[4]] ^ slices[2][bytes[5]] ^ slices[1][bytes[6]] ^
                slices[0][bytes[7]];
    }
    for (; length > 0; bytes++, length--)
        state = state >> 8 ^ slices[0][(state ^ *bytes) & 0xFF];
    return state;
}

#if defined(__x86_64__)
#include <immintrin.h>

/*
 * The CRC32 instruction has a latency of three cycles, but a new one can start on every cycle. So
 * the input is cut into three consecutive pieces, called lanes, whose CRCs are computed side by
 * side. Because a CRC is linear, two lanes are joined by advancing the first one's register over a
 * lane's length of zero bytes, which the `advance` tables do, and XORing the second one's. The
 * lengths are chosen so that three lanes nearly fill a block of 4096 or of 512 bytes.
 */
static struct lane {
    size_t length;
    uint32_t advance[4][256];
} lanes[] = {{.length = 1360}, {.length = 168}};

static inline uint64_t load_word(const uint8_t *from)
{
    uint64_t word;
    memcpy(&word, from, sizeof word);
    return word;
}

static inline uint32_t advance(const struct lane *lane, uint64_t state)
{
    return lane->advance[0][state & 0xFF] ^ lane->advance[1][state >> 8 & 0xFF] ^
           lane->advance[2][state >> 16 & 0xFF] ^ lane->advance[3][state >> 24 & 0xFF];
}

__attribute__((target("sse4.2"))) static uint32_t
by_instruction(uint32_t state, const uint8_t *bytes, size_t length)
{
    for (const struct lane *lane = lanes; lane < lanes + COUNT_OF(lanes); lane++) {
        const size_t span = lane->length;
        for (; length >= 3 * span; bytes += 3 * span, length -= 3 * span) {
            uint64_t first = state;
            uint64_t second = 0;
            uint64_t third = 0;
            for (size_t i = 0; i < span; i += 8) {
                first = _mm_crc32_u64(first, load_word(bytes + i));
                second = _mm_crc32_u64(second, load_word(bytes + span + i));
                third = _mm_crc32_u64(third, load_word(bytes + 2 * span + i));
            }
            state = advance(lane, advance(lane, first) ^ second) ^ (uint32_t)third;
        }
    }
    for (; length >= 8; bytes += 8, length -= 8)
        state = (uint32_t)_mm_crc32_u64(state, load_word(bytes));
    for (; length > 0; bytes++, length--)
        state = _mm_crc32_u8(state, *bytes);
    return state;
}

static void prepare_lane(struct lane *lane)
{
    static const uint8_t zeros[8];
    for (size_t bit = 0; bit < 32; bit++) {
        uint32_t advanced = 1U << bit;
        for (size_t i = 0; i < lane->length; i += sizeof zeros)
            advanced = by_tables(advanced, zeros, sizeof zeros);
        /* Advancing is linear, so the entry for a byte is the XOR of the entries for its bits. */
        uint32_t *table = lane->advance[bit / 8];
        size_t top = (size_t)1 << bit % 8;
        for (size_t rest = 0; rest < top; rest++)
            table[top + rest] = advanced ^ table[rest];
    }
}

#define WITH_VECTORS __attribute__((target("sse4.2,avx512f,vpclmulqdq")))

enum { VECTOR = 64, STRIDE = 4 * VECTOR };

/*
 * The powers of x, modulo the polynomial, by which the low and the high half of 128 bits are
 * multiplied to move them forward in the input: factors[0] by VECTOR bytes, factors[1] by STRIDE.
 */
static long long factors[2][2];

/* Moves `sum` forward onto `next` and adds the two. 0x96 is the truth table of a ^ b ^ c. */
WITH_VECTORS static inline __m512i fold(__m512i sum, const long long factor[2], __m512i next)
{
    const __m512i both = _mm512_broadcast_i32x4(_mm_set_epi64x(factor[1], factor[0]));
    return _mm512_ternarylogic_epi64(_mm512_clmulepi64_epi128(sum, both, 0x00),
                                     _mm512_clmulepi64_epi128(sum, both, 0x11), next, 0x96);
}

/* Keeps four running vectors, so that their multiplications overlap, and joins them at the end. */
WITH_VECTORS static uint32_t by_vectors(uint32_t state, const uint8_t *bytes, size_t length)
{
    if (length < STRIDE)
        return by_instruction(state, bytes, length);
    const uint8_t *end = bytes + length;
    __m512i first =
        _mm512_xor_si512(_mm512_loadu_si512(bytes), _mm512_maskz_set1_epi32(1, (int)state));
    __m512i second = _mm512_loadu_si512(bytes + VECTOR);
    __m512i third = _mm512_loadu_si512(bytes + 2 * VECTOR);
    __m512i fourth = _mm512_loadu_si512(bytes + 3 * VECTOR);
    for (bytes += STRIDE; end - bytes >= STRIDE; bytes += STRIDE) {
        first = fold(first, factors[1], _mm512_loadu_si512(bytes));
        second = fold(second, factors[1], _mm512_loadu_si512(bytes + VECTOR));
        third = fold(third, factors[1], _mm512_loadu_si512(bytes + 2 * VECTOR));
        fourth = fold(fourth, factors[1], _mm512_loadu_si512(bytes + 3 * VECTOR));
    }
    first = fold(fold(fold(first, factors[0], second), factors[0], third), factors[0], fourth);
    for (; end - bytes >= VECTOR; bytes += VECTOR)
        first = fold(first, factors[0], _mm512_loadu_si512(bytes));
    uint8_t folded[VECTOR];
    _mm512_storeu_si512(folded, first);
    return by_instruction(by_instruction(0, folded, VECTOR), bytes, (size_t)(end - bytes));
}

static long long power_of_x(size_t exponent)
{
    uint32_t power = 0x80000000U;
    while (exponent-- > 0)
        power = power >> 1 ^ ((power & 1) != 0 ? POLYNOMIAL : 0);
    return power;
}

static void choose_implementations(void)
{
    if (!__builtin_cpu_supports("sse4.2"))
        return;
    for (size_t i = 0; i < COUNT_OF(lanes); i++)
        prepare_lane(&lanes[i]);
    implementations[CRC_BY_INSTRUCTION] = implementations[CRC_BY_VECTORS] = by_instruction;
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("vpclmulqdq"))
        return;
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        const size_t bits = (size_t)8 * (i == 0 ? VECTOR : STRIDE);
        factors[i][0] = power_of_x(bits + 31);
        factors[i][1] = power_of_x(bits - 33);
    }
    implementations[CRC_BY_VECTORS] = by_vectors;
}
#else
static void choose_implementations(void)
{
}
#endif

static void prepare(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t state = byte;
        for (int bit = 0; bit < 8; bit++)
            state = state >> 1 ^ ((state & 1) != 0 ? POLYNOMIAL : 0);
        slices[0][byte] = state;
    }
    for (size_t slice = 1; slice < 8; slice++)
        for (size_t byte = 0; byte < 256; byte++)
            slices[slice][byte] =
                slices[slice - 1][byte] >> 8 ^ slices[0][slices[slice - 1][byte] & 0xFF];
    for (size_t way = 0; way < CRC_WAYS; way++)
        implementations[way] = by_tables;
    choose_implementations();
}

uint32_t crc32c(uint32_t crc, const void *bytes, size_t length)
{
    return crc32c_by(CRC_WAYS - 1, crc, bytes, length);
}

uint32_t crc32c_by(enum crc_way way, uint32_t crc, const void *bytes, size_t length)
{
    pthread_once(&prepared, prepare);
    return ~implementations[way](~crc, bytes, length);
}
