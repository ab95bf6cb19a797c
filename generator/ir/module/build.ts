// From a Spec to its modules, in IR.
import { attempt, Untranslatable, type DefinitionOf } from '../../c/ast.js';
import { TranslationUnit } from '../../c/translation-unit.js';
import { InputError, type Diagnostics } from '../../diagnostics.js';
import { sentencesOfSymbol } from '../../extract/norms.js';
import type { Position } from '../../spec/position.js';
import type { Spec, SpecSymbol } from '../../spec/spec.js';
import type { ExpressionOf } from '../expression.js';
import { enumerator, integerConstant } from '../lower/constants.js';
import { definedType } from '../lower/types.js';
import { viewName } from '../names.js';
import { Program } from '../program.js';
import { isScalar, pointedStruct, type StructType, type Type } from '../type.js';
import { nodesIn } from '../walk.js';
import type { Api, ApiFunction } from './api.js';
import { definesFor, type Toolchain } from './configuration.js';
import { counterIn } from './counter.js';
import { familiesOf, type Family } from './families.js';
import { buildFunctions } from './functions.js';
import { takersOfMemory } from './memory.js';
import { layoutOrDoubt, structsFor, typesIn } from './structs.js';
import { unbuiltIn } from './unbuilt.js';

function prototypeOf({
  name,
  params = [],
  returns,
  position,
}: SpecSymbol): DefinitionOf<'function'> {
  const typed = params.flatMap(({ name, type }) => (type ? [{ name, type }] : []));
  const variadic = typed.length < params.length || undefined;
  const type = {
    kind: 'function',
    returns: returns ?? { kind: 'named', name: 'void' },
    params: typed,
    variadic,
  } as const;
  return { kind: 'function', name, type, isStatic: false, at: { ...position, text: '' } };
}

function counterTypeName({ contract, params }: SpecSymbol): string[] {
  const type = params?.find(({ name }) => name === contract?.counter)?.type;
  return type?.kind === 'pointer' && type.to.kind === 'named' ? [type.to.name] : [];
}

function unitOf(
  { sources, symbols }: Family,
  spec: Spec,
  toolchain: Toolchain,
  log: Diagnostics,
): TranslationUnit {
  const inputs = {
    own: sources,
    others: [...(spec.headers ?? []), ...spec.sources],
    defines: definesFor(sources, spec, toolchain, log),
    documented: symbols.map(({ name }) => name),
  };
  return new TranslationUnit(inputs, toolchain.primitives, log);
}

/** The types that the module's own files name, by those names. */
function ownTypes(program: Program): Map<string, Type> {
  const types = new Map<string, Type>();
  for (const { name } of program.options.definitions.values()) {
    const { definition, scope } = program.scope.find(name)!;
    const defined = attempt(() => definedType(definition!, scope));
    if (defined && !(defined instanceof Untranslatable)) types.set(name, defined.type);
  }
  return types;
}

function ownEnumerators(program: Program): ExpressionOf<'constant'>[] {
  return [...program.options.definitions.values()].flatMap((definition) => {
    if (definition.kind !== 'enumerator') return [];
    const value = attempt(() => enumerator(definition, program.scope));
    return value instanceof Untranslatable || value.kind !== 'constant' ? [] : value;
  });
}

function aliasesOf(
  functions: ApiFunction[],
  types: Map<string, Type>,
  program: Program,
): Api['aliases'] {
  const pointedTo = functions.flatMap(({ code, isExported }) =>
    code.callee.definition.type.params.flatMap(({ type }) =>
      isExported && type.kind === 'pointer' && type.to.kind === 'named' ? type.to.name : [],
    ),
  );
  return [...new Set(pointedTo)].flatMap((name) => {
    const type = name.includes(' ') ? undefined : types.get(name);
    const needsName =
      type &&
      (type.kind === 'struct'
        ? type.view.replace(/_+$/, '') !== viewName(name).replace(/_+$/, '')
        : isScalar(type));
    return needsName ? [{ name, view: program.newView(name), type }] : [];
  });
}

