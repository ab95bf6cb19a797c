// What a spec's C files declare, documented or not. It is compared as text, since
// a stored spec is compared without the C parser.
import { blankAttributes, blankLiterals, blankPreprocessor } from '../c/normalize.js';
import { closingOf, cut, findOutside, split } from '../c/snippet.js';
import type { Spec } from '../spec/spec.js';
import { nameIn } from '../read/entry/labels.js';
import { tokens } from './compare.js';

export interface Definition {
  /** The prototype, on one line. */
  signature: string;
  body: string;
}

const STORAGE = /\b(static|extern|inline|__inline__)\b/g;

const TAG = /\b((?:struct|union|enum) \w+) \{/g;
const MACRO = /^ *# *define +(\w+)/gm;

/** Each top-level statement on one line, with the block that follows it if one does. */
function* statementsOf(code: string): Generator<{ head: string; block?: string }> {
  const text = blankLiterals(blankPreprocessor(code));
  for (let from = 0, end; (end = findOutside(text, ';{', from)) >= 0; from = end + 1) {
    const bare = blankAttributes(text.slice(from, end)).replace(STORAGE, '');
    const head = bare.trim().replace(/\s+/g, ' ').slice(0, 2000);
    const open = end;
    if (text[open] === '{' && (end = closingOf(text, open)) < 0) return;
    yield end === open ? { head } : { head, block: code.slice(open, end + 1) };
  }
}

export class Definitions {
  readonly functions = new Map<string, Definition>();
  /** `kind name` for each function, macro and type that the files declare. */
  readonly declared = new Set<string>();

  constructor({ sources }: Spec) {
    for (const { text } of sources) {
      for (const [, name] of text.matchAll(MACRO)) this.declared.add(`macro ${name}`);
      // What follows the braces of a typedef is its name.
      let inTypedef = false;
      for (const { head, block } of statementsOf(text)) {
        inTypedef ||= head.startsWith('typedef ');
        for (const [, tag] of block ? `${head} {`.matchAll(TAG) : []) this.declared.add(tag!);
        if (!inTypedef) this.addFunction(head, block);
        else if (!block)
          this.declared.add(`typedef ${/(\w+) ?\((?!\*)/.exec(head)?.[1] ?? nameIn(head)}`);
        inTypedef &&= block !== undefined;
      }
    }
  }

  private addFunction(signature: string, block: string | undefined): void {
    const name = /^[\w *]+[ *](\w+) ?\(.*\)$/.exec(signature)?.[1];
    if (name) this.declared.add(`function ${name}`);
    if (!name || !block) return;
    // A function may be defined once for each branch of an #if.
    const body = (this.functions.get(name)?.body ?? '') + tokens(block);
    this.functions.set(name, { signature, body });
  }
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
