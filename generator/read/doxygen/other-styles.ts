// Reads the Doxygen and gtk-doc comments of a C file, and leaves its kernel-doc ones.
import { type Declaration, quoted } from '../../c/declaration.js';
import type { Position } from '../../spec/position.js';
import { type EntryText, joinEntry } from '../entry/entry.js';
import type { KernelDoc } from '../kernel-doc/c-file.js';
import { subjectOf } from '../kernel-doc/comment.js';
import { indexAt, positionOf, trimLines, unindent } from '../lines.js';
import type { DocBlock } from './blocks.js';
import { type Candidate, candidatesOf, isGtk, isKernelDoc } from './candidates.js';
import { documentsNoDeclaration, hasCommands, readCommands } from './commands.js';
import { gtkName, isGtkTopic, readGtkDoc } from './gtk-doc.js';

export class OtherStyles {
  constructor(
    private readonly doc: Pick<KernelDoc, 'entries' | 'problems'>,
    private readonly syntax: string,
    private readonly blocks: DocBlock[],
    private readonly file: string,
    private readonly locate: (offset: number) => Position,
  ) {}

  /** `openers` has the offsets of the comments that open as kernel-doc does. Gives those it took. */
  read(openers: Set<number>): Set<number> {
    const candidates = this.blocks.length > 0 ? candidatesOf(this.blocks, this.syntax) : [];
    const named = new Set(
      candidates.filter((it) => openers.has(it.block.offset) && !isGtk(it) && isKernelDoc(it)),
    );
    // Among kernel-doc comments alone, one that names nothing is a slip, and is reported as that.
    const isMixed = named.size === 0 || candidates.some(({ lines }) => hasCommands(lines));
    const taken = new Set(isMixed ? this.blocks.map(({ offset }) => offset) : []);
    for (const { block } of named) taken.delete(block.offset);
    for (const candidate of candidates) {
      const { offset } = candidate.block;
      const gtk = isGtk(candidate);
      if (named.has(candidate) || (!gtk && !isMixed && openers.has(offset))) continue;
      for (const block of [candidate.block, ...candidate.inside]) taken.add(block.offset);
      if (gtk) this.readGtk(candidate);
      else this.readDoxygen(candidate);
    }
    return taken;
  }

  private skip(rule: string, message: string, position: Position): void {
    this.doc.problems.push({ severity: 'warning', rule, message, position });
  }

  private readGtk(candidate: Candidate): void {
    const { lines, declaration } = candidate;
    if (isGtkTopic(lines[0]!)) return;
    const name = gtkName(lines[0]!)!;
    const position = positionOf(unindent(lines[0]!), this.file);
    const leftOut = `the comment for ${quoted(name)} is left out`;
    if ('problem' in declaration) {
      return this.skip('unreadable-declaration', `${leftOut}: ${declaration.problem}`, position);
    }
    // A struct's tag is the name of its typedef with an underscore before it.
    if (declaration.name !== name && declaration.name !== `_${name}`) {
      return this.skip(
        'wrong-name',
        `${leftOut}: it stands before '${declaration.name}'`,
        position,
      );
    }
    this.list(candidate, declaration, readGtkDoc(lines, this.file));
  }

  private readDoxygen(candidate: Candidate): void {
    const { lines, source, declaration } = candidate;
    if (documentsNoDeclaration(lines)) return;
    if ('problem' in declaration) {
      // A variable is no symbol, and a comment may stand alone.
      if (!/^[^=]*\(/.test(source.text)) return;
      const message = `this comment is left out: ${declaration.problem}`;
      return this.skip('unreadable-declaration', message, this.locate(declaration.offset));
    }
    if (!declaration.name) return;
    const subject = subjectOf(lines[0]!);
    const repeatsName = subject?.name === declaration.name;
    const text = repeatsName ? [subject.rest, ...lines.slice(1)] : lines;
    this.list(candidate, declaration, readCommands(text, this.file));
  }

  private list({ lines, source, inside }: Candidate, declared: Declaration, text: EntryText): void {
    const fields = declared.fields ?? [];
    const offsets = fields.map(({ offset }) => offset);
    const end = source.offset + source.text.length;
    for (const block of inside.filter(({ offset }) => offset > source.offset && offset < end)) {
      const before = offsets[0]! < block.offset ? indexAt(offsets, block.offset) : -1;
      const name = fields[block.trails ? before : before + 1]?.name;
      if (!name) continue;
      const { summary, sections } = readCommands(trimLines(block.lines), this.file);
      const paragraphs = [summary, ...sections.flatMap((section) => section.text)];
      text.param(name, this.locate(block.offset)).push(...paragraphs.filter((it) => it.length > 0));
    }
    const entry = joinEntry(
      declared,
      text,
      positionOf(unindent(lines[0]!), this.file),
      this.locate,
    );
    // These styles ask for every parameter only once one is described, and never for every member.
    const isOptional = text.params.size === 0 || !['function', 'macro'].includes(declared.kind);
    const warnings = entry.warnings.filter(
      ({ rule }) => !(isOptional && rule === 'undocumented-parameter'),
    );
    this.doc.entries.push({ ...entry, warnings });
  }
}
