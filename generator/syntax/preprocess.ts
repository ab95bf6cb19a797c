// As much of the C preprocessor as headers and examples need. Every line keeps its number.
import type { Position } from '../spec/position.js';
import { Untranslatable } from './ast.js';

export interface Macro {
  /** Absent for an object-like macro. `...` is spelt `__VA_ARGS__`. */
  params?: string[];
  body: string;
  /** An object-like macro that is one closed expression keeps its name in the translation. */
  isConstant: boolean;
  line: number;
}

export type Macros = Map<string, Macro>;

const TOKEN = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+'|[\w$]+|##|[^]/g;
const MOST_EXPANSIONS = 20_000;
const LONGEST_EXPANSION = 100_000;
const DEEPEST_EXPANSION = 64;

function isClosedExpression(body: string): boolean {
  if (/^-?\d\w*$|^(?:INT|UINT)_M(?:AX|IN)$/.test(body)) return true;
  let depth = 0;
  const closesEarly = [...body.slice(0, -1)].some(
    (char) => (depth += char === '(' ? 1 : char === ')' ? -1 : 0) === 0,
  );
  return /^\([^;{}"*]*\)$/.test(body) && !closesEarly && !/\w\s*\(/.test(body);
}

/** No configuration symbol is defined. A condition that is more than one test counts as false. */
function holds(directive: string, condition: string, macros: Macros): boolean {
  if (directive === 'ifdef') return macros.has(condition);
  if (directive === 'ifndef') return !macros.has(condition);
  const [, not, name] = /^(!?)\s*defined\s*\(?\s*(\w+)\s*\)?$/.exec(condition) ?? [];
  return name ? macros.has(name) !== (not === '!') : /^[1-9]\d*$/.test(condition);
}

/** Blanks directives and the code that they switch off. Adds each `#define` to `macros`. */
export function readDirectives(text: string, macros: Macros): string {
  const lines = text.split('\n');
  const branches: { active: boolean; taken: boolean }[] = [];
  for (let index = 0; index < lines.length; index++) {
    const active = branches.every((branch) => branch.active);
    const line = index + 1;
    if (!/^\s*#/.test(lines[index]!)) {
      if (!active) lines[index] = '';
      continue;
    }
    let whole = lines[index]!;
    lines[index] = '';
    while (whole.trimEnd().endsWith('\\') && index + 1 < lines.length) {
      whole = `${whole.trimEnd().slice(0, -1)} ${lines[++index]}`;
      lines[index] = '';
    }
    const [, directive = '', rest = ''] = /^\s*#\s*(\w*)\s*(.*)/.exec(whole.trimEnd()) ?? [];
    const top = branches.at(-1);
    if (directive.startsWith('if')) {
      const taken = holds(directive, rest, macros);
      branches.push({ active: taken, taken });
    } else if (top && (directive === 'else' || directive === 'elif')) {
      top.active = !top.taken && (directive === 'else' || holds(directive, rest, macros));
      top.taken ||= top.active;
    } else if (directive === 'endif') branches.pop();
    else if (directive === 'define' && active) {
      const [, name, list, body = ''] = /^(\w+)(?:\(([^)]*)\))?\s*(.*)/.exec(rest) ?? [];
      const params = list?.replace(/(?<!\w)\.\.\./, '__VA_ARGS__').match(/\w+/g) ?? [];
      const macro = list === undefined ? { isConstant: isClosedExpression(body) } : { params };
      if (name) macros.set(name, { isConstant: false, ...macro, body, line });
    }
  }
  return lines.join('\n');
}

/** The arguments of the call whose name is at `from`, and the index of its closing parenthesis. */
function argumentsAt(tokens: string[], from: number): [string[], number] | undefined {
  let at = from + 1;
  while (/^\s$/.test(tokens[at] ?? '')) at++;
  if (tokens[at] !== '(') return undefined;
  const args = [''];
  for (let depth = 0; ++at < tokens.length;) {
    const token = tokens[at]!;
    if (token === ')' && depth === 0)
      return [args.map((arg) => arg.replace(/\s+/g, ' ').trim()), at];
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    if (token === ',' && depth === 0) args.push('');
    else args[args.length - 1] += token;
  }
  return undefined;
}

export function expandMacros(text: string, macros: Macros, start: Position): string {
  let expansions = 0;
  let line = start.line;
  const expand = (source: string, hidden: string[], depth: number): string => {
    const tokens = source.match(TOKEN) ?? [];
    let output = '';
    for (let at = 0; at < tokens.length; at++) {
      const name = tokens[at]!;
      if (depth === 0 && name === '\n') line++;
      const macro = hidden.includes(name) ? undefined : macros.get(name);
      const call = macro?.params ? argumentsAt(tokens, at) : undefined;
      if (!macro || macro.isConstant || (macro.params && !call)) {
        output += name;
        continue;
      }
      const [args = [], end = at] = call ?? [];
      const body = macro.body.replace(/"(?:[^"\\]|\\.)*"|(?<!#)#\s*(\w+)|\w+/g, (word, quoted) => {
        const place = macro.params?.indexOf(quoted ?? word) ?? -1;
        if (place < 0) return word;
        const arg = word === '__VA_ARGS__' ? args.slice(place).join(', ') : (args[place] ?? '');
        return quoted ? JSON.stringify(arg) : expand(arg, hidden, depth + 1);
      });
      if (
        ++expansions > MOST_EXPANSIONS ||
        body.length > LONGEST_EXPANSION ||
        depth > DEEPEST_EXPANSION
      ) {
        throw new Untranslatable(`the macro ${name} expands too far`, { ...start, line });
      }
      const lineEnds = tokens.slice(at, end).filter((token) => token === '\n');
      output += ` ${expand(body.replace(/\s*##\s*/g, ''), [...hidden, name], depth + 1)} `;
      output += lineEnds.join('');
      if (depth === 0) line += lineEnds.length;
      at = end;
    }
    return output;
  };
  return expand(text, [], 0);
}
