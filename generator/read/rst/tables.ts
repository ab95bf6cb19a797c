// Grid and simple tables. A cell is read as one paragraph.
import type { Table, TableCell, TableRow } from 'mdast';
import { type Line, shift, spanOf, unindent } from '../lines.js';
import type { BlockRule } from './cursor.js';
import { parseInline } from './inline.js';

const GRID_BORDER = /^\+[-=][-=+]*\+$/;
const SIMPLE_BORDER = /^=+(?: +=+)+$/;

/** Cuts a row's lines at `edges`. An edge that text runs across belongs to a spanning cell. */
function row(lines: Line[], edges: number[], separator: RegExp): TableRow {
  const cuts = edges.filter((at) => lines.every(({ text }) => separator.test(text.charAt(at))));
  const children = cuts.map((from, index): TableCell => {
    const cell = lines
      .map((line) => shift({ ...line, text: line.text.slice(0, cuts[index + 1]) }, from + 1))
      .map((line) => unindent({ ...line, text: line.text.trimEnd() }))
      .filter((line) => line.text);
    const position = spanOf(cell[0] ?? lines[0]!, cell.at(-1));
    return { type: 'tableCell', children: parseInline(cell), position };
  });
  return { type: 'tableRow', children, position: spanOf(lines[0]!, lines.at(-1)) };
}

function table(lines: Line[], rows: TableRow[]): [Table] {
  return [{ type: 'table', children: rows, position: spanOf(lines[0]!, lines.at(-1)) }];
}

export const gridTable: BlockRule = (cursor) => {
  if (!GRID_BORDER.test(cursor.peek())) return undefined;
  const lines = cursor.takeWhile((line) => /^[+|]/.test(line.text));
  const edges = [...lines[0]!.text.slice(0, -1).matchAll(/\+/g)].map((match) => match.index);
  const rows: Line[][] = [];
  for (const line of lines) {
    if (line.text[0] === '+') rows.push([]);
    else rows.at(-1)!.push({ ...line, text: line.text.replace(/\|$/, '') });
  }
  const filled = rows.filter((lines) => lines.length > 0);
  return table(
    lines,
    filled.map((lines) => row(lines, edges, /[|+]/)),
  );
};

export const simpleTable: BlockRule = (cursor) => {
  const top = cursor.line;
  if (!SIMPLE_BORDER.test(top.text)) return undefined;
  let borders = 0;
  let closed = false;
  const lines = cursor.takeWhile((line) => {
    if (closed) return false;
    if (SIMPLE_BORDER.test(line.text)) closed = ++borders === 3 || (borders > 1 && !cursor.peek(1));
    return true;
  });
  if (!closed) {
    cursor.at -= lines.length;
    return undefined;
  }
  const columns = [...top.text.matchAll(/=+/g)].map((match) => match.index);
  const rows: Line[][] = [];
  for (const line of lines.filter(({ text }) => !/^[-= ]*$/.test(text))) {
    const continues = rows.length > 0 && !line.text.slice(0, columns[1]).trim();
    if (continues) rows.at(-1)!.push(line);
    else rows.push([line]);
  }
  const edges = columns.map((column) => column - 1);
  return table(
    lines,
    rows.map((lines) => row(lines, edges, /^ ?$/)),
  );
};
