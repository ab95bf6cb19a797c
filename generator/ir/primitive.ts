// What a primitive says of one thing that the kernel or the compiler supplies.
import type { Definition } from '../c/ast.js';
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
  | 'found'
  | 'task-call'
  | 'task-closure';

/** What a call does to references, to shared containers and to other threads. */
export type Effect =
  | 'allocate'
  | 'free'
  | 'initialize'
  | 'get'
  | 'put'
  | 'hand-off'
  | 'publish'
  | 'unlink'
  | 'lookup'
  | 'lock'
  | 'unlock'
  /** Gives a timer or a work item the function that it runs. */
  | 'set-callback'
  /** Has that function run in another thread, unless it is pending already. */
  | 'defer'
  | 'cancel'
  | 'wait'
  | 'signal';

/** Which argument of a call is which. `object` is a link, a timer, a work item or a stored pointer. */
export type Operands = Partial<Record<'object' | 'container' | 'key' | 'callback', number>> & {
  /** Set for a `defer` whose result is non-zero when it queued nothing new. */
  result?: 'was-pending';
};

/** A prototype with no body, in `source`, is the function of that name in `krefgen/runtime`. */
export interface Primitive extends SuppliedC {
  /** For each struct that the runtime has a class for, that class's name. */
  views?: Record<string, string>;
  /** Those of its prototypes that, in an example, are methods of the checker's `Kernel`. */
  simulated?: string[];
  builtins?: Record<string, Builtin>;
  effects?: Record<string, Effect>;
  operands?: Record<string, Operands>;
  /** A page that defines one of its structs means its own. */
  yieldsToPage?: true;
}

/** All the primitives, ready to be looked up. */
export class Primitives extends Library {
  readonly views: Map<string, string>;
  readonly simulated: Set<string>;
  readonly builtins: Map<string, Builtin>;
  readonly effects: Map<string, Effect>;
  readonly operands: Map<string, Operands>;
  private examples: Library | undefined;

  constructor(
    common: readonly Primitive[],
    private readonly ofExamples: readonly Primitive[] = [],
  ) {
    super(common);
    const all = [...common, ...ofExamples];
    this.views = new Map(all.flatMap(({ views = {} }) => Object.entries(views)));
    this.simulated = new Set(all.flatMap(({ simulated = [] }) => simulated));
    this.builtins = new Map(all.flatMap(({ builtins = {} }) => Object.entries(builtins)));
    this.effects = new Map(all.flatMap(({ effects = {} }) => Object.entries(effects)));
    this.operands = new Map(all.flatMap(({ operands = {} }) => Object.entries(operands)));
  }

  /** What only examples see. It is parsed on first use. */
  get forExamples(): Library {
    return (this.examples ??= new Library(this.ofExamples, this));
  }

  supplies(definition: Definition): boolean {
    const { name } = definition;
    return [this, this.examples].some((each) => each?.definitions.get(name) === definition);
  }
}
