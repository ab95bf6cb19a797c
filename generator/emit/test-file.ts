// The shape that all generated test files share.
import * as runtime from '../../runtime/kernel/index.js';
import type { Position } from '../spec/position.js';
import { indent, quote } from '../ir/names.js';
import { fileText, type Import } from './source-file.js';

export const VITEST: Import = ['vitest', ['describe', 'expect', 'test']];
export const CHECKER: Import = [
  '/check',
  ['assertHolds', 'assertViolated', 'atEnd', 'check', 'sharedBuffer', 'spawn'],
];

export const RUNTIME: Import = ['/runtime', Object.keys(runtime)];

export interface TestCase {
  title: string;
  /** Where the document says what the test checks, if it does. */
  position?: Position;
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
  if (!position) return [`test(${quote(title)}, () => {`, ...indent(body), '});'];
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

/** The free-standing identifiers of a test's code: not properties, strings or comments. */
function identifiersIn(code: string): Set<string> {
  const tokens = /\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\.[\w$]+|([A-Za-z_$][\w$]*)/g;
  return new Set([...code.matchAll(tokens)].flatMap(([, name]) => name ?? []));
}

/** It imports those of the `offered` names that it uses. The last module to offer a name wins. */
export function testFile(
  about: string,
  offered: Import[],
  pieces: string[],
  runtime?: string,
): string {
  const wanted = identifiersIn(pieces.join('\n'));
  const imports = offered
    .toReversed()
    .map(([specifier, names]): Import => [
      specifier,
      names.filter((name) => wanted.delete(name.split(' ').at(-1)!)),
    ]);
  return fileText(about, imports.reverse(), pieces, runtime);
}
