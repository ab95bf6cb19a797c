// Initializers become stores into memory that is zeroed already.
import type * as c from '../../c/ast.js';
import { unsupported, Untranslatable } from '../../c/ast.js';
import { constant, support, valueOf, type Expression, type Location } from '../expression.js';
import { sizeOf } from '../layout.js';
import {
  describeType,
  isScalar,
  pointerTo,
  sameType,
  VOID,
  type Qualified,
  type Type,
} from '../type.js';
import { store } from './assignment.js';
import { integerConstant } from './constants.js';
import { lowerExpression } from './expression.js';
import { addressOf, elementOf, memberOf, targetOf } from './location.js';
import type { Scope } from './scope.js';
import { resolveType } from './types.js';

const LONGEST_RANGE = 4096;

/** A part of an object. For an anonymous struct or union, `location` is that of the one around it. */
interface Slot {
  type: Type;
  location: Location;
}

/** An aggregate that is being filled, and the index of the part that comes next. */
interface Level extends Slot {
  next: number;
}

const slotAt = (location: Location): Slot => ({ type: location.type, location });
const isText = (type: Type): boolean =>
  type.kind === 'array' && sizeOf(type.of) === 1 && type.of.kind === 'int';

function countOf({ type }: Slot): number {
  if (type.kind === 'array') return type.length ?? Infinity;
  return type.kind === 'struct' ? type.layout().fields.length : 0;
}

function take(level: Level, at: c.Place): Slot {
  const { type, location, next } = level;
  if (next < 0 || next >= countOf(level))
    throw new Untranslatable(`this is outside its ${describeType(type)}`, at);
  level.next++;
  if (type.kind !== 'struct') return slotAt(elementOf(location, constant(next)));
  const { fields, isUnion } = type.layout();
  if (isUnion) level.next = fields.length;
  const field = fields[next]!;
  return field.name ? slotAt(memberOf(location, field.name, at)) : { type: field.type, location };
}

/** Moves to the part that one designator names, through any anonymous members. */
function designate(
  levels: Level[],
  designator: c.Designator,
  extra: number,
  scope: Scope,
  at: c.Place,
): void {
  const level = levels.at(-1)!;
  const { type } = level;
  if (!('member' in designator)) {
    if (type.kind !== 'array') throw new Untranslatable(`${describeType(type)} is no array`, at);
    level.next = Number(integerConstant(designator.from, scope)) + (designator.to ? extra : 0);
    return;
  }
  const { member } = designator;
  const fields = type.kind === 'struct' ? type.layout().fields : [];
  level.next = fields.findIndex(
    (field) =>
      field.name === member ||
      (!field.name && field.type.kind === 'struct' && field.type.layout().members.has(member)),
  );
  if (level.next < 0) throw new Untranslatable(`${describeType(type)} has no member ${member}`, at);
  if (fields[level.next]!.name) return;
  levels.push({ ...take(level, at), next: 0 });
  designate(levels, designator, extra, scope, at);
}

/** How many parts the designators name: more than one with a range. */
function repeatsOf(designators: c.Designator[], scope: Scope, at: c.Place): number {
  const [range, second] = designators.filter((each) => 'to' in each && each.to) as {
    from: c.Expression;
    to: c.Expression;
  }[];
  const count = range
    ? Number(integerConstant(range.to, scope) - integerConstant(range.from, scope)) + 1
    : 1;
  if (second || count > LONGEST_RANGE) throw unsupported('a range of designators this large', at);
  return count;
}

