// Loads, stores and read-modify-writes of 8 to 64 bits, on cells of 32.
import { NEXT_WORD } from './memory.js';
import type { Op } from './op.js';
import type { Store } from './store.js';

type Bits = number | bigint;

export function readBits(store: Store, { cell, bits, shift }: Op): Bits {
  const word = store.get(cell);
  if (bits === 32) return word;
  if (bits < 32) return (word >>> shift) & ((1 << bits) - 1);
  return (BigInt(store.get(cell + NEXT_WORD)) << 32n) | BigInt(word >>> 0);
}

function writeBits(store: Store, { cell, bits, shift }: Op, value: Bits): void {
  if (typeof value === 'bigint') {
    store.set(cell, Number(BigInt.asIntN(32, value)));
    store.set(cell + NEXT_WORD, Number(BigInt.asIntN(32, value >> 32n)));
  } else {
    const mask = bits === 32 ? -1 : ((1 << bits) - 1) << shift;
    store.set(cell, (store.peek(cell) & ~mask) | ((value << shift) & mask));
  }
}

/** The operators mean the same for two bigints, which the types cannot say. */
export function updated(op: Op, old: number): number {
  const a = op.a as number;
  switch (op.kind) {
    case 'add':
      return old + a;
    case 'sub':
      return old - a;
    case 'and':
      return old & a;
    case 'or':
      return old | a;
    case 'xor':
      return old ^ a;
    case 'compareExchange':
      return old === a ? (op.b as number) : old;
    default:
      return a;
  }
}

/** Carries out an access. A store gives 0, since the thread learns nothing from it. */
export function access(store: Store, op: Op): Bits {
  const old = readBits(store, op);
  if (op.kind === 'load') return old;
  writeBits(store, op, updated(op, old as number));
  return op.kind === 'store' ? 0 : old;
}
