// What starts with `..`: directives, comments, footnotes and link targets.
import type { BlockContent, Nodes } from 'mdast';
import { codeNode, type Line, shift, textOf, trimLines } from '../lines.js';
import type { BlockRule, Cursor } from './cursor.js';
import { FIELD } from './lists.js';

export interface Directive {
  name: string;
  /** The lines between `::` and the options or the first blank line. */
  argument: Line[];
  options: Map<string, string>;
}

const DIRECTIVE = /^\.\. +(\w[\w:.+-]*?) ?::(?: +|$)/;
const CODE = /^(code-block|code|sourcecode)$/;
/** Their text starts right after the `::`. */
const ADMONITION =
  /^(attention|caution|danger|error|hint|important|note|seealso|tip|todo|warning|epigraph|highlights)$/;
/** Their content is not reStructuredText. */
const OPAQUE = /^(raw|math|toctree|csv-table|graphviz|kernel-render|productionlist|index|meta)$/;

const directives = new WeakMap<Nodes, Directive>();

/** The directive that a `blockquote` node stands for, if it stands for one. */
export function directiveOf(node: Nodes | undefined): Directive | undefined {
  return node && directives.get(node);
}

function splitDirective(name: string, lines: Line[]): [Directive, content: Line[]] {
  const directive: Directive = { name, argument: [], options: new Map() };
  if (ADMONITION.test(name)) return [directive, lines];
  let option: string | undefined;
  let at = 0;
  for (; at < lines.length && (at === 0 || lines[at]!.text); at++) {
    const line = lines[at]!;
    const field = at > 0 && FIELD.exec(line.text);
    if (field) directive.options.set((option = field[1]!), line.text.slice(field[0].length));
    else if (option && line.text[0] === ' ') {
      directive.options.set(option, `${directive.options.get(option)} ${line.text.trim()}`.trim());
    }
    // People leave out the blank line before the code.
    else if (option || (at > 0 && CODE.test(name))) break;
    else if (line.text) directive.argument.push(line);
  }
  return [directive, lines.slice(at)];
}

function readDirective(cursor: Cursor, name: string, markerWidth: number): BlockContent[] {
  const first = cursor.line;
  const [directive, content] = splitDirective(name, cursor.takeHanging(markerWidth));
  const [lang, ...words] = textOf(directive.argument).split(/\s+/);
  if (name === 'highlight') cursor.page.literalLang = lang || null;
  if (name === 'highlight' || OPAQUE.test(name)) return [];
  if (name === 'parsed-literal') return [codeNode(content, 'text', first)];
  if (CODE.test(name)) {
    const meta = [...words, directive.options.get('class') ?? ''].join(' ').trim() || null;
    return [{ ...codeNode(content, lang || cursor.page.literalLang, first), meta }];
  }
  const position = cursor.spanFrom(first);
  const node: BlockContent = { type: 'blockquote', children: cursor.parse(content), position };
  directives.set(node, directive);
  return [node];
}

export const explicitMarkup: BlockRule = (cursor) => {
  const first = cursor.line;
  if (!/^(\.\.|__)( |$)/.test(first.text)) return undefined;
  const directive = DIRECTIVE.exec(first.text);
  if (directive) return readDirective(cursor, directive[1]!.toLowerCase(), directive[0].length);
  const footnote = /^\.\. +\[[\w#*.-]+\](?: +|$)/.exec(first.text);
  if (footnote) {
    const children = cursor.parse(cursor.takeHanging(footnote[0].length));
    return [{ type: 'blockquote', children, position: cursor.spanFrom(first) }];
  }
  // An empty comment owns nothing, and a link target nothing past a blank line.
  if (first.text === '..' && !cursor.peek(1)) return (cursor.at++, []);
  if (/^(__|\.\. +_.*:(?: |$))/.test(first.text)) {
    cursor.takeWhile((line) => line === first || line.text[0] === ' ');
    return [];
  }
  const lines = cursor.takeHanging(2);
  if (/^ +\|.+\| /.test(shift(first, 2).text)) return [];
  const value = `<!-- ${textOf(trimLines(lines)).trim()} -->`;
  return [{ type: 'html', value, position: cursor.spanFrom(first) }];
};
