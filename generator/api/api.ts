import type { Contract } from '../spec/contract.js';
import type { Prohibition } from '../spec/prohibition.js';
import type { SpecSymbol } from '../spec/spec.js';
import type { Untranslatable } from '../syntax/ast.js';
import type { Macros } from '../syntax/preprocess.js';
import type { ViewClass } from '../translate/declarations.js';
import type { TranslatedFunction } from '../translate/function.js';
import type { Program, ProgramOptions } from '../translate/program.js';
import type { Signature, StructType } from '../translate/types.js';

/** Where the count lies in the struct that a function's counter parameter points to. */
export interface Counter {
  struct: StructType;
  /** In bytes. */
  offset: number;
  /** The accessors that lead to a `Refcount`; absent when the count is some other integer. */
  path?: string;
}

export interface ApiFunction {
  /** The C name. */
  name: string;
  /** Absent when a header defines the function and does not document it. */
  symbol?: SpecSymbol;
  /** What the prose promises, if the function is about a count. */
  promise?: { contract: Contract; counter: Counter };
  builtFrom: 'contract' | 'body';
  isExported: boolean;
  signature: Signature;
  code: TranslatedFunction;
  prohibitions: Prohibition[];
}

/** One family of functions: all that goes into one module. */
export interface Api {
  name: string;
  functions: ApiFunction[];
  leftOut: { name: string; cause: Untranslatable }[];
  classes: ViewClass[];
  constants: string[];
  /** What the module's C was translated against; its examples start from the same. */
  options: ProgramOptions;
  program: Program;
  macros: Macros;
  /** The module raises its own warnings, so their kind is `warning`. */
  warnsItself: boolean;
}
