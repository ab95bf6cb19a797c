// The C library, as far as headers of counters and containers rely on it. Sizes are wasi-libc's.
import type { Primitive } from '../ir/primitive.js';
import { macros } from './spelling.js';

const HEADERS = `assert ctype errno float inttypes limits math stdalign stdarg stdbool stddef stdint
  stdio stdlib stdnoreturn string strings time unistd sys/types sys/cdefs features`;

const limitsOf = (signed: string, unsigned: string, bits: number, suffix = ''): string[] => {
  const most = 2n ** BigInt(bits - 1) - 1n;
  return [
    ...signed
      .split(' ')
      .flatMap((name) => [
        `#define ${name}_MAX ${most}${suffix}`,
        `#define ${name}_MIN (-${most}${suffix} - 1)`,
      ]),
    macros(
      unsigned.replace(/\w+/g, '$&_MAX'),
      ` ${most * 2n + 1n}${bits < 32 ? '' : 'U'}${suffix}`,
    ),
  ];
};

const limits = [
  limitsOf('CHAR SCHAR INT8 S8', 'UCHAR UINT8 U8', 8),
  limitsOf('SHRT INT16 S16', 'USHRT UINT16 U16', 16),
  limitsOf('INT INT32 S32', 'UINT UINT32 U32', 32),
  limitsOf('LONG INTPTR PTRDIFF SSIZE', 'ULONG UINTPTR SIZE', 32, 'L'),
  limitsOf('LLONG INT64 INTMAX S64', 'ULLONG UINT64 UINTMAX U64', 64, 'LL'),
];

export const libc: Primitive = {
  headers: HEADERS.split(/\s+/).map((name) => `${name}.h`),
  isUserSpace: true,
  source: `
    ${limits.flat().join('\n')}
    #define CHAR_BIT 8
    ${macros('INT8_C INT16_C INT32_C UINT8_C UINT16_C', '(n) n')}
    #define UINT32_C(n) n##U
    #define INT64_C(n) n##LL
    #define UINT64_C(n) n##ULL
    #define abort() ((void)WARN(1, "abort() is called"))
    #define assert(x) ((void)WARN(!(x), "an assertion fails: " #x))`,
  onInclude: `
    typedef int wchar_t;
    typedef long long time_t, off_t;
    typedef struct { long long __integer; long double __real; } max_align_t;
    struct timespec { time_t tv_sec; long tv_nsec; };
    #define __bool_true_false_are_defined 1
    #define true 1
    #define false 0
    #ifdef NDEBUG
    #define assert(x) ((void)0)
    #endif`,
};
