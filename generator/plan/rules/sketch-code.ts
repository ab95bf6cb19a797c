// The C of a sketch, in the API's own functions.
import type { Promising } from '../../ir/module/api.js';
import { pointedStruct } from '../../ir/type.js';
import { clauseOf, effectOf } from '../../spec/contract.js';
import type { StatedScenario } from '../../spec/example.js';
import { callOf, type Counting } from '../counting.js';
import { stepsText, when } from '../plan.js';
import type { Act, Guard, Sketch } from './sketch.js';

/** The functions and the kind of lock that the rule names. The API's plainest serve for the rest. */
export interface Choices {
  get?: Promising;
  put?: Promising;
  isSpinlock: boolean;
}

const REF = '&item->ref';

export const isConditional = (fn: Promising): boolean => 'unless' in effectOf(fn.promise.contract);

export const lockingOf = (fn: Promising | undefined): ReturnType<typeof clauseOf<'lock-on-zero'>> =>
  fn && clauseOf(fn.promise.contract, 'lock-on-zero');

export function codeOf(
  sketch: Sketch,
  counting: Counting,
  { get, put, isSpinlock }: Choices,
): { code: string; scenario: StatedScenario } {
  const { acts, setting } = sketch;
  const isListed = setting === 'lookup';
  const locking = lockingOf(put);
  const isMutex = locking
    ? put!.signature.params.some((type) => pointedStruct(type)?.view === 'Mutex')
    : !isSpinlock;
  const lock = isMutex ? 'mutex' : 'spin';
  const GUARDS: Record<Guard, [string, string]> = {
    'hold-lock': [`${lock}_lock(&items_lock);`, `${lock}_unlock(&items_lock);`],
    'read-section': ['rcu_read_lock();', 'rcu_read_unlock();'],
    'atomic-context': ['spin_lock(&other_lock);', 'spin_unlock(&other_lock);'],
  };
  const [take, drop] = GUARDS['hold-lock'];
  const usesRcu = isListed && acts.some(({ guards }) => guards.includes('read-section'));
  const putting =
    put && clauseOf(put.promise.contract, 'call-on-zero')
      ? callOf(put, { counter: REF, callback: 'item_release', lock: '&items_lock' })
      : put
        ? when(callOf(put, { counter: REF, lock: '&items_lock' }), {
            kind: 'call',
            callee: 'item_release',
            args: [REF],
          })[0]!
        : counting.put(REF, 'item_release');
  const getting = stepsText([get ? callOf(get, { counter: REF }) : counting.get(REF)]);
  const TEXTS: Record<Act['kind'], () => string> = {
    init: () => stepsText([counting.init(REF)]),
    get: () =>
      get && isConditional(get) && sketch.checksResult
        ? `if (!${getting.slice(0, -1)}) ${isListed ? 'item = NULL' : 'return'};`
        : getting,
    put: () => stepsText([putting]),
    'hand-off': () => '$start(worker, item);',
    use: () => '$use(item);',
    free: () => 'kfree(item);',
    lookup: () =>
      `item = ${usesRcu ? 'list_first_or_null_rcu' : 'list_first_entry_or_null'}(&items, struct item, link);`,
    sleep: () => 'msleep(1);',
  };
  /** A lookup and the acts that follow it share a critical section. */
  const lines = (some: Act[], mayMiss: boolean): string =>
    some
      .flatMap(({ kind, guards }, index) => {
        const shares = (other: Act | undefined, guard: Guard): boolean =>
          !!other?.guards.includes(guard) && ![kind, other.kind].includes('put');
        const text =
          mayMiss && kind !== 'lookup' ? `if (item) { ${TEXTS[kind]()} }` : TEXTS[kind]();
        return [
          ...guards
            .filter((guard) => !shares(some[index - 1], guard))
            .map((guard) => GUARDS[guard][0]),
          text,
          ...guards
            .filter((guard) => !shares(some[index + 1], guard))
            .map((guard) => GUARDS[guard][1])
            .reverse(),
        ];
      })
      .join('\n');
  const puts = acts.filter(({ kind }) => kind === 'put');
  const isHeld = !!locking || puts.some(({ guards }) => guards.includes('hold-lock'));
  const unlink = `list_del${usesRcu ? '_rcu' : ''}(&item->link);`;
  const release = [
    ...(isListed ? (isHeld ? [unlink] : [take, unlink, drop]) : []),
    ...(locking && locking.unlockedBy !== 'function' ? [drop] : []),
    ...(usesRcu ? ['synchronize_rcu();'] : []),
    ...(sketch.releaseFrees ? ['kfree(item);'] : []),
  ];
  const shared = `struct item { ${counting.counterType} ref; struct list_head link; };
    static LIST_HEAD(items);
    static ${isMutex ? 'DEFINE_MUTEX' : 'DEFINE_SPINLOCK'}(items_lock);
    static DEFINE_SPINLOCK(other_lock);
    static void item_release(${counting.counterType} *ref)
    {
      struct item *item = container_of(ref, struct item, ref);
      ${release.join('\n')}
    }`;
  const make = 'struct item *item = $allocate(struct item);';
  if (isListed) {
    const code = `${shared}
      static void owner(struct item *item)\n{\n${lines(puts, false)}\n}
      static void reader(void)\n{\nstruct item *item = NULL;\n${lines(acts, true)}\n}`;
    const setup = `${make}\n${TEXTS.init()}\nlist_add(&item->link, &items);`;
    return {
      code,
      scenario: {
        setup,
        threads: ['owner(item)', 'reader', 'reader'],
        names: ['owner', 'reader 1', 'reader 2'],
      },
    };
  }
  const code = `${shared}
    static void worker(struct item *item)\n{\n${lines([{ kind: 'use', guards: [] }, ...puts], false)}\n}
    static void owner(void)\n{\n${make}\n${lines(acts, false)}\n}`;
  return { code, scenario: { threads: ['owner'], names: ['owner'] } };
}
