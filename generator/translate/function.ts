import type { CType } from '../spec/c-type.js';
import { unsupported, type DefinitionOf, type Statement } from '../syntax/ast.js';
import { addressed, findAll, nameOf, walk } from '../syntax/walk.js';
import { safeName } from './names.js';
import type { Program } from './program.js';
import { Scope, type Frame } from './scope.js';
import { translateBlock } from './statement.js';
import { typeScriptType, unusablePart, type Signature, type Type } from './types.js';
import { zeroOf } from './value.js';
import { widenRetests } from './widen.js';

export interface TranslatedFunction {
  name: string;
  params: { name: string; type: string }[];
  returns: string;
  body: string[];
  /** The definitions that it refers to, by their C names. */
  needs: Set<string>;
}

/** All of a function's code but its own name, to search for the names that it uses. */
export function textOf({ params, returns, body }: TranslatedFunction): string {
  return [...params.map(({ type }) => type), returns, ...body].join('\n');
}

export function frameFor(program: Program, name: string, body: Statement[], returns?: Type): Frame {
  const assigned = new Set(findAll(body, 'assign').flatMap(({ target }) => nameOf(target) ?? []));
  const boxed = new Set(walk(body).flatMap((node) => nameOf(addressed(node)) ?? []));
  return { program, name, returns, assigned, boxed, needs: new Set(), returned: [] };
}

function callbackParamNames(type: CType): string[] {
  const target = type.kind === 'pointer' ? type.to : type;
  return target.kind === 'function'
    ? target.params.map((p, i) => safeName(p.name ?? `arg${i}`))
    : [];
}

function alwaysReturns(body: Statement[] | undefined): boolean {
  const last = body?.at(-1);
  if (last?.kind === 'block') return alwaysReturns(last.body);
  if (last?.kind === 'if') return alwaysReturns(last.then) && alwaysReturns(last.otherwise);
  return last?.kind === 'return';
}

export function signatureOf(
  { name, type, at }: DefinitionOf<'function'>,
  program: Program,
): Signature {
  const signature = program.types.resolve(type);
  const unusable = unusablePart(signature);
  if (!unusable) return signature as Signature;
  throw unsupported(`the type ${unusable} in the signature of ${name}()`, at);
}

/** A definition with no body gives the signature alone. */
export function translateFunction(
  definition: DefinitionOf<'function'>,
  program: Program,
): TranslatedFunction {
  const { name, body, at } = definition;
  const { params: types, returns } = signatureOf(definition, program);
  const frame = frameFor(program, name, body ?? [], returns);
  const scope = new Scope(frame);
  const nullable = program.nullableParams(name);
  const boxes: string[] = [];
  const params = definition.type.params.map((param, index) => {
    const cName = param.name ?? `arg${index}`;
    const variable = scope.declare(cName, types[index]!, at, !nullable[index]);
    const type = typeScriptType(types[index]!, nullable[index], callbackParamNames(param.type));
    if (!frame.boxed.has(cName)) return { name: variable, type };
    boxes.push(
      `const ${variable}: Box<${typeScriptType(types[index]!)}> = { value: ${variable}$ };`,
    );
    return { name: `${variable}$`, type };
  });
  const lines = [...boxes, ...widenRetests(translateBlock(body ?? [], scope))];
  if (body && returns.kind !== 'void' && !alwaysReturns(body))
    lines.push(`return ${zeroOf(returns, at).code};`);
  const { returned, needs } = frame;
  const results = new Set(returned.flatMap(({ isFlag, code }) => (isFlag ? ['0', '1'] : code)));
  const isFlag =
    returns.kind === 'int' && results.size === 2 && results.has('0') && results.has('1');
  return {
    name: safeName(name),
    params,
    returns: isFlag ? '0 | 1' : typeScriptType(returns),
    body: lines,
    needs,
  };
}
