import type { Nodes } from 'mdast';
import type { Paragraph, Sentence } from '../../spec/prose.js';
import { positionOf } from '../lines.js';
import { type Dialect, Passage } from './passage.js';

const STOP = /[.!?]["'”’)\]]{0,3}(?=\s)|[。！？]/g;
const NEVER_LAST =
  /(?:^|[^\w.])(?:e\.g|i\.e|eg|ie|cf|vs|viz|approx|resp|incl|a\.k\.a|w\.r\.t|wrt)\.$/i;
const SOMETIMES_LAST = /(?:\betc\.|\.\.\.|[.!?]["'”’)\]]+)$/;

function endsSentence(text: string, end: number): boolean {
  const before = text.slice(Math.max(0, end - 10), end);
  if (NEVER_LAST.test(before)) return false;
  return !SOMETIMES_LAST.test(before) || /^\s*[A-Z]/.test(text.slice(end, end + 100));
}

/** The sentences of a passage between two offsets. */
export function splitSentences(
  passage: Passage,
  file: string,
  from = 0,
  to = passage.text.length,
): Sentence[] {
  const { code } = passage;
  const text = passage.text.slice(from, to);
  const sentences: Sentence[] = [];
  let start = 0;
  const cut = (end: number): void => {
    const piece = text.slice(start, end).trimStart();
    if (piece) {
      sentences.push({
        text: piece.trimEnd().replace(/\s{2,}|\n/g, ' '),
        position: positionOf(passage.pointAt(from + end - piece.length), file),
      });
    }
    start = end;
  };
  let span = 0;
  STOP.lastIndex = 0;
  for (let stop; (stop = STOP.exec(text));) {
    const at = from + stop.index;
    while (span < code.length && code[span]![1] <= at) span++;
    const inCode = span < code.length && code[span]![0] <= at;
    if (!inCode && endsSentence(text, STOP.lastIndex)) cut(STOP.lastIndex);
  }
  cut(text.length);
  return sentences;
}

/** The paragraphs in a node, those of its lists, quotes and tables included. Code is left out. */
export function paragraphsOf(node: Nodes, file: string, dialect?: Dialect): Paragraph[] {
  if (node.type === 'paragraph' || node.type === 'heading' || node.type === 'tableCell') {
    const sentences = splitSentences(new Passage(node.children, dialect), file);
    return sentences.length > 0 ? [sentences] : [];
  }
  if (!('children' in node)) return [];
  return node.children.flatMap((child) => paragraphsOf(child, file, dialect));
}

/** The sentences of a paragraph or heading of a page, or of all that a larger node holds. */
export function sentencesOf(node: Nodes, file: string): Sentence[] {
  return paragraphsOf(node, file).flat();
}
