// The entries of test/fixtures/entries, and what the grammar makes of each.
import { readFileSync } from 'node:fs';
import { Diagnostics } from '../../generator/diagnostics.js';
import { extractSpec } from '../../generator/extract/index.js';
import { readKernelDoc } from '../../generator/read/kernel-doc/c-file.js';

/**
 * An entry is a line `PROTOTYPE => CONTRACT`, then the text of its comment, with `|` for a line
 * break. The contract `!` marks a twist that no contract can express, and `?` a plain entry that
 * the grammar cannot read.
 */
export function entriesOf(path: string) {
  const blocks = readFileSync(path, 'utf8').trim().split(/\n\n+/);
  return blocks.map((block) => {
    const [head, ...lines] = block.split('\n');
    const [prototype, expected] = head.split(' => ');
    const text = lines
      .flatMap((line) => line.split(/ ?\| ?/))
      .map((line) => ` * ${line}`.trimEnd());
    return { prototype, expected, header: ['/**', ...text, ' */', `${prototype};`, ''].join('\n') };
  });
}

function short(clause): string {
  const value = (it) => (it === 'non-zero' ? 1 : Number(it));
  switch (clause.kind) {
    case 'set':
      return `=${clause.value}`;
    case 'increment':
      return `+${clause.by}${clause.unless === 0 ? ' unless-0' : ''}`;
    case 'decrement':
      return `-${clause.by}${clause.unless ? ' unless-1' : clause.onlyIf ? ' if-1' : ''}`;
    case 'call-on-zero':
      return 'call';
    case 'lock-on-zero':
      return `lock:${clause.unlockedBy}`;
    case 'result':
      return `${value(clause.then)}/${value(clause.otherwise)}`;
    case 'returns':
      return clause.what;
    default:
      return clause.kind;
  }
}

/** The contract in short, and the complaints about the entry: a refusal, or warnings. */
export async function readEntry(header: string) {
  const { entries, code } = readKernelDoc(header, { file: 'a.h', line: 1, column: 1 });
  const symbols = entries.map(({ symbol }) => symbol);
  const log = new Diagnostics();
  const sources = [{ file: 'a.h', text: code }];
  const [symbol] = extractSpec(
    { pages: [], symbols, topics: [], sources, headers: [] },
    [],
    log,
  ).symbols;
  const { contract, unread } = symbol;
  const complaints = unread ? [unread] : log.warnings.map(({ message }) => ({ reason: message }));
  return { symbol, contract: contract?.clauses.map(short).join(' '), complaints };
}
