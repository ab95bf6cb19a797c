// Runs C's directives, and gives the tokens that are left, with their macros expanded.
import type { Position } from '../spec/position.js';
import { attempt, Untranslatable, type Place } from './ast.js';
import { holds, isQuery } from './condition.js';
import { expandAll, Expander, expansionWith, type Expansion } from './expand.js';
import { macroOf, type Macro, type Macros } from './macro.js';
import { bytesOf } from './literals.js';
import { Pragmas } from './pragmas.js';
import { Shadows } from './shadows.js';
import { placeOf, Source, spell, tokenAt, tokenize, type Token } from './tokens.js';

const DEEPEST_INCLUDE = 100;
/** A run may read and make this many tokens, and `GROWTH` more for each that its files have. */
const MOST_TOKENS = 2_000_000;
const GROWTH = 30;

/** What the preprocessor asks of the files around it. */
export interface Host {
  /** The text of a header, which is spelt with its quotes or angle brackets. */
  include(header: string, from: Place): Source | undefined;
  /** The answer to `__has_include`, `__has_builtin` and their kin. */
  has(query: string, argument: string, from: Place): boolean;
  /** Whether this text's definitions are the toolchain's own. */
  isSupplied(source: Source): boolean;
  mayDefine(name: string, source: Source): boolean;
  /** Whether the macro only serves code that does not ask for it, so that `#ifdef` denies it. */
  isFallback(macro: Macro): boolean;
  warn(rule: string, message: string, position: Position): void;
}

/** Lines that the branch which opens at `directive` switched off. */
export interface Skipped {
  directive: Place;
  lastLine: number;
}

interface Branch {
  directive: Token;
  isActive: boolean;
  /** No later branch of this `#if` can be taken. */
  isSettled: boolean;
}

interface OpenFile {
  tokens: Token[];
  at: number;
  branches: Branch[];
}

/** A fault that makes all that follows it worthless. */
class FatalError extends Error {
  constructor(readonly fault: Untranslatable) {
    super(fault.message);
  }
}

export class Preprocessor {
  readonly skipped: Skipped[] = [];
  private readonly expansion: Expansion;
  private readonly open: OpenFile[] = [];
  private readonly tokens = new Map<Source, Token[]>();
  /** The macro that keeps each text from being read twice. It is empty for `#pragma once`. */
  private readonly guards = new Map<Source, string>();
  private readonly pragmas: Pragmas;
  private readonly shadows: Shadows;
  private allowance = MOST_TOKENS;

  constructor(
    private readonly macros: Macros,
    private readonly host: Host,
  ) {
    this.pragmas = new Pragmas(macros);
    this.shadows = new Shadows(macros);
    this.expansion = { ...expansionWith(macros), hidden: this.shadows.hidden };
  }

  hasRead(source: Source): boolean {
    return this.tokens.has(source);
  }

  /** A macro that fails leaves an `error` token. Throws `Untranslatable` if nothing can go on. */
  run(source: Source): Token[] {
    this.enter(source);
    const end = this.tokens.get(source)!.at(-1)!;
    const expander = new Expander(this.expansion, () => this.pull() ?? end);
    const output: Token[] = [];
    for (let settled = 0; output.at(-1)?.kind !== 'end';) {
      try {
        if (this.expansion.active.size === 0 || expander.isIdle) settled = output.length;
        const token = expander.next();
        const { pack } = this.pragmas;
        if (token.text === '_Pragma') this.pragmaOperator(expander, token);
        else {
          output.push(pack ? { ...token, pack } : token);
          this.shadows.see(output);
        }
      } catch (error) {
        if (error instanceof FatalError) throw error.fault;
        if (!(error instanceof Untranslatable)) throw error;
        output.length = settled;
        output.push(tokenAt(this.expansion.use ?? end, 'error', error.message));
        expander.reset();
      }
    }
    return output;
  }

  private enter(source: Source): void {
    const guard = this.guards.get(source);
    if (guard === '' || this.macros.has(guard ?? '')) return;
    if (!this.tokens.has(source)) {
      this.tokens.set(source, tokenize(source));
      this.allowance += GROWTH * this.tokens.get(source)!.length;
    }
    this.open.push({ tokens: this.tokens.get(source)!, at: 0, branches: [] });
  }

  /** The next token that is switched on, and is no part of a directive. */
  private pull(): Token | undefined {
    for (let file; (file = this.open.at(-1));) {
      const token = file.tokens[file.at++]!;
      if (++this.expansion.total > this.allowance) {
        const message = 'its macros and includes expand too far';
        throw new FatalError(new Untranslatable(message, placeOf(this.expansion.use ?? token)));
      }
      if (token.kind === 'end') {
        for (const branch of file.branches.toReversed()) {
          this.host.warn('bad-directive', 'this #if has no #endif', placeOf(branch.directive));
          this.close(branch, token);
        }
        this.open.pop();
      } else if (token.startsLine && token.text === '#') {
        const from = file.at;
        while (!file.tokens[file.at]!.startsLine) file.at++;
        this.expansion.total += file.at - from;
        const [name, ...rest] = file.tokens.slice(from, file.at);
        if (name && !this.branch(name, rest, file) && (file.branches.at(-1)?.isActive ?? true)) {
          this.directive(name, rest);
        }
      } else if (file.branches.at(-1)?.isActive ?? true) return token;
    }
    return undefined;
  }

