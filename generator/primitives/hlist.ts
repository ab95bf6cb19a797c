// The list with a one-word head, and its RCU forms. A link that a reader may follow is marked.
import type { Primitive } from '../ir/primitive.js';
import { all, macros } from './spelling.js';

const entryAt = (link: string): string => `hlist_entry_safe(${link}, typeof(*(pos)), m)`;

function eachEntry(names: string, params: string, first: string, read = ''): string {
  const next = entryAt(`${read}((pos)->m.next)`);
  return macros(names, `(${params}) for (pos = ${first}; pos; pos = ${next})`);
}

const ADDING = 'hlist_add_head hlist_add_head_rcu hlist_add_tail_rcu';
const INSERTING = 'hlist_add_before hlist_add_before_rcu hlist_add_behind hlist_add_behind_rcu';
const DELETING = 'hlist_del hlist_del_rcu hlist_del_init hlist_del_init_rcu';

const inserting = (suffix: string): string => `
  static inline void hlist_add_head${suffix}(struct hlist_node *node, struct hlist_head *head) { __hlist_link(node, &head->first); }
  static inline void hlist_add_before${suffix}(struct hlist_node *node, struct hlist_node *other) { __hlist_link(node, other->pprev); }
  static inline void hlist_add_behind${suffix}(struct hlist_node *node, struct hlist_node *other) { __hlist_link(node, &other->next); }`;

export const hlist: Primitive = {
  yieldsToTree: true,
  effects: {
    INIT_HLIST_NODE: 'initialize',
    ...all(`${ADDING} ${INSERTING} hlist_replace_rcu`, 'publish'),
    ...all(DELETING, 'unlink'),
  },
  operands: {
    ...all(ADDING, { object: 0, container: 1 }),
    ...all(`${INSERTING} ${DELETING}`, { object: 0 }),
    hlist_replace_rcu: { object: 1 },
  },
  source: `
    struct hlist_node { struct hlist_node *next, **pprev; };
    struct hlist_head { struct hlist_node *first; };
    #define HLIST_HEAD_INIT { NULL }
    #define HLIST_HEAD(name) struct hlist_head name = HLIST_HEAD_INIT
    #define INIT_HLIST_HEAD(head) ((head)->first = NULL)
    #define __HLIST_POISON ((void *)-0x100)
    static inline void INIT_HLIST_NODE(struct hlist_node *node) { node->pprev = NULL; node->next = NULL; }
    static inline int hlist_empty(const struct hlist_head *head) { return READ_ONCE(head->first) == NULL; }
    static inline int hlist_unhashed(const struct hlist_node *node) { return node->pprev == NULL; }
    static inline int hlist_unhashed_lockless(const struct hlist_node *node) { return READ_ONCE(node->pprev) == NULL; }

    static inline void __hlist_place(struct hlist_node *node, struct hlist_node **link, struct hlist_node *follower)
    {
      WRITE_ONCE(node->next, follower);
      WRITE_ONCE(node->pprev, link);
      WRITE_ONCE(*link, node);
      if (follower) WRITE_ONCE(follower->pprev, &node->next);
    }
    static inline void __hlist_link(struct hlist_node *node, struct hlist_node **link) { __hlist_place(node, link, *link); }
    static inline void __hlist_bypass(struct hlist_node *node)
    {
      struct hlist_node **link = node->pprev, *follower = node->next;
      WRITE_ONCE(*link, follower);
      if (follower) WRITE_ONCE(follower->pprev, link);
    }
    ${inserting('')}
    ${inserting('_rcu')}
    static inline void hlist_add_tail_rcu(struct hlist_node *node, struct hlist_head *head)
    {
      struct hlist_node **link = &head->first;
      while (*link) link = &(*link)->next;
      __hlist_link(node, link);
    }
    static inline void hlist_replace_rcu(struct hlist_node *old, struct hlist_node *node)
    {
      __hlist_place(node, old->pprev, old->next);
      WRITE_ONCE(old->pprev, __HLIST_POISON);
    }
    static inline void hlist_del_rcu(struct hlist_node *node) { __hlist_bypass(node); WRITE_ONCE(node->pprev, __HLIST_POISON); }
    static inline void hlist_del(struct hlist_node *node) { hlist_del_rcu(node); node->next = __HLIST_POISON; }
    static inline void hlist_del_init(struct hlist_node *node) { if (node->pprev) __hlist_bypass(node), INIT_HLIST_NODE(node); }
    static inline void hlist_del_init_rcu(struct hlist_node *node) { if (node->pprev) __hlist_bypass(node), WRITE_ONCE(node->pprev, NULL); }

    #define hlist_first_rcu(head) ((head)->first)
    #define hlist_next_rcu(node) ((node)->next)
    #define hlist_entry(node, type, m) container_of(node, type, m)
    #define hlist_entry_safe(node, type, m) ({ struct hlist_node *link$ = (node); link$ ? container_of(link$, type, m) : NULL; })
    #define hlist_for_each(pos, head) for (pos = (head)->first; pos; pos = pos->next)
    #define hlist_for_each_safe(pos, n, head) for (pos = (head)->first; pos && (n = pos->next, 1); pos = n)
    ${eachEntry('hlist_for_each_entry', 'pos, head, m', entryAt('(head)->first'))}
    ${eachEntry('hlist_for_each_entry_from', 'pos, m', 'pos')}
    ${eachEntry('hlist_for_each_entry_continue', 'pos, m', entryAt('(pos)->m.next'))}
    ${eachEntry('hlist_for_each_entry_rcu hlist_for_each_entry_rcu_bh', 'pos, head, m, ...', entryAt('READ_ONCE((head)->first)'), 'READ_ONCE')}
    ${eachEntry('hlist_for_each_entry_continue_rcu', 'pos, m', entryAt('READ_ONCE((pos)->m.next)'), 'READ_ONCE')}
    #define hlist_for_each_entry_safe(pos, n, head, m) for (pos = ${entryAt('(head)->first')}; pos && (n = (pos)->m.next, 1); pos = ${entryAt('n')})`,
};
