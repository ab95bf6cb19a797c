import type { Api, ApiFunction } from '../ir/module/api.js';
import { layoutOrDoubt, structsNamedBy } from '../ir/module/structs.js';
import { constantsIn } from '../ir/walk.js';
import { clauseOf } from '../spec/contract.js';
import { describeClause, describeProhibition } from '../spec/describe.js';
import type { Paragraph } from '../spec/prose.js';
import type { StructType } from '../ir/type.js';
import { CodeFile } from './code/file.js';
import { printFunction, type PrintedFunction } from './code/function.js';
import { printGlobals } from './code/globals.js';
import { printClass } from './code/view-class.js';
import { jsDoc } from './comments.js';
import { fileText, functionPiece } from './source-file.js';

const WITHIN = 'Any view of the memory that its integers are addresses in.';

const prose = (paragraph: Paragraph): string => paragraph.map(({ text }) => text).join(' ');
const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

function documentation(
  { symbol, code, prohibitions, promise }: ApiFunction,
  printed: PrintedFunction,
): string {
  const { file, line } = symbol?.position ?? code.callee.definition.at;
  const origin = `From ${file}:${line}.`;
  if (!symbol) return jsDoc([`${origin} It has a body there, and no documentation.`]);
  const sections = symbol.sections.filter(({ title }) => title !== 'Return');
  const paragraphs = sections.flatMap(({ title, text }) =>
    text.map(
      (paragraph, index) =>
        (title === 'Description' || index > 0 ? '' : `${title}: `) + prose(paragraph),
    ),
  );
  const params = printed.params.map(({ name, hasQuestionToken }, index): [string, string] => {
    const text = hasQuestionToken ? WITHIN : symbol.params?.[index]?.text.map(prose).join(' ');
    return ['param', text ? `${name} - ${text}` : name];
  });
  const result = promise && clauseOf(promise.contract, 'result');
  const returns =
    symbol.sections
      .find(({ title }) => title === 'Return')
      ?.text.map(prose)
      .join(' ')
      .replace(/^returns? /i, '') ??
    (result && sentence(describeClause(result).replace('returns ', '')));
  const refused = code.refusals.map(({ prohibition }) => prohibition);
  const refusal = refused.map(
    ({ param, value }) => `\`${param}\` is ${value === 'NULL' ? 'null' : `\`${value}\``}`,
  );
  const mustCheck = prohibitions.filter(
    ({ kind, sentence: { position } }) =>
      kind === 'unchecked-result' &&
      (position.file !== symbol.position.file || position.line <= symbol.position.line),
  );
  return jsDoc(
    [
      prose(symbol.summary),
      ...paragraphs,
      ...mustCheck.map((p) => sentence(describeProhibition(p))),
      origin,
    ],
    [
      ...params,
      ...(returns ? [['returns', returns] as [string, string]] : []),
      ...(refused.length > 0
        ? [['throws', `TypeError if ${refusal.join(' or ')}.`] as [string, string]]
        : []),
    ],
  );
}

function classDocumentation(struct: StructType, file: CodeFile): string {
  const { name, view, isBareCounter } = struct;
  const { doubt, members } = layoutOrDoubt(struct);
  const hidden = [...members.values()].filter((member) => !file.hasAccessor(struct, member));
  const note = `For their types, these members have no accessor: ${hidden.map(({ name }) => name).join(', ')}.`;
  const what = isBareCounter ? `A \`${name}\`: a count in one 32-bit word.` : `A \`${name}\`.`;
  const warning = doubt ? `Its layout may not be a compiler's: ${doubt.message}.` : '';
  return jsDoc([
    `${what} Place one with \`${view}.at(buffer, byteOffset)\`.`,
    warning,
    hidden.length > 0 ? note : '',
  ]);
}

/** The runtime's classes that the module's functions take, and the classes of its typedefs. */
function otherClasses({ functions, aliases, structs }: Api, file: CodeFile): string[] {
  const taken = functions.flatMap(({ signature, isExported }) =>
    isExported ? structsNamedBy(signature) : [],
  );
  const own = new Set([...structs, ...aliases].map(({ view }) => view));
  const borrowed = taken.filter(
    ({ isRuntime, view }) => isRuntime && !own.has(view) && !/^(?:Mutex|Spinlock)$/.test(view),
  );
  const names = [
    ...new Set(borrowed.map((struct) => file.classOf(struct))),
    ...aliases.flatMap(({ view, type }) =>
      type.kind === 'struct' ? `${file.classOf(type)} as ${view}` : [],
    ),
  ];
  const cells = aliases.flatMap(({ name, view, type }) => {
    const doc = jsDoc([
      `A \`${name}\`, in \`value\`. Place one with \`${view}.at(buffer, byteOffset)\`.`,
    ]);
    return type.kind === 'struct'
      ? []
      : `${doc}export class ${view} extends ${file.classOf(type)} {}`;
  });
  return [names.length > 0 ? `export { ${names.join(', ')} };` : '', ...cells];
}

export function emitModule(api: Api, runtime?: string): string {
  const { structs, functions } = api;
  const statements = functions.flatMap(({ code }) => code.body.statements);
  const constants = constantsIn(statements);
  const file = new CodeFile(api, {
    structs,
    constants,
    callees: functions.map(({ code }) => code.callee),
  });
  for (const each of api.enumerators) {
    file.numberName(each, `${each.value}${file.typeOf(each.type) === 'bigint' ? 'n' : ''}`);
  }
  const exported = file.numbers.size;
  const bodies = functions.map((fn) => {
    const printed = printFunction(fn.code, file, fn.isExported);
    return functionPiece(printed, fn.isExported ? documentation(fn, printed) : '', fn.isExported);
  });
  const classes = structs.map(
    (struct) => classDocumentation(struct, file) + printClass(struct, file, true),
  );
  const others = otherClasses(api, file);
  const globals = printGlobals(statements, constants, structs, file).join('\n');
  const numbers = [...file.numbers.values()]
    .map((line, n) => (n < exported ? `export ${line}` : line))
    .join('\n');
  return fileText(
    '',
    [['/runtime', [...file.imports.runtime]]],
    [numbers, ...classes, ...others, globals, ...bodies],
    runtime,
  );
}
