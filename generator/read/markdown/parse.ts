// Markdown, read by remark and given the positions that a `Page` promises.
import type { Code, Nodes, Root, Text } from 'mdast';
import { blank } from '../../c/normalize.js';
import { expandTabs } from '../input/decode.js';
import { MAX_NESTING, tooDeep } from '../input/limits.js';
import { codeNode, type Line, linesOf, type Point, positionOf, shift, spanOf } from '../lines.js';
import { checkMarkdown } from './limits.js';
import { parseBlocks } from './remark.js';

const FRONT_MATTER = /^---\n(?=[\w-]+:)[^]*?\n(?:---|\.\.\.)\n/;

/** Markdown's own tab stops decide the structure, so tabs are expanded only after parsing. */
class Relocator {
  private readonly raw: string[];
  private readonly lines: Line[];
  private readonly columns = new Map<number, number[]>();

  constructor(
    text: string,
    private readonly file: string,
  ) {
    this.raw = text.split('\n');
    this.lines = linesOf(expandTabs(text));
  }

  relocate(node: Nodes, depth = 0): Nodes[] {
    const { start, end } = node.position!;
    const position = { start: this.point(start), end: this.point(end) };
    // A level of a list is two nodes.
    if (depth > 2 * MAX_NESTING + 8) throw tooDeep('markup', positionOf(position.start, this.file));
    if (node.type === 'code') return [this.code(node)];
    if (node.type === 'text') return this.text(node.value, position.start);
    node.position = position;
    if ('value' in node) node.value = node.value.replace(/[ \t]+/g, ' ');
    if ('children' in node) {
      const children = node.children.flatMap((child) => this.relocate(child, depth + 1));
      node.children = children as typeof node.children;
    }
    return [node];
  }

  private point({ line, column }: Point): Point {
    const raw = this.raw[line - 1] ?? '';
    if (!raw.includes('\t')) return { line, column };
    let columns = this.columns.get(line);
    if (!columns) {
      this.columns.set(line, (columns = [1]));
      for (let at = 0, next = 1; at < raw.length; at++) {
        columns.push((next += raw[at] === '\t' ? 8 - ((next - 1) % 8) : 1));
      }
    }
    return { line, column: columns[column - 1] ?? column };
  }

  private code(node: Code): Code {
    const { start } = node.position!;
    const opening = this.raw[start.line - 1]!.slice(start.column - 1);
    const firstLine = start.line + (/^(```|~~~)/.test(opening) ? 1 : 0);
    const lines = node.value.split('\n').map((value, index): Line => {
      const line = firstLine + index;
      const code = value.trimStart();
      if (!code) return { text: '', line, column: 1 };
      // What comes before the code may hold the markers of quotes and lists.
      const { column } = this.point({ line, column: this.raw[line - 1]!.length - code.length + 1 });
      const text = ' '.repeat(column - 1) + this.lines[line - 1]!.text.slice(column - 1);
      return { text, line, column: 1 };
    });
    const fence = { ...this.point(start), text: '' };
    return { ...codeNode(lines, node.lang ?? null, fence), meta: node.meta ?? null };
  }

  /** Text nodes, cut at line ends and escapes so that a character's column can be counted. */
  private text(value: string, start: Point): Text[] {
    const nodes: Text[] = [];
    for (const [index, text] of value.split(/(?<=\n)/).entries()) {
      const source = this.lines[start.line - 1 + index] ?? { ...start, text: '' };
      const skip = index === 0 ? start.column - 1 : /^[ >]*/.exec(source.text)![0].length;
      let rest = shift(source, skip);
      const isVerbatim = rest.text.startsWith(text.replace(/\n$/, ''));
      for (const piece of isVerbatim ? [text] : text.split(/(?<=\s)(?=\S)/)) {
        const taken = isVerbatim ? piece : /^\S* */.exec(rest.text)![0];
        const value = piece.replace(/[ \t]+/g, (gap) => (gap.includes('\t') ? ' ' : gap));
        nodes.push({ type: 'text', value, position: spanOf({ ...rest, text: taken.trimEnd() }) });
        rest = shift(rest, taken.length);
      }
    }
    return nodes;
  }
}

export function parseMarkdown(text: string, file: string): Root {
  const body = text.replace(FRONT_MATTER, blank);
  checkMarkdown(body, file);
  const position = {
    start: { line: 1, column: 1 },
    end: { line: body.split('\n').length, column: 1 },
  };
  const root: Root = { type: 'root', children: parseBlocks(body), position };
  return new Relocator(body, file).relocate(root)[0] as Root;
}
