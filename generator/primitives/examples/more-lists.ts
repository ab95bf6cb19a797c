// The rest of the list's everyday forms, made of those that the runtime has.
import type { Primitive } from '../../ir/primitive.js';
import { all, macros } from '../spelling.js';

const PAIR = 'struct list_head *from, struct list_head *to';

export const moreLists: Primitive = {
  effects: all('list_replace list_replace_init', 'publish'),
  operands: all('list_replace list_replace_init', { object: 1 }),
  source: `
    #define list_empty_careful(head) (list_empty(head) && (head)->prev == (head))
    #define list_is_first(link, head) ((link)->prev == (head))
    #define list_is_last(link, head) ((link)->next == (head))
    #define list_is_head(link, head) ((link) == (head))
    #define list_entry_is_head(pos, head, m) (&(pos)->m == (head))
    #define list_prev_entry(pos, m) container_of((pos)->m.prev, typeof(*(pos)), m)
    #define list_for_each_prev(pos, head) for (pos = (head)->prev; pos != (head); pos = pos->prev)
    #define list_for_each_safe(pos, n, head) for (pos = (head)->next; pos != (head) && (n = pos->next, 1); pos = n)
    ${macros('list_for_each_entry_from list_for_each_entry_from_rcu', '(pos, head, m) for (; &pos->m != (head); pos = list_next_entry(pos, m))')}
    ${macros('list_for_each_entry_continue list_for_each_entry_continue_rcu', '(pos, head, m) for (pos = list_next_entry(pos, m); &pos->m != (head); pos = list_next_entry(pos, m))')}
    #define list_for_each_entry_safe_reverse(pos, n, head, m) for (pos = list_last_entry(head, typeof(*pos), m); &pos->m != (head) && (n = list_prev_entry(pos, m), 1); pos = n)
    static inline void list_replace(${PAIR}) { list_add(to, from); list_del(from); }
    static inline void list_replace_init(${PAIR}) { list_add(to, from); list_del_init(from); }
    static inline void list_splice_init(${PAIR}) { while (!list_empty(from)) list_move(from->prev, to); }
    static inline void list_splice_tail_init(${PAIR}) { while (!list_empty(from)) list_move_tail(from->next, to); }`,
};
