// Which macros a module's C starts with.
import { standInFor } from '../../c/library.js';
import { includesIn } from '../../c/outline.js';
import type { Diagnostics } from '../../diagnostics.js';
import type { SourceFile } from '../../spec/source-file.js';
import type { Spec } from '../../spec/spec.js';
import type { Primitives } from '../primitive.js';

export interface Toolchain {
  primitives: Primitives;
  /** The macros that kernel code starts with, as after `-D`. */
  kernelConfiguration: readonly string[];
}

const KERNEL = '__KERNEL__';
const nameOf = (define: string): string => define.replace(/\W.*/, '');

/** A file that is all for the kernel leaves no choice. Any other test of `__KERNEL__` is a guess. */
function warnOfGuess({ file, text, isInTree }: SourceFile, log: Diagnostics): void {
  if (isInTree) return;
  const lines = text.split('\n');
  const at = lines.findIndex((line) => /^ *# *(?:el)?if.*\b__KERNEL__\b/.test(line));
  const opensFile = lines.slice(0, at).every((line) => /^ *(?:#|$)/.test(line));
  if (at < 0 || (opensFile && !/ifndef|!/.test(lines[at]!) && !/^ *# *el/m.test(text))) return;
  const message = `this is taken to be kernel code; pass -D${KERNEL} if it is, and -U${KERNEL} if not`;
  log.warn('assumed-kernel', message, { file, line: at + 1, column: 1 });
}

export function definesFor(
  sources: SourceFile[],
  { defines = [], undefines = [] }: Spec,
  { primitives, kernelConfiguration }: Toolchain,
  log: Diagnostics,
): string[] {
  const includesLibrary = ({ text, isInTree }: SourceFile): boolean =>
    !isInTree &&
    includesIn(text).some((header) => standInFor(header, primitives.supplied)?.isUserSpace);
  if (!defines.map(nameOf).includes(KERNEL)) {
    if (undefines.includes(KERNEL) || sources.some(includesLibrary)) return defines;
    for (const source of sources) warnOfGuess(source, log);
  }
  return [...kernelConfiguration.filter((each) => !undefines.includes(nameOf(each))), ...defines];
}
