// The parser's place in a list of tokens, and the names that are in scope there.
import { unsupported, Untranslatable, type Assertion, type Definition, type Place } from './ast.js';
import { TAGS } from './keywords.js';
import { placeOf, type Token } from './tokens.js';

/** Of brackets, statements and chains of operators together. It keeps every later stage's stack small. */
const DEEPEST_NESTING = 400;

export class Cursor {
  at = 0;
  /** Where the types that are defined outside any function go. */
  readonly hoisted: Definition[] = [];
  readonly assertions: Assertion[] = [];
  /** For each open scope, whether each name that it declares is a type. */
  private readonly scopes = [new Map<string, boolean>()];
  private depth = 0;
  private tags: Set<string> | undefined;

  /** `isOuterType` tells the same of the names that earlier text declared. */
  constructor(
    readonly tokens: Token[],
    private readonly isOuterType: (name: string) => boolean | undefined = () => undefined,
  ) {}

  peek(ahead = 0): Token {
    return this.tokens[this.at + ahead] ?? this.tokens.at(-1)!;
  }

  get place(): Place {
    return placeOf(this.peek());
  }

  get isAtEnd(): boolean {
    return this.peek().kind === 'end';
  }

  get isAtFileScope(): boolean {
    return this.scopes.length === 1;
  }

  is(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  take(): Token {
    const token = this.peek();
    if (token.kind === 'end' || token.kind === 'error') throw this.unexpected();
    this.at++;
    return token;
  }

  accept(text: string): boolean {
    return this.is(text) && ++this.at > 0;
  }

  expect(text: string): void {
    if (this.accept(text)) return;
    if (this.peek().kind === 'error') throw this.unexpected();
    const at = placeOf(this.tokens[this.at - 1] ?? this.peek());
    throw new Untranslatable(`"${text}" is missing: ${at.text.slice(0, 80)}`, at);
  }

  name(): string {
    if (this.peek().kind !== 'name') throw this.unexpected();
    return this.take().text;
  }

  unexpected(): Untranslatable {
    const { kind, text } = this.peek();
    const at = this.place;
    const message = kind === 'error' ? text : `this is not C that parses: ${at.text.slice(0, 80)}`;
    return new Untranslatable(message, at);
  }

  /** How far ahead the token after the brackets that open `ahead` tokens on is. */
  pastBrackets(ahead = 0): number {
    let depth = 0;
    do {
      const { kind, text } = this.peek(ahead++);
      if (kind === 'end') return ahead - 1;
      if (kind === 'symbol') depth += '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
    } while (depth > 0);
    return ahead;
  }

  skipBrackets(): void {
    this.at += this.pastBrackets();
  }

  /** Counts one more level, until the enclosing `nested` ends. */
  deepen(): void {
    if (++this.depth <= DEEPEST_NESTING) return;
    throw unsupported(`code nested more than ${DEEPEST_NESTING} deep`, this.place);
  }

  nested<T>(parse: () => T): T {
    const { depth } = this;
    try {
      this.deepen();
      return parse();
    } finally {
      this.depth = depth;
    }
  }

  scoped<T>(parse: () => T): T {
    this.scopes.push(new Map());
    try {
      return this.nested(parse);
    } finally {
      this.scopes.pop();
    }
  }

  declare(name: string, isType: boolean): void {
    this.scopes.at(-1)!.set(name, isType);
  }

  /** Whether any of the text gives a struct, union or enum this tag. */
  definesTag(name: string): boolean {
    const { tokens } = this;
    const isTag = (_: Token, at: number): boolean =>
      tokens[at + 1]?.text === '{' && TAGS.has(tokens[at - 1]?.text ?? '');
    return (this.tags ??= new Set(tokens.filter(isTag).map(({ text }) => text))).has(name);
  }

  /** Undefined for a name that nothing declares. */
  isType(name: string): boolean | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name) ?? this.isOuterType(name);
  }
}
