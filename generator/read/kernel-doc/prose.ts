// Comment text is reStructuredText in principle, but its indentation is too loose to go by: a
// continuation line would be read as a definition, and a sentence cut in two.
import type { Paragraph } from '../../spec/prose.js';
import { indentOf, type Line, positionOf, shift, textOf, unindent } from '../lines.js';
import { type Dialect, Passage } from '../prose/passage.js';
import { asRemarks, marksRemark } from '../prose/remark.js';
import { splitSentences } from '../prose/sentences.js';
import { parseInline } from '../rst/inline.js';

const ITEM = /^(?:[-*+]|\(?(?:\d{1,3}|#)[.)]) +(?=\S)/;
const CODE_FOLLOWS = /::$|^\.\. code(-block)?::/;

/** Markup, a reference, or a stop before the end. Most parameters are described without any. */
const INTRICATE = /[`*\\@%&。！？]|\(\)|[.!?][^]| {2}/;

function sentencesIn(run: Line[], file: string, dialect: Dialect): Paragraph {
  const text = run.length === 1 ? run[0]!.text : textOf(run).replaceAll('\n', ' ');
  if (INTRICATE.test(text)) return splitSentences(new Passage(parseInline(run), dialect), file);
  return [{ text, position: positionOf(run[0]!, file) }];
}

/** A paragraph for each run of lines and each list item. A literal block is one span of code. */
export function commentParagraphs(lines: Line[], file: string, dialect: Dialect): Paragraph[] {
  const paragraphs: Paragraph[] = [];
  let run: Line[] = [];
  let inList = false;
  let areRemarks = false;
  const flush = (): void => {
    const sentences = run.length > 0 ? sentencesIn(run, file, dialect) : [];
    if (sentences.length > 0) paragraphs.push(areRemarks ? asRemarks(sentences) : sentences);
    areRemarks &&= sentences.length === 0;
    run = [];
  };
  for (let at = 0; at < lines.length; at++) {
    const line = unindent(lines[at]!);
    if (marksRemark(line.text)) {
      flush();
      areRemarks = true;
      continue;
    }
    // In the middle of a paragraph, a dash or a number may only have been wrapped there.
    const mayOpen: boolean = inList || run.length === 0 || /[:.]$/.test(run.at(-1)!.text);
    const marker: string | undefined = mayOpen ? ITEM.exec(line.text)?.[0] : undefined;
    if (!line.text || marker) {
      flush();
      inList = marker !== undefined;
    }
    if (!CODE_FOLLOWS.test(line.text)) {
      if (line.text) run.push(shift(line, marker?.length ?? 0));
      continue;
    }
    const lead = line.text.startsWith('.. ') ? '' : line.text.slice(0, -1).replace(/(^| ):$/, '');
    if (lead) run.push(shift({ ...line, text: lead }, marker?.length ?? 0));
    flush();
    const depth = indentOf(lines[at]!);
    const code: Line[] = [];
    for (let next; (next = lines[at + 1]) && (!next.text || indentOf(next) > depth); at++) {
      if (next.text) code.push(unindent(next));
    }
    const text = `\`${textOf(code).replace(/\s+/g, ' ')}\``;
    if (code[0]) paragraphs.push([{ text, position: positionOf(code[0], file) }]);
  }
  flush();
  return paragraphs;
}
