// Whole functions: their parameters, the memory of their variables, and their bodies.
import type { Expression } from '../../ir/expression.js';
import { locationOf } from '../../ir/expression.js';
import { sizeOf } from '../../ir/layout.js';
import { needsMemory } from '../../ir/module/memory.js';
import { quote } from '../../ir/names.js';
import type { Body, IrFunction, Refusal, Variable } from '../../ir/statement.js';
import { CHAR, isViewPointer, pointedFunction, pointedStruct } from '../../ir/type.js';
import { nodesIn } from '../../ir/walk.js';
import { call, primary } from './code.js';
import { Context } from './context.js';
import type { CodeFile } from './file.js';
import { wrap } from './integer.js';
import { printStore } from './location.js';
import { braces, finallyBlock, StatementPrinter } from './statement.js';

export interface PrintedFunction {
  name: string;
  params: { name: string; type: string; hasQuestionToken?: boolean }[];
  returns: string;
  body: string[];
}

/**
 * A module's variables lie in memory that is the thread's own. An example's are objects on its heap,
 * so that other threads can reach them, and are seen to do so too late.
 */
function withVariables(
  { variables }: Body,
  context: Context,
  lines: string[],
  usesFrame = false,
  outlives = false,
): string[] {
  const { file } = context;
  const stored = variables.filter((variable) => context.storageOf(variable) === 'memory');
  const allocate = file.isExample ? 'kernel.allocate' : stored[0] && file.c('variable');
  const room = stored.map((variable) => {
    const { type, align } = variable;
    const shape = align && !file.isExample ? [sizeOf(type), align] : [];
    return `const ${context.nameOf(variable)} = ${call(allocate!, file.classOf(type), ...shape)};`;
  });
  if (room.length === 0 && !usesFrame) return lines;
  if (!file.isExample) {
    const frame = context.fresh('frame');
    return [
      `const ${frame} = ${file.c('enter')}();`,
      ...finallyBlock([...room, ...lines], [`${file.c('leave')}(${frame});`]),
    ];
  }
  const frees = stored.map(
    (variable) => `${call(file.runtime('kfree'), context.nameOf(variable))};`,
  );
  return [
    ...room,
    ...(outlives
      ? [...lines, ...braces('kernel.atEnd(() =>', frees, ');')]
      : finallyBlock(lines, frees)),
  ];
}

/** A function with no parameters. With no `outer`, it sets a scene, whose threads outlive it. */
export function printClosure(body: Body, outer: Context | CodeFile): string {
  const isScene = !(outer instanceof Context);
  const context = isScene ? new Context(outer, body) : new Context(outer.file, body, outer);
  context.memory = 'kernel.text';
  const lines = new StatementPrinter(context, context.isTraced).block(body.statements);
  return braces('() =>', withVariables(body, context, lines, false, isScene)).join('\n');
}

/** The statements that make a `static const`, and those that give it its value. */
export function printConstantVariable(variable: Variable, file: CodeFile): [string[], string[]] {
  const body = variable.initializer!;
  const context = new Context(file, body);
  const room = (each: Variable): string =>
    `const ${context.nameOf(each)} = ${call(file.c('constant'), file.classOf(each.type))};`;
  const stored = body.variables.filter((each) => context.storageOf(each) === 'memory');
  const lines = [
    ...stored.map(room),
    ...new StatementPrinter(context, false).block(body.statements),
  ];
  return [[room(variable)], body.variables.length > 0 ? braces('', lines) : lines];
}

function printRefusal(
  { prohibition: { index, value }, message }: Refusal,
  { params }: IrFunction,
  name: string,
  file: CodeFile,
): string[] {
  const signature = pointedFunction(params[index]!.type);
  const isNull = signature ? `typeof ${name} !== 'function'` : `!${name}`;
  // TypeScript refuses to compare functions of unrelated types.
  const isLikeFree =
    signature?.returns.kind === 'void' &&
    signature.params.length === 1 &&
    isViewPointer(signature.params[0]!) &&
    value === 'kfree';
  const head = `if (${value === 'NULL' ? isNull : `${isLikeFree ? name : `(${name} as unknown)`} === ${file.runtime(value)}`})`;
  const refuse = `throw new TypeError(${quote(message)});`;
  return `${head} ${refuse}`.length <= 98 ? [`${head} ${refuse}`] : braces(head, [refuse]);
}

