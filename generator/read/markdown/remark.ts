// Runs remark on a few kilobytes at a time: its time grows with the square of what it is given.
import type { Nodes, RootContent } from 'mdast';
import { gfmTableFromMarkdown } from 'mdast-util-gfm-table';
import { gfmTable } from 'micromark-extension-gfm-table';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { mayStartPiece } from './limits.js';

const remark = unified()
  .use(remarkParse)
  .data('micromarkExtensions', [gfmTable()])
  .data('fromMarkdownExtensions', [gfmTableFromMarkdown()]);

function labelsIn(text: string, pattern: RegExp): Set<string> {
  const labels = [...text.matchAll(pattern)].map(([, label]) => label!.replace(/\s+/g, ' '));
  return new Set(labels.map((label) => label.trim().toLowerCase()));
}

function moveDown(nodes: Nodes[], lines: number): void {
  // No recursion: nothing has checked the depth yet.
  for (let node, pending = [...nodes]; (node = pending.pop());) {
    const { start, end } = node.position!;
    node.position = {
      start: { line: start.line + lines, column: start.column },
      end: { line: end.line + lines, column: end.column },
    };
    if ('children' in node) for (const child of node.children) pending.push(child);
  }
}

/** The blocks of `lines` from index `from` up to `to`. Their links may use any of `defined`. */
function parsePiece(
  lines: string[],
  from: number,
  to: number,
  defined: Set<string>,
): RootContent[] {
  const text = lines.slice(from, to).join('\n');
  const used = [...labelsIn(text, /\[([^[\]]{1,200})\]/g)].filter((label) => defined.has(label));
  const definitions = used.map((label) => `[${label}]: .\n\n`).join('');
  const blocks = remark.parse(definitions + text).children;
  moveDown(blocks, from - 2 * used.length);
  return blocks.filter(({ position }) => position!.start.line > from);
}

/** The top-level blocks of a page, as remark would give them for the whole of it. */
export function parseBlocks(text: string, linesAtOnce = 200): RootContent[] {
  const lines = text.split('\n');
  const defined = labelsIn(text, /^ {0,3}\[([^[\]]{1,200})\]: *\S+(?: +["'(].*)?$/gm);
  const pieces: RootContent[][] = [];
  for (let from = 0, size = linesAtOnce; ;) {
    let next = from + size;
    while (next < lines.length && !mayStartPiece(lines, next)) next++;
    // With the next piece's first line, to see that no fence or comment runs on across it.
    const blocks = parsePiece(lines, from, next + 1, defined);
    const last = blocks.at(-1)?.position!.start.line ?? 0;
    if (next >= lines.length) return [...pieces.flat(), ...blocks];
    if (last === next + 1) {
      pieces.push(blocks.slice(0, -1));
      [from, size] = [next, linesAtOnce];
    } else size = 2 * (next - from);
  }
}