function buildApi(family: Family, spec: Spec, toolchain: Toolchain, log: Diagnostics): Api {
  const unit = unitOf(family, spec, toolchain, log);
  const { own: definitions, library, macros } = unit;
  const { missing, replaced } = unbuiltIn(family, unit);
  for (const [name, cause] of replaced) {
    log.warn(
      'untranslated',
      `${name} is built from another body than its comment describes: ${cause.message}`,
      cause.position,
    );
  }
  const symbols = new Map(
    family.symbols.filter(({ name }) => !replaced.has(name)).map((symbol) => [symbol.name, symbol]),
  );
  const supplied = new Set([...symbols.keys(), ...missing.keys()]);
  for (const name of supplied) {
    const known = definitions.get(name);
    const symbol = symbols.get(name) ?? { name, position: missing.get(name)!.position };
    if (known?.kind !== 'function' || !known.body)
      definitions.set(name, prototypeOf(symbol as SpecSymbol));
  }
  const bareCounters = new Set(
    family.symbols
      .filter(({ name }) => !(definitions.get(name) as DefinitionOf<'function'>).body)
      .flatMap(counterTypeName),
  );
  const program = new Program({
    primitives: toolchain.primitives,
    definitions,
    library,
    supplied,
    bareCounters,
  });
  const { functions, leftOut } = buildFunctions(symbols, missing, program, spec);
  for (const { name } of leftOut) {
    definitions.delete(name);
    supplied.delete(name);
  }
  for (const {
    condition,
    at: { file, line, column },
  } of unit.assertions) {
    if (attempt(() => integerConstant(condition, program.scope)) !== 0n) continue;
    const message = "this assertion is false with wasm32's sizes, as the files are configured";
    log.warn('failed-assertion', message, { file, line, column });
  }
  const types = ownTypes(program);
  const own = new Set([...types.values()].filter(({ kind }) => kind === 'struct'));
  const used = functions.flatMap(({ signature, code }) => [signature, ...typesIn(code.body)]);
  const nodes = nodesIn(functions.flatMap(({ code }) => code.body.statements));
  const structs = structsFor([...used, ...own], (struct) => own.has(struct));
  const accessed = new Set(nodes.flatMap((node) => (node.kind === 'member' ? node.of.type : [])));
  warnOfDoubts(
    structs.filter((struct) => own.has(struct) || accessed.has(struct)),
    log,
  );
  return {
    name: family.name,
    functions,
    leftOut,
    structs,
    aliases: aliasesOf(functions, types, program),
    enumerators: ownEnumerators(program),
    takingMemory: takersOfMemory(functions.map(({ code }) => code)),
    program,
    macros,
    warnsItself: nodes.some((node) => node.kind === 'support' && node.name === 'WARN'),
  };
}

function warnOfDoubts(structs: StructType[], log: Diagnostics): void {
  for (const struct of structs) {
    const { doubt } = layoutOrDoubt(struct);
    if (doubt)
      log.warn(
        'unknown-layout',
        `${struct.name} may not be laid out as a compiler would: ${doubt.message}`,
        doubt.position,
      );
  }
}

const COUNTING =
  /\bref(?:erence)? ?count|refcnt|\b(?:a|one|last) reference\b|crements? (?:\w+ )?count\b/i;

function warnOfUntestedProse({ functions }: Api, log: Diagnostics): void {
  for (const { name, symbol, signature, untested } of functions) {
    const warn = (reason: string, position: Position): void =>
      log.warn(
        'untested-prose',
        `${name} is built from its body, and gets no tests: ${reason}`,
        position,
      );
    if (untested) warn(untested, symbol!.position);
    const struct = signature.params.map(pointedStruct).find(Boolean);
    if (!symbol?.unread || !struct || layoutOrDoubt(struct).doubt || !counterIn(struct)) continue;
    // Any struct with one integer looks like a counter, so the type or the text must say that it is.
    const speaksOfCount = sentencesOfSymbol(symbol).some(({ text }) => COUNTING.test(text));
    if (!counterIn(struct)!.path && !speaksOfCount) continue;
    warn(symbol.unread.reason, symbol.unread.sentence.position);
  }
}

export function buildApis(spec: Spec, toolchain: Toolchain, log: Diagnostics): Api[] {
  const apis = familiesOf(spec).map((family) => {
    const api = attempt(() => buildApi(family, spec, toolchain, log));
    if (api instanceof Untranslatable)
      throw new InputError('untranslated', api.message, api.position);
    return api;
  });
  for (const api of apis) {
    for (const { name, cause } of api.leftOut) {
      log.warn('untranslated', `${name} is left out: ${cause.message}`, cause.position);
    }
    warnOfUntestedProse(api, log);
  }
  return apis.filter(({ functions }) => functions.length > 0);
}
