// What clang has built in when it compiles for wasm32.
import type { Primitive } from '../ir/primitive.js';
import { all, forEach, macros, nothing } from './spelling.js';

const PREDEFINED = `__STDC__=1 __STDC_VERSION__=201710L __GNUC__=4 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=1
  __clang__=1 __clang_major__=14 __clang_minor__=0 __clang_patchlevel__=0 __wasm__=1 __wasm32__=1 __ILP32__=1
  __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __BYTE_ORDER__=1234 __LITTLE_ENDIAN__=1
  __CHAR_BIT__=8 __SIZEOF_SHORT__=2 __SIZEOF_INT__=4 __SIZEOF_LONG__=4 __SIZEOF_LONG_LONG__=8
  __SIZEOF_POINTER__=4 __SIZEOF_SIZE_T__=4 __INT_MAX__=2147483647 __LONG_MAX__=2147483647L
  __LONG_LONG_MAX__=9223372036854775807LL
  __wasm_atomics__=1 __wasm_bulk_memory__=1 __wasm_mutable_globals__=1
  __wasm=1 __wasm32=1 __llvm__=1 _ILP32=1 __STDC_HOSTED__=1 __GNUC_STDC_INLINE__=1
  __ORDER_PDP_ENDIAN__=3412 __BIGGEST_ALIGNMENT__=16 __SIZEOF_PTRDIFF_T__=4 __SIZEOF_INT128__=16
  __SIZEOF_FLOAT__=4 __SIZEOF_DOUBLE__=8 __SIZEOF_LONG_DOUBLE__=16 __SIZEOF_WCHAR_T__=4
  __SCHAR_MAX__=127 __SHRT_MAX__=32767 __INTPTR_MAX__=2147483647L __PTRDIFF_MAX__=2147483647L
  __SIZE_MAX__=4294967295UL __UINTPTR_MAX__=4294967295UL __SHRT_WIDTH__=16 __LLONG_WIDTH__=64`;

const WIDTHS = { '': 'unsigned int', l: 'unsigned long', ll: 'unsigned long long' };

const bitCounts = Object.entries(WIDTHS).map(
  ([suffix, type]) => `
    #define __builtin_clz${suffix}(x) __builtin_leading_zeros((${type})(x))
    #define __builtin_popcount${suffix}(x) __builtin_count_ones((${type})(x))
    #define __builtin_parity${suffix}(x) (__builtin_popcount${suffix}(x) & 1)
    #define __builtin_ctz${suffix}(x) (__builtin_constant_p(x) ? __builtin_popcount${suffix}(~(${type})(x) & ((${type})(x) - 1)) : __trailing_zeros${suffix}(x))
    static inline int __trailing_zeros${suffix}(${type} x) { return __builtin_count_ones(~x & (x - 1)); }
    static inline int __builtin_ffs${suffix}(${type} x) { return x ? __trailing_zeros${suffix}(x) + 1 : 0; }`,
);

/** The exact result fits in 128 bits, and overflows if what is stored is another number. */
const overflows = Object.entries({ add: '+', sub: '-', mul: '*' }).map(
  ([name, operator]) =>
    `#define __builtin_${name}_overflow(a, b, result) ({ __int128 exact$ = (__int128)(a) ${operator} (__int128)(b); (_Bool)((*(result) = exact$) != exact$); })`,
);

export const compiler: Primitive = {
  isPredefined: true,
  builtins: {
    ...all('offsetof __builtin_offsetof', 'offset-of'),
    __builtin_constant_p: 'is-constant',
    __builtin_choose_expr: 'choose',
    __builtin_types_compatible_p: 'types-compatible',
    __builtin_leading_zeros: 'leading-zeros',
    __builtin_count_ones: 'count-ones',
  },
  source: `
    ${forEach(PREDEFINED, (each) => `#define ${each.replace('=', ' ')}`)}
    ${forEach('INT LONG POINTER SIZE PTRDIFF INTPTR UINTPTR', (type) => `#define __${type}_WIDTH__ 32`)}
    ${macros('__SIZE_TYPE__ __UINTPTR_TYPE__', ' unsigned long')}
    ${macros('__PTRDIFF_TYPE__ __INTPTR_TYPE__', ' long')}
    #define __builtin_expect(x, expected) ((long)(x))
    #define __builtin_assume_aligned(pointer, ...) ((void *)(pointer))
    #define __builtin_prefetch(address, ...) ((void)(address))
    ${nothing('__builtin_assume')}
    ${macros('__builtin_trap __builtin_unreachable', '() ((void)WARN(1, "unreachable code is reached"))')}
    ${bitCounts.join('\n')}
    ${overflows.join('\n')}
    static inline unsigned short __builtin_bswap16(unsigned short x) { return x << 8 | x >> 8; }
    static inline unsigned int __builtin_bswap32(unsigned int x)
    {
      return (unsigned int)__builtin_bswap16(x) << 16 | __builtin_bswap16(x >> 16);
    }
    static inline unsigned long long __builtin_bswap64(unsigned long long x)
    {
      return (unsigned long long)__builtin_bswap32(x) << 32 | __builtin_bswap32(x >> 32);
    }`,
};
