// Reads the text of an entry from the blocks of a page, Markdown and RST alike.
import { nameIn } from '../../c/outline.js';
import type { List, ListItem, Nodes, Paragraph as ParagraphNode, RootContent, Table } from 'mdast';
import type { Paragraph } from '../../spec/prose.js';
import { positionOf } from '../lines.js';
import { type Dialect, Passage } from '../prose/passage.js';
import { asRemarks, marksRemark } from '../prose/remark.js';
import { paragraphsOf, splitSentences } from '../prose/sentences.js';
import { EntryText } from './entry.js';
import { labelAt, labelTitle, paramAt, PARAMETERS, SIGNATURE } from './labels.js';

export class PageEntryReader {
  readonly text = new EntryText();
  /** What stays in the page: examples, the paragraphs that lead into them, and comments. */
  readonly examples: RootContent[] = [];
  /** The label that the next blocks fall under. */
  private label: string | undefined;
  /** Where a list goes when the paragraph before it ends in a colon. */
  private continued: Paragraph[] | undefined;
  private areRemarks = false;
  private readonly dialect: Dialect;

  constructor(
    private readonly params: ReadonlySet<string>,
    private readonly file: string,
    /** The code blocks that hold prototypes, and are not examples. */
    private readonly signatures: ReadonlySet<RootContent> = new Set(),
  ) {
    this.dialect = { params };
  }

  read(nodes: RootContent[]): this {
    for (const [index, node] of nodes.entries()) {
      const { continued } = this;
      this.continued = undefined;
      const previous = nodes[index - 1];
      this.areRemarks = previous?.type === 'html' && marksRemark(previous.value);
      if (node.type === 'heading') this.label = labelTitle(this.plain(node).replace(/:$/, ''));
      else if (node.type === 'paragraph') this.paragraph(node);
      else if (node.type === 'list') this.list(node, continued);
      else if (node.type === 'table') this.table(node, continued);
      else if (node.type === 'blockquote') this.read(node.children);
      else if (node.type === 'html') this.examples.push(node);
      else if (node.type === 'code' && this.label !== SIGNATURE && !this.signatures.has(node)) {
        const before = nodes[index - 1];
        if (before?.type === 'paragraph' && this.plain(before).endsWith(':'))
          this.examples.push(before);
        this.examples.push(node);
      }
      if (this.label === SIGNATURE && node.type === 'code') this.label = undefined;
    }
    return this;
  }

  private plain(node: Nodes): string {
    return new Passage([node]).text.trim();
  }

  private section(): Paragraph[] {
    const isSection = this.label && this.label !== PARAMETERS && this.label !== SIGNATURE;
    return this.text.section(isSection ? this.label! : 'Description');
  }

  /** Where the text after a label or a parameter's name at `start` goes, and where it begins. */
  private opening(
    passage: Passage,
    start: number,
    inList: boolean,
  ): [Paragraph[], number] | undefined {
    const param = paramAt(passage, start);
    const isListed = inList && this.label === PARAMETERS;
    const label = labelAt(passage, start);
    // A line of wrapped prose may happen to be a parameter's name and nothing else.
    const isMarked = inList || (param && param.end < passage.text.length);
    if (
      param &&
      isMarked &&
      (param.tagged || this.params.has(param.name) || (isListed && !label))
    ) {
      const position = positionOf(passage.pointAt(start), this.file);
      return [this.text.param(param.name, position), param.end];
    }
    if (!label) return undefined;
    const opensBlock = label.title === PARAMETERS || label.title === SIGNATURE;
    if (opensBlock || (!inList && label.end === passage.text.length)) this.label = label.title;
    return [opensBlock ? this.section() : this.text.section(label.title), label.end];
  }

  private add(target: Paragraph[], passage: Passage, from: number, to?: number): void {
    const sentences = splitSentences(passage, this.file, from, to);
    if (sentences.length > 0) target.push(this.areRemarks ? asRemarks(sentences) : sentences);
  }

  private paragraph(node: ParagraphNode): void {
    const passage = new Passage(node.children, this.dialect);
    const isFirst =
      !this.label && this.text.summary.length === 0 && this.text.sections.length === 0;
    const opening = this.opening(passage, 0, false);
    const summary: Paragraph[] = [];
    const isResult = this.label !== 'Description' && /^Returns\s/.test(passage.text);
    let [target, from] = opening ?? [
      isFirst ? summary : isResult ? this.text.section('Return') : this.section(),
      0,
    ];
    for (const { index } of passage.text.matchAll(/\n(?=[`A-Z])/g)) {
      const next = index >= from && this.opening(passage, index + 1, false);
      if (!next) continue;
      this.add(target, passage, from, index);
      [target, from] = next;
    }
    this.add(target, passage, from);
    if (summary[0]) this.text.summary = summary[0];
    if (target !== summary && passage.text.endsWith(':')) this.continued = target;
  }

  private list(list: List, continued: Paragraph[] | undefined): void {
    const returns = this.text.sections.find(({ title }) => title === 'Return')?.text;
    const isResult = this.label === 'Return' || (continued !== undefined && continued === returns);
    for (const item of list.children) {
      const [first, ...rest] = item.children;
      const passage = new Passage(first?.type === 'paragraph' ? first.children : [], this.dialect);
      // Sphinx's type fields repeat the signature, and an anonymous member has no text.
      if (/^((rtype|type \w+):|`\{unnamed_\w+\}`)$/.test(passage.text)) continue;
      const opening = !isResult && passage.text && this.opening(passage, 0, true);
      if (opening) this.add(opening[0], passage, opening[1]);
      this.fill(opening ? opening[0] : (continued ?? this.section()), opening ? rest : [item]);
    }
  }

  private fill(target: Paragraph[], nodes: (RootContent | ListItem)[]): void {
    for (const node of nodes) {
      if (node.type === 'code' || node.type === 'html') this.examples.push(node);
      else if (/^(list|listItem|blockquote)$/.test(node.type))
        this.fill(target, (node as List).children);
      // What Sphinx prints for a parameter without text.
      else if (this.plain(node) !== 'undescribed') {
        for (const paragraph of paragraphsOf(node, this.file, this.dialect)) target.push(paragraph);
      }
    }
  }

  private table({ children: rows }: Table, continued: Paragraph[] | undefined): void {
    const titles = rows[0]?.children.map((cell) => this.plain(cell)) ?? [];
    const column = (title: RegExp): number => titles.findIndex((text) => title.test(text));
    const nameColumn = Math.max(0, column(/^(name|param(eter)?|arg(ument)?)s?$/i));
    const textColumn = column(/^(description|meaning|purpose)$/i);
    const names = rows.map((row) => {
      const cell = row.children[nameColumn];
      return cell && nameIn(this.plain(cell).replaceAll('`', '').slice(0, 400));
    });
    const isParams = this.label === PARAMETERS || names.some((name) => this.params.has(name ?? ''));
    for (const [index, row] of rows.entries()) {
      const name = names[index];
      if (!isParams || !name) this.fill(continued ?? this.section(), row.children);
      else if (index > 0 || this.params.has(name)) {
        const target = this.text.param(name, positionOf(row, this.file));
        this.fill(target, row.children.slice(textColumn, textColumn + 1 || undefined));
      }
    }
  }
}
