// The functions that a spec's C files define, documented or not. They are compared as text, since
// a stored spec is compared without the C parser.
import { blankAttributes, blankLiterals, blankPreprocessor } from '../c/normalize.js';
import { closingOf, cut, findOutside, split } from '../c/snippet.js';
import type { Spec } from '../model/spec.js';
import { nameIn } from '../read/entry/labels.js';
import { tokens } from './compare.js';

export interface Definition {
  /** The prototype, on one line. */
  signature: string;
  body: string;
}

const STORAGE = /\b(static|extern|inline|__inline__)\b/g;

export function definitionsOf({ sources }: Spec): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  for (const source of sources) {
    const text = blankLiterals(blankPreprocessor(source.text));
    for (let from = 0, end; (end = findOutside(text, ';{', from)) >= 0; from = end + 1) {
      if (text[end] === ';') continue;
      const open = end;
      if ((end = closingOf(text, open)) < 0) break;
      const head = blankAttributes(text.slice(from, open)).replace(STORAGE, '');
      const signature = head.trim().replace(/\s+/g, ' ');
      const name = /^[\w *]+[ *](\w+) ?\(.*\)$/.exec(signature.slice(0, 2000))?.[1];
      if (!name) continue;
      // A function may be defined once for each branch of an #if.
      const body = (definitions.get(name)?.body ?? '') + tokens(source.text.slice(open, end + 1));
      definitions.set(name, { signature, body });
    }
  }
  return definitions;
}

/** A prototype's tokens, less the names of its parameters. */
export function typesIn(signature: string): string {
  const open = signature.indexOf('(');
  const params = split(cut({ text: signature, offset: 0 }, open + 1, signature.length - 1), ',');
  const names = new Set(params.map(({ text }) => nameIn(text)));
  const words = tokens(signature.replace(/\(\s*void\s*\)/g, '()')).split(' ');
  const isName = (word: string, at: number): boolean =>
    names.has(word) && /^[,)[]$/.test(words[at + 1] ?? '') && !/^[,(]$/.test(words[at - 1] ?? '');
  return words.filter((word, at) => !isName(word, at)).join(' ');
}
