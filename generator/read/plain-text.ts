// Finds the C in a plain-text page, which has nothing to mark it.
import type { Code, Nodes, Root } from 'mdast';
import { codeNode, indentOf, linesOf, type Line } from './lines.js';
import { parseRst } from './rst/blocks.js';

const KEYWORDS =
  /\b(?:static|inline|extern|const|volatile|struct|union|enum|unsigned|signed|long|short|int|char|void|else|return|goto|typedef)\b/g;
/** A line that only C has. */
const STATEMENT = /[;{}]$|^# ?(?:include ?[<"]|define \w)/;
/** A line that belongs to the C around it, if there is any. */
const COMPANION =
  /^(?:$|[.…]|#\w|else\b|do$|\w+:$|(?:typedef )?(?:struct|union|enum) \w+$|static\b[\w *]*$|[\w *]+\(.*(?:[,()]|&&|\|\|)$|.* =$)/;

/** What is left of each line without its comments and strings. */
function bareLines(lines: Line[]): string[] {
  const text = lines.map((line) => line.text).join('\n');
  const hidden = /(?<!\S)\/\*(?:(?!\n\n\n)[^]){0,4000}?\*\/|(?<!\S)\/\/.*|"[^"\n]*"/g;
  const bare = text.replace(hidden, (found) => found.replace(/[^\n]/g, ''));
  return bare.split('\n').map((line) => line.trim().slice(0, 400));
}

/** C never has three names in a row, and does not start as a sentence or a list's item does. */
function isProse(bare: string): boolean {
  if (/^(?:[-*] [a-z ]+;?$|[A-Z][a-z]+ [a-z]+[ (])/.test(bare)) return true;
  return !/^[#.…]/.test(bare) && /\b[a-z]+,? [a-z]+ [a-z]+\b/i.test(bare.replace(KEYWORDS, ';'));
}

/** The runs of lines that are C. */
function codeRuns(lines: Line[]): Line[][] {
  const bare = bareLines(lines);
  const runs: Line[][] = [];
  let [run, depth, isCode] = [[] as Line[], 0, false];
  const close = (): void => {
    // A label needs a statement after it, so one at the end is the start of a sentence.
    while (run.length > 0 && /^\s*(?:\w+:)?$/.test(run.at(-1)!.text)) run.pop();
    if (isCode) runs.push(run);
    [run, depth, isCode] = [[], 0, false];
  };
  for (const [index, line] of lines.entries()) {
    const text = bare[index]!;
    const isStatement = STATEMENT.test(text) && !isProse(text);
    const isHeading =
      /^[A-Z][a-z]*:$/.test(text) || (/^\w+:$/.test(text) && !lines[index + 1]?.text);
    const leaves =
      isProse(text) && !lines[index - 1]?.text && !!run[0] && indentOf(line) <= indentOf(run[0]);
    const belongs =
      depth > 0 ? !leaves : isStatement || (COMPANION.test(text) && !isProse(text) && !isHeading);
    if (!belongs) close();
    else if (run.length > 0 || line.text) {
      run.push(line);
      isCode ||= isStatement;
      depth = Math.max(
        0,
        depth + text.replace(/[^({]/g, '').length - text.replace(/[^)}]/g, '').length,
      );
    }
  }
  close();
  return runs;
}

function hasMarkedCode(node: Nodes): boolean {
  return node.type === 'code' || ('children' in node && node.children.some(hasMarkedCode));
}

/** Puts the code into the innermost list or quote that lies around it. */
function insert(code: Code, parent: { children: Nodes[] }): void {
  const { line } = code.position!.start;
  const at = parent.children.findLastIndex(({ position }) => position!.start.line < line);
  const before = parent.children[at];
  const holds = before && ['list', 'listItem', 'blockquote'].includes(before.type);
  const isInList = before?.type === 'listItem';
  if (holds && (isInList || before.position!.end.line > line)) insert(code, before as never);
  else parent.children.splice(at + 1, 0, code);
}

/** A page that marks any of its code is reStructuredText. The prose of any other is read as that. */
export function parsePlainText(text: string, file: string): Root {
  const marked = parseRst(text, file);
  const lines = linesOf(text);
  const runs = hasMarkedCode(marked) || /^\.\. [\w:-]+::/m.test(text) ? [] : codeRuns(lines);
  if (runs.length === 0) return marked;
  const code = new Set(runs.flat());
  const root = parseRst(lines.map((line) => (code.has(line) ? '' : line.text)).join('\n'), file);
  for (const run of runs) insert(codeNode(run, null, run[0]!), root);
  return root;
}
