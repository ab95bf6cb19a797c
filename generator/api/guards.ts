import * as runtime from '../../runtime/kernel/index.js';
import type { ForbiddenArgument, Prohibition } from '../spec/prohibition.js';
import type { TranslatedFunction } from '../translate/function.js';
import { indent, quote } from '../translate/names.js';
import { isViewPointer, type Signature, type Type } from '../translate/types.js';

/** Whether a call can be refused at run time: the value must be one that JavaScript can pass. */
export function isGuarded(
  prohibition: Prohibition,
  { params }: Signature,
): prohibition is ForbiddenArgument {
  if (prohibition.kind !== 'forbidden-argument') return false;
  const type = params[prohibition.index];
  if (type?.kind !== 'pointer') return false;
  return (
    prohibition.value === 'NULL' ||
    (type.to.kind === 'function' && Object.hasOwn(runtime, prohibition.value))
  );
}

export function refusal({ function: name, param, value }: ForbiddenArgument): string {
  return `${name}: ${param} must not be ${value === 'NULL' ? 'null' : value}`;
}

function isLikeFree(type: Type): boolean {
  if (type.kind !== 'pointer' || type.to.kind !== 'function') return false;
  const { returns, params } = type.to;
  return returns.kind === 'void' && params.length === 1 && isViewPointer(params[0]!);
}

/** Statements that refuse forbidden arguments before the count is touched. */
export function guardsFor(
  prohibitions: Prohibition[],
  signature: Signature,
  code: TranslatedFunction,
): string[] {
  return prohibitions
    .filter((prohibition) => isGuarded(prohibition, signature))
    .sort((a, b) => a.index - b.index || (a.value < b.value ? -1 : 1))
    .flatMap((prohibition) => {
      const { name, type } = code.params[prohibition.index]!;
      const isNull = type.includes('=>') ? `typeof ${name} !== 'function'` : `!${name}`;
      // TypeScript refuses to compare functions of unrelated types.
      const operand = isLikeFree(signature.params[prohibition.index]!)
        ? name
        : `(${name} as unknown)`;
      const head = `if (${prohibition.value === 'NULL' ? isNull : `${operand} === ${prohibition.value}`})`;
      const refuse = `throw new TypeError(${quote(refusal(prohibition))});`;
      return `${head} ${refuse}`.length <= 98
        ? [`${head} ${refuse}`]
        : [`${head} {`, ...indent([refuse]), '}'];
    });
}
