// Takes the entries out of a Markdown page.
import type { Code, Root, RootContent } from 'mdast';
import { blankComments } from '../../c/normalize.js';
import type { Diagnostic } from '../../diagnostics.js';
import { brokenSignature, joinEntry } from '../entry/entry.js';
import { PageEntryReader } from '../entry/page-entry.js';
import { type KernelDoc, readKernelDoc } from '../kernel-doc/c-file.js';
import { positionOf } from '../lines.js';
import { Passage } from '../prose/passage.js';
import { type Fence, isC, readFence } from './fence.js';
import { headingText, type Outline, Outliner, type Prototype } from './outline.js';
import { strays } from './strays.js';

/** The code of some fences, each in its own place in an otherwise blank page. */
function codeInPlace(fences: Set<Code>): string {
  const lines: string[] = [];
  for (const { value, position } of fences) {
    const { line, column } = position!.start;
    for (const [index, text] of blankComments(value).split('\n').entries()) {
      lines[line - 1 + index] = ' '.repeat(column - 1) + text;
    }
  }
  return lines.join('\n');
}

class EntryTaker {
  readonly found: KernelDoc = { entries: [], topics: [], problems: [], code: '' };
  /** The fences that are part of an entry, and so leave the page. */
  readonly taken = new Set<Code>();
  readonly withBodies = new Set<Code>();

  constructor(private readonly file: string) {}

  warn(rule: string, message: string, position: Diagnostic['position']): void {
    this.found.problems.push({ severity: 'warning', rule, message, position });
  }

  take(fence: Fence): void {
    this.taken.add(fence.node);
    if (fence.hasBodies) this.withBodies.add(fence.node);
  }

  /** Takes a fence that is a piece of a header: its comments document all of its functions. */
  takeKernelDoc(fence: Fence): boolean {
    if (!/^\/\*\*$/m.test(fence.node.value)) return false;
    const doc = readKernelDoc(fence.node.value, positionOf(fence.node, this.file), true);
    const names = new Set(doc.entries.map(({ symbol }) => symbol.name));
    const isExample = fence.hasBodies && !fence.functions.every(({ name }) => names.has(name));
    if (isExample) return false;
    const broken = doc.problems.find(({ rule }) => rule === 'unreadable-declaration');
    if (broken && fence.broken[0]) throw brokenSignature(fence.broken[0], fence.locate);
    if (doc.entries.length + doc.topics.length === 0) return false;
    for (const key of ['entries', 'topics', 'problems'] as const) {
      for (const item of doc[key]) (this.found[key] as unknown[]).push(item);
    }
    // A struct may be one that the examples use.
    if (fence.functions.length > 0 || doc.entries.length === 0) this.take(fence);
    return true;
  }

  /** Reads an outline's entries, and gives what is left of its blocks. */
  takeOutline(nodes: RootContent[], { prototypes }: Outline): RootContent[] {
    const heading = nodes[0]!.type === 'heading' ? nodes[0] : undefined;
    const names = prototypes.map(({ declaration }) => declaration.name);
    const examples = new Set<RootContent>();
    for (const prototype of prototypes) {
      const { declaration, fence } = prototype;
      const blocks = nodes.filter(
        (node) => node !== heading && !isAboutOther(node, prototype, names),
      );
      const params = new Set(declaration.fields?.map((field) => field.name ?? ''));
      const reader = new PageEntryReader(params, this.file, this.taken).read(blocks);
      const position = fence.locate(declaration.offset);
      const entry = joinEntry(declaration, reader.text, position, fence.locate);
      // Functions that share an entry share its list of parameters.
      if (names.length > 1)
        entry.warnings = entry.warnings.filter(({ rule }) => rule !== 'surplus-parameter');
      this.found.entries.push(entry);
      for (const node of reader.examples) examples.add(node);
      if (heading && !headingText(heading).match(/\w+/g)?.includes(declaration.name)) {
        const message = `this heading stands over the prototype of '${declaration.name}'`;
        this.warn('wrong-name', message, positionOf(heading, this.file));
      }
    }
    return heading && examples.size > 0 ? [heading, ...examples] : [...examples];
  }
}

/** In an entry for several functions, a paragraph that opens with one of them is about that one. */
function isAboutOther(node: RootContent, { declaration }: Prototype, names: string[]): boolean {
  if (names.length < 2 || node.type !== 'paragraph') return false;
  const { text } = new Passage(node.children);
  const subject = /^`?(\w+)/.exec(text)?.[1] ?? '';
  const isShared = /^\S+(,| and)/.test(text);
  return !isShared && subject !== declaration.name && names.includes(subject);
}

/** Removes the entries from `root`. `code` is empty unless an entry has a function's body. */
export function takeMarkdownEntries(root: Root, file: string): KernelDoc {
  const taker = new EntryTaker(file);
  const nodes = root.children;
  const fences = new Map<RootContent, Fence>();
  for (const node of nodes.filter(isC)) {
    const fence = readFence(node, file);
    if (!taker.takeKernelDoc(fence)) fences.set(node, fence);
  }
  const outliner = new Outliner(nodes, fences, file);
  let outlines = outliner.headed();
  if (outlines.length + taker.found.entries.length === 0) outlines = outliner.headless();
  for (const { fence } of outlines.flatMap((outline) => outline.prototypes)) taker.take(fence);

  const kept: RootContent[][] = [];
  let at = 0;
  for (const outline of outlines) {
    kept.push(nodes.slice(at, outline.start));
    kept.push(taker.takeOutline(nodes.slice(outline.start, (at = outline.end)), outline));
  }
  root.children = [...kept.flat(), ...nodes.slice(at)].filter(
    (node) => !taker.taken.has(node as Code),
  );

  const { entries } = taker.found;
  const problems = [...taker.found.problems, ...strays(entries, outlines, nodes, fences, file)];
  entries.sort((a, b) => a.symbol.position.line - b.symbol.position.line);
  return { ...taker.found, problems, code: codeInPlace(taker.withBodies) };
}
