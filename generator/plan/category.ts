// Sorts the blocks that get no verdict.
import { Untranslatable } from '../c/ast.js';
import { isPatch } from '../c/patch.js';
import type { Example } from '../spec/example.js';
import type { Block } from './page-context.js';

/**
 * `pseudo-code` is not C as it stands. `declarations` has no statement and no function's body.
 * `unsupported` is C that could not be made into a program that checks anything.
 */
export type Category = 'pseudo-code' | 'declarations' | 'unsupported';

export function categoryOf({ code }: Example, block: Block | Untranslatable): Category {
  if (block instanceof Untranslatable) {
    // A loop macro that nothing defines does not parse, and is C all the same.
    const isC = isPatch(code) || /not supported|for_each\w*\(/.test(block.message);
    return isC ? 'unsupported' : 'pseudo-code';
  }
  const { statements, definitions } = block.unit;
  const hasCode =
    statements.length > 0 || definitions.some((each) => each.kind === 'function' && each.body);
  return hasCode ? 'unsupported' : 'declarations';
}
