// A macro's definition, and what one use of it is replaced by.
import { Untranslatable } from './ast.js';
import { placeOf, Source, spell, tokenAt, tokenize, type Token } from './tokens.js';

export interface Macro {
  name: string;
  /** Absent for an object-like macro. `...` is spelt `__VA_ARGS__`. */
  params?: string[];
  isVariadic: boolean;
  body: Token[];
  /** One of the toolchain's own, which gives way to a function or a member of its name. */
  isSupplied: boolean;
}

export type Macros = Map<string, Macro>;

/** Reads what follows `#define`. */
export function macroOf([name, ...rest]: Token[], isSupplied: boolean): Macro | undefined {
  if (name?.kind !== 'name') return undefined;
  const macro = { name: name.text, isVariadic: false, body: rest, isSupplied };
  if (rest[0]?.text !== '(' || rest[0].followsSpace) return macro;
  const close = rest.findIndex(({ text }) => text === ')');
  if (close < 0) return undefined;
  const list = rest.slice(1, close);
  const params = list.filter(({ kind }) => kind === 'name').map(({ text }) => text);
  const isVariadic = list.at(-1)?.text === '...';
  if (isVariadic && list.at(-2)?.kind !== 'name') params.push('__VA_ARGS__');
  return { ...macro, params, isVariadic, body: rest.slice(close + 1) };
}

/** The index of the parenthesis that closes the one at `open`, or -1. */
export function closingAt(tokens: Token[], open: number): number {
  for (let at = open, depth = 0; at < tokens.length; at++) {
    if (tokens[at]!.text === '(') depth++;
    else if (tokens[at]!.text === ')' && --depth === 0) return at;
  }
  return -1;
}

function stringOf(argument: Token[], use: Token): Token {
  const escaped = argument.map((token) =>
    token.kind === 'string' || token.kind === 'character'
      ? { ...token, text: token.text.replace(/["\\]/g, '\\$&') }
      : token,
  );
  return tokenAt(use, 'string', `"${spell(escaped)}"`);
}

function paste(left: Token, right: Token, use: Token): Token {
  const text = left.text + right.text;
  const [token, next] = tokenize(new Source(text, use.source.start));
  if (next?.kind === 'end' && text.length < 10_000) {
    return tokenAt(use, token!.kind, text, left.followsSpace);
  }
  const message = `the macro ${use.text} joins "${left.text.slice(0, 40)}" and "${right.text.slice(0, 40)}", which make no token`;
  throw new Untranslatable(message, placeOf(use));
}

/** One use of a macro. */
export interface Use {
  token: Token;
  args: Token[][];
  /** An argument, with the macros in it expanded. */
  expanded(index: number): Token[];
  /** Counts tokens as they are made, and throws when they are too many. */
  spend(count: number): void;
}

/** The body's tokens take the place of the use. An argument's keep their own. */
export function substitute(macro: Macro, use: Use, body = macro.body): Token[] {
  const { params = [], isVariadic } = macro;
  const result: Token[] = [];
  const indexOf = (token?: Token): number =>
    token?.kind === 'name' ? params.indexOf(token.text) : -1;
  let [joins, wasEmpty] = [false, false];
  for (let at = 0; at < body.length; at++) {
    const token = body[at]!;
    if (token.text === '##' && at > 0) {
      joins = true;
      continue;
    }
    const index = indexOf(token);
    let piece: Token[];
    if (token.text === '#' && indexOf(body[at + 1]) >= 0) {
      piece = [stringOf(use.args[indexOf(body[++at])]!, use.token)];
    } else if (isVariadic && token.text === '__VA_OPT__' && closingAt(body, at + 1) > 0) {
      const inner = body.slice(at + 2, (at = closingAt(body, at + 1)));
      piece = use.expanded(params.length - 1).length > 0 ? substitute(macro, use, inner) : [];
    } else if (index < 0) piece = [tokenAt(use.token, token.kind, token.text, token.followsSpace)];
    else piece = joins || body[at + 1]?.text === '##' ? use.args[index]! : use.expanded(index);
    use.spend(piece.length + (piece[0] ? piece[0].text.length >> 6 : 0));

    // In GNU C, `, ## __VA_ARGS__` drops the comma when there are no more arguments.
    const followsComma =
      joins && isVariadic && index === params.length - 1 && body[at - 2]!.text === ',';
    if (followsComma && piece.length === 0) result.pop();
    const isPasted = joins && !followsComma && !wasEmpty && piece.length > 0;
    for (const [order, next] of piece.entries()) {
      if (order > 0) result.push(next);
      else if (isPasted) result.push(paste(result.pop()!, next, use.token));
      else result.push(index < 0 ? next : { ...next, followsSpace: token.followsSpace });
    }
    wasEmpty = piece.length === 0 && (wasEmpty || !joins);
    joins = false;
  }
  return result;
}

/** Whether the macro is one closed expression, so that its name can stand in the translation. */
export function isConstantLike({ params, body }: Macro): boolean {
  if (params || !body[0]) return false;
  return body.length === 1
    ? body[0].kind === 'number'
    : body[0].text === '(' && closingAt(body, 0) === body.length - 1;
}
