// Cuts C text into preprocessing tokens.
import type { Position } from '../spec/position.js';
import type { Place } from './ast.js';

/** A text, with the position of its first character. Each line starts in that column. */
export class Source {
  private lines: string[] | undefined;
  private readonly quoted = new Map<number, string>();

  /** `written` is the text as its author has it, if `text` is a rewriting with the same lines. */
  constructor(
    readonly text: string,
    readonly start: Position,
    private readonly written = text,
    /** The page's line for each of these, if they do not follow each other there. */
    private readonly origins?: number[],
  ) {}

  placeAt(line: number, column: number): Place {
    let text = this.quoted.get(line);
    if (text === undefined) {
      this.lines ??= this.written.split('\n');
      text = (this.lines[line - this.start.line] ?? '').slice(0, 400).trim().replace(/\s+/g, ' ');
      this.quoted.set(line, text);
    }
    return {
      file: this.start.file,
      line: this.origins?.[line - this.start.line] ?? line,
      column,
      text,
    };
  }
}

export interface Token {
  /** The `text` of an `error` says why the tokens that belong here could not be made. */
  kind: 'name' | 'number' | 'string' | 'character' | 'symbol' | 'error' | 'end';
  text: string;
  source: Source;
  line: number;
  column: number;
  startsLine: boolean;
  followsSpace: boolean;
  /** A macro's name that was met inside its own expansion, and so is never expanded. */
  isFinal: boolean;
  /** The macro whose body is the one number, or the parentheses, that start here. */
  spelling: string | undefined;
  /** On `struct` and `union`: the `#pragma pack` in force. */
  pack: number | undefined;
}

export function placeOf({ source, line, column }: Token): Place {
  return source.placeAt(line, column);
}

/** A new token where `at` is. Every token has the same shape, which keeps them fast. */
export function tokenAt(
  at: Pick<Token, 'source' | 'line' | 'column'>,
  kind: Token['kind'],
  text: string,
  followsSpace = false,
): Token {
  const { source, line, column } = at;
  return {
    kind,
    text,
    source,
    line,
    column,
    startsLine: false,
    followsSpace,
    isFinal: false,
    spelling: undefined,
    pack: undefined,
  };
}

const KINDS = ['string', 'character', 'name', 'number', 'symbol'] as const;
const TOKEN = new RegExp(
  [
    String.raw`[^\S\n]+|\\ *\n|\n|/\*[^]*?(?:\*/|$)|//(?:\\ *\n|.)*`,
    String.raw`((?:u8|[uUL])?"(?:[^"\\\n]|\\[^])*")`,
    String.raw`([uUL]?'(?:[^'\\\n]|\\.){1,16}')`,
    String.raw`([A-Za-z_$][\w$]*)`,
    String.raw`(\.?\d(?:[eEpP][-+]|[\w.]|'(?=\w))*)`,
    String.raw`(\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^<>=!]=|[^])`,
  ].join('|'),
  'y',
);

/** The last token is an `end`. */
export function tokenize(source: Source): Token[] {
  const { text, start } = source;
  const tokens: Token[] = [];
  const at = { source, line: start.line, column: start.column };
  let [lineStart, startsLine, followsSpace] = [0, true, false];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text));) {
    const [found] = match;
    let group = 1;
    while (group <= KINDS.length && match[group] === undefined) group++;
    const kind = KINDS[group - 1];
    if (kind) {
      at.column = start.column + match.index - lineStart;
      const token = tokenAt(at, kind, found, followsSpace);
      token.startsLine = startsLine;
      tokens.push(token);
    }
    followsSpace = !kind;
    startsLine = found === '\n' || (startsLine && !kind);
    if (kind && kind !== 'string') continue;
    for (let end = -1; (end = found.indexOf('\n', end + 1)) >= 0; at.line++) {
      lineStart = match.index + end + 1;
    }
  }
  const end = tokenAt(tokens.at(-1) ?? at, 'end', '');
  end.startsLine = true;
  tokens.push(end);
  return tokens;
}

/** The tokens as text, with one space wherever they had any. */
export function spell(tokens: Token[]): string {
  return tokens
    .map(({ text, followsSpace }, at) => (at && followsSpace ? ' ' : '') + text)
    .join('');
}
