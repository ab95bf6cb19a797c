// The names that C's library and the kernel give to integer types.
import type { Primitive } from '../ir/primitive.js';

const SIZES = { 8: 'char', 16: 'short', 32: 'int', 64: 'long long' };

const sized = Object.entries(SIZES).map(([bits, type]) => {
  const orders = bits === '8' ? '' : `, __le${bits}, __be${bits}`;
  return `
    typedef signed ${type} int${bits}_t, int_least${bits}_t, int_fast${bits}_t, s${bits}, __s${bits};
    typedef unsigned ${type} uint${bits}_t, uint_least${bits}_t, uint_fast${bits}_t, u${bits}, __u${bits}${orders};`;
});

export const integers: Primitive = {
  // In a tree these also have the structs of many small APIs, and lead to the common helpers.
  headers: ['linux/types.h', 'linux/kernel.h'],
  yieldsToTree: true,
  source: `
    ${sized.join('')}
    typedef _Bool bool;
    typedef unsigned long size_t, uintptr_t, ulong, __kernel_size_t, __kernel_ulong_t;
    typedef long ssize_t, intptr_t, ptrdiff_t, __kernel_ssize_t, __kernel_ptrdiff_t, __kernel_long_t;
    typedef long long intmax_t, loff_t, __kernel_loff_t;
    typedef unsigned long long uintmax_t;
    typedef unsigned int uint, gfp_t;
    typedef int pid_t, __kernel_pid_t;
    typedef u64 __aligned_u64 __attribute__((aligned(8))), aligned_u64 __attribute__((aligned(8)));`,
};
