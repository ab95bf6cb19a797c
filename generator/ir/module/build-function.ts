import { attempt, Untranslatable, type DefinitionOf } from '../../c/ast.js';
import { headline } from '../../extract/contract.js';
import { clauseOf, effectOf } from '../../spec/contract.js';
import type { Spec, SpecSymbol } from '../../spec/spec.js';
import { lowerFunction } from '../lower/function.js';
import type { Program } from '../program.js';
import { pointedFunction, sameType } from '../type.js';
import type { ApiFunction } from './api.js';
import { counterIn } from './counter.js';
import { withContractBody } from './from-contract.js';
import { noContract } from './no-contract.js';
import { inheritedProhibitions, refusalsOf } from './refusals.js';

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
  let code = lowerFunction(definition, program);
  const { callee } = code;
  const { signature } = callee;
  const names = symbol?.params?.map((param) => param.name) ?? [];
  const contract = names.length === signature.params.length ? symbol?.contract : undefined;
  const counterType = contract && signature.params[names.indexOf(contract.counter)];
  const found =
    counterType?.kind === 'pointer' ? attempt(() => counterIn(counterType.to)) : undefined;
  const counter = found instanceof Untranslatable ? undefined : found;
  const callback = contract && clauseOf(contract, 'call-on-zero');
  const given =
    callback && pointedFunction(signature.params[names.indexOf(callback.callback)]!)?.params;
  const takesCounter =
    !callback || (given?.length === 1 && !!counterType && sameType(given[0]!, counterType));
  const returnsCount = contract && effectOf(contract).kind === 'read';
  const canReturn = !returnsCount || ['int', 'bool'].includes(signature.returns.kind);
  if (!body) {
    if (!canReturn) throw new Untranslatable('it returns the count, but not as an integer', at);
    if (!contract || !counter?.path)
      throw new Untranslatable(
        'it has no body, and its counter holds no single refcount_t; give the C file with the body too',
        at,
      );
    if (signature.returns.kind === 'pointer' && clauseOf(contract, 'result'))
      throw new Untranslatable('it has no body, and no sentence says which pointer it returns', at);
    if (!takesCounter)
      throw new Untranslatable('its callback must take the counter and nothing else', at);
    code = withContractBody(code, names, contract, counter, program);
  }
  const isOwn = program.provides(name) && program.definitionOf(name) === definition;
  const prohibitions = symbol
    ? spec.prohibitions.filter((prohibition) => prohibition.function === name)
    : isOwn
      ? inheritedProhibitions(callee, program, spec)
      : [];
  // The tests of a contract count in numbers.
  const isTestable =
    takesCounter &&
    canReturn &&
    [signature.returns, ...signature.params].every(
      (type) => type.kind !== 'int' || type.bits <= 32,
    );
  return {
    name,
    symbol,
    promise: contract && counter && isTestable ? { contract, counter } : undefined,
    untested: !symbol?.contract
      ? undefined
      : !contract
        ? 'its comment and its prototype have different parameters'
        : !counter
          ? 'no one member of 32 bits can be told to be its count'
          : isTestable
            ? undefined
            : 'its callback or its numbers are not of the types that tests can give',
    builtFrom: body ? 'body' : 'contract',
    isExported: isOwn && (symbol !== undefined || !isStatic || !at.file.endsWith('.c')),
    signature,
    code: { ...code, refusals: refusalsOf(prohibitions, callee, program) },
    prohibitions,
  };
}
