// The xarray. A name that starts with two underscores needs its lock held; the others take it.
import type { Primitive } from '../../ir/primitive.js';
import { all, forEach } from '../spelling.js';

const XA = 'struct xarray *xa';
const AT = `${XA}, unsigned long index`;
const ALLOCATION = `${XA}, u32 *id, void *entry, struct xa_limit limit`;

/** By name: the result, the parameters, and the body of the form that needs the lock. */
const WRITERS: Record<string, [string, string, string]> = {
  erase: ['void *', AT, 'return $atomically($take_entry(&xa->entries, index));'],
  store: [
    'void *',
    `${AT}, void *entry, gfp_t flags`,
    `if (!entry && !(xa->xa_flags & XA_FLAGS_ALLOC)) return __xa_erase(xa, index);
    if ($lacks_room(xa, index)) return ERR_PTR(-ENOMEM * 4 + 2);
    return $atomically($put_entry(&xa->entries, index, entry));`,
  ],
  cmpxchg: [
    'void *',
    `${AT}, void *old, void *entry, gfp_t flags`,
    `void *found = xa_load(xa, index);
    return found != old ? found : entry ? __xa_store(xa, index, entry, flags) : __xa_erase(xa, index);`,
  ],
  insert: [
    'int',
    `${AT}, void *entry, gfp_t flags`,
    `if ($lacks_room(xa, index)) return -ENOMEM;
    return $atomically($slot_of(&xa->entries, index) ? -EBUSY : ($put_entry(&xa->entries, index, entry), 0));`,
  ],
  alloc: [
    'int',
    `${ALLOCATION}, gfp_t flags`,
    `u32 first = max(limit.min, (u32)((xa->xa_flags & $FROM_ONE) != 0));
    long long unused = $atomically($first_unused(&xa->entries, first, limit.max));
    if (unused < 0) return -EBUSY;
    if ($oneOf(0, -ENOMEM)) return -ENOMEM;
    *id = unused;
    $atomically($put_entry(&xa->entries, unused, entry));
    return 0;`,
  ],
  alloc_cyclic: [
    'int',
    `${ALLOCATION}, u32 *next, gfp_t flags`,
    `int result = __xa_alloc(xa, id, entry, XA_LIMIT(max(limit.min, *next), limit.max), flags);
    if (result == -EBUSY && !(result = __xa_alloc(xa, id, entry, limit, flags))) result = 1;
    if (result >= 0) *next = *id + 1;
    return result;`,
  ],
};

/** The array drops its own lock to allocate, so only another lock forbids sleeping there. */
const writers = Object.entries(WRITERS).map(([name, [returns, params, body]]) => {
  const args = params.replace(/[^,]*\b(\w+)/g, '$1');
  const sleeps = name === 'erase' ? '' : `$allocating(flags, "xa_${name}() with these flags");`;
  const locking = (form: string): string => `
    static inline ${returns} xa_${name}${form}(${params})
    {
      ${sleeps}
      xa_lock${form}(xa);
      ${returns} result = __xa_${name}(${args});
      xa_unlock${form}(xa);
      return result;
    }`;
  return `
    static inline ${returns} __xa_${name}(${params}) { xa->root = 0; ${body} }
    ${['', '_bh', '_irq'].map(locking).join('')}`;
});

const forms = (names: string): string => names.replace(/\w+/g, '__xa_$& xa_$& xa_$&_bh xa_$&_irq');

export const xarray: Primitive = {
  effects: {
    xa_init_flags: 'initialize',
    ...all(forms('store cmpxchg insert alloc alloc_cyclic'), 'publish'),
    ...all(forms('erase'), 'unlink'),
    ...all('xa_load xa_find xa_find_after', 'lookup'),
  },
  operands: {
    ...all(forms('store insert'), { container: 0, key: 1, object: 2 }),
    ...all(forms('cmpxchg'), { container: 0, key: 1, object: 3 }),
    ...all(forms('alloc alloc_cyclic'), { container: 0, object: 2 }),
    ...all(`${forms('erase')} xa_load`, { container: 0, key: 1 }),
    ...all('xa_find xa_find_after', { container: 0 }),
  },
  source: `
    struct xarray { spinlock_t xa_lock; gfp_t xa_flags; int root; struct $table entries; };
    struct xa_limit { u32 max, min; };
    enum { XA_FLAGS_LOCK_IRQ = 1, XA_FLAGS_LOCK_BH = 2, XA_FLAGS_ALLOC = 4, $FROM_ONE = 8, XA_FLAGS_ALLOC1 = 12, XA_PRESENT = 8 };
    #define XA_LIMIT(first, last) ((struct xa_limit){ last, first })
    #define xa_limit_32b XA_LIMIT(0, UINT_MAX)
    #define xa_limit_31b XA_LIMIT(0, INT_MAX)
    #define xa_limit_16b XA_LIMIT(0, 0xffff)
    #define DEFINE_XARRAY(name) struct xarray name
    #define DEFINE_XARRAY_FLAGS(name, flags) struct xarray name = { .xa_flags = flags }
    ${forEach('ALLOC ALLOC1', (kind) => `#define DEFINE_XARRAY_${kind}(name) DEFINE_XARRAY_FLAGS(name, XA_FLAGS_${kind})`)}
    ${forEach(
      'lock unlock trylock lock_bh unlock_bh lock_irq unlock_irq',
      (name) => `#define xa_${name}(xa) spin_${name}(&(xa)->xa_lock)`,
    )}
    ${forEach('lock_irqsave unlock_irqrestore', (name) => `#define xa_${name}(xa, flags) spin_${name}(&(xa)->xa_lock, flags)`)}
    static inline void xa_destroy(${XA}) { $atomically($empty_table(&xa->entries)); }
    static inline void xa_init_flags(${XA}, gfp_t flags) { spin_lock_init(&xa->xa_lock); xa->xa_flags = flags; xa_destroy(xa); }
    #define xa_init(xa) xa_init_flags(xa, 0)
    static inline bool xa_is_err(const void *entry) { return IS_ERR(entry) && (PTR_ERR(entry) & 3) == 2; }
    static inline int xa_err(const void *entry) { return xa_is_err(entry) ? PTR_ERR(entry) >> 2 : 0; }
    static inline bool xa_empty(const ${XA}) { return !READ_ONCE(xa->entries.count); }
    static inline void *xa_load(${AT}) { return $atomically($entry_at(&xa->entries, index)); }
    static inline void *xa_find(${XA}, unsigned long *index, unsigned long last, int filter)
    {
      return $atomically($first_entry(&xa->entries, index, last));
    }
    static inline void *xa_find_after(${XA}, unsigned long *index, unsigned long last, int filter)
    {
      if (*index >= last) return NULL;
      return $atomically(++*index; void *entry = $first_entry(&xa->entries, index, last); if (!entry) --*index; entry);
    }
    #define xa_for_each_range(xa, index, entry, first, last) for (index = first, entry = xa_find(xa, &index, last, XA_PRESENT); entry; entry = xa_find_after(xa, &index, last, XA_PRESENT))
    #define xa_for_each_start(xa, index, entry, first) xa_for_each_range(xa, index, entry, first, ULONG_MAX)
    #define xa_for_each(xa, index, entry) xa_for_each_start(xa, index, entry, 0)
    static inline bool $lacks_room(${AT}) { return !$atomically($slot_of(&xa->entries, index)) && $oneOf(0, -ENOMEM); }
    ${writers.join('')}`,
};
