// Finds the entries of a Markdown page: which blocks document which prototypes.
import type { Heading, RootContent } from 'mdast';
import type { Declaration } from '../../c/declaration.js';
import { brokenSignature } from '../entry/entry.js';
import { labelTitle, paramAt, SIGNATURE } from '../entry/labels.js';
import { positionOf } from '../lines.js';
import { Passage } from '../prose/passage.js';
import { type Fence, onlyDeclares, readFence, refuseBroken } from './fence.js';

export interface Prototype {
  declaration: Declaration;
  fence: Fence;
}

/** The blocks from `start` up to `end` document `prototypes`. */
export interface Outline {
  start: number;
  end: number;
  prototypes: Prototype[];
}

export function headingText(heading: Heading): string {
  return new Passage(heading.children).text.replaceAll('`', '').trim();
}

/** The names of a heading that is nothing but names: "pin_get()", "pin_get, pin_put". */
export function bareNames(title: string): string[] {
  const names = title.split(/ ?[,/] ?(?:and )?| and /).map((name) => name.replace(/\(\)$/, ''));
  return names.every((name) => /^[A-Za-z_]\w*$/.test(name)) ? names : [];
}

export function prototypesOf(fence: Fence): Prototype[] {
  return fence.functions.map((declaration) => ({ declaration, fence }));
}

export class Outliner {
  private readonly synopsis = new Map<string, Prototype>();

  constructor(
    private readonly nodes: RootContent[],
    private readonly fences: Map<RootContent, Fence>,
    private readonly file: string,
  ) {
    for (const fence of fences.values()) if (fence.functions.length > 0) refuseBroken(fence);
    const all = [...fences.values()].filter(onlyDeclares).flatMap(prototypesOf);
    for (const prototype of all.reverse()) this.synopsis.set(prototype.declaration.name, prototype);
  }

  /** Entries under headings that name their functions. */
  headed(): Outline[] {
    const { nodes } = this;
    const found = nodes.flatMap((node, start) => {
      const prototypes = node.type === 'heading' ? this.named(node, start) : [];
      if (prototypes.length === 0) return [];
      return [{ start, prototypes, names: bareNames(headingText(node as Heading)) }];
    });
    // "Using pin_get" may show the prototype too, but a heading that is only the name goes first.
    const titled = new Set(found.flatMap(({ names }) => names));
    const starts = found.filter(
      ({ prototypes, names }) => names.length > 0 || !titled.has(prototypes[0]!.declaration.name),
    );
    return starts.map(({ start, prototypes }, order) => {
      const { depth } = nodes[start] as Heading;
      const end = this.seek(start, starts[order + 1]?.start, (heading) => heading.depth <= depth);
      return { start, end, prototypes };
    });
  }

  /** Entries that open with their prototype, in a page that gives functions no headings. */
  headless(): Outline[] {
    const starts = this.nodes.flatMap((node, start) => {
      const fence = this.fences.get(node);
      if (fence?.node.lang) refuseBroken(fence);
      return fence && onlyDeclares(fence) ? [{ start, prototypes: prototypesOf(fence) }] : [];
    });
    return starts.map(({ start, prototypes }, order) => {
      const end = this.seek(start, starts[order + 1]?.start, (it) => !labelTitle(headingText(it)));
      return { start, end, prototypes };
    });
  }

  /** The index of the first heading after `start` that `stops` accepts, or `limit`. */
  private seek(start: number, limit = this.nodes.length, stops: (it: Heading) => boolean): number {
    for (let at = start + 1; at < limit; at++) {
      const node = this.nodes[at]!;
      if (node.type === 'heading' && stops(node)) return at;
    }
    return limit;
  }

  private named(heading: Heading, start: number): Prototype[] {
    const title = headingText(heading).slice(0, 1000);
    if (labelTitle(title)) return [];
    const words = new Set(title.match(/\w+/g));
    const names = bareNames(title);
    const end = this.seek(start, undefined, (it) => labelTitle(headingText(it)) !== SIGNATURE);
    const blocks = this.nodes.slice(start + 1, end);
    const fences = blocks.flatMap((node) => this.fences.get(node) ?? []);
    const isNamed = ({ declaration }: Prototype): boolean => words.has(declaration.name);

    const declared = fences.filter(onlyDeclares).flatMap(prototypesOf).filter(isNamed);
    if (declared.length > 0) return declared;
    for (const { broken, locate, hasBodies } of fences.slice(0, 1)) {
      const isMeant = (word: string): boolean =>
        names.includes(word) || (!hasBodies && words.has(word) && word.includes('_'));
      const fault = broken.find((it) => withoutTags(it.words).some(isMeant));
      if (fault) throw brokenSignature(fault, locate);
    }
    const first = fences[0] ? prototypesOf(fences[0]) : [];
    const own = first.filter(({ declaration }) => names.includes(declaration.name));
    // With a body it may be an example, unless its parameters are described.
    if (own.some((it) => !it.fence.hasBodies || describesParams(blocks, it))) return own;
    const listed = names.flatMap((name) => this.synopsis.get(name) ?? []);
    if (listed.length > 0) return listed;
    // The prototype was renamed and its heading was not.
    if (names[0]?.includes('_') && first.length === 1 && onlyDeclares(first[0]!.fence))
      return first;
    const position = { start: positionOf(heading, this.file), end: heading.position!.end };
    const inline = readFence({ type: 'code', value: title, position }, this.file);
    const isCode = heading.children.length === 1 && heading.children[0]!.type === 'inlineCode';
    return isCode && onlyDeclares(inline) ? prototypesOf(inline) : [];
  }
}

function withoutTags(words: string[]): string[] {
  return words.filter((_, at) => !/^(struct|union|enum)$/.test(words[at - 1] ?? ''));
}

function describesParams(blocks: RootContent[], { declaration }: Prototype): boolean {
  const names = new Set(declaration.fields?.map((field) => field.name));
  const items = blocks.flatMap((node) => (node.type === 'list' ? node.children : []));
  return items.some((item) =>
    names.has(paramAt(new Passage(item.children.slice(0, 1)), 0)?.name ?? ''),
  );
}
