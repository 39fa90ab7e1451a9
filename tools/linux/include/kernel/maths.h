/* Limits, units, rounding, bits and byte order. */
#ifndef KERNEL_MATHS_H
#define KERNEL_MATHS_H

#include "basics.h"

#define U8_MAX UINT8_MAX
#define U16_MAX UINT16_MAX
#define U32_MAX UINT32_MAX
#define U64_MAX ULLONG_MAX
#define S8_MAX INT8_MAX
#define S8_MIN INT8_MIN
#define S16_MAX INT16_MAX
#define S16_MIN INT16_MIN
#define S32_MAX INT32_MAX
#define S32_MIN INT32_MIN
#define S64_MAX LLONG_MAX
#define S64_MIN LLONG_MIN
#define BITS_PER_BYTE 8
#define BITS_PER_LONG (__SIZEOF_LONG__ * 8)

#define KILO 1000UL
#define MEGA 1000000UL
#define GIGA 1000000000UL
#define MILLI 1000UL
#define MICRO 1000000UL
#define NANO 1000000000UL
#define PICO 1000000000000ULL
#define HZ_PER_KHZ 1000UL
#define KHZ_PER_MHZ 1000UL
#define HZ_PER_MHZ 1000000UL
#define HZ_PER_GHZ 1000000000UL
#define MSEC_PER_SEC 1000L
#define USEC_PER_MSEC 1000L
#define NSEC_PER_USEC 1000L
#define PSEC_PER_NSEC 1000L
#define USEC_PER_SEC 1000000L
#define NSEC_PER_MSEC 1000000L
#define NSEC_PER_SEC 1000000000L
#define PSEC_PER_SEC 1000000000000LL

/* Each operand is evaluated once, under a name that no nested use shares. */
#define KERNEL_PICK_AS(a, comparison, b, first, second)                                            \
    ({                                                                                             \
        __auto_type first = (a) + 0;                                                               \
        __auto_type second = (b) + 0;                                                              \
        first comparison second ? first : second;                                                  \
    })
#define KERNEL_PICK(a, comparison, b)                                                              \
    KERNEL_PICK_AS(a, comparison, b, KERNEL_PASTE(first_, __COUNTER__),                            \
                   KERNEL_PASTE(second_, __COUNTER__))
#define min(a, b) KERNEL_PICK(a, <, b)
#define max(a, b) KERNEL_PICK(a, >, b)
#define min3(a, b, c) min(min(a, b), c)
#define max3(a, b, c) max(max(a, b), c)
#define min_t(type, a, b) ((type)min((type)(a), (type)(b)))
#define max_t(type, a, b) ((type)max((type)(a), (type)(b)))
#define umin(a, b) min_t(u64, a, b)
#define umax(a, b) max_t(u64, a, b)
#define clamp(value, low, high) min(max(value, low), high)
#define clamp_t(type, value, low, high) min_t(type, max_t(type, value, low), high)
#define clamp_val(value, low, high) clamp_t(__typeof__(value), value, low, high)
#define in_range(value, start, length) ((u64)(value) - (u64)(start) < (u64)(length))
#define swap(a, b)                                                                                 \
    ({                                                                                             \
        __auto_type swapped_ = (a);                                                                \
        (a) = (b);                                                                                 \
        (b) = swapped_;                                                                            \
    })
/* An unsigned operand counts as signed, of the same width. */
#define abs(value)                                                                                 \
    __builtin_choose_expr(sizeof((value) + 0) > sizeof(int), __builtin_llabs((s64)(value)),        \
                          __builtin_abs((int)(value)))
#define abs_diff(a, b) (max(a, b) - min(a, b))

#define DIV_ROUND_UP(value, divisor) (((value) + (divisor)-1) / (divisor))
#define DIV_ROUND_CLOSEST(value, divisor)                                                          \
    (((value) > 0) == ((divisor) > 0) ? ((value) + (divisor) / 2) / (divisor)                      \
                                      : ((value) - (divisor) / 2) / (divisor))
