import { VIOLATION_KINDS } from '../../runtime/check/kinds.js';
import { InputError } from '../diagnostics.js';
import type { Example } from '../spec/example.js';
import type { Position } from '../spec/position.js';

export type Annotation = Partial<Pick<Example, 'claim' | 'violation' | 'scenario' | 'borrows'>> & {
  ignore?: boolean;
};

const KNOWN = 'right, wrong, wrong=KIND, ignore, borrows=NAMES, setup="C" and thread="C"';

/**
 * Reads the words after a fence's language, or those of a `krefgen:` comment. A fence may carry
 * words for other tools, so only a comment is `strict`.
 */
export function readAnnotation(text: string, position: Position, strict: boolean): Annotation {
  const fail = (message: string): never => {
    throw new InputError('bad-annotation', message, position);
  };
  const annotation: Annotation = {};
  const threads: string[] = [];
  let setup: string | undefined;
  for (const [, key, ...values] of text.matchAll(/([\w-]+)(?:=(?:"([^"]*)"|'([^']*)'|(\S*)))?/g)) {
    const value = values.find((candidate) => candidate !== undefined);
    if (key === 'right') annotation.claim = 'holds';
    else if (key === 'ignore') annotation.ignore = true;
    else if (key === 'borrows' && value) annotation.borrows = value.split(/[ ,]+/);
    else if (key === 'setup' && value) setup = value;
    else if (key === 'thread' && value) threads.push(value);
    else if (key === 'wrong' || key === 'bad' || key === 'counter-example') {
      annotation.claim = 'violated';
      if (value === undefined) continue;
      if (!(VIOLATION_KINDS as readonly string[]).includes(value)) {
        fail(`"${value}" is no kind of violation; the kinds are ${VIOLATION_KINDS.join(', ')}`);
      }
      annotation.violation = value;
    } else if (strict) fail(`"${key}" is no annotation; there are ${KNOWN}`);
  }
  if (setup !== undefined && threads.length === 0) fail('setup="..." needs a thread="..."');
  if (threads.length > 0) annotation.scenario = setup ? { setup, threads } : { threads };
  return annotation;
}
