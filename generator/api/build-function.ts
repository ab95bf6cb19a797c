import { headline } from '../extract/contract.js';
import { clauseOf, effectOf } from '../spec/contract.js';
import type { Prohibition } from '../spec/prohibition.js';
import type { Spec, SpecSymbol } from '../spec/spec.js';
import { Untranslatable, type DefinitionOf } from '../syntax/ast.js';
import { signatureOf, translateFunction } from '../translate/function.js';
import type { Program } from '../translate/program.js';
import { describeType, pointedStruct, type Signature } from '../translate/types.js';
import type { ApiFunction } from './api.js';
import { counterIn } from './counter.js';
import { buildFromContract } from './from-contract.js';
import { guardsFor } from './guards.js';
import { noContract } from './no-contract.js';

/** The prefix under which a module imports a runtime function whose name it uses itself. */
export const RUNTIME_ALIAS = 'runtime$';

/** An undocumented function's callback is bound like the same callback of a documented one. */
function inheritedProhibitions(
  { name, type }: DefinitionOf<'function'>,
  { params }: Signature,
  program: Program,
  spec: Spec,
): Prohibition[] {
  const found = new Map<string, Prohibition>();
  for (const prohibition of spec.prohibitions) {
    if (prohibition.kind !== 'forbidden-argument') continue;
    const origin = program.definitions.get(prohibition.function);
    const stated =
      origin?.kind === 'function' ? origin.type.params[prohibition.index]?.type : undefined;
    const index = type.params.findIndex((param) => param.name === prohibition.param);
    const own = params[index];
    if (!stated || own?.kind !== 'pointer' || own.to.kind !== 'function') continue;
    if (describeType(own) !== describeType(program.types.resolve(stated))) continue;
    found.set(`${index} ${prohibition.value}`, { ...prohibition, function: name, index });
  }
  return [...found.values()];
}

export function buildFunction(
  definition: DefinitionOf<'function'>,
  symbol: SpecSymbol | undefined,
  program: Program,
  spec: Spec,
): ApiFunction {
  const { name, body, isStatic, at } = definition;
  if (symbol && !body && !symbol.contract) {
    throw noContract(
      symbol,
      symbol.unread ?? { sentence: headline(symbol), reason: 'there is none' },
    );
  }
  const signature = signatureOf(definition, program);
  const code = translateFunction(definition, program);
  const place = (param: string): number => symbol!.params!.findIndex((p) => p.name === param);
  const contract = symbol?.params?.length === signature.params.length ? symbol.contract : undefined;
  const counterType = contract && signature.params[place(contract.counter)];
  const struct = counterType && pointedStruct(counterType);
  const counter = struct && counterIn(struct, program.types);
  const callback = contract && clauseOf(contract, 'call-on-zero');
  const takesCounter =
    !callback ||
    describeType(signature.params[place(callback.callback)]!).endsWith(
      ` (${describeType(counterType!)}) *`,
    );
  const returnsCount = contract && effectOf(contract).kind === 'read';
  const canReturn = !returnsCount || ['int', 'bool'].includes(signature.returns.kind);
  if (!body) {
    if (!canReturn) throw new Untranslatable('it returns the count, but not as an integer', at);
    if (!contract || counter?.path === undefined)
      throw new Untranslatable('it has no body, and its counter holds no single refcount_t', at);
    if (!takesCounter)
      throw new Untranslatable('its callback must take the counter and nothing else', at);
    const param = (cName: string): string => code.params[place(cName)]!.name;
    Object.assign(
      code,
      buildFromContract(contract, signature, {
        param,
        runtime: (helper) => (program.provides(helper) ? RUNTIME_ALIAS + helper : helper),
        isMutex: (lock) => pointedStruct(signature.params[place(lock)]!)?.view === 'Mutex',
        count: param(contract.counter) + counter.path,
      }),
    );
  }
  const prohibitions = symbol
    ? spec.prohibitions.filter((prohibition) => prohibition.function === name)
    : inheritedProhibitions(definition, signature, program, spec);
  code.body.unshift(...guardsFor(prohibitions, signature, code));
  return {
    name,
    symbol,
    promise: contract && counter && takesCounter && canReturn ? { contract, counter } : undefined,
    builtFrom: body ? 'body' : 'contract',
    isExported: symbol !== undefined || !isStatic || !at.file.endsWith('.c'),
    signature,
    code,
    prohibitions,
  };
}