#define DIV_ROUND_DOWN_ULL(value, divisor) div_u64(value, divisor)
#define DIV_ROUND_UP_ULL(value, divisor) div_u64((u64)(value) + (divisor)-1, divisor)
#define DIV_ROUND_CLOSEST_ULL(value, divisor) div_u64((u64)(value) + (divisor) / 2, divisor)
#define DIV_U64_ROUND_UP DIV_ROUND_UP_ULL
#define DIV_U64_ROUND_CLOSEST DIV_ROUND_CLOSEST_ULL
#define DIV64_U64_ROUND_UP(value, divisor) DIV_ROUND_UP((u64)(value), (u64)(divisor))
#define DIV64_U64_ROUND_CLOSEST(value, divisor) DIV_ROUND_CLOSEST((u64)(value), (u64)(divisor))
#define roundup(value, step) (DIV_ROUND_UP(value, step) * (step))
#define rounddown(value, step) ((value) / (step) * (step))
#define round_down(value, step) ((value) & ~((__typeof__(value))(step)-1))
#define round_up(value, step) round_down((value) + (__typeof__(value))(step)-1, step)
#define ALIGN round_up
#define ALIGN_DOWN round_down
#define IS_ALIGNED(value, step) (((value) & ((step)-1)) == 0)
#define mult_frac(value, numerator, denominator)                                                   \
    ((value) / (denominator) * (numerator) + (value) % (denominator) * (numerator) / (denominator))
#define div_u64(value, divisor) ((u64)(value) / (u32)(divisor))
#define div_s64(value, divisor) ((s64)(value) / (s32)(divisor))
#define div64_u64(value, divisor) ((u64)(value) / (u64)(divisor))
#define div64_s64(value, divisor) ((s64)(value) / (s64)(divisor))
#define div64_ul div64_u64
#define mul_u32_u32(a, b) ((u64)(u32)(a) * (u32)(b))
#define mul_u64_u64_div_u64(a, b, divisor) ((u64)((unsigned __int128)(a) * (b) / (divisor)))
#define mul_u64_u32_div mul_u64_u64_div_u64
#define check_mul_overflow __builtin_mul_overflow
#define check_add_overflow __builtin_add_overflow
#define do_div(variable, divisor)                                                                  \
    ({                                                                                             \
        u32 remainder_;                                                                            \
        (variable) = div_u64_rem(variable, divisor, &remainder_);                                  \
        remainder_;                                                                                \
    })

static inline u64 div_u64_rem(u64 value, u32 divisor, u32 *remainder)
{
    *remainder = (u32)(value % divisor);
    return value / divisor;
}

static inline unsigned long gcd(unsigned long a, unsigned long b)
{
    return b == 0 ? a : gcd(b, a % b);
}

static inline unsigned long lcm(unsigned long a, unsigned long b)
{
    return a == 0 || b == 0 ? 0 : a / gcd(a, b) * b;
}

unsigned long int_sqrt(unsigned long value);
u64 int_pow(u64 base, unsigned int exponent);

/* ---- Bits ---- */

#define BIT(index) (1UL << (index))
#define BIT_ULL(index) (1ULL << (index))
#define GENMASK(high, low) ((~0UL >> (BITS_PER_LONG - 1 - (high))) & (~0UL << (low)))
#define GENMASK_ULL(high, low) ((~0ULL >> (63 - (high))) & (~0ULL << (low)))
#define FIELD_PREP(mask, value) (((__typeof__(mask))(value) << __builtin_ctzll(mask)) & (mask))
#define FIELD_PREP_CONST FIELD_PREP
#define FIELD_GET(mask, word) (((word) & (mask)) >> __builtin_ctzll(mask))
#define FIELD_MAX(mask) ((mask) >> __builtin_ctzll(mask))
#define FIELD_FIT(mask, value) ((value) <= FIELD_MAX(mask))
#define lower_32_bits(value) ((u32)(value))
#define upper_32_bits(value) ((u32)((u64)(value) >> 32))
#define lower_16_bits(value) ((u16)(value))
#define upper_16_bits(value) ((u16)((value) >> 16))
#define hweight8(value) __builtin_popcount((u8)(value))
#define hweight16(value) __builtin_popcount((u16)(value))
#define hweight32(value) __builtin_popcount(value)
#define hweight64(value) __builtin_popcountll(value)
#define hweight_long hweight64
#define ffs(value) __builtin_ffs(value)
#define __ffs(value) ((unsigned long)__builtin_ctzl(value))
#define ilog2(value) (63 - __builtin_clzll((u64)(value) | 1))
#define __fls(value) ((unsigned long)ilog2(value))
#define fls64(value) ((value) != 0 ? ilog2(value) + 1 : 0)
#define fls(value) fls64((u32)(value))
#define order_base_2(value) ((value) > 1 ? ilog2((value)-1) + 1 : 0)
#define is_power_of_2(value) (hweight64(value) == 1)
#define roundup_pow_of_two(value) BIT(order_base_2(value))
#define rounddown_pow_of_two(value) BIT(ilog2(value))
#define sign_extend32(value, sign) ((s32)((u32)(value) << (31 - (sign))) >> (31 - (sign)))

