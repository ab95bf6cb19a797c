// The text of a Doxygen comment, sorted by its commands.
import type { Paragraph } from '../../spec/prose.js';
import { EntryText } from '../entry/entry.js';
import { commentParagraphs } from '../kernel-doc/prose.js';
import { type Line, positionOf, shift, unindent } from '../lines.js';
import { plainLines } from './markup.js';

const words = (list: string): string[] => list.split(' ');

const TITLES = new Map(
  Object.entries({
    Description: 'details post par invariant',
    Return: 'return returns result retval',
    Note: 'note remark remarks',
    Warning: 'warning attention bug todo',
    Context: 'pre',
    See: 'see sa',
    Since: 'since version date',
    Deprecated: 'deprecated',
    Author: 'author authors copyright',
  }).flatMap(([title, commands]) => words(commands).map((command) => [command, title] as const)),
);
/** These take the rest of their line, which says nothing of the symbol. */
const FILING = words('ingroup fn def struct union enum typedef var memberof relates anchor');
/** These take nothing. */
const FLAGS = words('internal private public hideinitializer showinitializer');
const OTHERS = words('brief short param copydoc');
const ALL = [...TITLES.keys(), ...FILING, ...FLAGS, ...OTHERS].join('|');

/** With a colon straight after it, `@note:` is kernel-doc's text for a parameter of that name. */
const COMMAND = new RegExp(`(?<=^|\\s)[@\\\\](${ALL})(?=$|[\\s[]|(?<=returns?):)`, 'g');
const TELLING = /(?:^|\s)[@\\](?:(?:brief|param|retval)(?=$|[\s[])|returns? )|\\returns?\b/;
const NO_DECLARATION =
  /(?:^|\s)[@\\](?:file|dir|mainpage|page|defgroup|addtogroup|weakgroup|name|cond|endcond)(?=$|\s)/;

/** Whether the lines have a command that kernel-doc could not mean. */
export function hasCommands(lines: Line[]): boolean {
  return lines.some(({ text }) => TELLING.test(text) || NO_DECLARATION.test(text));
}

/** Whether the comment is about a file or a group, or only opens or closes one. */
export function documentsNoDeclaration(lines: Line[]): boolean {
  const isBare = ({ text }: Line): boolean => /^\s*(?:[@\\][{}]\s*)*$/.test(text);
  return lines.every(isBare) || lines.some(({ text }) => NO_DECLARATION.test(text));
}

/** Starts a new line at each command. */
function cutAtCommands(line: Line): Line[] {
  const starts = [...line.text.matchAll(COMMAND)].map(({ index }) => index);
  if (starts.length === 0 || /^``[^`]*``$/.test(line.text)) return [line];
  const pieces = [0, ...starts].map((from, index) =>
    shift({ ...line, text: line.text.slice(0, starts[index]).trimEnd() }, from),
  );
  return pieces.filter(({ text }) => text);
}

/** `@retval 0 Success` becomes "0: Success", and `@retval 0 if it failed` stays as it is. */
function resultCase(rest: Line): Line {
  const text = rest.text.replace(/^([^\s:]+)(?!\S)(?! +(?:if|when|on|otherwise|[-:]) ?)/i, '$1:');
  return { ...rest, text };
}

export function readCommands(lines: Line[], file: string): EntryText {
  const entry = new EntryText();
  const lead: Paragraph[] = [];
  const brief: Paragraph[] = [];
  let targets = [lead];
  let run: Line[] = [];
  const switchTo = (...next: Paragraph[][]): void => {
    const paragraphs = commentParagraphs(run, file, { kernelDoc: true });
    for (const target of targets) for (const paragraph of paragraphs) target.push(paragraph);
    [targets, run] = [next, []];
  };
  const hasText = (): boolean => run.some(({ text }) => text);
  const description = entry.section('Description');
  for (const line of plainLines(lines).flatMap(cutAtCommands)) {
    const start = unindent(line);
    const [whole, command] = new RegExp(COMMAND.source, 'y').exec(start.text) ?? [];
    if (!whole || !command) {
      if (!line.text && hasText()) switchTo(description);
      else run.push(line);
      continue;
    }
    const rest = unindent(shift(start, whole.length + Number(start.text[whole.length] === ':')));
    if (FILING.includes(command)) continue;
    if (command === 'param') {
      const head =
        /^(?:\[[a-z, ]*\] *)?((?:\w+|\.\.\.)(?:, ?\w+(?=,| |$))*)? *(?:\[[a-z, ]*\] *)?(?:[-:](?: +|$))?/;
      const [taken, names = ''] = head.exec(rest.text)!;
      const params = names.split(/, ?/).filter(Boolean);
      switchTo(...params.map((name) => entry.param(name, positionOf(start, file))));
      if (params.length === 0) targets = [description];
      run.push(shift(rest, taken.length));
    } else if (command === 'copydoc') {
      switchTo(hasText() ? description : lead);
      run.push({ ...start, text: `Same as ${rest.text.replace(/\(.*/, '')}().` });
    } else {
      const title = TITLES.get(command);
      if (!FLAGS.includes(command)) switchTo(title ? entry.section(title) : brief);
      run.push(command === 'retval' ? resultCase(rest) : rest);
    }
  }
  switchTo();
  entry.summary = (brief.length > 0 ? brief : lead.splice(0, 1)).flat();
  description.unshift(...lead);
  return entry;
}
