import type { CType } from '../spec/c-type.js';
import type { SymbolKind } from '../spec/symbol.js';

/** A parameter, member or enumerator. Only a parameter can be without a name. */
export interface Field {
  name?: string;
  type?: CType;
  offset: number;
}

/** What C says of a symbol. Offsets count in the text that the snippet was cut from. */
export interface Declaration {
  kind: SymbolKind;
  name: string;
  offset: number;
  fields?: Field[];
  returns?: CType;
  attributes: string[];
}

/** Why a declaration could not be read. */
export interface Unreadable {
  problem: string;
  offset: number;
}

/** Text from the input as a message quotes it: on one line, and short. */
export function quoted(text: string): string {
  const line = text.trim().replace(/\s+/g, ' ');
  return `'${line.length > 80 ? `${line.slice(0, 77)}...` : line}'`;
}
