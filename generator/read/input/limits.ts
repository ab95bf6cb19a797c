// The limits that docs/input-formats.md states. They keep bad input from taking long or the stack.
import { InputError } from '../../diagnostics.js';
import type { Position } from '../../spec/position.js';

/** Of one file, once decompressed. */
export const MAX_BYTES = 8 << 20;
/** Of lists and quotes in a page, and of brackets in C. */
export const MAX_NESTING = 100;

export function tooLarge(what: string, limit: string, position: Position): InputError {
  return new InputError('too-large', `${what} is over the size limit of ${limit}`, position);
}

export function tooDeep(what: string, position: Position): InputError {
  const message = `${what} are nested deeper than the nesting limit of ${MAX_NESTING} levels`;
  return new InputError('too-deep', message, position);
}

/** Refuses C whose brackets nest too deeply. `locate` gives the position of an offset. */
export function checkBrackets(code: string, locate: (offset: number) => Position): void {
  let depth = 0;
  for (let at = 0; at < code.length; at++) {
    const char = code[at];
    if (char === '(' || char === '[' || char === '{') {
      if (++depth > MAX_NESTING) throw tooDeep('brackets', locate(at));
    } else if (depth > 0 && (char === ')' || char === ']' || char === '}')) depth--;
  }
}
