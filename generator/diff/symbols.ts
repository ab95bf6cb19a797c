import type { Spec, SpecSymbol } from '../spec/spec.js';
import { type Change, changesTo } from './change.js';
import { pairUp, wording } from './compare.js';
import { diffContracts } from './contracts.js';
import { tokens, typesIn } from '../c/outline.js';
import { type Definition, Definitions } from './definitions.js';
import { diffSignatures, formatSignature } from './signatures.js';

/** A symbol that is documented, defined in a C file, or both. */
interface Item {
  name: string;
  symbol?: SpecSymbol;
  definition?: Definition;
}

const kindOf = ({ symbol }: Item): string => symbol?.kind ?? 'function';

function itemsOf(spec: Spec, { functions: definitions }: Definitions): Item[] {
  const items: Item[] = spec.symbols.map((symbol) => {
    const definition = symbol.kind === 'function' ? definitions.get(symbol.name) : undefined;
    return { name: symbol.name, symbol, definition };
  });
  const documented = new Set(spec.symbols.filter(({ params }) => params).map(({ name }) => name));
  const others = [...definitions].filter(([name]) => !documented.has(name));
  return [...items, ...others.map(([name, definition]) => ({ name, definition }))];
}

/** By the kernel's convention, an undocumented `__name` is a helper that callers leave alone. */
function isPublic({ name, symbol }: Item): boolean {
  return symbol !== undefined || !name.startsWith('__');
}

function textOf({ summary, params = [], sections }: SpecSymbol): string {
  return wording([summary, ...[...params, ...sections].flatMap(({ text }) => text)]);
}

function diffUndocumented(before: Item, after: Item): Change[] {
  const { name } = after;
  const changes: Change[] = [];
  if (before.symbol || after.symbol) {
    changes.push(changesTo('text', name)(after.symbol ? 'added' : 'removed', `text of ${name}`));
  }
  const [was = '', is = ''] = [before, after].map(({ symbol, definition }) =>
    definition ? definition.signature : formatSignature(symbol!),
  );
  if (tokens(was) === tokens(is)) return changes;
  const breaking = isPublic(before) && typesIn(was) !== typesIn(is);
  const message = `signature of ${name}: ${was} is now ${is}`;
  return [changesTo('signature', name)('changed', message, breaking), ...changes];
}

function diffItems(before: Item, after: Item): Change[] {
  const { name } = after;
  const [was, is] = [before.symbol, after.symbol];
  const changes =
    was && is
      ? [...diffSignatures(was, is), ...diffContracts(was, is, after.definition !== undefined)]
      : diffUndocumented(before, after);
  if (before.definition && after.definition && before.definition.body !== after.definition.body) {
    changes.push(changesTo('body', name)('changed', `body of ${name}`));
  }
  if (was && is && textOf(was) !== textOf(is)) {
    changes.push(changesTo('text', name)('changed', `text of ${name}`));
  }
  return changes;
}

export function diffSymbols(before: Spec, after: Spec): Change[] {
  const [was, is] = [new Definitions(before), new Definitions(after)];
  const { pairs, removed, added } = pairUp(
    itemsOf(before, was),
    itemsOf(after, is),
    (item) => `${kindOf(item)} ${item.name}`,
    // C keeps tags apart from other names.
    (item) => `${/^(struct|union|enum)$/.test(kindOf(item))} ${item.name}`,
  );
  const likeness = ({ name, symbol }: Item): string | undefined =>
    symbol?.summary[0] &&
    (formatSignature(symbol) + wording([symbol.summary])).replaceAll(name, '');
  const renamed = new Map(pairUp(removed, added, likeness).pairs);
  const change = (kind: 'added' | 'removed', item: Item, other: Definitions): Change => {
    const { name } = item;
    const named = `${kindOf(item)} ${name}`;
    // It is there on both sides, and only its comment or its body is not.
    if (other.declared.has(named)) {
      const aspect = item.symbol ? 'text' : 'body';
      return changesTo(aspect, name)(kind, `${aspect} of ${name}`);
    }
    const hint = renamed.has(item) ? ` (renamed to ${renamed.get(item)!.name}?)` : '';
    const message = `${item.symbol ? '' : 'undocumented '}${named}${hint}`;
    return changesTo('symbol', name)(kind, message, kind === 'removed' && isPublic(item));
  };
  return [
    ...removed.map((item) => change('removed', item, is)),
    ...added.map((item) => change('added', item, was)),
    ...pairs.flatMap((pair) => diffItems(...pair)),
  ];
}
