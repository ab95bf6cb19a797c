import type { Phrase } from './claims.js';

/** The meanings that a phrase starting at `at` can have, each with the offset at which it ends. */
export type Matcher<Meaning> = (text: string, at: number) => Iterable<[Meaning, number]>;

/** Marks where a phrase must end. Unlike the end of the text, it does not satisfy a `$`. */
const STOP = '\0';
const LONGEST_PHRASE = 120;

/** Gives each length at which a phrase matches, the longest first: a regular expression finds only one. */
export function matcherOf<Meaning>(phrases: Phrase<Meaning>[]): Matcher<Meaning> {
  const compiled = (end: string): ((index: number) => RegExp) => {
    const patterns: RegExp[] = [];
    return (index) => (patterns[index] ??= new RegExp(`(?:${phrases[index]![0]})${end}`, 'y'));
  };
  const [anyEnd, atStop] = [compiled("(?![\\w'-])"), compiled(`(?=${STOP})`)];
  return (text, at) => {
    const found: [Meaning, number][] = [];
    for (const [index, [, meaningOf]] of phrases.entries()) {
      const first = matchAt(anyEnd(index), text, at);
      if (!first) continue;
      const words = [...text.slice(at).matchAll(/[\w'-]+/g)];
      const ends = words.map((word) => at + word.index + word[0].length);
      for (const end of ends.filter((end) => end <= at + LONGEST_PHRASE)) {
        const isFirst = end === at + first[0].length;
        const match = isFirst ? first : matchAt(atStop(index), text.slice(0, end) + STOP, at);
        const meaning = match ? meaningOf(...match.slice(1)) : undefined;
        if (meaning !== undefined) found.push([meaning, end]);
      }
    }
    return found.sort((a, b) => b[1] - a[1]);
  };
}

/** `pattern` is sticky. */
export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** A phrase, and the words that joined it to the one before. */
export interface Piece<Meaning> {
  joint: string;
  meaning: Meaning;
}

/** A sentence with more readings than this is not worth the search. */
const MOST_STEPS = 200;

/**
 * The ways to cover all of `text` with phrases. `joints` gives the ways to get from one phrase to
 * the next, as the words passed over.
 */
export function covers<Meaning>(
  text: string,
  joints: (rest: string) => string[],
  phrases: (at: number, joint: string, last?: Meaning) => Iterable<[Meaning, number]>,
): Iterable<Piece<Meaning>[]> {
  let steps = 0;
  function* from(at: number, before: Piece<Meaning>[]): Iterable<Piece<Meaning>[]> {
    if (/^[ ,;.)]*$/.test(text.slice(at))) return yield before;
    for (const joint of ++steps > MOST_STEPS ? [] : joints(text.slice(at))) {
      for (const [meaning, end] of phrases(at + joint.length, joint, before.at(-1)?.meaning)) {
        if (end > at) yield* from(end, [...before, { joint, meaning }]);
      }
    }
  }
  return from(0, []);
}
