// Seeded damage to a document: the slips that people make, and some that they do not.
import { seededBelow } from '../support/random.js';

/** What opens, closes or means something in one of the formats, or in the output. */
export const FRAGMENTS = [
  ...String.raw`( ) { } [ ] ; , * & . ... -> : :: = ? ! - + ++ < > | \ ' " @ % # ## ** /* */ /** //`.split(
    ' ',
  ),
  ...[
    '`',
    '``',
    '```',
    '```c\n',
    '${',
    '\n',
    '\n\n',
    '\t',
    '    ',
    ' * ',
    '- ',
    '1) ',
    '> ',
    '====\n',
  ],
  ...[
    '.. ',
    '.. c:function:: ',
    '.. c:macro:: ',
    ':param x: ',
    '<!--',
    '-->',
    '&amp;',
    '+--+\n',
    '| a |\n',
  ],
  ...['Return: ', 'Returns ', 'DOC: ', '@x: ', '/* private: */', '#if 0\n', '#define ', '#endif\n'],
  ...['#if ', '#elif ', '#else\n', '#undef ', '#include "ring.h"\n', '\\\n', '({', '})'],
  ...['é', '先', '\u2028', '\u{1f4cc}', '$', '$&'],
];

/** Words to put in the place of another: C's, JavaScript's, and those that emitted code uses. */
const WORDS = `
  struct union enum typedef void int unsigned long char bool float u64 u8 const static return goto
  break continue case if else while for sizeof NULL true 0 1 010 0x80000000 4294967296 1.5 'a' "s"
  not never unless class new delete this function await yield let arguments eval undefined NaN
  constructor __proto__ toString prototype then Atomics Error Object View Mutex Refcount Box test
  typeof _Generic _Atomic volatile short defined __VA_ARGS__ C BigInt memory frame
  expect check scenario kfree kmalloc mutex_lock container_of refcount_t atomic_t words index size _
`
  .trim()
  .split(/\s+/);

type Below = (limit: number) => number;
type Mutation = (text: string, below: Below) => string;

const pick = <T>(items: T[], below: Below): T => items[below(items.length)];

function onLines(change: (lines: string[], at: number, below: Below) => void): Mutation {
  return (text, below) => {
    const lines = text.split('\n');
    change(lines, below(lines.length), below);
    return lines.join('\n');
  };
}

function onMatch(
  pattern: RegExp,
  change: (match: string, all: string[], below: Below) => string,
): Mutation {
  return (text, below) => {
    const matches = [...text.matchAll(pattern)];
    if (matches.length === 0) return text;
    const { 0: match, index } = pick(matches, below);
    const all = matches.map(([it]) => it);
    return text.slice(0, index) + change(match, all, below) + text.slice(index + match.length);
  };
}

const OPERATORS = '+ - * / % << >> & | ^ && || == != < >= = += ,'.split(' ');

/** A name changes everywhere, so the document stays whole and reaches the emitters. */
const rename: Mutation = (text, below) => {
  const names = text.match(/\b[A-Za-z_]\w*(?=[,;()]|->)/g) ?? ['x'];
  const to = pick(below(3) ? WORDS : names, below);
  return text.replace(new RegExp(`\\b${pick(names, below)}\\b`, 'g'), () => to);
};

const MUTATIONS: Mutation[] = [
  onLines((lines, at, below) => lines.splice(at, 1 + below(3))),
  onLines((lines, at, below) =>
    lines.splice(below(lines.length), 0, ...lines.slice(at, at + 1 + below(6))),
  ),
  onLines((lines, at, below) => lines.splice(below(lines.length), 0, ...lines.splice(at, 1))),
  onLines((lines, at, below) => (lines[at] = ' '.repeat(below(10)) + lines[at].trimStart())),
  onMatch(/\w+/g, (_, all, below) => pick(all, below)),
  onMatch(/\w+/g, (_, __, below) => pick(WORDS, below)),
  onMatch(/\w+|\S/g, () => ''),
  onMatch(/\w+|\S/g, (match, _, below) => pick(FRAGMENTS, below) + match),
  onMatch(/\w+|\S/g, (match, _, below) => pick(FRAGMENTS, below).repeat(2 + below(40)) + match),
  onMatch(/(?<= )[-+*%&|<>=!]{1,2}(?= )/g, (_, __, below) => pick(OPERATORS, below)),
  onMatch(
    /&?\w+(?:->\w+)*(?=[,);])/g,
    (_, all, below) => pick(['', '*', '&', '!', '-'], below) + pick(all, below),
  ),
  onMatch(/(?<=;\n)/g, (_, __, below) => pick(['\twhile (1);\n', 'again:\tgoto again;\n'], below)),
  rename,
  rename,
];

export function mutate(text: string, seed: number): string {
  const below = seededBelow(seed);
  if (below(40) === 0) return text.slice(0, below(text.length));
  const rounds = below(4) ? 1 + below(2) : 1 + below(12);
  return Array.from({ length: rounds }).reduce<string>(
    (it) => pick(MUTATIONS, below)(it, below),
    text,
  );
}
