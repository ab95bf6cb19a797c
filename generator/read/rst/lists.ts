// Bullet, enumerated, field and definition lists. All four become mdast lists: a field's name or a
// definition's term is the first paragraph of its item.
import type { BlockContent, List, ListItem } from 'mdast';
import { dedent, type Line, shift } from '../lines.js';
import { type BlockRule, type Cursor, paragraphNode } from './cursor.js';

const BULLET = /^([-*+•‣⁃])(?: +|$)/;
const ENUMERATOR = /^(\(?)(\d{1,9}|#|[a-zA-Z]|[ivxlc]{2,8}|[IVXLC]{2,8})([.)])(?: +|$)/;
export const FIELD = /^:(?![: ])((?:[^:\\]|\\.|:(?![ `]|$))+)(?<! ):(?: +|$)/;

/** A list of the items that `readItem` finds, up to the first line at which it declines. */
function list(cursor: Cursor, readItem: () => BlockContent[] | undefined): [List] | undefined {
  const first = cursor.line;
  const children: ListItem[] = [];
  while (cursor.skipBlank()) {
    const start = cursor.line;
    const content = readItem();
    if (!content) break;
    children.push({ type: 'listItem', children: content, position: cursor.spanFrom(start) });
  }
  if (children.length === 0) return undefined;
  return [{ type: 'list', ordered: false, children, position: cursor.spanFrom(first) }];
}

function itemBody(cursor: Cursor, marker: string): BlockContent[] {
  if (marker === cursor.peek()) return cursor.parse(cursor.takeHanging(marker.length));
  const lines = [cursor.lines[cursor.at++]!, ...cursor.takeIndented(marker.length)];
  return cursor.parse(lines.map((line) => shift(line, marker.length)));
}

export const bulletList: BlockRule = (cursor) => {
  const bullet = BULLET.exec(cursor.peek())?.[1];
  return list(cursor, () => {
    const match = BULLET.exec(cursor.peek());
    return match && match[1] === bullet ? itemBody(cursor, match[0]) : undefined;
  });
};

function romanValue(numeral: string): number {
  const values = [...numeral].map((digit) => [1, 5, 10, 50, 100]['ivxlc'.indexOf(digit)] ?? NaN);
  return values.reduce(
    (sum, value, at) => sum + (value < (values[at + 1] ?? 0) ? -value : value),
    0,
  );
}

interface Enumerator {
  marker: string;
  /** Punctuation and alphabet, which the items of a list share. */
  style: string;
  /** Absent for `#`, which is whatever comes next. */
  value?: number;
}

function enumerator(text: string, before?: Enumerator): Enumerator | undefined {
  const [marker, open, label = '', close] = ENUMERATOR.exec(text) ?? [];
  if (!marker || (open && close !== ')')) return undefined;
  if (label === '#') return { marker, style: before?.style ?? `${open}1${close}` };
  if (/\d/.test(label)) return { marker, style: `${open}1${close}`, value: Number(label) };
  const lower = label.toLowerCase();
  const isRoman = lower.length > 1 || (before ? /i/i.test(before.style) : lower === 'i');
  const alphabet = (isRoman ? 'iI' : 'aA')[lower === label ? 0 : 1];
  const value = isRoman ? romanValue(lower) : lower.charCodeAt(0) - 96;
  return { marker, style: `${open}${alphabet}${close}`, value };
}

function follows(item: Enumerator | undefined, before: Enumerator): boolean {
  return item?.style === before.style && (item.value ?? before.value! + 1) === before.value! + 1;
}

export const enumeratedList: BlockRule = (cursor) => {
  let last: Enumerator | undefined;
  const nodes = list(cursor, () => {
    const found = enumerator(cursor.peek(), last);
    if (!found || (last && !follows(found, last))) return undefined;
    const item = { ...found, value: found.value ?? (last?.value ?? 0) + 1 };
    // Otherwise it is a paragraph that happens to start like "A. Smith".
    const next = cursor.peek(1);
    if (/^\S/.test(next) && !follows(enumerator(next, item), item)) return undefined;
    last = item;
    return itemBody(cursor, item.marker);
  });
  if (!nodes) return undefined;
  return [{ ...nodes[0], ordered: true, start: last!.value! - nodes[0].children.length + 1 }];
};

export const fieldList: BlockRule = (cursor) =>
  list(cursor, () => {
    const match = FIELD.exec(cursor.peek());
    if (!match) return undefined;
    const name: Line = { ...shift(cursor.line, 1), text: `${match[1]}:` };
    return [paragraphNode([name]), ...cursor.parse(cursor.takeHanging(match[0].length))];
  });

export const definitionList: BlockRule = (cursor) =>
  list(cursor, () => {
    const term = cursor.line;
    const opensOther = [BULLET, ENUMERATOR, FIELD, /^(\.\.|\|)( |$)/].some((start) =>
      start.test(term.text),
    );
    if (opensOther || !cursor.peek(1).startsWith(' ')) return undefined;
    cursor.at++;
    const definition = dedent(cursor.takeIndented());
    return [paragraphNode([term]), ...cursor.parse(definition)];
  });
