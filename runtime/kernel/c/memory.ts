// Runs of bytes: struct assignment, and C's memmove, memset and memcmp.
import { local } from '../pointer.js';
import type { View } from '../view.js';
import { read, write } from './bytes.js';
import { inMemory } from './cell.js';
import { targetAt, type Pointer } from './pointers.js';

/** Whole words where all allows it, so that no other thread sees part of a member change. */
function stepFor(bytes: number, ...views: View[]): number {
  return bytes % 4 === 0 && views.every(({ index }) => Number.isInteger(index)) ? 4 : 1;
}

/** The two runs may overlap. */
export function copy(to: Pointer, from: Pointer, bytes: number): void {
  if (bytes === 0) return;
  const [target, source] = [inMemory(to)!, inMemory(from)!];
  const step = stepFor(bytes, target, source);
  const targets = local.targets?.get(target.words);
  const isBackward = target.index > source.index;
  for (let done = 0; done < bytes; done += step) {
    const at = isBackward ? bytes - step - done : done;
    const [into, outOf] = [target.byteOffset + at, source.byteOffset + at];
    write(target.words, into, step, read(source.words, outOf, step));
    if (targets) targets[into >> 2] = targetAt(source.words, outOf);
  }
}

export function fill(to: Pointer, byte: number, bytes: number): void {
  if (bytes === 0) return;
  const target = inMemory(to)!;
  const step = stepFor(bytes, target);
  const pattern = Math.imul(byte & 0xff, 0x01010101);
  for (let at = 0; at < bytes; at += step) {
    write(target.words, target.byteOffset + at, step, pattern);
  }
}

/** The difference of the first bytes that differ, or 0. */
export function compare(a: Pointer, b: Pointer, bytes: number): number {
  const byteOf = (view: View, at: number): number =>
    Number(read(view.words, view.byteOffset + at, 1));
  for (let at = 0; at < bytes; at++) {
    const difference = byteOf(inMemory(a)!, at) - byteOf(inMemory(b)!, at);
    if (difference !== 0) return difference;
  }
  return 0;
}