/** `0 | 1`, where those are all that the function returns, or the numbers that its contract names. */
function resultType({ callee, body, results }: IrFunction, file: CodeFile): string {
  const valuesOf = (value: Expression): (bigint | undefined)[] => {
    if (value.kind === 'conditional') return [value.then, value.otherwise].flatMap(valuesOf);
    if (value.kind === 'convert' && value.operand.type.kind === 'bool') return [0n, 1n];
    return [value.kind === 'constant' && !value.spelling ? value.value : undefined];
  };
  const values = new Set(
    nodesIn(body.statements).flatMap((node) =>
      node.kind === 'return' && node.value ? valuesOf(node.value) : [],
    ),
  );
  const type = file.typeOf(callee.signature.returns);
  const isFlag = values.size === 2 && values.has(0n) && values.has(1n);
  const numbers = results ?? (isFlag ? [0n, 1n] : []);
  return type === 'number' && numbers.length > 0 ? [...new Set(numbers)].sort().join(' | ') : type;
}

export function printFunction(fn: IrFunction, file: CodeFile, isExported = false): PrintedFunction {
  const { callee, body } = fn;
  const context = new Context(file, body);
  const used = new Set(
    nodesIn(body.statements).map((node) => node.kind === 'variable' && node.variable),
  );
  const [early, copies]: [string[], string[]] = [[], []];
  let usesFrame = false;
  // A caller in JavaScript can pass what the C type does not hold. It is converted as C would.
  const takesAnyNumber = isExported && !!callee.definition.body;
  const params: PrintedFunction['params'] = fn.params.map((variable, index) => {
    const { type } = variable;
    const [own, storage] = [context.nameOf(variable), context.storageOf(variable)];
    const tsType = file.typeOf(type, callee.nullable[index]);
    const takesString = !file.isExample && type.kind === 'pointer' && type.to === CHAR;
    const param = { name: own, type: takesString ? `string | ${tsType}` : tsType };
    const isConverted = type.kind === 'int' && used.has(variable) && takesAnyNumber;
    if (isConverted && storage !== 'memory') {
      const name = storage === 'register' ? own : (param.name = context.fresh(`${own}$`));
      early.push(`${name} = ${wrap(primary(name), type).text};`);
    }
    if (storage === 'register' && !(takesString && used.has(variable))) {
      if (type.kind === 'pointer' && !callee.nullable[index]) context.present.add(variable);
      return param;
    }
    if (param.name === own) param.name = context.fresh(`${own}$`);
    usesFrame ||= takesString;
    const given = takesString ? call(file.c('text'), param.name) : param.name;
    if (storage === 'memory') copies.push(`${printStore(locationOf(variable), given, context)};`);
    else if (storage === 'box')
      copies.push(
        `const ${own}: ${file.runtime('Box', true)}<${file.typeOf(type)}> = { value: ${given} };`,
      );
    else copies.push(`${context.assigned.has(variable) ? 'let' : 'const'} ${own} = ${given};`);
    return param;
  });
  for (const refusal of fn.refusals.toSorted(
    (a, b) =>
      a.prohibition.index - b.prohibition.index ||
      (a.prohibition.value < b.prohibition.value ? -1 : 1),
  )) {
    early.push(...printRefusal(refusal, fn, params[refusal.prohibition.index]!.name, file));
  }
  if (file.isExample) context.memory = 'kernel.text';
  else if (needsMemory(fn, file.api.takingMemory)) {
    // A key or an out-parameter is the likeliest to lie elsewhere, so structs are asked first.
    const rank = ({ type }: Variable): number =>
      pointedStruct(type) || type.kind === 'struct' ? 0 : isViewPointer(type) ? 1 : 2;
    const sources = fn.params
      .filter(
        ({ type }) =>
          type.kind === 'struct' ||
          (type.kind === 'pointer' && !pointedFunction(type) && type.to !== CHAR),
      )
      .sort((a, b) => rank(a) - rank(b))
      .map((variable) => params[fn.params.indexOf(variable)]!.name);
    if (file.api.takingMemory.has(callee)) {
      sources.unshift(context.fresh('within'));
      params.push({ name: sources[0]!, type: file.runtime('View'), hasQuestionToken: true });
    }
    context.memory = context.fresh('memory');
    early.push(`const ${context.memory} = ${call(file.c('memoryOf'), ...sources)};`);
  }
  const { options, primitives } = file.api.program;
  const isSupplied =
    primitives.supplies(callee.definition) ||
    options.library.get(callee.name) === callee.definition;
  context.isTraced = file.isExample && !isSupplied;
  const lines = [
    ...copies,
    ...new StatementPrinter(context, context.isTraced).branch(
      body.statements,
      callee.definition.at,
    ),
  ];
  return {
    name: file.nameOf(callee),
    params,
    returns: resultType(fn, file),
    body: [...early, ...withVariables(body, context, lines, usesFrame)],
  };
}
