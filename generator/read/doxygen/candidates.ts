// Pairs each doc comment outside all braces with its declaration, and tells its style.
import type { Declaration, Unreadable } from '../../c/declaration.js';
import { extentOf, keywordOf, outerBraces } from '../../c/extent.js';
import type { Snippet } from '../../c/snippet.js';
import { subjectOf } from '../kernel-doc/comment.js';
import { readTarget } from '../kernel-doc/target.js';
import { indexAt, type Line, trimLines } from '../lines.js';
import type { DocBlock } from './blocks.js';
import { documentsNoDeclaration, hasCommands } from './commands.js';
import { gtkName, isGtkTopic } from './gtk-doc.js';

export interface Candidate {
  block: DocBlock;
  lines: Line[];
  source: Snippet;
  declaration: Declaration | Unreadable;
  /** The comments up to the next candidate: those of members and parameters. */
  inside: DocBlock[];
}

/** What follows a comment at the head of a file: an include, or the guard. */
const FILE_HEAD = /^\s*# *(?:include|pragma once|ifndef +(\w+)\s*# *define +\1 *\n)/;

/** Whether the first line names its subject, as kernel-doc's does, though perhaps wrongly. */
export function isKernelDoc({ lines, declaration }: Candidate): boolean {
  const [first] = lines;
  const subject = first && !hasCommands(lines) && subjectOf(first);
  if (!subject) return false;
  if ('name' in declaration && declaration.name === subject.name) return true;
  return (
    lines.some(({ text }) => /^ *@\w+:/.test(text)) ||
    /^ *(?:DOC:|(?:(?:struct|union|enum|typedef) )?\w+(?:\(\))? +- |\w+_\w+(?:\(\))?:)/.test(
      first.text,
    )
  );
}

/** A first line such as "Note:" is not a name, unless the declaration has it. */
export function isGtk({ lines, declaration }: Candidate): boolean {
  const [first] = lines;
  if (!first || hasCommands(lines)) return false;
  const name = gtkName(first);
  if (name === undefined) return isGtkTopic(first);
  return /_|.[A-Z].*[a-z]/.test(name) || ('name' in declaration && declaration.name === name);
}

export function candidatesOf(blocks: DocBlock[], syntax: string): Candidate[] {
  const braces = outerBraces(syntax);
  const opens = braces.map(([open]) => open);
  const isOutside = ({ offset }: DocBlock): boolean => {
    const [open = -1, close = -1] = braces[indexAt(opens, offset)] ?? [];
    return offset < open || offset > close;
  };
  const leading = blocks.flatMap((block, at) => (!block.trails && isOutside(block) ? [at] : []));
  let brief: Line[] = [];
  return leading.flatMap((at, order): Candidate[] => {
    const block = blocks[at]!;
    const next = leading[order + 1] ?? blocks.length;
    const code = { text: syntax.slice(block.offset, blocks[next]?.offset), offset: block.offset };
    const lines = trimLines([...brief, ...block.lines]);
    // A brief of one line may have a comment of its own, straight before the rest.
    const isBrief =
      block.lines.length === 1 &&
      brief.length === 0 &&
      !code.text.trim() &&
      blocks[next]?.lines[0]!.line === block.lines[0]!.line + 1 &&
      !documentsNoDeclaration(lines);
    brief = isBrief ? [...lines, { ...lines[0]!, text: '' }] : [];
    if (isBrief) return [];
    const keyword = keywordOf(code);
    const source = FILE_HEAD.test(code.text) ? { ...code, text: '' } : extentOf({ keyword }, code);
    const name = lines[0] && gtkName(lines[0]);
    const declaration = readTarget({ keyword, name }, source, []);
    return [{ block, lines, source, declaration, inside: blocks.slice(at + 1, next) }];
  });
}
