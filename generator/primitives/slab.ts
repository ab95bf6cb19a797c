// Allocation. It needs an arena, which only an example has; a pointer finds its own to be freed.
import type { Primitive } from '../ir/primitive.js';
import { all, macros } from './spelling.js';

const allocators = {
  ...all('kmalloc kzalloc kvmalloc kvzalloc vmalloc vzalloc malloc', 'allocate'),
  ...all('kcalloc kmalloc_array calloc', 'allocate-array'),
  ...all('kmalloc_obj kzalloc_obj kvmalloc_obj kvzalloc_obj', 'allocate-type'),
};

export const slab: Primitive = {
  headers: ['linux/slab.h', 'linux/gfp.h', 'linux/vmalloc.h'],
  builtins: {
    ...allocators,
    ...all('kstrdup kstrndup kmemdup kasprintf', 'allocate-bytes'),
    // For the code of a scenario.
    $allocate: 'allocate-surely',
  },
  effects: { ...all(Object.keys(allocators).join(' '), 'allocate'), kfree: 'free' },
  source: `
    void kfree(const void *);
    ${macros('kvfree vfree free kfree_sensitive', '(p) kfree(p)')}
    #define kmem_cache_free(cache, p) kfree(p)`,
};
