import { formatCType, type CType } from '../../spec/c-type.js';
import type { ResultValue } from '../../spec/contract.js';
import { ERROR_NUMBERS } from '../../spec/error-numbers.js';
import type { DocSymbol } from '../../spec/symbol.js';

type Named = Pick<DocSymbol, 'name' | 'params'>;

export type ParamRole = 'counter' | 'callback' | 'lock' | 'number' | 'other';

const LOCK_TYPES = ['struct mutex', 'spinlock_t', 'struct spinlock'];
const INTEGER = /^(?:(?:un)?signed\b|int$|long$|short$|size_t$|[us]32$|u?int32_t$|gu?int$)/;

function roleOfType(type: CType | undefined): ParamRole {
  if (type?.kind === 'named') return INTEGER.test(type.name) ? 'number' : 'other';
  if (type?.kind === 'function') return 'callback';
  if (type?.kind !== 'pointer') return 'other';
  if (type.to.kind === 'function') return 'callback';
  if (type.to.kind !== 'named') return 'other';
  if (LOCK_TYPES.includes(type.to.name)) return 'lock';
  return /^struct |_t$|^[A-Z]\w*[a-z]/.test(type.to.name) && !INTEGER.test(type.to.name)
    ? 'counter'
    : 'other';
}

/** The parameters whose type suits them to `role`. */
export function paramsFor(symbol: Named, role: ParamRole): string[] {
  return (symbol.params ?? []).filter((p) => roleOfType(p.type) === role).map((p) => p.name);
}

export function isVoid({ returns }: DocSymbol): boolean {
  return returns?.kind === 'named' && returns.name === 'void';
}

/** What the return type can hold: the counter parameter, or a count. */
export function returnable({ returns, params = [] }: DocSymbol): 'object' | 'count' | undefined {
  const role = roleOfType(returns);
  if (role === 'number') return 'count';
  const counter = params.find(({ type }) => roleOfType(type) === 'counter')?.type;
  return role === 'counter' && counter && formatCType(counter) === formatCType(returns!)
    ? 'object'
    : undefined;
}

/** Writes out contractions, and spells zero one way. The text is in lower case. */
export function spelledOut(text: string): string {
  return text
    .replace(/’/g, "'")
    .replace(/\bnon[- ]?zero\b/g, 'nonzero')
    .replace(/\bzero\b/g, '0')
    .replace(/\bit's\b/g, 'it is')
    .replace(/\byou're\b/g, 'you are')
    .replace(/\bcan't\b/g, 'cannot')
    .replace(/\bwon't\b/g, 'will not')
    .replace(/n't\b/g, ' not')
    .replace(/\s+/g, ' ')
    .replace(/[ .!:]+$/, '')
    .trim();
}

/** A sentence in lower case, with no markup and no final stop. */
export function plain(text: string): string {
  return spelledOut(text.toLowerCase().replace(/[`@%]|\(\)/g, ''));
}

export function wordSet(list: string): Set<string> {
  return new Set(list.trim().split(/\s+/));
}

export function resultValue(word: string): ResultValue {
  if (word === 'true' || word === 'false') return word === 'true';
  if (/^-e/.test(word)) return -ERROR_NUMBERS[word.slice(1).toUpperCase()]!;
  return word === 'nonzero' ? 'non-zero' : Number(word);
}
