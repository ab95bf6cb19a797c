// Error numbers, and the pointers that carry them.
import type { Primitive } from '../ir/primitive.js';
import { ERROR_NUMBERS } from '../spec/error-numbers.js';

const MORE = {
  EDEADLK: 35,
  ENOSYS: 38,
  ENOTEMPTY: 39,
  ENODATA: 61,
  ETIME: 62,
  ERESTARTSYS: 512,
  ENOTSUPP: 524,
};

export const errors: Primitive = {
  headers: ['linux/err.h', 'linux/errno.h'],
  source: `
    enum { ${Object.entries({ ...ERROR_NUMBERS, ...MORE })
      .map(([name, value]) => `${name} = ${value}`)
      .join(', ')} };
    void *ERR_PTR(long);
    long PTR_ERR(const void *);
    bool IS_ERR(const void *);
    #define MAX_ERRNO 4095
    #define IS_ERR_VALUE(x) ((unsigned long)(x) >= (unsigned long)-MAX_ERRNO)
    #define ERR_CAST(p) ((void *)(p))
    static inline bool IS_ERR_OR_NULL(const void *p) { return !p || IS_ERR(p); }
    static inline int PTR_ERR_OR_ZERO(const void *p) { return IS_ERR(p) ? PTR_ERR(p) : 0; }`,
};
