import * as runtime from '../../runtime/kernel/index.js';
import { unsupported, Untranslatable, type Place } from '../syntax/ast.js';
import { safeName } from './names.js';
import type { Program } from './program.js';
import { pointerTo, unusablePart, type Type } from './types.js';
import { primary, type Value } from './value.js';

/** What is known of the function whose body is being translated. */
export interface Frame {
  program: Program;
  /** The C name; empty for a scenario's own code. */
  name: string;
  /** Absent where any value may be returned. */
  returns?: Type;
  assigned: Set<string>;
  /** Variables whose address is taken live in a box. */
  boxed: Set<string>;
  /** The definitions that the body refers to. */
  needs: Set<string>;
  returned: Value[];
}

/** The variables of one C block. */
export class Scope {
  private readonly locals = new Map<string, Value>();

  constructor(
    readonly frame: Frame,
    private readonly outer?: Scope,
  ) {}

  get program(): Program {
    return this.frame.program;
  }

  nested(): Scope {
    return new Scope(this.frame, this);
  }

  find(name: string): Value | undefined {
    const own = this.locals.get(name);
    if (own || !this.outer) return own;
    const found = this.outer.find(name);
    // Threads share the set-up's variables, which JavaScript cannot share mutably.
    return found && this.outer.frame !== this.frame
      ? { ...found, assignable: false, address: undefined }
      : found;
  }

  /** The TypeScript name of a local, which must hide nothing that the translation calls. */
  nameFor(name: string): string {
    const hides = /^[A-Z]/.test(name) || Object.hasOwn(runtime, name) || this.find(name);
    return hides ? `${safeName(name)}$${this.depth()}` : safeName(name);
  }

  private depth(): number {
    return this.outer ? this.outer.depth() + 1 : 0;
  }

  /** Returns the variable's TypeScript name. */
  declare(name: string, type: Type, at: Place, nonNull = false): string {
    const unusable = unusablePart(type);
    if (unusable) throw unsupported(`the variable ${name}, of type ${unusable},`, at);
    if (this.locals.has(name)) throw new Untranslatable(`${name} is declared twice`, at);
    const code = this.nameFor(name);
    const address = primary(code, pointerTo(type), { nonNull: true });
    this.locals.set(
      name,
      this.frame.boxed.has(name)
        ? primary(`${code}.value`, type, { assignable: true, address })
        : primary(code, type, { assignable: true, nonNull }),
    );
    return code;
  }
}
