// Builds all that a module exports, and all that it needs for that.
import { Untranslatable, type DefinitionOf } from '../../c/ast.js';
import { InputError } from '../../diagnostics.js';
import type { Spec, SpecSymbol } from '../../spec/spec.js';
import type { Program } from '../program.js';
import { calleesIn } from '../walk.js';
import type { Api, ApiFunction } from './api.js';
import { buildFunction } from './build-function.js';

type FunctionDefinition = DefinitionOf<'function'>;

/** `missing` are the functions that are known not to be there, each with the reason. */
export function buildFunctions(
  symbols: Map<string, SpecSymbol>,
  missing: Map<string, Untranslatable>,
  program: Program,
  spec: Spec,
): Pick<Api, 'functions' | 'leftOut'> {
  const own = [...program.options.definitions.values()].filter((each): each is FunctionDefinition =>
    program.provides(each.name),
  );
  const isOwn = new Set(own);
  const hasBodies = own.some(({ body }) => body);
  const built = new Map<FunctionDefinition, ApiFunction>();
  const failed = new Map<FunctionDefinition, Untranslatable>();
  const needs = new Map<FunctionDefinition, FunctionDefinition[]>();
  const callers = new Map<FunctionDefinition, FunctionDefinition[]>();
  // The set grows as it is walked.
  const wanted = new Set(own);
  for (const definition of wanted) {
    const { name, body, at } = definition;
    try {
      if (isOwn.has(definition) && missing.has(name)) throw missing.get(name);
      const fn = buildFunction(
        definition,
        isOwn.has(definition) ? symbols.get(name) : undefined,
        program,
        spec,
      );
      const callees = calleesIn(fn.code.body.statements).filter(({ isRuntime }) => !isRuntime);
      built.set(definition, fn);
      needs.set(
        definition,
        callees.map((callee) => callee.definition),
      );
      for (const callee of needs.get(definition)!) {
        wanted.add(callee);
        if (!callers.has(callee)) callers.set(callee, []);
        callers.get(callee)!.push(definition);
      }
    } catch (error) {
      // A header may well declare functions whose bodies are elsewhere. A page has no elsewhere.
      const mayGo = !!body || missing.has(name) || (hasBodies && /\.[ch]$/.test(at.file));
      if (error instanceof InputError && mayGo) {
        failed.set(
          definition,
          new Untranslatable(
            `it ${error.message.split('\n')[0]!.slice(name.length + 1)}`,
            error.position,
          ),
        );
      } else if (!(error instanceof Untranslatable)) throw error;
      else if (mayGo) failed.set(definition, error);
      else
        throw new InputError(
          'unsupported-signature',
          `${name} cannot be built: ${error.message}`,
          error.position,
        );
    }
  }
  // This map grows too: whatever calls a function that is left out goes with it.
  for (const [definition, cause] of failed) {
    const first = cause.message.replace(/^it needs [\w$]+\(\), where /, '');
    for (const caller of callers.get(definition) ?? []) {
      // Another header's function has no warning of its own, so this one says where its fault is.
      const at = isOwn.has(definition) || !cause.position.file ? caller.at : cause.position;
      if (built.delete(caller))
        failed.set(caller, new Untranslatable(`it needs ${definition.name}(), where ${first}`, at));
    }
  }
  const used = new Set(
    [...built].filter(([, { isExported }]) => isExported).map(([definition]) => definition),
  );
  for (const definition of used) for (const callee of needs.get(definition)!) used.add(callee);
  return {
    functions: [...built].filter(([definition]) => used.has(definition)).map(([, fn]) => fn),
    leftOut: [...failed]
      .filter(([definition]) => isOwn.has(definition))
      .map(([{ name }, cause]) => ({ name, cause })),
  };
}
