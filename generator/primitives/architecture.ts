// What an architecture tells the kernel about itself: here little-endian, with 32-bit words.
import type { Primitive } from '../ir/primitive.js';
import { forEach, macros } from './spelling.js';

const byteOrder = (bits: string): string => {
  const [same, swapped] = [`(x) ((u${bits})(x))`, `(x) __builtin_bswap${bits}(x)`];
  const forms = (order: string): string =>
    `cpu_to_${order}${bits} ${order}${bits}_to_cpu`.replace(/\w+/g, '$& __$&');
  return `
    ${macros(forms('le'), same)}
    ${macros(`${forms('be')} swab${bits} __swab${bits}`, swapped)}
    ${forEach('le be', (order) => `#define ${order}${bits}_to_cpup(p) ${order}${bits}_to_cpu(*(p))`)}`;
};

export const architecture: Primitive = {
  // No architecture is chosen, and nothing is built.
  headers: ['asm/*', 'asm-generic/*', 'generated/*'],
  source: `
    #define BITS_PER_LONG 32
    #define __BITS_PER_LONG 32
    #define BITS_PER_LONG_LONG 64
    #define small_const_nbits(n) (__builtin_constant_p(n) && (n) <= 32 && (n) > 0)
    ${macros('L1_CACHE_BYTES SMP_CACHE_BYTES', ' 64')}
    #define L1_CACHE_SHIFT 6
    #define PAGE_SHIFT 12
    #define PAGE_SIZE (1UL << PAGE_SHIFT)
    #define PAGE_MASK (~(PAGE_SIZE - 1))
    typedef long __kernel_off_t, __kernel_clock_t, __kernel_old_time_t, __kernel_suseconds_t;
    typedef long long __kernel_time64_t;
    typedef int __kernel_clockid_t, __kernel_timer_t, __kernel_daddr_t, __kernel_key_t;
    typedef unsigned int __kernel_uid32_t, __kernel_gid32_t, __kernel_mode_t;
    typedef unsigned short __kernel_uid16_t, __kernel_gid16_t, __sum16;
    typedef unsigned int __wsum;
    ${forEach('16 32 64', byteOrder)}
    ${macros('htons ntohs', ' swab16')}
    ${macros('htonl ntohl', ' swab32')}
    #define do_div(n, base) ({ u32 base$ = (base), rest$ = (u64)(n) % base$; (n) = (u64)(n) / base$; rest$; })`,
};
