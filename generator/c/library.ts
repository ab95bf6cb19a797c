// The C that the toolchain supplies, which every file and code block starts from.
import type { Position } from '../spec/position.js';
import { define, Untranslatable, type Definitions } from './ast.js';
import type { Macro, Macros } from './macro.js';
import { parseFile, type IsType } from './parse.js';
import { Preprocessor, type Host } from './preprocess.js';
import { Source } from './tokens.js';

/** The place of all C that the toolchain writes itself. */
export const SYNTHETIC: Position = { file: '', line: 1, column: 1 };

export interface SuppliedC {
  /** Macros, types and functions. */
  source: string;
  /** The headers that it stands in for, which are then not opened. `*` matches any text. */
  headers?: string[];
  /** More C, which takes effect only where one of those headers is included. */
  onInclude?: string;
  /** Its headers are opened where they are found, and their definitions then replace these. */
  yieldsToTree?: true;
  /** A file that includes one of its headers is no kernel code. */
  isUserSpace?: true;
  /** A compiler has it built in, so it is there for all code. */
  isPredefined?: true;
  /** Names that have a meaning without any definition. */
  builtins?: Record<string, string>;
}

/** Every kernel header leads to this one, if only by way of those that are not opened. */
export const IMPLIED_HEADER = '<linux/types.h>';

/** A host for text that includes nothing. */
export const NO_FILES: Host = {
  include: () => undefined,
  has: () => false,
  isSupplied: ({ start }) => start.file === '',
  mayDefine: () => true,
  isFallback: () => false,
  warn: () => undefined,
};

export function typeNamesIn(...layers: Definitions[]): IsType {
  return (name) => {
    const found = layers.find((definitions) => definitions.has(name))?.get(name);
    return found && found.kind === 'typedef';
  };
}

const patterns = new WeakMap<SuppliedC, RegExp>();

/** What stands in for a header, which is spelt with its quotes or angle brackets. */
export function standInFor(header: string, all: readonly SuppliedC[]): SuppliedC | undefined {
  return all.find((supplied) => {
    if (!patterns.has(supplied)) {
      const names = (supplied.headers ?? []).join('|').replaceAll('.', '\\.').replaceAll('*', '.*');
      patterns.set(supplied, new RegExp(`^(?:${names})$`));
    }
    return patterns.get(supplied)!.test(header.slice(1, -1));
  });
}

/** Whether the header is never opened, unless it is given as an input. */
export function isReplaced(header: string, all: readonly SuppliedC[]): boolean {
  const standIn = standInFor(header, all);
  return !!standIn && !standIn.yieldsToTree;
}

export class Library {
  readonly macros: Macros = new Map();
  readonly definitions: Definitions = new Map();
  /** The names that a kernel tree's other headers may not define again. */
  readonly reserved = new Set<string>();

  /** The macros that only the kernel has. */
  readonly kernelMacros = new Set<Macro>();
  /** By name, what defines each of `definitions`. */
  readonly origins = new Map<string, SuppliedC>();

  /** The C may use all that `base` has. Its macros are among these, and its definitions are not. */
  constructor(
    readonly supplied: readonly SuppliedC[],
    base?: Library,
  ) {
    for (const [name, macro] of base?.macros ?? []) this.macros.set(name, macro);
    const isType = typeNamesIn(this.definitions, ...(base ? [base.definitions] : []));
    const preprocessor = new Preprocessor(this.macros, NO_FILES);
    for (const each of supplied) {
      const { source, yieldsToTree, builtins = {} } = each;
      const earlier = new Set(this.macros.values());
      const tokens = preprocessor.run(new Source(source, SYNTHETIC));
      for (const macro of each.isUserSpace || each.isPredefined ? [] : this.macros.values()) {
        if (!earlier.has(macro)) this.kernelMacros.add(macro);
      }
      const { definitions, failures } = parseFile(tokens, isType);
      if (failures[0])
        throw new Untranslatable(`a primitive: ${failures[0].cause.message}`, SYNTHETIC);
      define(this.definitions, definitions);
      for (const { name } of definitions) this.origins.set(name, each);
      // The runtime has classes for these structs, so they never yield.
      const kept = definitions.filter(({ kind }) => !yieldsToTree || kind === 'struct');
      for (const { name } of kept) this.reserved.add(name).add(name.replace(/^\w+ /, 'tag '));
      if (yieldsToTree) continue;
      for (const [, name] of source.matchAll(/^ *#define (\w+)/gm)) this.reserved.add(name!);
      for (const name of Object.keys(builtins)) this.reserved.add(name);
    }
  }
}
