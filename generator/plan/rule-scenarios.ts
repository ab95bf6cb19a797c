// For each kind of rule, C that obeys it and C that breaks it, in the API's own functions.
import type { Api } from '../ir/module/api.js';
import { clauseOf } from '../spec/contract.js';
import type { Example, StatedScenario } from '../spec/example.js';
import type { Obligation, Rule } from '../spec/rule.js';
import { SYNTHETIC } from '../c/library.js';
import { pointedStruct } from '../ir/type.js';
import { callOf, Counting } from './counting.js';

interface Variant {
  title: string;
  code: string;
  scenario: StatedScenario;
  violation?: string;
}

const REF = '&item->ref';

function prelude(counting: Counting): string {
  return `
    struct item { int value; ${counting.counterType} ref; struct list_head link; };
    static struct item *item_new(void)
    {
      struct item *item = $allocate(struct item);
      ${counting.init(REF)}
      return item;
    }`;
}

function release(counting: Counting, before = ''): string {
  return `
    static void item_release(${counting.counterType} *ref)
    {
      struct item *item = container_of(ref, struct item, ref);
      ${before}
      kfree(item);
    }`;
}

function handOff(
  counting: Counting,
  owner: string[],
  workerPuts = true,
): Pick<Variant, 'code' | 'scenario'> {
  const put = counting.put(REF, 'item_release');
  const steps = {
    get: counting.get(REF),
    put,
    start: 'task = kthread_run(worker, item, "worker");',
  };
  const lines = owner.map((step) =>
    step.replace(/<(get|put|start)>/g, (_, name: keyof typeof steps) => steps[name]),
  );
  const code = `${prelude(counting)}${release(counting)}
    static int worker(void *data)
    {
      struct item *item = data;
      item->value = 1;
      ${workerPuts ? put : ''}
      return 0;
    }
    static void owner(void)
    {
      struct item *item = item_new();
      struct task_struct *task;
      ${lines.join('\n')}
    }`;
  return { code, scenario: { threads: ['owner'] } };
}

function lookup(
  counting: Counting,
  isMutex: boolean,
  put: string,
  unlink: string,
): Pick<Variant, 'code' | 'scenario'> {
  const withLock = (text: string): string =>
    text.replace(
      /<(lock|unlock)>/g,
      (_, verb: string) => `${isMutex ? 'mutex' : 'spin'}_${verb}(&items_lock);`,
    );
  const code = `${prelude(counting)}
    static LIST_HEAD(items);
    static ${isMutex ? 'DEFINE_MUTEX' : 'DEFINE_SPINLOCK'}(items_lock);${release(counting, unlink)}
    static void item_put(struct item *item)
    {
      ${put}
    }
    static void reader(void)
    {
      struct item *item;
      <lock>
      item = list_first_entry_or_null(&items, struct item, link);
      if (item)
        ${counting.get(REF)}
      <unlock>
      if (item)
        item_put(item);
    }`;
  const setup = 'struct item *item = item_new();\nlist_add(&item->link, &items);';
  return {
    code: withLock(code),
    scenario: { setup, threads: ['item_put(item)', 'reader', 'reader'] },
  };
}

const CORRECT_HAND_OFF = [
  '<get>',
  '<start>',
  'if (IS_ERR(task)) {',
  '<put>',
  '}',
  '$use(item);',
  '<put>',
];
const UNLINK = 'list_del(&item->link);';

const VARIANTS: Record<Obligation, (counting: Counting) => Variant[]> = {
  'get-before-hand-off': (counting) => [
    { title: 'a get before the hand-off', ...handOff(counting, CORRECT_HAND_OFF) },
    {
      title: 'a get after the hand-off',
      ...handOff(counting, ['<start>', 'if (!IS_ERR(task))', '<get>', '<put>']),
      violation: 'use-after-free',
    },
  ],
  'put-when-done': (counting) => [
    { title: 'every owner puts', ...handOff(counting, CORRECT_HAND_OFF) },
    {
      title: 'one owner does not put',
      ...handOff(counting, CORRECT_HAND_OFF, false),
      violation: 'leak',
    },
  ],
  'serialize-lookup': (counting) => {
    const put = counting.put(REF, 'item_release');
    const lockedPuts = counting.lockedPuts().flatMap((fn): Variant[] => {
      const { unlockedBy } = clauseOf(fn.promise.contract, 'lock-on-zero')!;
      if (unlockedBy === 'caller') return [];
      const isMutex = fn.signature.params.some((type) => pointedStruct(type)?.view === 'Mutex');
      const call = `${callOf(fn, { counter: REF, callback: 'item_release', lock: '&items_lock' })};`;
      const unlink = unlockedBy === 'callback' ? `${UNLINK}\n<unlock>` : UNLINK;
      return [
        { title: `a locked lookup and ${fn.name}`, ...lookup(counting, isMutex, call, unlink) },
      ];
    });
    return [
      {
        title: 'one lock around the lookup and the put',
        ...lookup(counting, true, `<lock>\n${put}\n<unlock>`, UNLINK),
      },
      ...lockedPuts,
      {
        title: 'a put outside the lock',
        ...lookup(counting, true, put, `<lock>\n${UNLINK}\n<unlock>`),
        violation: 'get-on-zero',
      },
    ];
  },
};

/** Throws `Untranslatable` if the API lacks a function that they need. */
export function ruleScenarios(rule: Rule, obligation: Obligation, api: Api): Example[] {
  return VARIANTS[obligation](new Counting(api, { ...rule.position, text: '' })).map(
    ({ violation, ...variant }) => ({
      ...SYNTHETIC,
      ...variant,
      claim: violation ? 'violated' : 'holds',
      // A module that raises its own warnings does not say of what kind they are.
      violation: violation === 'get-on-zero' && api.warnsItself ? undefined : violation,
    }),
  );
}
