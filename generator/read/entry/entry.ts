// Joins what a document says of a symbol with what its declaration says.
import type { Declaration, Field, Unreadable } from '../../c/declaration.js';
import { type Diagnostic, InputError } from '../../diagnostics.js';
import type { Position } from '../../spec/position.js';
import type { Paragraph } from '../../spec/prose.js';
import type { DocSymbol, Param, Section } from '../../spec/symbol.js';

/** The text of an entry, whichever format it was in. */
export class EntryText {
  summary: Paragraph = [];
  readonly params = new Map<string, { text: Paragraph[]; position: Position }>();
  readonly sections: Section[] = [];

  /** Where the paragraphs of a parameter go. */
  param(name: string, position: Position): Paragraph[] {
    if (!this.params.has(name)) this.params.set(name, { text: [], position });
    return this.params.get(name)!.text;
  }

  /** Where the paragraphs of a section go. A title that comes again continues its section. */
  section(title: string): Paragraph[] {
    let section = this.sections.find((section) => section.title === title);
    if (!section) this.sections.push((section = { title, text: [] }));
    return section.text;
  }
}

/** A symbol, and what is amiss with it. The warnings count only if the symbol is listed. */
export interface Entry {
  symbol: DocSymbol;
  warnings: Diagnostic[];
}

const SECTION_TITLES: [RegExp, string][] = [
  [/^description$/i, 'Description'],
  [/^context$/i, 'Context'],
  [/^return(s| values?)?$/i, 'Return'],
  [/^notes?$/i, 'Note'],
  [/^examples?$/i, 'Example'],
];

/** The title of the section that `label` opens, if it opens one. */
export function sectionTitle(label: string): string | undefined {
  return SECTION_TITLES.find(([spelling]) => spelling.test(label))?.[1];
}

function nounFor({ kind }: Declaration): string {
  if (kind === 'enum') return 'enumerator';
  return kind === 'struct' || kind === 'union' ? 'member' : 'parameter';
}

/** A parameter that C leaves unnamed takes the name that the text has in its place. */
function namesOf(fields: Field[], text: EntryText): string[] {
  if (fields.every((field) => field.name)) return fields.map((field) => field.name!);
  const taken = new Set(fields.map((field) => field.name));
  const documented = text.params.size === fields.length ? [...text.params.keys()] : [];
  return fields.map((field, index) => {
    if (field.name) return field.name;
    let name = documented[index] ?? '';
    if (!/^[A-Za-z_]\w*$/.test(name) || taken.has(name)) name = `arg${index + 1}`;
    while (taken.has(name)) name += '_';
    taken.add(name);
    return name;
  });
}

export function joinEntry(
  declaration: Declaration,
  text: EntryText,
  position: Position,
  locate: (offset: number) => Position,
): Entry {
  const { kind, name, fields, returns, attributes } = declaration;
  const warnings: Diagnostic[] = [];
  const warn = (rule: string, param: string, fault: string, position: Position): void => {
    const message = `${nounFor(declaration)} '${param}' ${fault} '${name}'`;
    warnings.push({ severity: 'warning', rule, message, position });
  };
  const surplus = new Map(text.params);
  const params = namesOf(fields ?? [], text).map((param, index): Param => {
    const { type, offset } = fields![index]!;
    // A macro's `args...` may be described as `args`.
    const key = text.params.has(param) ? param : param.replace(/(?<=\w)\.\.\.$/, '');
    const found = text.params.get(key);
    surplus.delete(key);
    // An ellipsis needs no text, and that of a nested struct may stand for its members.
    if (!found && !param.includes('.')) {
      warn('undocumented-parameter', param, 'is not described in', locate(offset));
    }
    const position = found?.position ?? locate(offset);
    // A copy has no room to grow, which counts when a run keeps fifty thousand of them.
    const described = found?.text.slice() ?? [];
    return type
      ? { name: param, type, text: described, position }
      : { name: param, text: described, position };
  });
  // The comment of a typedef may well describe the members of its struct.
  if (kind === 'typedef' && !fields) surplus.clear();
  for (const [param, { position }] of surplus) {
    warn('surplus-parameter', param, 'is described but does not exist in', position);
  }
  const sections = text.sections.filter((section) => section.text.length > 0);
  const signature = { ...(fields && { params }), ...(returns && { returns }), attributes };
  return {
    symbol: { kind, name, position, summary: text.summary, ...signature, sections },
    warnings,
  };
}

/** A page's signature is what its module is typed from, so one that cannot be read ends the run. */
export function brokenSignature(
  { problem, offset }: Unreadable,
  locate: (offset: number) => Position,
): InputError {
  return new InputError(
    'broken-signature',
    `cannot read this signature: ${problem}`,
    locate(offset),
  );
}
