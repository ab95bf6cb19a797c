import type { Api } from '../api/api.js';
import type { ExampleProgram } from '../scenario/assemble.js';
import { indent, quote } from '../translate/names.js';
import {
  classPiece,
  functionPiece,
  moduleImport,
  print,
  RUNTIME,
  sourceFile,
} from './source-file.js';

/** A module, in a folder beside the API's, that exports the example as a `scenario` to check. */
export function emitProgram(program: ExampleProgram, about: string, api: Api): string {
  const { classes, constants, statics, offences, scenes } = program;
  const functions = program.functions.map((fn) => print(functionPiece(fn)));
  const breaches = offences.flatMap(({ kind, message, at }) => [
    `at(${quote(`${at.file}:${at.line}  ${at.text}`)});`,
    `kernel.prohibited(${quote(kind)}, ${quote(message)});`,
  ]);
  const body = [
    `const kernel = new Kernel(${statics ?? 'View'});`,
    ...(statics ? ['const { statics } = kernel;'] : []),
    ...functions.flatMap((code) => ['', ...code.split('\n')]),
    '',
    ...breaches,
    ...(scenes.length === 1
      ? ['kernel.run(() => {', ...indent(scenes[0]!), '});']
      : [
          'kernel.run(',
          ...scenes.flatMap((lines) => indent(['() => {', ...indent(lines), '},'])),
          ');',
        ]),
  ];
  return sourceFile(
    about,
    [['krefgen/check', ['at', 'Kernel']], RUNTIME, moduleImport(api, '..')],
    [
      constants.join('\n'),
      ...classes.map((view) => classPiece(view)),
      ['export function scenario(): void {', ...indent(body), '}'].join('\n'),
    ],
  );
}