#define BITS_TO_LONGS(bits) DIV_ROUND_UP(bits, BITS_PER_LONG)
#define DECLARE_BITMAP(name, bits) unsigned long name[BITS_TO_LONGS(bits)]
#define test_bit(index, map) ((map)[(index) / BITS_PER_LONG] >> (index) % BITS_PER_LONG & 1)
#define set_bit(index, map) ((map)[(index) / BITS_PER_LONG] |= BIT((index) % BITS_PER_LONG))
#define clear_bit(index, map) ((map)[(index) / BITS_PER_LONG] &= ~BIT((index) % BITS_PER_LONG))
#define __set_bit set_bit
#define __clear_bit clear_bit
#define find_first_bit(map, size) find_next_bit(map, size, 0)
#define for_each_set_bit(index, map, size)                                                         \
    for ((index) = 0; ((index) = find_next_bit(map, size, index)) < (size); (index)++)

static inline unsigned long find_next_bit(const unsigned long *map, unsigned long size,
                                          unsigned long index)
{
    while (index < size && !test_bit(index, map)) {
        index++;
    }
    return index < size ? index : size;
}

/* ---- Byte order ---- */

#define swab16(value) __builtin_bswap16(value)
#define swab32(value) __builtin_bswap32(value)
#define swab64(value) __builtin_bswap64(value)
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define KERNEL_BIG(bits, value) swab##bits(value)
#define KERNEL_LITTLE(bits, value) ((u##bits)(value))
#else
#define KERNEL_BIG(bits, value) ((u##bits)(value))
#define KERNEL_LITTLE(bits, value) swab##bits(value)
#endif
#define cpu_to_be16(value) KERNEL_BIG(16, value)
#define cpu_to_be32(value) KERNEL_BIG(32, value)
#define cpu_to_be64(value) KERNEL_BIG(64, value)
#define cpu_to_le16(value) KERNEL_LITTLE(16, value)
#define cpu_to_le32(value) KERNEL_LITTLE(32, value)
#define cpu_to_le64(value) KERNEL_LITTLE(64, value)
#define be16_to_cpu cpu_to_be16
#define be32_to_cpu cpu_to_be32
#define be64_to_cpu cpu_to_be64
#define le16_to_cpu cpu_to_le16
#define le32_to_cpu cpu_to_le32
#define le64_to_cpu cpu_to_le64

static inline u64 kernel_unpack(const void *bytes, size_t size, bool big_endian)
{
    u64 value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | ((const u8 *)bytes)[big_endian ? i : size - 1 - i];
    }
    return value;
}

static inline void kernel_pack(u64 value, void *bytes, size_t size, bool big_endian)
{
    for (size_t i = 0; i < size; i++, value >>= 8) {
        ((u8 *)bytes)[big_endian ? size - 1 - i : i] = (u8)value;
    }
}

#define get_unaligned_be16(bytes) ((u16)kernel_unpack(bytes, 2, true))
#define get_unaligned_be24(bytes) ((u32)kernel_unpack(bytes, 3, true))
#define get_unaligned_be32(bytes) ((u32)kernel_unpack(bytes, 4, true))
#define get_unaligned_be64(bytes) kernel_unpack(bytes, 8, true)
#define get_unaligned_le16(bytes) ((u16)kernel_unpack(bytes, 2, false))
#define get_unaligned_le24(bytes) ((u32)kernel_unpack(bytes, 3, false))
#define get_unaligned_le32(bytes) ((u32)kernel_unpack(bytes, 4, false))
#define get_unaligned_le64(bytes) kernel_unpack(bytes, 8, false)
#define put_unaligned_be16(value, bytes) kernel_pack(value, bytes, 2, true)
#define put_unaligned_be24(value, bytes) kernel_pack(value, bytes, 3, true)
#define put_unaligned_be32(value, bytes) kernel_pack(value, bytes, 4, true)
#define put_unaligned_be64(value, bytes) kernel_pack(value, bytes, 8, true)
#define put_unaligned_le16(value, bytes) kernel_pack(value, bytes, 2, false)
#define put_unaligned_le24(value, bytes) kernel_pack(value, bytes, 3, false)
#define put_unaligned_le32(value, bytes) kernel_pack(value, bytes, 4, false)
#define put_unaligned_le64(value, bytes) kernel_pack(value, bytes, 8, false)

#endif