/** Returns how many of the slot's parts the list reaches. */
function fillList(slot: Slot, list: c.ExpressionOf<'initializers'>, scope: Scope): number {
  const root: Level = { ...slot, next: 0 };
  const mayRepeat = list.items.some(({ designators }) => designators.length > 0);
  let [levels, reached] = [[root], 0];
  for (const { designators, value: node } of list.items) {
    const { at } = node;
    const repeats = repeatsOf(designators, scope, at);
    const lowered = node.kind === 'initializers' ? undefined : lowerExpression(node, scope);
    const value = lowered && repeats > 1 ? scope.frame.saved(lowered) : lowered;
    for (let extra = 0; extra < repeats; extra++) {
      if (designators.length > 0) levels = [root];
      for (const [order, designator] of designators.entries()) {
        if (order > 0) levels.push({ ...take(levels.at(-1)!, at), next: 0 });
        designate(levels, designator, extra, scope, at);
      }
      while (
        designators.length === 0 &&
        levels.length > 1 &&
        levels.at(-1)!.next >= countOf(levels.at(-1)!)
      )
        levels.pop();
      // `{ 0 }` suits any struct, even one whose members are not shown.
      if (countOf(root) === 0 && value && valueOf(value) === 0n) continue;
      let part = take(levels.at(-1)!, at);
      // Braces may be left out, and the value then goes to the first scalar within.
      const takes = ({ type }: Slot): boolean =>
        !value ||
        countOf({ ...part, type }) === 0 ||
        sameType(type, value.type) ||
        (node.kind === 'string' && isText(type));
      while (!takes(part)) part = take(levels[levels.push({ ...part, next: 0 }) - 1]!, at);
      const isOverride = mayRepeat && root.next <= reached;
      if (isOverride && !value && part.type === part.location.type && !isScalar(part.type)) {
        const bytes = [addressOf(part.location, at), constant(0), constant(sizeOf(part.type))];
        scope.frame.discard(support('C', 'fill', VOID, bytes));
      }
      fill(part, node, scope, value, isOverride);
      reached = Math.max(reached, root.next);
    }
  }
  return reached;
}

function fill(
  slot: Slot,
  node: c.Expression,
  scope: Scope,
  given?: Expression,
  isOverride = false,
): number {
  const { type, location } = slot;
  const { at } = node;
  const only =
    node.kind === 'initializers' && node.items.length === 1 && !node.items[0]!.designators[0]
      ? node.items[0]!.value
      : undefined;
  if (only && (isScalar(type) || (only.kind === 'string' && isText(type))))
    return fill(slot, only, scope, undefined, isOverride);
  if (node.kind === 'initializers')
    return scope.frame.nested(at, () => fillList(slot, node, scope));
  if (node.kind === 'string' && isText(type)) {
    const bytes = [...`${node.value}\0`].slice(0, countOf(slot));
    bytes.forEach((byte, index) =>
      store(elementOf(location, constant(index)), constant(byte.charCodeAt(0)), scope, at),
    );
    return bytes.length;
  }
  const value = given ?? lowerExpression(node, scope);
  const needsNoStore =
    valueOf(value) === 0n && !isOverride && (location.kind !== 'variable' || !isScalar(type));
  if (!needsNoStore) store(location, value, scope, at);
  return 1;
}

export function initialize(location: Location, init: c.Expression, scope: Scope): void {
  fill(slotAt(location), init, scope);
}

/** The declared type, with what only the initializer tells: an array's length, or all of it. */
export function completeType(
  {
    type: syntax,
    init,
    at,
    name,
  }: { type: c.TypeSyntax; init?: c.Expression; at: c.Place; name?: string },
  scope: Scope,
): Qualified {
  const { frame } = scope;
  if (syntax.kind === 'named' && syntax.name === '__auto_type' && init) {
    return { type: frame.unevaluated(() => lowerExpression(init, scope)).type, qualifiers: {} };
  }
  const resolved = resolveType(syntax, scope, at, name);
  const { type } = resolved;
  if (type.kind !== 'array' || type.length !== undefined || !init) return resolved;
  const length = frame.unevaluated(() =>
    fill(slotAt(targetOf(constant(0, pointerTo(type)), at)), init, scope),
  );
  return { ...resolved, type: { ...type, length } };
}
