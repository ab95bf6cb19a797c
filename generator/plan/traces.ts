// Lowers each function of a page, and follows its paths.
import { attempt, Untranslatable } from '../c/ast.js';
import { traceFunction, type Surroundings, type Trace } from '../ir/effects/tracer.js';
import { lowerFunction } from '../ir/lower/function.js';
import type { IrFunction } from '../ir/statement.js';
import type { Signature } from '../ir/type.js';
import { gatherStatics } from './statics.js';
import type { FunctionDefinition, Workbench } from './workbench.js';

export interface Traced extends Trace {
  name: string;
  definition: FunctionDefinition;
  signature: Signature;
}

/** For each of `definitions`, its paths, or why it cannot be lowered. */
export function traceAll(
  definitions: FunctionDefinition[],
  bench: Workbench,
): Map<FunctionDefinition, Traced | Untranslatable> {
  const { api } = bench;
  attempt(() =>
    gatherStatics(
      definitions.flatMap(({ body }) => body!),
      bench,
    ),
  );
  const program = bench.program({ dropperOf: () => undefined, conductOf: () => 'unknown' });
  const lowered = new Map<FunctionDefinition, IrFunction | Untranslatable>();
  const lower = (definition: FunctionDefinition): IrFunction | Untranslatable => {
    if (!lowered.has(definition))
      lowered.set(
        definition,
        attempt(() => lowerFunction(definition, program)),
      );
    return lowered.get(definition)!;
  };
  const documented = new Map(api.functions.map((fn) => [fn.name, fn]));
  const surroundings: Surroundings = {
    program,
    codeOf({ name, definition }) {
      const code = documented.get(name)?.code ?? (definition.body && lower(definition));
      return code instanceof Untranslatable ? undefined : code;
    },
    contractOf(name) {
      const { promise, symbol } = documented.get(name) ?? {};
      return promise && { ...promise, params: symbol!.params!.map((param) => param.name) };
    },
    isOwn: (struct) => bench.isOwnStruct(struct),
  };
  return new Map(
    definitions.map((definition) => {
      const code = lower(definition);
      if (code instanceof Untranslatable) return [definition, code];
      const { name, signature } = code.callee;
      const trace = attempt(() => ({
        ...traceFunction(code, surroundings),
        name,
        definition,
        signature,
      }));
      return [definition, trace] as [FunctionDefinition, Traced | Untranslatable];
    }),
  );
}
