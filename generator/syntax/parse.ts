import { blankAttributes, blankComments } from '../c/normalize.js';
import { parseC, type Node } from '../c/parser.js';
import type { Position } from '../spec/position.js';
import type { SourceFile } from '../spec/source-file.js';
import { Untranslatable, type Definition, type Place, type Unit } from './ast.js';
import { unitOf } from './definitions.js';
import { blankProse, markOmissions, nameTypeArguments } from './informal.js';
import { KERNEL_MACROS } from './kernel-macros.js';
import { expandMacros, readDirectives, type Macros } from './preprocess.js';

/** The file of the C that the generator writes itself. */
export const SYNTHETIC: Position = { file: '', line: 1, column: 1 };

function firstError(root: Node): Node {
  let node = root;
  for (let inner; !node.isError && (inner = node.children.find((child) => child.hasError));) {
    node = inner;
  }
  return node;
}

/** Parses `code`, which has no comments or directives. `lines` are the author's, from `start`. */
function parseText(code: string, lines: string[], start: Position, macros: Macros): Unit {
  const root = parseC(nameTypeArguments(expandMacros(blankAttributes(code), macros, start)));
  const placeOf = ({ startPosition: { row, column } }: Node): Place => ({
    file: start.file,
    line: start.line + row,
    // Macros before the node on its line may have moved it.
    column: start.column + Math.min(column, Math.max(0, (lines[row] ?? '').length - 1)),
    text: (lines[row] ?? '').trim().replace(/\s+/g, ' '),
  });
  try {
    if (!root.hasError) return unitOf(root, { placeOf, depth: 0 });
    const error = firstError(root);
    const at = placeOf(error);
    const cause = error.isMissing ? `"${error.type}" is missing` : 'this is not C that parses';
    throw new Untranslatable(`${cause}: ${at.text.slice(0, 80)}`, at);
  } finally {
    root.tree.delete();
  }
}

/** Reads the directives of `code` into `macros`. Returns the rest, and the constants among them. */
function preprocess(code: string, start: Position, macros: Macros): [string, Definition[]] {
  const before = new Map(macros);
  const rest = readDirectives(blankComments(code), macros);
  const constants = [...macros].flatMap(([name, macro]) => {
    if (!macro.isConstant || before.get(name) === macro) return [];
    const place = { ...start, line: start.line + macro.line - 1 };
    try {
      return parseText(`enum { ${name} = ${macro.body} };`, [macro.body], place, macros)
        .definitions;
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      macro.isConstant = false;
      return [];
    }
  });
  return [rest, constants];
}

let kernel: { macros: Macros; constants: Definition[] } | undefined;

/** The macros and constants that all C may use. `loadCParser()` must have finished. */
export function kernelPrelude(): { macros: Macros; constants: Definition[] } {
  if (!kernel) {
    const macros: Macros = new Map();
    kernel = { macros, constants: preprocess(KERNEL_MACROS, SYNTHETIC, macros)[1] };
  }
  return { macros: new Map(kernel.macros), constants: kernel.constants };
}

/** Parses an example. Its macros are added to `macros`. */
export function parseBlock(code: string, start: Position, macros: Macros): Unit {
  const [rest, constants] = preprocess(markOmissions(code), start, macros);
  // A label may end a fragment or a function, and C wants a statement after it.
  const labelled = blankProse(rest).replace(
    /^( *(?!default\b)\w+:)(?=\s*(?:\}|$(?![^])))/gm,
    '$1;',
  );
  const { definitions, statements } = parseText(labelled, code.split('\n'), start, macros);
  return { definitions: [...constants, ...definitions], statements };
}

/** Cuts a file after each top-level declaration, so that one that fails takes no other with it. */
function chunksOf(code: string): string[] {
  const chunks: string[] = [];
  let [from, depth, isBody] = [0, 0, false];
  for (const { 0: token, index } of code.matchAll(
    /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+'|\)\s*\{|[{};]/g,
  )) {
    if (token.endsWith('{') && depth++ === 0) isBody = token.length > 1;
    if (token === '}') depth = Math.max(0, depth - 1);
    if (depth > 0 || !(token === ';' || (token === '}' && isBody))) continue;
    chunks.push(code.slice(from, index + 1));
    from = index + 1;
  }
  return [...chunks, code.slice(from)];
}

/** The definitions of a C file. A function that does not parse gets a body that says so. */
export function parseSource({ file, text }: SourceFile, macros: Macros): Definition[] {
  const [code, definitions] = preprocess(text, { file, line: 1, column: 1 }, macros);
  const lines = text.split('\n');
  let line = 1;
  for (const chunk of chunksOf(blankAttributes(code))) {
    const length = chunk.split('\n').length;
    const parse = (part: string): Definition[] =>
      parseText(part, lines.slice(line - 1, line - 1 + length), { file, line, column: 1 }, macros)
        .definitions;
    try {
      definitions.push(...parse(chunk));
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      definitions.push(...withFailedBody(chunk, parse, error));
    }
    line += length - 1;
  }
  return definitions;
}

function withFailedBody(
  chunk: string,
  parse: (part: string) => Definition[],
  cause: Untranslatable,
): Definition[] {
  const at = { ...cause.position, text: '' };
  const body = [
    { kind: 'unsupported' as const, what: `code that fails to parse (${cause.message})`, at },
  ];
  try {
    const heads = parse(chunk.replace(/\{[^]*/, '{}'));
    return heads.flatMap((head) => (head.kind === 'function' ? [{ ...head, body }] : []));
  } catch (error) {
    if (error instanceof Untranslatable) return [];
    throw error;
  }
}
