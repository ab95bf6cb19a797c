// What counts as the same, and which old item is which new one.
import type { Paragraph } from '../spec/prose.js';

/** Prose without what wrapping and markup add to it. */
export function wording(paragraphs: Paragraph[]): string {
  const sentences = paragraphs.flat().map(({ text }) => text);
  return sentences.join('').replace(/[\s`]|\(\)/g, '');
}

export interface Pairing<T> {
  pairs: [before: T, after: T][];
  removed: T[];
  added: T[];
}

/** Pairs items whose first key agrees, then the rest by the second key, and so on. */
export function pairUp<T>(
  before: T[],
  after: T[],
  ...keys: ((item: T) => string | number | undefined)[]
): Pairing<T> {
  const partners = new Map<number, T>();
  let removed = before;
  for (const keyOf of keys) {
    const waiting = new Map<unknown, number[]>();
    for (let index = after.length - 1; index >= 0; index--) {
      const key = partners.has(index) ? undefined : keyOf(after[index]!);
      if (key === undefined) continue;
      if (!waiting.has(key)) waiting.set(key, []);
      waiting.get(key)!.push(index);
    }
    removed = removed.filter((item) => {
      const index = waiting.get(keyOf(item))?.pop();
      if (index !== undefined) partners.set(index, item);
      return index === undefined;
    });
  }
  return {
    pairs: after.flatMap((item, index) =>
      partners.has(index) ? [[partners.get(index)!, item]] : [],
    ),
    removed,
    added: after.filter((_, index) => !partners.has(index)),
  };
}
