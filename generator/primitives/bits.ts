// The operations on bits that each architecture supplies.
import type { Primitive } from '../ir/primitive.js';
import { macros } from './spelling.js';

const CHANGES = { set: ['or', ''], clear: ['and', '~'], change: ['xor', ''] };

const changes = Object.entries(CHANGES).map(
  ([name, [operation, invert]]) => `
    static inline bool test_and_${name}_bit(unsigned long nr, volatile unsigned long *words)
    {
      unsigned long mask = 1UL << nr % 32;
      return __atomic_fetch_${operation}(words + nr / 32, ${invert}mask) & mask;
    }
    ${macros(`${name}_bit __${name}_bit`, `(nr, words) ((void)test_and_${name}_bit(nr, words))`)}
    #define __test_and_${name}_bit test_and_${name}_bit`,
);

export const bits: Primitive = {
  headers: ['linux/bits.h'],
  source: `
    #define BITS_PER_BYTE 8
    #define BIT(n) (1UL << (n))
    #define BIT_ULL(n) (1ULL << (n))
    #define BIT_MASK(n) (1UL << ((n) % 32))
    #define BIT_WORD(n) ((n) / 32)
    #define GENMASK(high, low) (~0UL << (low) & ~0UL >> (31 - (high)))
    #define GENMASK_ULL(high, low) (~0ULL << (low) & ~0ULL >> (63 - (high)))
    #define BITS_TO_LONGS(n) (((n) + 31) / 32)
    #define DECLARE_BITMAP(name, n) unsigned long name[BITS_TO_LONGS(n)]
    #define fls(x) (32 - __builtin_clz(x))
    #define fls64(x) (64 - __builtin_clzll(x))
    #define __fls(x) (31UL - __builtin_clzl(x))
    #define ffs(x) __builtin_ffs(x)
    #define __ffs(x) ((unsigned long)__builtin_ctzl(x))
    #define ffz(x) __ffs(~(x))
    #define hweight8(x) ((unsigned int)__builtin_popcount((u8)(x)))
    #define hweight16(x) ((unsigned int)__builtin_popcount((u16)(x)))
    #define hweight32(x) ((unsigned int)__builtin_popcount(x))
    #define hweight64(x) ((unsigned long)__builtin_popcountll(x))
    ${changes.join('\n')}
    #define test_and_set_bit_lock test_and_set_bit
    ${macros('clear_bit_unlock __clear_bit_unlock', ' clear_bit')}
    #define test_bit_acquire test_bit
    static inline bool test_bit(unsigned long nr, const volatile unsigned long *words)
    {
      return words[nr / 32] >> nr % 32 & 1;
    }`,
};
