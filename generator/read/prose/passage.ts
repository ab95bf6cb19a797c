import type { Nodes } from 'mdast';
import { indexAt, type Point } from '../lines.js';

type Range = [start: number, end: number];

/** `@param` and `function()` are references wherever they stand. */
const REFERENCES = String.raw`(?<![\w@.])@(?<name>\w+(?:(?:\.|->)\w+)*(?:\(\))?|\.\.\.)|(?<![\w.>])(?<call>\w+(?:(?:\.|->)\w+){0,8}\(\))`;
/** `%CONSTANT`, `&struct name` and `&name->member` are references in kernel-doc comments alone. */
const HIGHLIGHTS = String.raw`(?<![\w%&])(?:%(?<constant>-?\w+\*?)|&(?<type>(?:(?:struct|union|enum|typedef) )?[A-Za-z_]\w*(?:(?:\.|->)\w+)*(?:\(\))?))`;
const IN_PAGES = new RegExp(REFERENCES, 'g');
const IN_COMMENTS = new RegExp(`${REFERENCES}|${HIGHLIGHTS}`, 'g');

export interface Dialect {
  /** Names that are references when bold, which is how Sphinx shows an `@param`. */
  params?: ReadonlySet<string>;
  kernelDoc?: boolean;
}

/** Inline content as one string, with code in backticks, that knows where each part came from. */
export class Passage {
  text = '';
  readonly code: Range[] = [];
  readonly bold: Range[] = [];
  private readonly offsets: number[] = [];
  private readonly points: Point[] = [];

  constructor(
    nodes: Nodes[],
    private readonly dialect: Dialect = {},
  ) {
    for (const node of nodes) this.add(node);
  }

  pointAt(offset: number): Point {
    let index = indexAt(this.offsets, offset);
    // Text that opens with markup starts where the markup does.
    while (this.offsets[index - 1] === offset) index--;
    const { line, column } = this.points[index]!;
    return { line, column: column + offset - this.offsets[index]! };
  }

  private append(text: string, point: Point): void {
    this.offsets.push(this.text.length);
    this.points.push(point);
    this.text += text;
  }

  private appendCode(code: string, point: Point): void {
    const start = this.text.length;
    this.append(`\`${code}\``, point);
    this.code.push([start, this.text.length]);
  }

  private appendProse(text: string, { line, column }: Point): void {
    let copied = 0;
    if (/[@%&]|\(\)/.test(text)) {
      for (const match of text.matchAll(this.dialect.kernelDoc ? IN_COMMENTS : IN_PAGES)) {
        const { name, call, constant, type } = match.groups!;
        this.append(text.slice(copied, match.index), { line, column: column + copied });
        this.appendCode((name ?? call ?? constant ?? type)!, {
          line,
          column: column + match.index,
        });
        copied = match.index + match[0].length;
      }
    }
    this.append(text.slice(copied), { line, column: column + copied });
  }

  private paramIn(node: Nodes): string | undefined {
    if (node.type !== 'strong' || node.children.length !== 1) return undefined;
    const [child] = node.children;
    if (child?.type !== 'text') return undefined;
    const name = /^[!*~]?(\w+|\.\.\.)(?:(?:\.|->)\w+)*(?:\(\))?$/.exec(child.value)?.[1];
    return name && this.dialect.params?.has(name) ? child.value : undefined;
  }

  private add(node: Nodes): void {
    const point = node.position?.start ?? this.points.at(-1) ?? { line: 1, column: 1 };
    const param = this.paramIn(node);
    if (param) this.appendCode(param, point);
    else if (node.type === 'text') this.appendProse(node.value, point);
    else if (node.type === 'inlineCode') this.appendCode(node.value, point);
    else if (node.type === 'break') this.append('\n', point);
    else if (node.type === 'html') this.addTag(node.value, point);
    else if ('children' in node) {
      const start = this.text.length;
      this.append('', point);
      for (const child of node.children) this.add(child);
      if (node.type === 'strong') this.bold.push([start, this.text.length]);
    }
  }

  /** Markdown takes `<lock>` for a tag too. Only what HTML defines is markup. */
  private addTag(tag: string, point: Point): void {
    const markup = /^<(!--|\/?(a|b|code|em|i|img|kbd|samp|small|span|strong|sub|sup|tt|u|var)\b)/i;
    if (/^<br\b/i.test(tag)) this.append('\n', point);
    else if (!markup.test(tag)) this.append(tag, point);
  }
}
