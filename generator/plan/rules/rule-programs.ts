// For a rule, the programs that obey it and those that break one part of it.
import { Untranslatable } from '../../c/ast.js';
import { SYNTHETIC } from '../../c/library.js';
import type { Api, Promising } from '../../ir/module/api.js';
import { effectOf } from '../../spec/contract.js';
import { describeRulePart } from '../../spec/describe.js';
import type { Example } from '../../spec/example.js';
import type { Obligation, Rule, RuleAction, RulePart } from '../../spec/rule.js';
import { Counting, promising } from '../counting.js';
import { codeOf, isConditional, lockingOf, type Choices } from './sketch-code.js';
import { edited, Unsketchable, type Act, type Guard, type Sketch } from './sketch.js';

/** What each obligation of an overrides file stands for. */
const OBLIGATIONS: Record<Obligation, Pick<RulePart, 'action' | 'order' | 'conditions'>> = {
  'get-before-hand-off': {
    action: { kind: 'get' },
    order: [{ relation: 'before', action: { kind: 'hand-off' } }],
    conditions: [],
  },
  'put-when-done': {
    action: { kind: 'put' },
    order: [],
    conditions: [{ kind: 'done', holds: true }],
  },
  'serialize-lookup': {
    action: { kind: 'serialize' },
    order: [],
    conditions: [{ kind: 'looks-up', holds: true }],
  },
};

const actionsOf = (parts: RulePart[]): RuleAction[] =>
  parts.flatMap(({ action, order }) => [action, ...order.map((each) => each.action)]);

/** Locks matter where there is a lookup, unless the parts say that a reference is held. */
function settingOf(parts: RulePart[]): Sketch['setting'] {
  const kinds = actionsOf(parts).map(({ kind }) => kind);
  const stated = parts
    .flatMap(({ conditions }) => conditions)
    .find(({ kind }) => kind === 'looks-up' || kind === 'holds-reference');
  if (stated) return stated.holds === (stated.kind === 'looks-up') ? 'lookup' : 'hand-off';
  const needsList = kinds.some((kind) =>
    ['lookup', 'hold-lock', 'read-section', 'check-result'].includes(kind),
  );
  return needsList && !kinds.includes('hand-off') ? 'lookup' : 'hand-off';
}

function choicesOf(parts: RulePart[], api: Api): Choices {
  const actions = actionsOf(parts);
  const withEffect = (kind: string): Promising[] =>
    promising(api).filter((fn) => effectOf(fn.promise.contract).kind === kind);
  const named = (kind: string): Promising | undefined => {
    const [first, second] = withEffect(kind).filter(({ name }) =>
      actions.some((action) => action.function === name),
    );
    if (second) throw new Unsketchable(`it names both ${first!.name}() and ${second.name}()`);
    return first;
  };
  for (const { kind, function: name } of actions) {
    const effect = { get: 'increment', put: 'decrement', init: 'set' }[kind as string];
    if (name && effect && !withEffect(effect).some((fn) => fn.name === name))
      throw new Unsketchable(`${name}() is not documented as a ${kind}`);
  }
  const checked = actions.find(({ kind }) => kind === 'check-result');
  // With no lock, a lookup can meet an object whose count is 0.
  const mayMeetZero = checked ?? actions.some(({ kind }) => kind === 'read-section');
  const get =
    named('increment') ?? (mayMeetZero ? withEffect('increment').find(isConditional) : undefined);
  if (checked && (!get || !isConditional(get) || (checked.function ?? get.name) !== get.name))
    throw new Unsketchable('only the result of a get that can fail can be shown to matter');
  return {
    get,
    put: named('decrement'),
    isSpinlock: actions.some(({ lock }) => lock === 'spinlock'),
  };
}

