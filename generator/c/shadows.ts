// A user's C may have its own use for the name of a supplied macro, such as `free` or `PAGE_SIZE`.
import { isIdentifier } from './keywords.js';
import type { Macros } from './macro.js';
import { blankComments, blankLiterals, blankPreprocessor } from './normalize.js';
import type { Token } from './tokens.js';

/** The names that a text assigns, initializes or lists as enumerators. No macro can be one. */
export function valueNamesIn(text: string): string[] {
  const code = blankLiterals(blankPreprocessor(blankComments(text)));
  const lists = code.match(/\benum\b[^;{}()]{0,200}\{[^{}]*/g) ?? [];
  return [
    ...code.matchAll(/(?<![\w.>])(\w+) *=(?!=)/g),
    ...lists.flatMap((list) => [...list.matchAll(/[{,]\s*(\w+)/g)]),
  ].map(([, name]) => name!);
}

/** Finds the pointers to functions that hide a supplied macro, until their declaration ends. */
export class Shadows {
  readonly hidden = new Set<string>();
  /** The typedefs for functions, and for pointers to them. */
  private readonly callable = new Set<string>();
  private depth = 0;
  private isInTypedef = false;
  /** In a typedef, the name before the latest list of parameters. */
  private named: Token | undefined;

  constructor(private readonly macros: Macros) {}

  /** Takes note of the last of the tokens that the preprocessor has given. */
  see(output: Token[]): void {
    const back = (count: number): string => output.at(-1 - count)?.text ?? '';
    const text = back(0);
    if (text === 'typedef') this.isInTypedef = true;
    else if (text === '{') this.depth++;
    else if (text === '}' || text === ';') {
      if (this.named && isIdentifier(this.named)) this.callable.add(this.named.text);
      if (text === '}' && this.depth > 0) this.depth--;
      if (this.depth === 0) this.hidden.clear();
      [this.isInTypedef, this.named] = [false, undefined];
    } else if (text === '(') {
      const isPointer = back(1) === ')' && (back(3) === '*' || back(3) === 'const');
      if (isPointer) this.hide(back(2));
      if (this.isInTypedef) this.named = output.at(back(1) === ')' ? -3 : -2);
    } else if (this.macros.has(text)) {
      let type = 1;
      while (back(type) === '*' || back(type) === 'const') type++;
      if (this.callable.has(back(type))) this.hide(text);
    }
  }

  private hide(name: string): void {
    if (this.macros.get(name)?.isSupplied) this.hidden.add(name);
  }
}