  private close({ directive, isActive }: Branch, end: Token): void {
    if (!isActive) this.skipped.push({ directive: placeOf(directive), lastLine: end.line });
  }

  /** Runs a directive of the `#if` family. False for any other. */
  private branch(directive: Token, rest: Token[], file: OpenFile): boolean {
    const { branches, tokens } = file;
    const { text } = directive;
    if (!/^(?:(?:el)?if(?:n?def)?|else|endif)$/.test(text)) return false;
    const last = text.startsWith('if') ? undefined : branches.pop();
    if (last) this.close(last, directive);
    else if (!text.startsWith('if')) {
      this.host.warn('bad-directive', `this #${text} has no #if`, placeOf(directive));
      return true;
    }
    if (text === 'endif') {
      const isWhole = last!.directive === tokens[1] && tokens[file.at]!.kind === 'end';
      if (isWhole && tokens[1]!.text === 'ifndef')
        this.guards.set(directive.source, tokens[2]!.text);
      return true;
    }
    const wasSettled = last ? last.isSettled : branches.at(-1)?.isActive === false;
    const isActive = !wasSettled && this.test(directive, rest);
    branches.push({ directive, isActive, isSettled: wasSettled || isActive });
    return true;
  }

  private isDefined(name: string): boolean {
    const macro = this.macros.get(name);
    return macro ? !this.host.isFallback(macro) : isQuery(name);
  }

  private test(directive: Token, rest: Token[]): boolean {
    const { text } = directive;
    const name = rest[0]?.text ?? '';
    if (text === 'else') return true;
    if (text.endsWith('def')) return this.isDefined(name) !== /ndef/.test(text);
    const at = placeOf(directive);
    const result = this.apart((expansion) =>
      holds(rest, directive, expansion, (query, argument) =>
        query === 'defined' ? this.isDefined(argument) : this.host.has(query, argument, at),
      ),
    );
    if (typeof result === 'boolean') return result;
    this.host.warn('bad-directive', `this #${text} is taken to be false: ${result.message}`, at);
    return false;
  }

  /** A directive may stand among a macro's arguments, so its own macros expand apart from those. */
  private apart<T>(action: (expansion: Expansion) => T): T | Untranslatable {
    const own = expansionWith(this.macros);
    const result = attempt(() => action(own));
    this.expansion.total += own.total;
    return result;
  }

  private directive(directive: Token, rest: Token[]): void {
    const { macros, host } = this;
    const { text, source } = directive;
    if (text === 'define' || text === 'undef') {
      if (!rest[0] || !host.mayDefine(rest[0].text, source)) return;
      const macro = text === 'define' && macroOf(rest, host.isSupplied(source));
      if (macro) macros.set(macro.name, macro);
      else if (text === 'undef') macros.delete(rest[0].text);
      else host.warn('bad-directive', 'this #define is not valid', placeOf(directive));
    } else if (text === 'include' || text === 'include_next') this.include(directive, rest);
    else if (text === 'pragma') this.pragma(spell(rest), source);
    else if (text === 'error') {
      const message = `a compiler would stop here; a -D may be missing: #error ${spell(rest).slice(0, 200)}`;
      host.warn('error-directive', message, placeOf(directive));
    }
  }

  private include(directive: Token, rest: Token[]): void {
    const at = placeOf(directive);
    const tokens =
      rest[0]?.kind === 'name' ? this.apart((own) => expandAll(rest, directive, own)) : rest;
    const header = Array.isArray(tokens) && /^(?:"[^"]+"|<[^>]+>)/.exec(spell(tokens))?.[0];
    if (!header) return this.host.warn('bad-directive', 'this #include names no file', at);
    const source = this.host.include(header, at);
    if (source && this.open.length >= DEEPEST_INCLUDE) {
      const message = `${header} is included more than ${DEEPEST_INCLUDE} deep: headers that include each other need guards`;
      throw new FatalError(new Untranslatable(message, at));
    }
    if (source) this.enter(source);
  }

  private pragmaOperator(expander: Expander, { source }: Token): void {
    const [, operand] = [expander.next(), expander.next(), expander.next()];
    if (operand.kind === 'string') this.pragma(bytesOf(operand.text), source);
  }

  private pragma(text: string, source: Source): void {
    if (text === 'once') this.guards.set(source, '');
    else this.pragmas.run(text);
  }
}
