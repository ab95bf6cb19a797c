// What a C file declares, in every branch of its `#if`s. It is read as text, with no macro expanded.
import { blankAttributes, blankComments, blankLiterals, blankPreprocessor } from './normalize.js';
import { closingOf, cut, findOutside, split } from './snippet.js';

export interface OutlinedFunction {
  name: string;
  /** The prototype, on one line. */
  signature: string;
  body?: string;
  /** The line of its body's brace, or of its semicolon. */
  line: number;
}

export interface Outline {
  functions: OutlinedFunction[];
  /** `kind name` for each function, macro and type. */
  declared: Set<string>;
}

const STORAGE = /\b(static|extern|inline|__inline__)\b/g;
const TAG = /\b((?:struct|union|enum) \w+) \{/g;
const MACRO = /^ *# *define +(\w+)/gm;

/** The name that a declaration declares. */
export function nameIn(declaration: string): string | undefined {
  const pointer = /\(\s*\*\s*(\w+)\s*\)/.exec(declaration)?.[1];
  const last = /(?<![\w.])([\w.]+)(?:\(\))?(?:\[[^\]]*\])*$/.exec(declaration.trim())?.[1];
  return pointer ?? last;
}

/** Each top-level statement on one line, with the block that follows it if one does. */
function* statementsOf(code: string): Generator<{ head: string; block?: string; line: number }> {
  const text = blankLiterals(blankPreprocessor(code)).replace(/(?<=\bextern {1,9})\{/g, ';');
  let [line, counted] = [1, 0];
  for (let from = 0, end; (end = findOutside(text, ';{}', from)) >= 0; from = end + 1) {
    const bare = blankAttributes(text.slice(from, end)).replace(STORAGE, '');
    const head = bare.trim().replace(/\s+/g, ' ').slice(0, 2000);
    const open = end;
    for (; counted < open; counted++) if (text[counted] === '\n') line++;
    if (text[open] === '{' && (end = closingOf(text, open)) < 0) return;
    yield end === open ? { head, line } : { head, block: code.slice(open, end + 1), line };
  }
}

/** Comments must have been blanked. */
export function outlineOf(code: string): Outline {
  const { functions, declared }: Outline = { functions: [], declared: new Set() };
  for (const [, name] of code.matchAll(MACRO)) declared.add(`macro ${name}`);
  // What follows the braces of a typedef is its name.
  let inTypedef = false;
  for (const { head, block, line } of statementsOf(code)) {
    inTypedef ||= head.startsWith('typedef ');
    for (const [, tag] of block ? `${head} {`.matchAll(TAG) : []) declared.add(tag!);
    const name = !inTypedef && /^[\w *]+[ *](\w+) ?\(.*\)$/.exec(head)?.[1];
    if (name) {
      declared.add(`function ${name}`);
      functions.push({ name, signature: head, body: block, line });
    }
    if (inTypedef && !block)
      declared.add(`typedef ${/(\w+) ?\((?!\*)/.exec(head)?.[1] ?? nameIn(head)}`);
    inTypedef &&= block !== undefined;
  }
  return { functions, declared };
}

/** The headers that a file's `#include` lines name, with their quotes or angle brackets. */
export function includesIn(code: string): string[] {
  return [...code.matchAll(/^ *# *include(?:_next)? *("[^"\n]+"|<[^>\n]+>)/gm)].map(
    ([, name]) => name!,
  );
}

/** C without its comments and layout. */
export function tokens(code: string): string {
  const token = /"(?:[^"\\\n]|\\.)*"|\w+|->|\+\+|--|&&|\|\||\S/g;
  return (blankComments(code).match(token) ?? []).join(' ');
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
