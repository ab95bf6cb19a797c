// The circular, doubly linked list, for code that is read with no kernel tree around it.
import type { Primitive } from '../ir/primitive.js';
import { all, macros } from './spelling.js';

const eachEntry = (names: string, link: string): string =>
  macros(
    names,
    `(pos, head, m, ...) for (pos = container_of((head)->${link}, typeof(*pos), m); &pos->m != (head); pos = container_of(pos->m.${link}, typeof(*pos), m))`,
  );

export const list: Primitive = {
  headers: ['linux/list.h', 'linux/rculist.h'],
  yieldsToTree: true,
  views: { 'struct list_head': 'ListHead' },
  builtins: all('list_first_entry_or_null list_first_or_null_rcu', 'container-or-null'),
  effects: {
    INIT_LIST_HEAD: 'initialize',
    ...all('list_add list_add_tail list_add_rcu list_add_tail_rcu list_replace_rcu', 'publish'),
    ...all('list_del list_del_init list_del_rcu', 'unlink'),
  },
  operands: {
    ...all('list_add list_add_tail list_add_rcu list_add_tail_rcu', { object: 0, container: 1 }),
    ...all('list_del list_del_init list_del_rcu', { object: 0 }),
    list_replace_rcu: { object: 1 },
  },
  source: `
    struct list_head { struct list_head *next, *prev; };
    void INIT_LIST_HEAD(struct list_head *);
    void list_add(struct list_head *, struct list_head *), list_add_rcu(struct list_head *, struct list_head *);
    void list_add_tail(struct list_head *, struct list_head *), list_add_tail_rcu(struct list_head *, struct list_head *);
    void list_move(struct list_head *, struct list_head *), list_move_tail(struct list_head *, struct list_head *);
    void list_replace_rcu(struct list_head *, struct list_head *);
    void list_del(struct list_head *), list_del_init(struct list_head *), list_del_rcu(struct list_head *);
    bool list_empty(const struct list_head *), list_is_singular(const struct list_head *);
    #define LIST_HEAD(name) struct list_head name = LIST_HEAD_INIT(name)
    #define LIST_HEAD_INIT(name) { &(name), &(name) }
    #define list_next_rcu(link) ((link)->next)
    ${macros('list_entry list_entry_rcu', '(p, type, m) container_of(p, type, m)')}
    #define list_first_entry(head, type, m) container_of((head)->next, type, m)
    #define list_last_entry(head, type, m) container_of((head)->prev, type, m)
    #define list_next_entry(pos, m) container_of((pos)->m.next, typeof(*(pos)), m)
    #define list_for_each(pos, head) for (pos = (head)->next; pos != (head); pos = pos->next)
    ${eachEntry('list_for_each_entry list_for_each_entry_rcu', 'next')}
    ${eachEntry('list_for_each_entry_reverse', 'prev')}
    #define list_for_each_entry_safe(pos, n, head, m) for (pos = container_of((head)->next, typeof(*pos), m); &pos->m != (head) && (n = container_of(pos->m.next, typeof(*pos), m), 1); pos = n)`,
};
