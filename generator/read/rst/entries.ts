// Takes the C domain's entries out of an RST page, and follows its includes.
import type { Parents, RootContent } from 'mdast';
import { blankComments } from '../../c/normalize.js';
import type { Position } from '../../spec/position.js';
import { brokenSignature, type Entry, joinEntry } from '../entry/entry.js';
import { labelAt } from '../entry/labels.js';
import { PageEntryReader } from '../entry/page-entry.js';
import { checkBrackets } from '../input/limits.js';
import { type Line, locator, positionOf } from '../lines.js';
import { Passage } from '../prose/passage.js';
import { type Directive, directiveOf } from './explicit.js';
import { readSignature, signaturesOf } from './signature.js';

/** Where a page's finds go, in document order. */
export interface RstSink {
  entry(entry: Entry): void;
  /** A `kernel-doc` or an `include` directive. */
  include(directive: Directive, position: Position): void;
  warn(rule: string, message: string, position: Position): void;
}

const MISTYPED = /^<!-- (c:function|c:macro|kernel-doc|code-block)(?::| \w+ \**\w+ ?\()/;
const ENTRY = /^c:(function|macro|struct|union|enum|type)$/;

/** How many of the blocks after a directive are the rest of its entry, as kernel-doc writes it. */
function trailingCount(nodes: RootContent[], from: number, isMacro: boolean): number {
  let labelled = false;
  let at = from;
  for (let node; (node = nodes[at]); at++) {
    const directive = directiveOf(node);
    if (directive?.name === 'container' && directive.argument[0]?.text === 'kernelindent') {
      return at + 1 - from;
    }
    if (node.type === 'heading' || /^(c:|kernel-doc$)/.test(directive?.name ?? '')) break;
    const passage = node.type === 'paragraph' ? new Passage(node.children) : undefined;
    labelled ||= passage !== undefined && passage.bold[0]?.[0] === 0 && !!labelAt(passage, 0);
    const isMacroHead =
      at === from ? /^`\w+ \(.*\)`$/.test(passage?.text ?? '') : node.type === 'blockquote';
    if (!labelled && node.type !== 'html' && !(isMacro && isMacroHead)) break;
  }
  return at - from;
}

function readEntry(
  role: string,
  lines: Line[],
  body: RootContent[],
  file: string,
  sink: RstSink,
): RootContent[] {
  const position = positionOf(lines[0]!, file);
  const padded = lines.map(({ text, column }) => ' '.repeat(column - 1) + text).join('\n');
  const text = blankComments(padded).replace(/\\(?=[*\n])|;$/g, ' ');
  const locate = locator(text, { ...position, column: 1 });
  checkBrackets(text, locate);
  const blocks = [...body];
  const declaration = readSignature(role, text, blocks);
  if ('problem' in declaration) throw brokenSignature(declaration, locate);
  const names = new Set(declaration.fields?.map((field) => field.name ?? ''));
  const reader = new PageEntryReader(names, file).read(blocks);
  // Nothing but the text tells the members of a type.
  if (!declaration.fields && reader.text.params.size > 0) {
    declaration.fields = [...reader.text.params.keys()].map((name) => ({ name, offset: 0 }));
  }
  sink.entry(joinEntry(declaration, reader.text, position, locate));
  return reader.examples;
}

export function takeRstEntries(parent: Parents, file: string, sink: RstSink): void {
  const nodes: RootContent[] = parent.children;
  const kept: RootContent[][] = [];
  for (let at = 0; at < nodes.length; at++) {
    const node = nodes[at]!;
    const directive = directiveOf(node);
    const role = directive && ENTRY.exec(directive.name)?.[1];
    if (directive && role && node.type === 'blockquote') {
      const signatures = signaturesOf(directive.argument);
      if (signatures.length === 0) {
        throw brokenSignature({ problem: 'it is missing', offset: 0 }, () =>
          positionOf(node, file),
        );
      }
      const count = trailingCount(nodes, at + 1, role === 'macro');
      const body = [...node.children, ...nodes.slice(at + 1, at + 1 + count)];
      at += count;
      kept.push(signatures.map((lines) => readEntry(role, lines, body, file, sink))[0]!);
    } else if (directive?.name === 'kernel-doc' || directive?.name === 'include') {
      sink.include(directive, positionOf(node, file));
    } else {
      const meant = node.type === 'html' && MISTYPED.exec(node.value)?.[1];
      if (meant) {
        const message = `this is a comment; the directive is written '.. ${meant}:: '`;
        sink.warn('mistyped-directive', message, positionOf(node, file));
      }
      if (/^(list|listItem|blockquote)$/.test(node.type))
        takeRstEntries(node as Parents, file, sink);
      if (node.type !== 'blockquote' || node.children.length > 0) kept.push([node]);
    }
  }
  parent.children = kept.flat() as typeof parent.children;
}
