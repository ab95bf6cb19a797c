import { IndentationText, NewLineKind, Project, QuoteKind, StructureKind } from 'ts-morph';
import type { FunctionDeclarationStructure, StatementStructures } from 'ts-morph';
import { quote } from '../ir/names.js';
import type { PrintedFunction } from './code/function.js';
import { lineComment } from './comments.js';
import { GENERATED_MARK } from './mark.js';

export type Piece = string | StatementStructures;

/** A module and some of its names. A specifier that starts with `/` is within the runtime's package. */
export type Import = [specifier: string, names: string[]];

export function functionPiece(
  { name, params, returns, body }: PrintedFunction,
  doc = '',
  isExported = false,
): FunctionDeclarationStructure {
  return {
    kind: StructureKind.Function,
    name,
    parameters: params,
    returnType: returns,
    statements: body.length > 0 ? [body.join('\n')] : [],
    isExported,
    leadingTrivia: doc,
  };
}

const project = new Project({
  useInMemoryFileSystem: true,
  skipLoadingLibFiles: true,
  manipulationSettings: {
    indentationText: IndentationText.TwoSpaces,
    quoteKind: QuoteKind.Single,
    newLineKind: NewLineKind.LineFeed,
  },
});

export function print(piece: Piece): string {
  if (typeof piece === 'string') return piece;
  const file = project.createSourceFile('piece.ts', { statements: [piece] }, { overwrite: true });
  return file.getFullText().trimEnd();
}

function importOf([specifier, unsorted]: Import, runtime: string): string {
  const names = unsorted.toSorted();
  const from = quote(specifier.startsWith('/') ? runtime + specifier : specifier);
  const line = `import { ${names.join(', ')} } from ${from};`;
  return line.length <= 100 || names.length === 1
    ? line
    : `import {\n${names.map((name) => `  ${name},\n`).join('')}} from ${from};`;
}

/** A whole file. `runtime` is the package that it runs on. */
export function fileText(
  about: string,
  imports: Import[],
  pieces: Piece[],
  runtime = 'krefgen',
): string {
  const header = [lineComment(GENERATED_MARK), ...(about ? [lineComment(about)] : [])];
  const lines = imports
    .filter(([, names]) => names.length > 0)
    .map((each) => importOf(each, runtime));
  return `${[...header, ...lines].join('\n')}\n\n${pieces.filter(Boolean).map(print).join('\n\n')}\n`;
}
