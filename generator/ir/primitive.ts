// What a primitive says of one thing that the kernel or the compiler supplies.
import { Library, type SuppliedC } from '../c/library.js';

export type AtomicOperation = 'add' | 'sub' | 'and' | 'or' | 'xor';

/** The calls that no C can define: they take types or members, or need the simulated kernel. */
export type Builtin =
  | 'offset-of'
  | 'container-of'
  | 'container-or-null'
  | 'is-constant'
  | 'choose'
  | 'types-compatible'
  | 'leading-zeros'
  | 'count-ones'
  | 'atomic-load'
  | 'atomic-store'
  | 'atomic-exchange'
  | 'atomic-compare-exchange'
  | 'atomic-try-exchange'
  | `atomic-fetch-${AtomicOperation}`
  | `atomic-${AtomicOperation}-fetch`
  | 'fill'
  | 'copy'
  | 'compare'
  | 'warn'
  | 'log'
  | 'free-after-readers'
  | 'allocate'
  | 'allocate-array'
  | 'allocate-type'
  | 'allocate-surely'
  | 'allocate-bytes'
  | 'copy-text'
  | 'compare-text'
  | 'start-thread'
  | 'start-worker'
  | 'on-arena'
  | 'one-of'
  | 'use'
  | 'found';

/** What a call does to references and to shared containers. */
export type Effect =
  'allocate' | 'free' | 'initialize' | 'get' | 'put' | 'hand-off' | 'publish' | 'unlink';

/** A prototype with no body, in `source`, is the function of that name in `krefgen/runtime`. */
export interface Primitive extends SuppliedC {
  /** For each struct that the runtime has a class for, that class's name. */
  views?: Record<string, string>;
  /** Those of its prototypes that, in an example, are methods of the checker's `Kernel`. */
  simulated?: string[];
  builtins?: Record<string, Builtin>;
  effects?: Record<string, Effect>;
}

/** All the primitives, ready to be looked up. */
export class Primitives extends Library {
  readonly views: Map<string, string>;
  readonly simulated: Set<string>;
  readonly builtins: Map<string, Builtin>;
  readonly effects: Map<string, Effect>;

  constructor(all: readonly Primitive[]) {
    super(all);
    this.views = new Map(all.flatMap(({ views = {} }) => Object.entries(views)));
    this.simulated = new Set(all.flatMap(({ simulated = [] }) => simulated));
    this.builtins = new Map(all.flatMap(({ builtins = {} }) => Object.entries(builtins)));
    this.effects = new Map(all.flatMap(({ effects = {} }) => Object.entries(effects)));
  }
}
