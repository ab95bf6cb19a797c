import type { CType } from './c-type.js';
import type { Position } from './position.js';
import type { Paragraph } from './prose.js';

export type SymbolKind = 'function' | 'macro' | 'struct' | 'union' | 'enum' | 'typedef';

/** A parameter of a function or macro, a member of a struct or union, or an enumerator. */
export interface Param {
  name: string;
  /** Absent for macros, enumerators, `...`, and members whose type could not be read. */
  type?: CType;
  /** Empty when the parameter is undocumented. */
  text: Paragraph[];
  position: Position;
}

/** A titled part of an entry. Untitled text is `Description`; `Returns` is spelt `Return`. */
export interface Section {
  title: string;
  text: Paragraph[];
}

/** Something that an input documents. */
export interface DocSymbol {
  kind: SymbolKind;
  name: string;
  position: Position;
  /** The one-line description. */
  summary: Paragraph;
  /** In the order of the declaration. */
  params?: Param[];
  /** For a function, or a typedef of one. */
  returns?: CType;
  /** As written: `__must_check`, `__releases(lock)`. */
  attributes: string[];
  sections: Section[];
}

/** A `DOC:` comment. */
export interface Topic {
  title: string;
  position: Position;
  text: Paragraph[];
}
