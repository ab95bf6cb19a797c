// The idr, whose writers the caller must keep apart, and the ida, which has a lock of its own.
import type { Primitive } from '../../ir/primitive.js';
import { all } from '../spelling.js';

const IDR = 'struct idr *idr';
const ALLOCATING = 'idr_alloc idr_alloc_cyclic idr_alloc_u32';
const LAST = 'end > 0 ? end - 1 : INT_MAX';

export const idr: Primitive = {
  effects: {
    ...all('idr_init idr_init_base ida_init', 'initialize'),
    ...all(`${ALLOCATING} idr_replace`, 'publish'),
    idr_remove: 'unlink',
    ...all('idr_find idr_get_next', 'lookup'),
  },
  operands: {
    ...all(ALLOCATING, { container: 0, object: 1 }),
    idr_replace: { container: 0, object: 1, key: 2 },
    ...all('idr_remove idr_find', { container: 0, key: 1 }),
    idr_get_next: { container: 0 },
  },
  // Each writer stores to `root` plainly, so that two with no lock between them are a data race.
  source: `
    struct idr { int root; unsigned int base, next; struct $table ids; };
    #define DEFINE_IDR(name) struct idr name
    #define IDR_INIT(name) {}
    static inline void idr_destroy(${IDR}) { idr->root = 0; $atomically($empty_table(&idr->ids)); }
    static inline void idr_init_base(${IDR}, int base) { idr_destroy(idr); idr->base = base; idr->next = 0; }
    static inline void idr_init(${IDR}) { idr_init_base(idr, 0); }
    static inline void idr_preload(gfp_t flags) { $allocating(flags, "idr_preload()"); $disable("preemption"); }
    static inline void idr_preload_end(void) { $enable("preemption"); }
    static inline int idr_alloc_u32(${IDR}, void *entry, u32 *id, unsigned long last, gfp_t flags)
    {
      $allocating(flags, "idr_alloc() with these flags");
      if ($oneOf(0, -ENOMEM)) return -ENOMEM;
      u32 first = max(*id, idr->base);
      long long unused = $atomically($first_unused(&idr->ids, first, last));
      if (unused < 0) return -ENOSPC;
      *id = unused;
      idr->root = 0;
      $atomically($put_entry(&idr->ids, unused, entry));
      return 0;
    }
    static inline int $idr_alloc(${IDR}, void *entry, u32 first, int end)
    {
      long long unused = $atomically($first_unused(&idr->ids, max(first, idr->base), ${LAST}));
      if (unused < 0) return -ENOSPC;
      idr->root = 0;
      $atomically($put_entry(&idr->ids, unused, entry));
      return unused;
    }
    static inline int idr_alloc(${IDR}, void *entry, int start, int end, gfp_t flags)
    {
      $allocating(flags, "idr_alloc() with these flags");
      return start < 0 ? -EINVAL : $oneOf(0, -ENOMEM) ? -ENOMEM : $idr_alloc(idr, entry, start, end);
    }
    static inline int idr_alloc_cyclic(${IDR}, void *entry, int start, int end, gfp_t flags)
    {
      int id = idr_alloc(idr, entry, max(start, (int)idr->next), end, flags);
      if (id == -ENOSPC) id = $idr_alloc(idr, entry, start, end);
      if (id >= 0) idr->next = id + 1;
      return id;
    }
    static inline void *idr_remove(${IDR}, unsigned long id) { idr->root = 0; return $atomically($take_entry(&idr->ids, id)); }
    static inline void *idr_replace(${IDR}, void *entry, unsigned long id)
    {
      return $atomically($slot_of(&idr->ids, id) ? $put_entry(&idr->ids, id, entry) : ERR_PTR(-ENOENT));
    }
    static inline void *idr_find(const ${IDR}, unsigned long id) { return $atomically($entry_at(&idr->ids, id)); }
    static inline bool idr_is_empty(const ${IDR}) { return !READ_ONCE(idr->ids.count); }
    static inline void *idr_get_next(${IDR}, int *id) { return $atomically($first_entry(&idr->ids, (unsigned long *)id, INT_MAX)); }
    #define idr_for_each_entry(idr, entry, id) for (id = 0; ((entry) = idr_get_next(idr, (int *)&(id))); id++)
    static inline int idr_for_each(${IDR}, int (*visit)(int, void *, void *), void *data)
    {
      void *entry;
      int id, result = 0;
      idr_for_each_entry(idr, entry, id) if ((result = visit(id, entry, data))) break;
      return result;
    }

    struct ida { struct $table ids; };
    #define DEFINE_IDA(name) struct ida name
    static inline void ida_init(struct ida *ida) { $atomically($empty_table(&ida->ids)); }
    #define ida_destroy ida_init
    static inline int ida_alloc_range(struct ida *ida, unsigned int first, unsigned int last, gfp_t flags)
    {
      $allocating(flags, "ida_alloc() with these flags");
      if ($oneOf(0, -ENOMEM)) return -ENOMEM;
      return $atomically(int id = $first_unused(&ida->ids, first, min(last, INT_MAX)); id < 0 ? -ENOSPC : ($put_entry(&ida->ids, id, NULL), id));
    }
    #define ida_alloc(ida, flags) ida_alloc_range(ida, 0, INT_MAX, flags)
    #define ida_alloc_min(ida, first, flags) ida_alloc_range(ida, first, INT_MAX, flags)
    #define ida_alloc_max(ida, last, flags) ida_alloc_range(ida, 0, last, flags)
    static inline void ida_free(struct ida *ida, unsigned int id) { $atomically($take_entry(&ida->ids, id)); }`,
};
