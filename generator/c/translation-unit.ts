// Reads a module's C files as one translation unit, with the headers that they include.
import { basename } from 'node:path';
import { startOf, type Diagnostics } from '../diagnostics.js';
import type { Position } from '../spec/position.js';
import type { SourceFile } from '../spec/source-file.js';
import { isForward, Untranslatable } from './ast.js';
import type { Assertion, Definition, Definitions, Place } from './ast.js';
import {
  IMPLIED_HEADER,
  isReplaced,
  standInFor,
  SYNTHETIC,
  typeNamesIn,
  type Library,
} from './library.js';
import type { Macro, Macros } from './macro.js';
import { includesIn, outlineOf } from './outline.js';
import { parseFile, type Failure } from './parse.js';
import { Preprocessor, type Host, type Skipped } from './preprocess.js';
import { valueNamesIn } from './shadows.js';
import { Source } from './tokens.js';

export interface Inputs {
  /** The module's own files. Their definitions replace any that the toolchain supplies. */
  own: SourceFile[];
  /** Those that an `#include` may lead to. */
  others: SourceFile[];
  /** As after `-D`: `NAME` or `NAME=VALUE`. */
  defines: string[];
  /** Functions that are documented, and so are no macros of the toolchain's. */
  documented: string[];
}

export class TranslationUnit implements Host {
  /** What the module's own files define. */
  readonly own: Definitions = new Map();
  /** What the toolchain and the other headers define. */
  readonly library: Definitions;
  readonly macros: Macros;
  readonly failures: Failure[] = [];
  /** Those of the module's own files. */
  readonly assertions: Assertion[] = [];
  readonly skipped: Skipped[];
  /** Functions that have two bodies, with the fault at the second. */
  readonly clashes = new Map<string, Untranslatable>();
  private readonly files: Map<string, SourceFile>;
  /** The files that were given, by the last part of their names. */
  private readonly given: Map<string, SourceFile>;
  private readonly ownFiles: Set<string>;
  private readonly sources = new Map<object, Source>();
  /** Whether the code lies in a kernel tree, or has included one of the kernel's headers. */
  private seesKernel: boolean;

  constructor(
    private readonly inputs: Inputs,
    private readonly supplied: Library,
    private readonly log: Diagnostics,
  ) {
    this.files = new Map([...inputs.others, ...inputs.own].map((each) => [each.file, each]));
    const given = [...this.files.values()].filter(({ isIncluded }) => !isIncluded);
    this.given = new Map(given.map((each) => [basename(each.file), each]));
    this.ownFiles = new Set(inputs.own.map(({ file }) => file));
    this.seesKernel = inputs.own.some(({ isInTree }) => isInTree);
    this.library = new Map(supplied.definitions);
    this.macros = new Map(supplied.macros);
    for (const name of inputs.documented) this.macros.delete(name);
    const roots = this.roots().map((file) => this.sourceOf(file));
    const preprocessor = new Preprocessor(this.macros, this);
    const directives = inputs.defines.map(
      (text) => `#define ${text.replace(/=|$/, (is) => (is ? ' ' : ' 1'))}`,
    );
    preprocessor.run(new Source(directives.join('\n'), startOf('-D')));
    const inTree = inputs.own.find(({ includes }) => includes?.[IMPLIED_HEADER]);
    if (inTree?.isInTree)
      roots.unshift(new Source(`#include ${IMPLIED_HEADER}`, startOf(inTree.file)));
    for (const root of roots) {
      if (preprocessor.hasRead(root)) continue;
      const parsed = parseFile(preprocessor.run(root), typeNamesIn(this.own, this.library));
      for (const definition of parsed.definitions) this.add(definition);
      for (const failure of parsed.failures) this.addFailure(failure);
      for (const each of parsed.assertions)
        if (this.ownFiles.has(each.at.file)) this.assertions.push(each);
    }
    this.skipped = preprocessor.skipped;
  }

  /** Headers that nothing includes come first, since a `.c` file may rely on them unasked. */
  private roots(): SourceFile[] {
    const { own } = this.inputs;
    const reached = new Set(
      own.flatMap((from) => includesIn(from.text).map((header) => this.find(header, from))),
    );
    const rank = (file: SourceFile): number =>
      file.file.endsWith('.c') ? 1 : reached.has(file) ? 2 : 0;
    return own.filter(({ isIncluded }) => !isIncluded).sort((a, b) => rank(a) - rank(b));
  }

