// Reads a code block of a page.
import type { Position } from '../spec/position.js';
import type { Unit } from './ast.js';
import { blankLineNumbers, blankProse, markOmissions } from './informal.js';
import { NO_FILES } from './library.js';
import type { Macros } from './macro.js';
import { separateComments } from './normalize.js';
import { outlineOf } from './outline.js';
import { parseFragment, type IsType } from './parse.js';
import { Preprocessor } from './preprocess.js';
import { Source } from './tokens.js';

/** The block's macros are added to `macros`. Throws `Untranslatable` if any of it does not parse. */
export function parseCodeBlock(
  code: string,
  start: Position,
  macros: Macros,
  isType: IsType,
  origins?: number[],
): Unit {
  const text = blankProse(separateComments(markOmissions(blankLineNumbers(code))).code);
  for (const { name, signature, body } of outlineOf(text).functions) {
    const isDefined = body && !/^(?:else|do) /.test(signature);
    if (isDefined && macros.get(name)?.isSupplied) macros.delete(name);
  }
  return parseFragment(
    new Preprocessor(macros, NO_FILES).run(new Source(text, start, code, origins)),
    isType,
  );
}
