import { requireStack } from '../kernel/stack.js';

export function throwAll(errors: readonly unknown[]): void {
  if (errors.length > 1) throw new AggregateError(errors, `${errors.length} release hooks threw`);
  if (errors.length > 0) throw errors[0];
}

/** Runs steps that may run release hooks: all of them, whatever the hooks throw. */
export function despiteHooks(
  steps: (attempt: (step: () => void) => void, errors: unknown[]) => void,
): void {
  const errors: unknown[] = [];
  const attempt = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      errors.push(error);
    }
  };
  requireStack();
  steps(attempt, errors);
  throwAll(errors);
}