/** A correct program in this setting, before the rule has its say. */
function plainSketch(setting: Sketch['setting'], parts: RulePart[], { get, put }: Choices): Sketch {
  const act = (kind: Act['kind'], ...guards: Guard[]): Act => ({ kind, guards });
  const finding = actionsOf(parts).some(({ kind }) => kind === 'read-section')
    ? 'read-section'
    : 'hold-lock';
  const isPutLocked = !lockingOf(put) && !(get && isConditional(get));
  const acts =
    setting === 'hand-off'
      ? (['init', 'get', 'hand-off', 'use', 'put'] as const).map((kind) => act(kind))
      : [
          act('lookup', finding),
          act('get', finding),
          act('use'),
          isPutLocked ? act('put', 'hold-lock') : act('put'),
        ];
  return { setting, acts, checksResult: true, releaseFrees: true };
}

function programsOf(parts: RulePart[], counting: Counting): Example[] {
  const binding = parts.filter(({ mode }) => mode === 'demands' || mode === 'forbids');
  const optional = parts.filter(({ mode }) => mode === 'waives' || mode === 'permits');
  const choices = choicesOf(parts, counting.api);
  const obeying = (some: RulePart[], chosen = choices): Sketch =>
    some.reduce(
      (sketch, part) => edited(sketch, part, true),
      plainSketch(settingOf(some), some, chosen),
    );
  const example = (
    title: string,
    claim: Example['claim'],
    sketch: Sketch,
    chosen = choices,
  ): Example => ({
    ...SYNTHETIC,
    title,
    claim,
    ...codeOf(sketch, counting, chosen),
  });
  if (binding.length + optional.length === 0)
    throw new Unsketchable('the grammar cannot tell what it asks for');
  const programs = optional.map((part) =>
    example(`relying on "${describeRulePart(part)}"`, 'holds', obeying([part])),
  );
  if (binding.length === 0) return programs;
  const sketch = obeying(binding);
  // A put that takes the lock itself is another way to serialize.
  const isSerialized =
    sketch.setting === 'lookup' &&
    binding.some(({ mode, action }) => mode === 'demands' && action.kind === 'serialize');
  const lockedPuts = (isSerialized ? counting.lockedPuts() : []).map((put) => {
    const acts = sketch.acts.map((act) => (act.kind === 'put' ? { ...act, guards: [] } : act));
    return example(
      `obeying it with ${put.name}`,
      'holds',
      { ...sketch, acts },
      { ...choices, put },
    );
  });
  // A bare "do this" beside a part that says when to do it has no breach of its own.
  const isImplied = (part: RulePart): boolean =>
    part.mode === 'demands' &&
    part.order.length + part.conditions.length === 0 &&
    ['hand-off', 'lookup', 'use'].includes(part.action.kind);
  const obeyingRest = (part: RulePart): Sketch =>
    binding.reduce(
      (each, other) => (other === part ? each : edited(each, other, true)),
      plainSketch(sketch.setting, binding, choices),
    );
  const breaches = binding
    .filter((part) => !isImplied(part))
    .map((part) =>
      example(
        `breaking "${describeRulePart(part)}"`,
        'violated',
        edited(obeyingRest(part), part, false),
      ),
    );
  if (breaches.length === 0) throw new Unsketchable('no program can break it');
  return [example('obeying it', 'holds', sketch), ...lockedPuts, ...programs, ...breaches];
}

/** Throws `Untranslatable` if the rule cannot be tested as it is stated. */
export function rulePrograms(rule: Rule, api: Api): Example[] {
  const { parts, obligation, position, text } = rule;
  const stated = obligation
    ? [{ mode: 'demands' as const, ...OBLIGATIONS[obligation], sentence: text[0]![0]! }]
    : [];
  try {
    const programs = programsOf(parts ?? stated, new Counting(api, { ...position, text: '' }));
    // Two breaches may come to one program.
    return programs.filter(
      (a) =>
        programs.find(
          (b) => a.code === b.code && (a === b || (a.claim === 'violated' && b.claim === a.claim)),
        ) === a,
    );
  } catch (error) {
    throw error instanceof Unsketchable ? new Untranslatable(error.message, position) : error;
  }
}
