// Expands the macros in a stream of tokens.
import { Untranslatable } from './ast.js';
import { isConstantLike, substitute, type Macro, type Macros } from './macro.js';
import { placeOf, tokenAt, type Token } from './tokens.js';

/** The tokens that one use of a macro may make, with those of the macros within it. */
const MOST_TOKENS = 200_000;
const DEEPEST_ARGUMENTS = 200;

/** What all the expansions of one run share. */
export interface Expansion {
  macros: Macros;
  /** The macros that are being expanded. */
  active: Set<Macro>;
  /** The outermost use, and how many tokens it has made. */
  use?: Token;
  spent: number;
  /** How many tokens all uses have made. */
  total: number;
  counter: number;
  /** The supplied macros that a variable of their name hides. */
  hidden?: ReadonlySet<string>;
}

export function expansionWith(macros: Macros): Expansion {
  return { macros, active: new Set(), spent: 0, total: 0, counter: 0 };
}

/** The macros that no `#define` can state. */
function computed(token: Token, expansion: Expansion): Token | undefined {
  if (token.text === '__LINE__') return tokenAt(token, 'number', String(token.line));
  if (token.text === '__COUNTER__') return tokenAt(token, 'number', String(expansion.counter++));
  if (token.text !== '__FILE__') return undefined;
  return tokenAt(token, 'string', JSON.stringify(token.source.start.file));
}

export class Expander {
  /** Replacements that are still being read, innermost last. */
  private readonly pending: { tokens: Token[]; at: number; macro?: Macro }[] = [];
  private previous = '';

  /** `pull` gives the tokens to expand, and then `end` tokens. */
  constructor(
    private readonly expansion: Expansion,
    private readonly pull: () => Token,
    private readonly depth = 0,
  ) {}

  /** Whether the next token is not part of a macro's replacement. */
  get isIdle(): boolean {
    return this.pending.every(({ tokens, at, macro }) => !macro || at === tokens.length);
  }

  /** Forgets an expansion that failed. */
  reset(): void {
    this.pending.length = 0;
    this.expansion.active.clear();
  }

  /** The next token, not expanded. */
  raw(): Token {
    const { pending, expansion } = this;
    for (let top; (top = pending.at(-1)); pending.pop()) {
      const token = top.tokens[top.at];
      if (token) return (top.at++, this.checked(token));
      if (top.macro) expansion.active.delete(top.macro);
    }
    return this.checked(this.pull());
  }

  private checked(token: Token): Token {
    const { macros, active } = this.expansion;
    const isActive =
      active.size > 0 && token.kind === 'name' && active.has(macros.get(token.text)!);
    return isActive ? { ...token, isFinal: true } : token;
  }

  next(): Token {
    for (;;) {
      const token = this.raw();
      const isName = token.kind === 'name' && !token.isFinal;
      const macro = isName ? this.expansion.macros.get(token.text) : undefined;
      const isMember = this.previous === '.' || this.previous === '->';
      const givesWay = macro?.isSupplied && (isMember || this.expansion.hidden?.has(macro.name));
      if (macro && !givesWay && this.expand(macro, token)) continue;
      this.previous = token.text;
      return (isName && token.text.startsWith('__') && computed(token, this.expansion)) || token;
    }
  }

  private tooFar(): Untranslatable {
    const use = this.expansion.use!;
    return new Untranslatable(`the macro ${use.text} expands too far`, placeOf(use));
  }

  private readonly spend = (count: number): void => {
    this.expansion.total += count;
    if ((this.expansion.spent += count) > MOST_TOKENS) throw this.tooFar();
  };

  /** False if the name needs arguments, and has none. */
  private expand(macro: Macro, token: Token): boolean {
    const { expansion } = this;
    if (this.depth === 0 && expansion.active.size === 0) {
      [expansion.use, expansion.spent] = [token, 0];
    }
    this.spend(1);
    const args = macro.params ? this.argumentsOf(macro, token) : [];
    if (!args) return false;
    const done: Token[][] = [];
    const expanded = (index: number): Token[] =>
      (done[index] ??= expandAll(args[index]!, token, expansion, this.depth + 1));
    if (this.depth > DEEPEST_ARGUMENTS) throw this.tooFar();
    const tokens = substitute(macro, { token, args, expanded, spend: this.spend });
    if (tokens[0]) {
      const spelling = isConstantLike(macro) ? macro.name : undefined;
      tokens[0] = { ...tokens[0], followsSpace: token.followsSpace };
      tokens[0].spelling ??= spelling;
    }
    this.pending.push({ tokens, at: 0, macro });
    expansion.active.add(macro);
    return true;
  }

  private argumentsOf({ name, params = [], isVariadic }: Macro, use: Token): Token[][] | undefined {
    const open = this.raw();
    if (open.text !== '(') return void this.pending.push({ tokens: [open], at: 0 });
    const args: Token[][] = [[]];
    for (let depth = 0, token; (token = this.raw()).text !== ')' || depth > 0;) {
      if (token.kind === 'end') {
        throw new Untranslatable(`")" is missing after the arguments of ${name}`, placeOf(use));
      }
      depth += token.text === '(' ? 1 : token.text === ')' ? -1 : 0;
      const isInRest = isVariadic && args.length === params.length;
      if (token.text === ',' && depth === 0 && !isInRest) args.push([]);
      else args.at(-1)!.push(token);
    }
    if (isVariadic && args.length === params.length - 1) args.push([]);
    if (args.length === params.length || (args.length === 1 && !params[0] && !args[0]![0])) {
      return args;
    }
    const message = `the macro ${name} takes ${params.length} arguments, and is given ${args.length}`;
    throw new Untranslatable(message, placeOf(use));
  }
}

/** A stream of `tokens`, which ends where `at` is. */
export function streamOf(tokens: Token[], at: Token): () => Token {
  let next = 0;
  return () => tokens[next++] ?? tokenAt(at, 'end', '');
}

export function expandAll(tokens: Token[], at: Token, expansion: Expansion, depth = 0): Token[] {
  const expander = new Expander(expansion, streamOf(tokens, at), depth);
  const result: Token[] = [];
  for (let token; (token = expander.next()).kind !== 'end';) result.push(token);
  return result;
}
