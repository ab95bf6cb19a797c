// The part of `krefgen/runtime` that C can call, with the C types under which it does.
import {
  Atomic,
  ListHead,
  Mutex,
  RcuHead,
  Refcount,
  Spinlock,
  View,
  type ViewType,
} from '../../runtime/kernel/index.js';
import { define, type DefinitionOf, type Definitions } from '../syntax/ast.js';
import { parseBlock, SYNTHETIC } from '../syntax/parse.js';

export const RUNTIME_TYPES = new Map<string, [view: string, ViewType]>([
  ['atomic_t', ['Atomic', Atomic]],
  ['refcount_t', ['Refcount', Refcount]],
  ['spinlock_t', ['Spinlock', Spinlock]],
  ['struct spinlock', ['Spinlock', Spinlock]],
  ['struct mutex', ['Mutex', Mutex]],
  ['struct list_head', ['ListHead', ListHead]],
  ['struct rcu_head', ['RcuHead', RcuHead]],
  ['struct task_struct', ['View', View]],
]);

const PROTOTYPES = `
int atomic_read(atomic_t *), atomic_fetch_add(int, atomic_t *), atomic_fetch_sub(int, atomic_t *);
int atomic_xchg(atomic_t *, int), atomic_cmpxchg(atomic_t *, int, int);
void atomic_set(atomic_t *, int);
bool atomic_add_unless(atomic_t *, int, int);
bool atomic_try_cmpxchg(atomic_t *, int *, int);

unsigned int refcount_read(refcount_t *);
void refcount_set(refcount_t *, int), refcount_add(int, refcount_t *);
void refcount_inc(refcount_t *), refcount_dec(refcount_t *);
bool refcount_add_not_zero(int, refcount_t *), refcount_inc_not_zero(refcount_t *);
bool refcount_sub_and_test(int, refcount_t *), refcount_dec_and_test(refcount_t *);
bool refcount_dec_if_one(refcount_t *), refcount_dec_not_one(refcount_t *);
bool refcount_dec_and_mutex_lock(refcount_t *, struct mutex *);
bool refcount_dec_and_lock(refcount_t *, spinlock_t *);

void mutex_init(struct mutex *), mutex_lock(struct mutex *), mutex_unlock(struct mutex *);
bool mutex_trylock(struct mutex *), mutex_is_locked(struct mutex *);
void spin_lock_init(spinlock_t *), spin_lock(spinlock_t *), spin_unlock(spinlock_t *);
bool spin_trylock(spinlock_t *), spin_is_locked(spinlock_t *);

void INIT_LIST_HEAD(struct list_head *);
void list_add(struct list_head *, struct list_head *);
void list_add_tail(struct list_head *, struct list_head *);
void list_add_rcu(struct list_head *, struct list_head *);
void list_add_tail_rcu(struct list_head *, struct list_head *);
void list_move(struct list_head *, struct list_head *);
void list_move_tail(struct list_head *, struct list_head *);
void list_replace_rcu(struct list_head *, struct list_head *);
void list_del(struct list_head *), list_del_init(struct list_head *), list_del_rcu(struct list_head *);
bool list_empty(struct list_head *), list_is_singular(struct list_head *);

void call_rcu(struct rcu_head *, void (*)(struct rcu_head *));
void kfree(void *);
void *ERR_PTR(int);
int PTR_ERR(void *);
bool IS_ERR(void *);
`;

let functions: Definitions | undefined;

export function runtimeFunction(name: string): DefinitionOf<'function'> | undefined {
  functions ??= define(new Map(), parseBlock(PROTOTYPES, SYNTHETIC, new Map()).definitions);
  return functions.get(name) as DefinitionOf<'function'> | undefined;
}

/** Every ordering of an atomic operation is served by the sequentially consistent one. */
export function withoutOrdering(name: string): string {
  return /^(?:atomic_|refcount_|xchg|cmpxchg|try_cmpxchg)/.test(name)
    ? name.replace(/_(?:relaxed|acquire|release)$/, '')
    : name;
}
