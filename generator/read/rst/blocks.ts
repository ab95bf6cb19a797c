// reStructuredText's block structure, read into mdast.
import type { BlockContent, Heading, Root } from 'mdast';
import { MAX_NESTING, tooDeep } from '../input/limits.js';
import {
  codeNode,
  dedent,
  type Line,
  linesOf,
  positionOf,
  shift,
  spanOf,
  unindent,
} from '../lines.js';
import { type BlockRule, Cursor, type PageState, paragraphNode } from './cursor.js';
import { explicitMarkup } from './explicit.js';
import { parseInline } from './inline.js';
import { bulletList, definitionList, enumeratedList, fieldList } from './lists.js';
import { gridTable, simpleTable } from './tables.js';

const PUNCTUATION = /^[!-/:-@[-`{-~]/;

function isAdornment(text: string): boolean {
  return PUNCTUATION.test(text) && text === text[0]!.repeat(text.length);
}

const blockQuote: BlockRule = (cursor) => {
  if (!cursor.peek().startsWith(' ')) return undefined;
  const first = unindent(cursor.line);
  const children = cursor.parse(dedent(cursor.takeIndented()));
  return [{ type: 'blockquote', children, position: cursor.spanFrom(first) }];
};

const title: BlockRule = (cursor) => {
  const first = cursor.line;
  const overlined = isAdornment(first.text) && cursor.peek(2) === first.text;
  const text = cursor.lines[cursor.at + (overlined ? 1 : 0)]!;
  const underline = cursor.peek(overlined ? 2 : 1);
  const longEnough = underline.length >= Math.min(4, text.text.trim().length);
  if (!text.text || !isAdornment(underline) || !longEnough) return undefined;
  const styles = cursor.page.titleStyles;
  const style = underline[0]!.repeat(overlined ? 2 : 1);
  if (!styles.includes(style)) styles.push(style);
  const depth = Math.min(styles.indexOf(style) + 1, 6) as Heading['depth'];
  cursor.at += overlined ? 3 : 2;
  const children = parseInline([unindent(text)]);
  return [{ type: 'heading', depth, children, position: cursor.spanFrom(first) }];
};

const transition: BlockRule = (cursor) => {
  if (cursor.peek().length < 4 || !isAdornment(cursor.peek()) || cursor.peek(1)) return undefined;
  return [{ type: 'thematicBreak', position: spanOf(cursor.lines[cursor.at++]!) }];
};

const lineBlock: BlockRule = (cursor) => {
  if (!/^\|( |$)/.test(cursor.peek())) return undefined;
  const lines = cursor.takeWhile((line) => /^(\|( |$)| )/.test(line.text));
  return [paragraphNode(lines.map((line) => unindent(shift(line, 1))))];
};

const doctest: BlockRule = (cursor) => {
  const first = cursor.line;
  if (!/^>>>( |$)/.test(first.text)) return undefined;
  const lines = cursor.takeWhile((line) => line.text !== '');
  return [codeNode(lines, 'pycon', first)];
};

/** The block after a `::`: indented, or with the same punctuation at the start of every line. */
function literalBlock(cursor: Cursor): BlockContent[] {
  if (!cursor.skipBlank()) return [];
  const first = cursor.line;
  const quote = PUNCTUATION.exec(first.text)?.[0];
  const lines = quote ? cursor.takeWhile((line) => line.text[0] === quote) : cursor.takeIndented();
  return lines.length > 0 ? [codeNode(lines, cursor.page.literalLang, first)] : [];
}

function paragraph(cursor: Cursor): BlockContent[] {
  const lines = cursor.takeWhile((line) => line.text !== '' && line.text[0] !== ' ');
  const last = lines.at(-1)!;
  if (!/(?<!\\)::$/.test(last.text)) return [paragraphNode(lines)];
  // "so::" keeps one colon, and "so ::" none.
  const text = /[^ ]::$/.test(last.text)
    ? last.text.slice(0, -1)
    : last.text.slice(0, -2).trimEnd();
  const prose = [...lines.slice(0, -1), { ...last, text }].filter((line) => line.text);
  return [...(prose.length > 0 ? [paragraphNode(prose)] : []), ...literalBlock(cursor)];
}

/** In order of precedence. What none of them takes is a paragraph. */
const RULES = [
  blockQuote,
  bulletList,
  enumeratedList,
  fieldList,
  doctest,
  lineBlock,
  gridTable,
  simpleTable,
  explicitMarkup,
  title,
  transition,
  definitionList,
];

function parseBlocks(lines: Line[], page: PageState, depth: number): BlockContent[] {
  const cursor = new Cursor(lines, page, (inner) => parseBlocks(inner, page, depth + 1));
  const blocks: BlockContent[] = [];
  while (cursor.skipBlank()) {
    if (depth > MAX_NESTING) throw tooDeep('lists and quotes', positionOf(cursor.line, page.file));
    let nodes: BlockContent[] | undefined;
    for (const rule of RULES) if ((nodes = rule(cursor))) break;
    blocks.push(...(nodes ?? paragraph(cursor)));
  }
  return blocks;
}

/** Reads a page whose tabs have been expanded. Directives become quotes: see `directiveOf`. */
export function parseRst(text: string, file: string): Root {
  const lines = linesOf(text);
  const children = parseBlocks(lines, { file, titleStyles: [], literalLang: null }, 0);
  return { type: 'root', children, position: spanOf(lines[0]!, lines.at(-1)) };
}
