// reStructuredText's inline markup. It does not nest, and markup that is not closed is text.
import type { PhrasingContent, Text } from 'mdast';
import { indexAt, type Line, type Point, spanOf, textOf } from '../lines.js';

const BEFORE = String.raw`(?<![^\s\-:/'"<([{\p{Pd}\p{Pi}\p{Ps}，。：；、])`;
const AFTER = String.raw`(?![^\s\-.,:;!?\\/'")\]}>\p{Pd}\p{Pf}\p{Pe}，。：；、])`;
const OPENING = new RegExp(
  String.raw`\\[^]|${BEFORE}(?:(\x60\x60|\*\*|\*(?!\*))|(?::([\w:.+-]{1,40}):)?(\x60)(?!\x60))(?=\S)`,
  'gu',
);
const CLOSING: Record<string, RegExp> = {
  '``': new RegExp(String.raw`(?<=\S)\x60\x60${AFTER}`, 'gu'),
  '**': new RegExp(String.raw`(?<=[^\s\\])\*\*${AFTER}`, 'gu'),
  '*': new RegExp(String.raw`(?<=[^\s\\])\*${AFTER}`, 'gu'),
  '`': new RegExp(String.raw`(?<=[^\s\\])\x60_{0,2}${AFTER}`, 'gu'),
};
const QUOTED = new Set(['""', "''", '()', '[]', '{}', '<>']);
const PROSE_ROLES = /^(ref|doc|term|abbr|sub|sup|subscript|superscript|emphasis|strong|rfc)$/;

class InlineReader {
  private readonly text: string;
  private readonly starts: number[] = [];

  constructor(private readonly lines: Line[]) {
    this.text = textOf(lines);
    lines.reduce((offset, line) => (this.starts.push(offset), offset + line.text.length + 1), 0);
  }

  read(): PhrasingContent[] {
    const { text } = this;
    const parts: PhrasingContent[][] = [];
    const neverClosed = new Set<string>();
    let copied = 0;
    OPENING.lastIndex = 0;
    for (let open; (open = OPENING.exec(text));) {
      const marker = open[1] ?? open[3];
      const inside = OPENING.lastIndex;
      if (!marker || neverClosed.has(marker)) continue;
      if (QUOTED.has(text.charAt(open.index - 1) + text.charAt(inside))) continue;
      const closing = CLOSING[marker]!;
      closing.lastIndex = inside + 1;
      const close = closing.exec(text);
      if (!close) {
        neverClosed.add(marker);
        continue;
      }
      const node = this.markup(close[0], open[2], inside, close.index);
      node.position = this.span(open.index, closing.lastIndex);
      parts.push(this.plain(copied, open.index), [node]);
      copied = OPENING.lastIndex = closing.lastIndex;
    }
    return [...parts.flat(), ...this.plain(copied, text.length)];
  }

  private markup(end: string, role = '', from: number, to: number): PhrasingContent {
    const content = this.text.slice(from, to);
    if (end === '``') return { type: 'inlineCode', value: content.replaceAll('\n', ' ') };
    if (end === '**') return { type: 'strong', children: this.plain(from, to) };
    if (end === '*') return { type: 'emphasis', children: this.plain(from, to) };
    // `title <target>`
    const angle = content.endsWith('>') ? content.lastIndexOf('<') : -1;
    const hasTarget = /\s/.test(content.charAt(angle - 1));
    const title = hasTarget ? content.slice(0, angle).trimEnd() : content;
    if (end !== '`' || PROSE_ROLES.test(role)) {
      const url = hasTarget ? content.slice(angle + 1, -1) : content;
      return { type: 'link', url, children: this.plain(from, from + title.length) };
    }
    const value = (role ? title.replace(/^[~!]/, '') : content).replaceAll('\n', ' ');
    const isBareFunction = /^(c:)?func$/.test(role) && /^\w+$/.test(value);
    return { type: 'inlineCode', value: isBareFunction ? `${value}()` : value };
  }

  /** Text nodes, cut at line ends and escapes so that a character's column can be counted. */
  private plain(from: number, to: number): Text[] {
    const nodes: Text[] = [];
    const pieces = /\\\s|\\?[^](?:(?<=\n)|[^\\\n]*\n?)/g;
    for (const { 0: piece, index } of this.text.slice(from, to).matchAll(pieces)) {
      if (/^\\\s$/.test(piece)) continue;
      const value = piece.length > 1 && piece[0] === '\\' ? piece.slice(1) : piece;
      const end = from + index + piece.length;
      nodes.push({ type: 'text', value, position: this.span(end - value.length, end) });
    }
    return nodes;
  }

  private span(from: number, to: number): { start: Point; end: Point } {
    const pointAt = (offset: number): Point => {
      const index = indexAt(this.starts, offset);
      const { line, column } = this.lines[index]!;
      return { line, column: column + offset - this.starts[index]! };
    };
    return { start: pointAt(from), end: pointAt(to) };
  }
}

export function parseInline(lines: Line[]): PhrasingContent[] {
  if (lines.some((line) => /[*`\\]/.test(line.text))) return new InlineReader(lines).read();
  return lines.map((line, index) => ({
    type: 'text',
    value: index + 1 < lines.length ? `${line.text}\n` : line.text,
    position: spanOf(line),
  }));
}
