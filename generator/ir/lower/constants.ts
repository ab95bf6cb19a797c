// Values that are known before any code runs: literals, enumerators and `static const` variables.
import type * as c from '../../c/ast.js';
import { attempt, unsupported, Untranslatable } from '../../c/ast.js';
import { constant, locationOf, valueOf, type Expression } from '../expression.js';
import type { Variable } from '../statement.js';
import {
  describeType,
  INT,
  isScalar,
  RANKS,
  unusablePart,
  wrapped,
  type IntType,
} from '../type.js';
import { convert } from './convert.js';
import { lowerExpression } from './expression.js';
import { completeType, initialize } from './initializer.js';
import { Frame, Scope } from './scope.js';
import { resolveType } from './types.js';

const fits = (type: IntType, ...values: bigint[]): boolean =>
  values.every((n) => wrapped(n, type) === n);

/** A literal has the first type that holds it, of those that its suffix and base allow. */
export function numberLiteral({ value, suffix, isDecimal }: c.ExpressionOf<'number'>): Expression {
  const isUnsigned = suffix.includes('u');
  const types = RANKS.slice(2 + suffix.replace('u', '').length, 5).flatMap(([signed, unsigned]) =>
    isUnsigned ? [unsigned] : isDecimal ? [signed] : [signed, unsigned],
  );
  const type = types.find((each) => fits(each, value)) ?? RANKS[4][1];
  return { ...constant(value, type), isHex: !isDecimal && value > 9n };
}

export function integerConstant(node: c.Expression, scope: Scope): bigint {
  const [effects, value] = scope.frame.capture(() => lowerExpression(node, scope));
  if (value.kind === 'constant' && effects.length === 0 && isScalar(value.type)) return value.value;
  throw new Untranslatable('this is not a constant number', node.at);
}

/** The largest alignment that attributes ask for, in bytes. */
export function alignmentOf(
  attributes: c.Attributes | undefined,
  scope: Scope,
): number | undefined {
  const asked = (attributes?.aligned ?? []).map((node) => {
    const bytes = integerConstant(node, scope);
    if (bytes >= 0n && bytes <= 1n << 20n && (bytes & (bytes - 1n)) === 0n) return Number(bytes);
    throw new Untranslatable(`an alignment must be a power of 2, and ${bytes} is none`, node.at);
  });
  return Math.max(0, ...asked) || undefined;
}

/** All the enumerators are worked out in order, so that a long enum needs no deep recursion. */
function enumeratorsOf(
  enumeration: c.DefinitionOf<'enum'>,
  scope: Scope,
): Map<string, Expression | Error> {
  const { enumerators } = scope.program;
  if (!enumerators.has(enumeration)) {
    const values = new Map<string, Expression | Error>();
    enumerators.set(enumeration, values);
    let last: bigint | Untranslatable = -1n;
    for (const { name, value } of enumeration.enumerators) {
      if (value) last = attempt(() => integerConstant(value, scope));
      else if (typeof last === 'bigint') last += 1n;
      const n = last;
      const type =
        typeof n === 'bigint' && [INT, RANKS[2][1], ...RANKS[4]].find((each) => fits(each, n));
      values.set(name, typeof n === 'bigint' ? { ...constant(n, type || INT), spelling: name } : n);
    }
  }
  return enumerators.get(enumeration)!;
}

/** Unsigned unless a value is negative, and as narrow as it can be only if it is packed. */
export function enumType(enumeration: c.DefinitionOf<'enum'>, scope: Scope): IntType {
  if (enumeration.underlying) {
    const { type } = resolveType(enumeration.underlying, scope, enumeration.at);
    if (type.kind === 'int') return type;
    throw unsupported(`an enum of type ${describeType(type)}`, enumeration.at);
  }
  const all = [...enumeratorsOf(enumeration, scope).values()];
  const values = all.flatMap((each) => (each instanceof Error ? [] : valueOf(each)!));
  const extremes = [(a: bigint, b: bigint) => a < b, (a: bigint, b: bigint) => a > b].map((beats) =>
    values.reduce((best, n) => (beats(n, best) ? n : best), 0n),
  );
  const types = RANKS.slice(enumeration.attributes?.packed ? 0 : 2, 5).map(
    (rank) => rank[extremes[0]! < 0n ? 0 : 1],
  );
  return types.find((type) => fits(type, ...extremes)) ?? types.at(-1)!;
}

export function enumerator(
  { name, of, at }: c.DefinitionOf<'enumerator'>,
  scope: Scope,
): Expression {
  const value = enumeratorsOf(of, scope).get(name);
  if (value instanceof Error) throw value;
  if (!value) throw new Untranslatable(`${name} is defined by itself`, at);
  // One that no `int` holds has the type of its enum, as all have if that type is stated.
  return value.type === INT && !of.underlying ? value : { ...value, type: enumType(of, scope) };
}

/** A variable that outlives a call. Only a constant one can be, since a module has no shared memory. */
export function staticVariable(
  definition: c.DefinitionOf<'variable'>,
  scope: Scope,
  at: c.Place,
): Variable {
  const { name, init } = definition;
  const { constants } = scope.program;
  if (constants.has(definition)) return constants.get(definition)!;
  const { type, qualifiers } = completeType(definition, scope);
  if (!init || !qualifiers.const) throw unsupported(`the static or global variable ${name}`, at);
  const unusable = unusablePart(type);
  if (unusable) throw unsupported(`the constant ${name}, of type ${unusable},`, at);
  const frame = new Frame(scope.program, '', []);
  const variable: Variable = { name, type, qualifiers, isAliased: true, initializer: frame };
  constants.set(definition, variable);
  try {
    const inner = new Scope(frame, scope);
    const value = isScalar(type) && init.kind !== 'initializers' && lowerExpression(init, inner);
    if (value && value.kind === 'constant') variable.known = convert(value, type, at);
    initialize(locationOf(variable), init, inner);
    return variable;
  } catch (error) {
    constants.delete(definition);
    throw error;
  }
}
