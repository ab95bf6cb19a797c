// The text of a gtk-doc comment, which is kernel-doc with annotations and no summary line.
import { type EntryText, sectionTitle } from '../entry/entry.js';
import { CommentReader } from '../kernel-doc/comment.js';
import type { Line } from '../lines.js';
import { plainLines } from './markup.js';

const ANNOTATIONS = String.raw`(?: *\([a-z][^()]*\))+`;
const FIRST_LINE = new RegExp(`^ *(\\w+):(?:${ANNOTATIONS}:?)?$`);
const ANNOTATED = new RegExp(`^( *(?:@[\\w.]+|Returns):)(${ANNOTATIONS})(?::|$)`);
/** The only annotations that bear on what a call does. */
const NULLABILITY = /\((?:not nullable|nullable|allow-none)\)/;

/** The name on the first line of a gtk-doc comment. */
export function gtkName(first: Line): string | undefined {
  return FIRST_LINE.exec(first.text)?.[1];
}

/** Whether the comment is for a section, a signal or a property. */
export function isGtkTopic(first: Line): boolean {
  return /^ *(?:(?:SECTION|PROGRAM): ?[\w-]+|\w+::?[\w-]+:(?: *\(.*)?)$/.test(first.text);
}

function titleOf(word: string): string | undefined {
  return /^(?:Since|Deprecated|Stability)$/.test(word) ? word : sectionTitle(word);
}

function withoutAnnotations(line: Line): Line {
  const text = line.text
    .replace(/^( *)Return value:/, '$1Returns:')
    .replace(ANNOTATED, (_, head: string, annotations: string) => {
      const kept = head.includes('@') && NULLABILITY.exec(annotations)?.[0];
      return kept ? `${head} ${kept}.` : head;
    });
  return { ...line, text };
}

export function readGtkDoc([first, ...rest]: Line[], file: string): EntryText {
  const reader = new CommentReader(file, titleOf);
  reader.readMain([{ ...first!, text: '' }, ...plainLines(rest).map(withoutAnnotations)]);
  const { text } = reader;
  if (text.summary.length === 0) text.summary = text.section('Description').shift() ?? [];
  return text;
}
