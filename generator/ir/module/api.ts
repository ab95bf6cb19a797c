import type { Untranslatable } from '../../c/ast.js';
import type { Macros } from '../../c/macro.js';
import type { Contract } from '../../spec/contract.js';
import type { Prohibition } from '../../spec/prohibition.js';
import type { SpecSymbol } from '../../spec/spec.js';
import type { Callee, ExpressionOf } from '../expression.js';
import type { Program } from '../program.js';
import type { IrFunction } from '../statement.js';
import type { Signature, StructType, Type } from '../type.js';
import type { Counter } from './counter.js';

export interface ApiFunction {
  /** The C name. */
  name: string;
  /** Absent when a header defines the function and does not document it. */
  symbol?: SpecSymbol;
  /** What the prose promises, if the function is about a count. */
  promise?: { contract: Contract; counter: Counter };
  /** Why it has a contract and no promise. */
  untested?: string;
  builtFrom: 'contract' | 'body';
  isExported: boolean;
  signature: Signature;
  code: IrFunction;
  prohibitions: Prohibition[];
}

export type Promising = ApiFunction & Required<Pick<ApiFunction, 'promise' | 'symbol'>>;

/** One family of functions: all that goes into one module. */
export interface Api {
  name: string;
  /** Its own functions, and then those of other headers that they need. */
  functions: ApiFunction[];
  leftOut: { name: string; cause: Untranslatable }[];
  /** Those that the module has a class for, each after those that it embeds. */
  structs: StructType[];
  /** The typedefs that its functions take pointers to, and that are no struct's first name. */
  aliases: { name: string; view: string; type: Type }[];
  enumerators: ExpressionOf<'constant'>[];
  /** The functions that make pointers from integers, and must be told which memory they lead into. */
  takingMemory: Set<Callee>;
  /** What the module's C was lowered against; its examples start from the same. */
  program: Program;
  macros: Macros;
  /** The module raises its own warnings, so their kind is `warning`. */
  warnsItself: boolean;
}
