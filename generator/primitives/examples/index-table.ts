// What an idr, an ida and an xarray keep their entries in. Call each function inside one step.
import type { Primitive } from '../../ir/primitive.js';

/** A scenario that stores more is `incomplete`. */
const CAPACITY = 8;
const TABLE = 'struct $table *table';

export const indexTable: Primitive = {
  builtins: { $giveUp: 'task-call' },
  // The entries are kept in the order of their indices, so that equal tables are equal states.
  source: `
    struct $slot { unsigned long index; void *entry; };
    struct $table { int count; struct $slot slots[${CAPACITY}]; };
    static inline int $rank(${TABLE}, unsigned long index)
    {
      int at = 0;
      while (at < table->count && table->slots[at].index < index) at++;
      return at;
    }
    static inline struct $slot *$slot_of(${TABLE}, unsigned long index)
    {
      int at = $rank(table, index);
      return at < table->count && table->slots[at].index == index ? &table->slots[at] : NULL;
    }
    static inline void *$entry_at(${TABLE}, unsigned long index)
    {
      struct $slot *slot = $slot_of(table, index);
      return slot ? slot->entry : NULL;
    }
    static inline void *$first_entry(${TABLE}, unsigned long *index, unsigned long last)
    {
      for (int at = $rank(table, *index); at < table->count && table->slots[at].index <= last; at++)
        if (table->slots[at].entry) return *index = table->slots[at].index, table->slots[at].entry;
      return NULL;
    }
    static inline long long $first_unused(${TABLE}, unsigned long first, unsigned long last)
    {
      long long index = first;
      while (index <= last && $slot_of(table, index)) index++;
      return index <= last ? index : -1;
    }
    static inline void *$put_entry(${TABLE}, unsigned long index, void *entry)
    {
      struct $slot *slot = $slot_of(table, index);
      if (slot) return xchg(&slot->entry, entry);
      if (table->count == ${CAPACITY}) $giveUp("an idr or an xarray gets more than ${CAPACITY} entries");
      int place = $rank(table, index);
      for (int at = table->count++; at > place; at--) table->slots[at] = table->slots[at - 1];
      table->slots[place].index = index;
      table->slots[place].entry = entry;
      return NULL;
    }
    static inline void *$take_entry(${TABLE}, unsigned long index)
    {
      struct $slot *slot = $slot_of(table, index);
      if (!slot) return NULL;
      void *entry = slot->entry;
      int last = --table->count;
      for (int at = $rank(table, index); at < last; at++) table->slots[at] = table->slots[at + 1];
      table->slots[last].index = 0;
      table->slots[last].entry = NULL;
      return entry;
    }
    static inline void $empty_table(${TABLE}) { while (table->count) $take_entry(table, table->slots[0].index); }`,
};
