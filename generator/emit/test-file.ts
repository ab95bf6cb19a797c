// The shape that all generated test files share.
import type { Position } from '../spec/position.js';
import { indent, quote } from '../translate/names.js';
import type { Importable } from './source-file.js';

export const VITEST: Importable = ['vitest', ['describe', 'expect', 'test']];
export const CHECKER: Importable = [
  'krefgen/check',
  ['assertHolds', 'assertViolated', 'atEnd', 'check', 'sharedBuffer', 'spawn'],
];

export interface TestCase {
  title: string;
  /** Where the document says what the test checks. */
  position: Position;
  /** With no body, the test is skipped, and its title says why. */
  body?: string[];
  /** Skips the test with this note once its body has passed. */
  thenSkip?: string;
}

export interface Suite {
  title: string;
  preamble?: string[];
  cases: TestCase[];
}

export const CONFORMS = `/** A test whose failure points into the document. */
function conforms(title: string, place: string, body: () => void, shortfall?: string): void {
  test(title, ({ skip }) => {
    try {
      body();
    } catch (error) {
      (error as Error).message += \`\\n(the document says so at \${place})\`;
      throw error;
    }
    if (shortfall) skip(shortfall);
  });
}`;

export function placeOf({ file, line }: Position): string {
  return `${file}:${line}`;
}

function caseLines({ title, position, body, thenSkip }: TestCase): string[] {
  if (!body) return [`test.todo(${quote(title)});`];
  const tail = thenSkip ? `}, ${quote(thenSkip)});` : '});';
  return [`conforms(${quote(title)}, ${quote(placeOf(position))}, () => {`, ...indent(body), tail];
}

/** The file's statements. */
export function suitePieces(suites: Suite[]): string[] {
  const pieces = suites.map(({ title, preamble = [], cases }) => {
    const blocks = [preamble, ...cases.map(caseLines)].filter((lines) => lines.length > 0);
    const lines = blocks.flatMap((block, index) => (index > 0 ? ['', ...block] : block));
    return [`describe(${quote(title)}, () => {`, ...indent(lines), '});'].join('\n');
  });
  return [suites.some(({ cases }) => cases.some(({ body }) => body)) ? CONFORMS : '', ...pieces];
}
