import type { Place } from '../c/ast.js';
import type { Api } from '../ir/module/api.js';
import { indent, quote } from '../ir/names.js';
import { constantsIn } from '../ir/walk.js';
import type { ExampleProgram } from '../plan/assemble.js';
import { CodeFile } from './code/file.js';
import { printClosure, printFunction } from './code/function.js';
import { printGlobals } from './code/globals.js';
import { printClass } from './code/view-class.js';
import { fileText, functionPiece, print } from './source-file.js';

/** A module, in a folder beside the API's, that exports the example as a `scenario` to check. */
export function emitProgram(
  program: ExampleProgram,
  about: string,
  api: Api,
  runtime?: string,
  branches?: Place[],
): string {
  const { structs, statics, offences, scenes, functions } = program;
  const statements = [...scenes, ...functions.map(({ body }) => body)].flatMap(
    (body) => body.statements,
  );
  const constants = constantsIn(statements);
  const file = new CodeFile(
    api,
    { structs, constants, callees: functions.map(({ callee }) => callee) },
    true,
  );
  file.branches = branches;
  const breaches = offences.flatMap(({ kind, message, at }) => [
    `at(${quote(`${at.file}:${at.line}  ${at.text}`)});`,
    `kernel.prohibited(${quote(kind)}, ${quote(message)});`,
  ]);
  const closures = scenes.map((scene) => printClosure(scene, file));
  const run =
    closures.length === 1
      ? [`kernel.run(${closures[0]});`]
      : ['kernel.run(', ...indent(closures.flatMap((text) => `${text},`.split('\n'))), ');'];
  const body = [
    `const kernel = new Kernel(${statics ? file.classOf(statics) : file.runtime('View')});`,
    ...(statics ? ['const { statics } = kernel;'] : []),
    ...functions.flatMap((fn) => ['', print(functionPiece(printFunction(fn, file)))]),
    '',
    ...printGlobals(statements, constants, [...api.structs, ...structs], file),
    ...breaches,
    ...run,
  ].flatMap((text) => text.split('\n'));
  const classes = structs.map((struct) => printClass(struct, file, false));
  return fileText(
    about,
    [
      ['/check', ['Kernel', 'at']],
      ['/runtime', [...file.imports.runtime]],
      [`../${api.name}.js`, [...file.imports.module]],
    ],
    [
      [...file.numbers.values()].join('\n'),
      ...classes,
      ['export function scenario(): void {', ...indent(body), '}'].join('\n'),
    ],
    runtime,
  );
}
