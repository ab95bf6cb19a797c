// The fixed-size hash table: an array of hlist heads.
import type { Primitive } from '../../ir/primitive.js';
import { macros } from '../spelling.js';

const BUCKET = '&(table)[hash_min(key, HASH_BITS(table))]';
/** A `break` leaves `pos` set, which ends the outer loop too. */
const BUCKETS = 'for ((bucket) = 0, pos = NULL; !pos && (bucket) < HASH_SIZE(table); (bucket)++)';

export const hashtable: Primitive = {
  source: `
    static inline u32 hash_32(u32 value, unsigned int bits) { return bits ? value * 0x61c88647u >> (32 - bits) : 0; }
    static inline u32 hash_64(u64 value, unsigned int bits) { return hash_32((u32)value ^ (u32)(value >> 32) * 0x61c88647u, bits); }
    #define hash_long hash_32
    #define hash_ptr(pointer, bits) hash_32((unsigned long)(pointer), bits)
    #define hash_min(key, bits) (sizeof(key) > 4 ? hash_64(key, bits) : hash_32(key, bits))
    ${macros('DEFINE_HASHTABLE DEFINE_READ_MOSTLY_HASHTABLE DECLARE_HASHTABLE', '(name, bits) struct hlist_head name[1 << (bits)]')}
    #define HASH_SIZE(table) ARRAY_SIZE(table)
    #define HASH_BITS(table) __fls(HASH_SIZE(table))
    #define hash_init(table) ({ for (unsigned int __bucket = 0; __bucket < HASH_SIZE(table); __bucket++) INIT_HLIST_HEAD(&(table)[__bucket]); })
    #define hash_empty(table) ({ unsigned int __bucket = 0; while (__bucket < HASH_SIZE(table) && hlist_empty(&(table)[__bucket])) __bucket++; __bucket == HASH_SIZE(table); })
    #define hash_hashed(node) (!hlist_unhashed(node))
    #define hash_del hlist_del_init
    #define hash_del_rcu hlist_del_init_rcu
    ${['', '_rcu']
      .map(
        (rcu) => `
        #define hash_add${rcu}(table, node, key) hlist_add_head${rcu}(node, ${BUCKET})
        #define hash_for_each_possible${rcu}(table, pos, m, key, ...) hlist_for_each_entry${rcu}(pos, ${BUCKET}, m)
        #define hash_for_each${rcu}(table, bucket, pos, m) ${BUCKETS} hlist_for_each_entry${rcu}(pos, &(table)[bucket], m)`,
      )
      .join('')}
    #define hash_for_each_possible_safe(table, pos, n, m, key) hlist_for_each_entry_safe(pos, n, ${BUCKET}, m)
    #define hash_for_each_safe(table, bucket, n, pos, m) ${BUCKETS} hlist_for_each_entry_safe(pos, n, &(table)[bucket], m)`,
};