  private sourceOf(file: SourceFile): Source {
    if (!this.sources.has(file)) {
      this.sources.set(file, new Source(file.text, startOf(file.file)));
      const functions = this.isOfTree(file.file) ? [] : outlineOf(file.text).functions;
      for (const { name, body } of functions) {
        if (body && this.macros.get(name)?.isSupplied) this.macros.delete(name);
      }
      for (const name of file.isInTree ? [] : valueNamesIn(file.text)) {
        const macro = this.macros.get(name);
        if (macro?.isSupplied && !macro.params) this.macros.delete(name);
      }
    }
    return this.sources.get(file)!;
  }

  /** Such a header relies on an architecture, so the primitives' definitions stand over its own. */
  private isOfTree(file: string): boolean {
    return !this.ownFiles.has(file) && !!this.files.get(file)?.isInTree;
  }

  private add(definition: Definition): void {
    const { name, at } = definition;
    if (this.isOfTree(at.file) && this.supplied.reserved.has(name)) return;
    const into = this.ownFiles.has(at.file) ? this.own : this.library;
    const before = into.get(name);
    if (before && isForward(definition)) return;
    if (before?.kind === 'function' && before.body && into === this.own) {
      const message = `it has a body here, and another at ${this.log.locate(before.at)}`;
      const isRepeat = before.at.file === at.file && before.at.line === at.line;
      if (!isRepeat) this.clashes.set(name, new Untranslatable(message, at));
    }
    // Deleting first keeps the map in the order of the bodies.
    into.delete(name);
    into.set(name, definition);
  }

  /** A function that fails is reported where it is left out. A type would go unnoticed. */
  private addFailure(failure: Failure): void {
    const { cause, from, to } = failure;
    this.failures.push(failure);
    const isType = /^(?:typedef|struct|union|enum)$/.test(from.text) && to.text === ';';
    if (isType && this.ownFiles.has(cause.position.file)) {
      this.warn(
        'unread-declaration',
        `this declaration is left out: ${cause.message}`,
        cause.position,
      );
    }
  }

  private find(header: string, from: SourceFile | undefined): SourceFile | undefined {
    const found = this.files.get(from?.includes?.[header] ?? '');
    const isOwn = (file: SourceFile): boolean => this.ownFiles.has(file.file);
    // A file that was given serves for a header of its name that is nowhere else.
    const namesake = /^.asm/.test(header)
      ? undefined
      : this.given.get(basename(header.slice(1, -1)));
    const file = found ?? (namesake === from ? undefined : namesake);
    return file && (isOwn(file) || !isReplaced(header, this.supplied.supplied)) ? file : undefined;
  }

  include(header: string, from: Place): Source | undefined {
    this.seesKernel ||= /^.(?:linux|asm)\b.*\//.test(header);
    const file = this.find(header, this.files.get(from.file));
    if (file) return this.sourceOf(file);
    const standIn = standInFor(header, this.supplied.supplied);
    if (!standIn) {
      const message = `cannot find ${header}, so what it defines is unknown; give its folder with -I`;
      if (this.ownFiles.has(from.file)) this.warn('missing-include', message, from);
    } else if (standIn.onInclude && !this.sources.has(standIn)) {
      return this.sources.set(standIn, new Source(standIn.onInclude, SYNTHETIC)).get(standIn);
    }
    return undefined;
  }

  has(query: string, argument: string, from: Place): boolean {
    if (query.startsWith('__has_include')) {
      const isFound = this.find(argument, this.files.get(from.file)) !== undefined;
      return isFound || standInFor(argument, this.supplied.supplied) !== undefined;
    }
    if (query === '__has_builtin') return this.supplied.reserved.has(argument);
    return (
      query === '__has_attribute' ||
      /^c_(?:atomic|alignas|alignof|generic_selections|static_assert)$/.test(argument)
    );
  }

  isSupplied({ start }: Source): boolean {
    return start.file === '';
  }

  mayDefine(name: string, { start }: Source): boolean {
    const { reserved } = this.supplied;
    return !this.isOfTree(start.file) || !(reserved.has(name) || reserved.has(`tag ${name}`));
  }

  isFallback(macro: Macro): boolean {
    return !this.seesKernel && this.supplied.kernelMacros.has(macro);
  }

  warn(rule: string, message: string, { file, line, column }: Position): void {
    if (!this.isOfTree(file)) this.log.warn(rule, message, { file, line, column });
  }
}
