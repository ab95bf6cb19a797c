// A small program as a list of actions, and the edits that make one part of a rule true or false of it.
import type { RuleAction, RulePart } from '../../spec/rule.js';

export type Guard = 'hold-lock' | 'read-section' | 'atomic-context';

export interface Act {
  kind: 'init' | 'get' | 'put' | 'hand-off' | 'use' | 'free' | 'lookup' | 'sleep';
  guards: Guard[];
}

/**
 * In `hand-off`, the acts are an owner's, and a worker that it starts uses the object and puts it.
 * In `lookup`, they are each reader's, beside an owner that puts. All puts are alike.
 */
export interface Sketch {
  setting: 'hand-off' | 'lookup';
  acts: Act[];
  checksResult: boolean;
  releaseFrees: boolean;
}

/** Why a part cannot be made into a program. */
export class Unsketchable extends Error {}

const GUARDS: string[] = ['hold-lock', 'read-section', 'atomic-context'];
const isGuard = (kind: string): kind is Guard => GUARDS.includes(kind);

function actOf({ kind, function: name }: RuleAction): Act['kind'] {
  if (kind === 'last-put') return 'put';
  if (['init', 'get', 'put', 'hand-off', 'use', 'free', 'lookup', 'sleep'].includes(kind))
    return kind as Act['kind'];
  throw new Unsketchable(`no program can be built around ${name ? `${name}()` : `"${kind}" here`}`);
}

/** The act of this kind. One that the sketch lacks is added: a sleep after the get, and any other last. */
function find({ acts }: Sketch, kind: Act['kind']): Act {
  const known = acts.find((act) => act.kind === kind);
  if (known) return known;
  if (kind !== 'sleep' && kind !== 'free')
    throw new Unsketchable(`its "${kind}" has no place in one program with the rest`);
  const act: Act = { kind, guards: [] };
  acts.splice(
    kind === 'sleep' ? acts.findIndex((each) => each.kind === 'get') + 1 : acts.length,
    0,
    act,
  );
  return act;
}

function setPresent(sketch: Sketch, kind: Act['kind'], isPresent: boolean): void {
  if (isPresent) find(sketch, kind);
  else sketch.acts = sketch.acts.filter((act) => act.kind !== kind);
}

/** Puts `moved` on one side of `fixed`, if it is not there. */
function setOrder(sketch: Sketch, moved: Act['kind'], fixed: Act['kind'], isBefore: boolean): void {
  const [act, other] = [find(sketch, moved), find(sketch, fixed)];
  if (act === other) throw new Unsketchable(`it orders a "${moved}" against itself`);
  if (sketch.acts.indexOf(act) < sketch.acts.indexOf(other) === isBefore) return;
  const rest = sketch.acts.filter((each) => each !== act);
  sketch.acts = rest.toSpliced(rest.indexOf(other) + +!isBefore, 0, act);
}

function setGuard(sketch: Sketch, kind: Act['kind'], guard: Guard, isHeld: boolean): void {
  // A lookup is not over until it has counted what it found.
  for (const act of kind === 'lookup'
    ? [find(sketch, kind), find(sketch, 'get')]
    : [find(sketch, kind)])
    act.guards = [...act.guards.filter((each) => each !== guard), ...(isHeld ? [guard] : [])];
}

/** Makes it true, or false, that `action` stands to the other as `order` says. */
function setRelation(
  sketch: Sketch,
  action: RuleAction,
  order: RulePart['order'][number],
  isTrue: boolean,
): void {
  const { relation, action: other } = order;
  const isDuring = relation === 'during';
  const finder = sketch.setting === 'lookup' ? 'lookup' : 'get';
  if (action.kind === 'serialize' && relation === 'against') {
    setGuard(sketch, actOf(other) === 'put' ? 'put' : finder, 'hold-lock', isTrue);
  } else if (action.kind === 'stay-valid' && isDuring) {
    const [guard = 'hold-lock'] = find(sketch, finder).guards;
    setGuard(sketch, actOf(other), guard, isTrue);
  } else if ([action, other].some(({ kind }) => kind === 'hold-reference') && isDuring) {
    setOrder(sketch, actOf(action.kind === 'hold-reference' ? other : action), 'put', isTrue);
  } else if (isGuard(action.kind) && (isDuring || relation === 'before')) {
    setGuard(sketch, actOf(other), action.kind, isTrue);
  } else if (isGuard(other.kind) && (isDuring || relation === 'without')) {
    setGuard(sketch, actOf(action), other.kind, isTrue === isDuring);
  } else if (relation === 'before' || relation === 'after') {
    setOrder(sketch, actOf(action), actOf(other), isTrue === (relation === 'before'));
  } else if (relation === 'without') {
    setPresent(sketch, actOf(other), !isTrue);
  } else if (isDuring && [action, other].map(actOf).sort().join() === 'get,put') {
    setGuard(sketch, 'put', 'hold-lock', !isTrue);
  } else throw new Unsketchable(`no program can show "${action.kind} ${relation} ${other.kind}"`);
}

/** Makes it true, or false, that the part's action is done as the part describes it. */
function setDone(sketch: Sketch, { action, order, conditions }: RulePart, isTrue: boolean): void {
  const condition = (kind: string): boolean | undefined =>
    conditions.find((each) => each.kind === kind)?.holds;
  const { kind } = action;
  if (condition('keeps-copy') === false)
    throw new Unsketchable('no program can be built for a pointer that is not kept');
  if (order.length > 0) for (const each of order) setRelation(sketch, action, each, isTrue);
  else if (kind === 'check-result') sketch.checksResult = isTrue;
  else if (kind === 'serialize') setGuard(sketch, 'put', 'hold-lock', isTrue);
  else if (isGuard(kind)) {
    setGuard(sketch, sketch.setting === 'lookup' ? 'lookup' : 'get', kind, isTrue);
    if (kind === 'hold-lock') setGuard(sketch, 'put', kind, isTrue);
  } else if (kind === 'free' && condition('is-last')) sketch.releaseFrees = isTrue;
  else if (kind === 'put' && condition('done') === false) setOrder(sketch, 'put', 'use', isTrue);
  else if ((kind === 'put' || kind === 'get') && conditions.length === 0)
    throw new Unsketchable(`it does not say when the ${kind} is due`);
  else setPresent(sketch, actOf(action), isTrue);
}

/** A copy of `sketch` that obeys the part, or breaks it. What a part waives is left undone. */
export function edited(sketch: Sketch, part: RulePart, obeys: boolean): Sketch {
  const copy = structuredClone(sketch);
  setDone(copy, part, obeys !== (part.mode === 'forbids' || part.mode === 'waives'));
  return copy;
}
