import { InputError, type Diagnostics } from '../diagnostics.js';
import type { Spec, SpecSymbol } from '../spec/spec.js';
import {
  define,
  Untranslatable,
  type Definition,
  type DefinitionOf,
  type Definitions,
} from '../syntax/ast.js';
import { kernelPrelude, parseSource } from '../syntax/parse.js';
import type { Macros } from '../syntax/preprocess.js';
import { constantsFor, viewClassesFor } from '../translate/declarations.js';
import { textOf } from '../translate/function.js';
import { Program } from '../translate/program.js';
import { pointedStruct } from '../translate/types.js';
import type { Api, ApiFunction } from './api.js';
import { buildFunction } from './build-function.js';
import { counterIn } from './counter.js';
import { familiesOf, type Family } from './families.js';

type FunctionDefinition = DefinitionOf<'function'>;

function prototypeOf({ name, params = [], returns, position }: SpecSymbol): FunctionDefinition {
  const typed = params.flatMap(({ name, type }) => (type ? [{ name, type }] : []));
  const variadic = typed.length < params.length ? { variadic: true as const } : {};
  const type = {
    kind: 'function' as const,
    returns: returns ?? { kind: 'named' as const, name: 'void' },
    params: typed,
    ...variadic,
  };
  return { kind: 'function', name, type, isStatic: false, at: { ...position, text: '' } };
}

function definitionsOf({ symbols, sources }: Family, macros: Macros): Definitions {
  const headersFirst = [...sources].sort(
    (a, b) => Number(a.file.endsWith('.c')) - Number(b.file.endsWith('.c')),
  );
  const definitions = define(
    new Map(),
    headersFirst.flatMap((source) => parseSource(source, macros)),
  );
  for (const symbol of symbols) {
    const known = definitions.get(symbol.name);
    if (known?.kind !== 'function' || !known.body)
      definitions.set(symbol.name, prototypeOf(symbol));
    macros.delete(symbol.name);
  }
  return definitions;
}

function counterTypeName({ contract, params }: SpecSymbol): string[] {
  const type = params?.find(({ name }) => name === contract?.counter)?.type;
  return type?.kind === 'pointer' && type.to.kind === 'named' ? [type.to.name] : [];
}

/** Leaves out, in turn, each function that calls one that is left out. */
function dropDependents(
  functions: Map<string, ApiFunction>,
  leftOut: Api['leftOut'],
  program: Program,
): void {
  for (const { name: missing, cause } of leftOut) {
    for (const { name, code } of functions.values()) {
      if (!code.needs.has(missing)) continue;
      functions.delete(name);
      const { at } = program.definitions.get(name)!;
      const first = cause.message.replace(/^it needs \w+\(\), where /, '');
      leftOut.push({
        name,
        cause: new Untranslatable(`it needs ${missing}(), where ${first}`, at),
      });
    }
  }
}

function buildApi(family: Family, spec: Spec): Api {
  const { macros } = kernelPrelude();
  const definitions = definitionsOf(family, macros);
  const symbols = new Map(family.symbols.map((symbol) => [symbol.name, symbol]));
  const supplied = new Set(symbols.keys());
  const options = {
    definitions,
    supplied,
    bareCounters: new Set(family.symbols.flatMap(counterTypeName)),
  };
  const program = new Program(options);
  const isOwn = (d: Definition): d is FunctionDefinition =>
    d.kind === 'function' && program.provides(d.name);

  const built = new Map<string, ApiFunction>();
  const leftOut: Api['leftOut'] = [];
  for (const definition of [...definitions.values()].filter(isOwn)) {
    try {
      built.set(
        definition.name,
        buildFunction(definition, symbols.get(definition.name), program, spec),
      );
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      if (!definition.body) {
        throw new InputError(
          'unsupported-signature',
          `${definition.name} cannot be built: ${error.message}`,
          error.position,
        );
      }
      leftOut.push({ name: definition.name, cause: error });
    }
  }
  dropDependents(built, leftOut, program);

  const used = new Set(
    [...built.values()].filter(({ isExported }) => isExported).map(({ name }) => name),
  );
  for (const name of used) built.get(name)?.code.needs.forEach((need) => used.add(need));
  const functions = [...built.values()].filter(({ name }) => used.has(name));
  const text = functions.map(({ code }) => textOf(code)).join('\n');
  for (const { name } of leftOut) {
    definitions.delete(name);
    supplied.delete(name);
  }
  return {
    name: family.name,
    functions,
    leftOut,
    classes: viewClassesFor(text, program),
    constants: constantsFor(text, program),
    options,
    program,
    macros,
    warnsItself: /\bWARN\(/.test(text),
  };
}

function warnOfUntestedProse({ functions, program }: Api, log: Diagnostics): void {
  for (const { name, symbol, signature } of functions) {
    const struct = signature.params.map(pointedStruct).find(Boolean);
    if (!symbol?.unread || !struct || !counterIn(struct, program.types)) continue;
    const { reason, sentence } = symbol.unread;
    log.warn(
      'untested-prose',
      `${name} is built from its body, and gets no tests: ${reason}`,
      sentence.position,
    );
  }
}

/** `loadCParser()` must have finished. */
export function buildApis(spec: Spec, log: Diagnostics): Api[] {
  const apis = familiesOf(spec).map((family) => {
    try {
      return buildApi(family, spec);
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      throw new InputError('untranslated', error.message, error.position);
    }
  });
  for (const api of apis) {
    for (const { name, cause } of api.leftOut) {
      log.warn('untranslated', `${name} is left out: ${cause.message}`, cause.position);
    }
    warnOfUntestedProse(api, log);
  }
  return apis.filter(({ functions }) => functions.length > 0);
}
