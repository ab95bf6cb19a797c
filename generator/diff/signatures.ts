import { tokens } from '../c/outline.js';
import { type CType, formatCType } from '../spec/c-type.js';
import type { DocSymbol, Param } from '../spec/symbol.js';
import { type Change, changesTo } from './change.js';
import { pairUp } from './compare.js';

/** Attributes that say what a caller must do, or what it is left holding. */
const BINDING = /^__(must_check|must_hold|(cond_)?(acquires|releases))/;
const SYNONYMS: [RegExp, string][] = [
  [/^(signed|signed int)$/, 'int'],
  [/^unsigned$/, 'unsigned int'],
  [/(long|short) int$/, '$1'],
  [/^_Bool$/, 'bool'],
];

/** A type without the names of its parameters, and without the `const` of a copied value. */
function shapeOf(type: CType | undefined, isOutermost = true): string {
  switch (type?.kind) {
    case undefined:
      return '';
    case 'named': {
      const name = SYNONYMS.reduce((name, [from, to]) => name.replace(from, to), type.name);
      return type.const && !isOutermost ? `const ${name}` : name;
    }
    case 'pointer':
      return `${shapeOf(type.to, false)}*`;
    case 'array':
      return `${shapeOf(type.of, false)}[${tokens(type.length ?? '')}]`;
    case 'function': {
      const params = type.params.map((param) => shapeOf(param.type));
      return `${shapeOf(type.returns)}(${params}${type.variadic ? '...' : ''})`;
    }
  }
}

function acceptsAll(before: Param, after: Param): boolean {
  if (before.name.endsWith('...') !== after.name.endsWith('...')) return false;
  const [was, is] = [shapeOf(before.type), shapeOf(after.type)];
  return is === was || (is === `const ${was}` && /^[^*]+\*$/.test(was));
}

function declare({ name, type }: Param): string {
  return type ? formatCType(type, name) : name;
}

export function formatSignature({ name, params, returns }: DocSymbol): string {
  const call = params
    ? `${name}(${params.map(declare).join(', ') || (returns ? 'void' : '')})`
    : name;
  return returns ? formatCType(returns, call) : call;
}

function breaksCalls(before: DocSymbol, after: DocSymbol): boolean {
  const [was, is] = [before.params ?? [], after.params ?? []];
  const gainsResult = shapeOf(before.returns) === 'void' && before.kind === 'function';
  if (!gainsResult && shapeOf(before.returns) !== shapeOf(after.returns)) return true;
  if (!before.params !== !after.params || was.length !== is.length) return true;
  const hasMoved = ({ name }: Param, index: number): boolean =>
    is[index]!.name !== name && is.some((param) => param.name === name);
  return was.some((param, index) => !acceptsAll(param, is[index]!) || hasMoved(param, index));
}

function diffMembers(before: DocSymbol, after: DocSymbol): Change[] {
  const change = changesTo('signature', after.name);
  const noun = after.kind === 'enum' ? 'enumerator' : 'member';
  const of = `${after.kind} ${after.name}`;
  const { pairs, removed, added } = pairUp(
    before.params ?? [],
    after.params ?? [],
    (it) => it.name,
  );
  const retyped = pairs.filter(
    ([was, is]) => was.type && is.type && shapeOf(was.type, false) !== shapeOf(is.type, false),
  );
  return [
    ...removed.map((it) => change('removed', `${noun} ${it.name} of ${of}`, true)),
    ...added.map((it) => change('added', `${noun} ${it.name} of ${of}`)),
    ...retyped.map(([was, is]) =>
      change('changed', `member of ${of}: ${declare(was)} is now ${declare(is)}`, true),
    ),
  ];
}

export function diffSignatures(before: DocSymbol, after: DocSymbol): Change[] {
  const { name, kind } = after;
  const change = changesTo('signature', name);
  const changes: Change[] = [];
  const [was, is] = [formatSignature(before), formatSignature(after)];
  if (before.kind !== kind) {
    // A function can be called wherever the macro could, but only a function has an address.
    const breaking = kind !== 'function' || before.params?.length !== after.params?.length;
    changes.push(change('changed', `${before.kind} ${name} is now a ${kind}`, breaking));
  } else if (kind === 'struct' || kind === 'union' || kind === 'enum') {
    changes.push(...diffMembers(before, after));
  } else if (was !== is) {
    changes.push(
      change('changed', `signature of ${name}: ${was} is now ${is}`, breaksCalls(before, after)),
    );
  }
  const { removed, added } = pairUp(
    before.attributes,
    after.attributes,
    tokens,
    (it) => BINDING.exec(it)?.[0],
  );
  return [
    ...changes,
    ...removed.map((it) =>
      change('removed', `attribute ${it} of ${name}`, /acquires|releases/.test(it)),
    ),
    ...added.map((it) => change('added', `attribute ${it} of ${name}`, BINDING.test(it))),
  ];
}
