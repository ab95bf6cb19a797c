import type { ExpressionOf, Location } from '../../ir/expression.js';
import { alignOf } from '../../ir/layout.js';
import { quote } from '../../ir/names.js';
import { call, followed, Level, primary, type Code } from './code.js';
import type { Context } from './context.js';
import { printExpression } from './expression.js';
import { printStored, viewOf } from './location.js';

const FUNCTIONS = {
  exchange: 'xchg',
  'compare-exchange': 'cmpxchg',
  'try-exchange': 'try_cmpxchg',
};
const METHODS: Record<string, string> = { 'compare-exchange': 'compareExchange' };

/** The arguments with which `Atomics` reaches a member of a struct that a variable points to. */
function wordOf(location: Location, context: Context, offset = 0): string | undefined {
  if (location.kind === 'member')
    return wordOf(location.of, context, offset + location.member.offset);
  const isNamed =
    location.kind === 'target' &&
    location.pointer.kind === 'load' &&
    location.pointer.from.kind === 'variable';
  if (!isNamed || location.type.kind !== 'struct' || alignOf(location.type) < 4 || offset % 4 !== 0)
    return undefined;
  const view = viewOf(location, context);
  return `${view}.words, ${view}.index${offset ? ` + ${offset / 4}` : ''}`;
}

export function printAtomic(node: ExpressionOf<'atomic'>, context: Context): Code {
  const { operation, pointer, type } = node;
  const { file } = context;
  const isWord = type.kind === 'int' && type.bits === 32 && pointer.kind === 'address';
  // Counting is the hot path, so it makes no cell.
  const word = isWord && wordOf(pointer.of, context);
  const cell = word || followed(printExpression(pointer, context));
  const args = node.args.map((arg, index) =>
    operation === 'try-exchange' && index === 0
      ? followed(printExpression(arg, context))
      : printStored(arg, context),
  );
  if (word) {
    const old = call(`Atomics.${METHODS[operation] ?? operation}`, word, ...args);
    return type.signed ? primary(old) : { text: `${old} >>> 0`, level: Level.bits };
  }
  const name = FUNCTIONS[operation as keyof typeof FUNCTIONS];
  return primary(
    name
      ? call(file.runtime(name), cell, ...args)
      : call(file.c('fetch'), quote(operation), cell, ...args),
  );
}
