import type { Code, List, Nodes } from 'mdast';
import { toString } from 'mdast-util-to-string';
import type { Position } from '../spec/position.js';
import type { Paragraph } from '../spec/prose.js';
import { sentencesOf } from '../read/index.js';
import { positionOf } from '../read/lines.js';
import { asRemarks, marksRemark } from '../read/prose/remark.js';
import type { Page } from '../read/reading.js';

/** A page as a flat run of blocks. A list comes first, and then the blocks of its items. */
export type Block =
  | { kind: 'heading'; text: string; position: Position }
  | { kind: 'paragraph'; sentences: Paragraph }
  | { kind: 'comment'; text: string; position: Position }
  | { kind: 'code'; node: Code; position: Position }
  | { kind: 'list'; node: List; file: string };

export function blocksIn(node: Nodes, file: string): Block[] {
  const position = positionOf(node, file);
  switch (node.type) {
    case 'heading':
      return [{ kind: 'heading', text: toString(node).replace(/\s+/g, ' ').trim(), position }];
    case 'paragraph':
      return [{ kind: 'paragraph', sentences: sentencesOf(node, file) }];
    case 'html':
      return [{ kind: 'comment', text: node.value, position }];
    case 'code':
      return [{ kind: 'code', node, position }];
    default: {
      const inner = 'children' in node ? node.children.flatMap((n) => blocksIn(n, file)) : [];
      for (const [index, block] of inner.entries()) {
        const before = inner[index - 1];
        const isMarked = before?.kind === 'comment' && marksRemark(before.text);
        if (isMarked && block.kind === 'paragraph') block.sentences = asRemarks(block.sentences);
      }
      return node.type === 'list' ? [{ kind: 'list', node, file }, ...inner] : inner;
    }
  }
}

export function blocksOf(page: Page): Block[] {
  return blocksIn(page.root, page.file);
}

export function paragraphsOf(blocks: Block[]): Paragraph[] {
  return blocks.flatMap((block) => (block.kind === 'paragraph' ? [block.sentences] : []));
}

/** The words of `text` that are in `names`, in order. */
export function mentioned(text: string, names: { has(name: string): boolean }): string[] {
  return (text.match(/\w+/g) ?? []).filter((word) => names.has(word));
}
