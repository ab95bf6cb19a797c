import { IndentationText, NewLineKind, Project, QuoteKind, StructureKind } from 'ts-morph';
import type { FunctionDeclarationStructure, StatementStructures } from 'ts-morph';
import * as runtime from '../../runtime/kernel/index.js';
import { RUNTIME_ALIAS } from '../api/build-function.js';
import type { Api } from '../api/api.js';
import type { ViewClass } from '../translate/declarations.js';
import type { TranslatedFunction } from '../translate/function.js';
import { identifiersIn, indent } from '../translate/names.js';
import { lineComment } from './comments.js';
import { GENERATED_MARK } from './mark.js';

export type Piece = string | StatementStructures;

/** A module, and which of its names a file may need. */
export type Importable = [specifier: string, names: string[]];

export const RUNTIME: Importable = [
  'krefgen/runtime',
  [...Object.keys(runtime), 'type Box', 'type Member'],
];

export function moduleImport(
  api: Api,
  folder: string,
  nameOf = (name: string): string => name,
): Importable {
  const functions = api.functions
    .filter(({ isExported }) => isExported)
    .map(({ code: { name } }) => (nameOf(name) === name ? name : `${name} as ${nameOf(name)}`));
  return [
    `${folder}/${api.name}.js`,
    [...api.classes.map(({ struct }) => struct.view), ...functions],
  ];
}

export function classPiece(
  { struct, base, members }: ViewClass,
  doc = '',
  isExported = false,
): string {
  const head = `${doc}${isExported ? 'export ' : ''}class ${struct.view} extends ${base} {`;
  return [head, ...indent(members), '}'].join('\n');
}

export function functionPiece(
  { name, params, returns, body }: TranslatedFunction,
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

function importOf(specifier: string, names: string[]): string {
  const line = `import { ${names.join(', ')} } from '${specifier}';`;
  return line.length <= 100
    ? line
    : `import {\n${names.map((name) => `  ${name},\n`).join('')}} from '${specifier}';`;
}

/** A whole file. It imports what it uses and does not declare; the last module to offer a name wins. */
export function sourceFile(about: string, importable: Importable[], pieces: Piece[]): string {
  const body = pieces.filter(Boolean).map(print).join('\n\n');
  const wanted = identifiersIn(body);
  for (const [, name] of body.matchAll(/^(?:export )?(?: *function|class|const) ([\w$]+)/gm))
    wanted.delete(name!);
  const imports = importable.toReversed().flatMap(([specifier, offered]) => {
    const names = offered
      .toSorted()
      .flatMap((name) => [
        ...(wanted.delete(name.split(' ').at(-1)!) ? [name] : []),
        ...(specifier === RUNTIME[0] && wanted.has(RUNTIME_ALIAS + name)
          ? [`${name} as ${RUNTIME_ALIAS}${name}`]
          : []),
      ]);
    return names.length > 0 ? [importOf(specifier, names)] : [];
  });
  const header = [lineComment(GENERATED_MARK), ...(about ? [lineComment(about)] : [])];
  return `${[...header, ...imports.reverse()].join('\n')}\n\n${body}\n`;
}
